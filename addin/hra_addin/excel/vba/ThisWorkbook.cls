' Watches for workbooks as they open, and as they are printed.
Option Explicit

Private WithEvents HostApp As Application

Private Sub Workbook_Open()
    Dim book As Workbook

    Set HostApp = Application
    For Each book In Application.Workbooks
        HraNoteOpened book
    Next book
End Sub

Private Sub HostApp_WorkbookOpen(ByVal Wb As Workbook)
    If Not Wb.IsAddin Then HraNoteOpened Wb
End Sub

Private Sub HostApp_WorkbookActivate(ByVal Wb As Workbook)
    HraSchedule
End Sub

Private Sub HostApp_WorkbookBeforePrint(ByVal Wb As Workbook, Cancel As Boolean)
    hraPrinting.FitAll Wb
End Sub
