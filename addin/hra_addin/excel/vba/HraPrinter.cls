' Sets a template's print areas to its entries, as it is about to be printed.
'
' The template's own formulas say what each area should be: hra_engine/workbook/template/printing.py
' describes those cells. Nothing is written while an area is right, since that empties the undo list.
Option Explicit

Public Sub FitAll(ByVal book As Workbook)
    Dim sheet As Worksheet

    For Each sheet In book.Worksheets
        Fit sheet
    Next sheet
End Sub

' A sheet without those cells is not ours. Where anything else fails, the status line speaks.
Private Sub Fit(ByVal sheet As Worksheet)
    Dim state As Range
    Dim needed As String
    Dim seen As String
    Dim area As String

    On Error GoTo leave
    Set state = sheet.Names("HRA_PRINT").RefersToRange
    If sheet.ProtectContents Then Exit Sub
    needed = FromA1(sheet, state.Cells(1, 1).Value2, state.Cells(1, 2).Value2)
    seen = FromA1(sheet, state.Cells(1, 4).Value2, state.Cells(1, 5).Value2)
    area = sheet.PageSetup.PrintArea

    If area = seen Then
        If area = needed Or state.Cells(1, 6).Value2 <> 0 Then Exit Sub
        sheet.PageSetup.PrintArea = needed
        If state.Cells(1, 2).Value2 <> state.Cells(1, 5).Value2 Then
            sheet.PageSetup.FitToPagesWide = state.Cells(1, 3).Value2
        End If
    ElseIf area <> needed Then
        Exit Sub ' the user's own
    End If
    state.Cells(1, 4).Formula = "=ROWS(" & needed & ")"
    state.Cells(1, 5).Formula = "=COLUMNS(" & needed & ")"
    state.Cells(1, 6).Value2 = 0
    sheet.Calculate
leave:
End Sub

Private Function FromA1(ByVal sheet As Worksheet, ByVal down As Long, ByVal across As Long) As String
    FromA1 = sheet.Range("A1").Resize(down, across).Address
End Function
