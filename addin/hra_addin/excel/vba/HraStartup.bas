' The add-in's objects, and the work that follows the opening of a workbook.
'
' That work waits until Excel is idle: while it starts, and while a workbook leaves Protected View,
' much of its object model refuses to answer.
Option Explicit
Option Private Module

Public hraPython As New HraEngine
Public hraBinding As New HraBinder
Public hraButtons As New HraCommands
Public hraPrinting As New HraPrinter

Private mOpened As New Collection
Private mDescribed As Boolean

Public Sub HraNoteOpened(ByVal book As Workbook)
    mOpened.Add book
    HraSchedule
End Sub

' If Excel refuses the timer, the next workbook to become active asks for it again.
Public Sub HraSchedule()
    If mDescribed And mOpened.Count = 0 Then Exit Sub
    On Error Resume Next
    Application.OnTime Now, "'" & ThisWorkbook.Name & "'!HraSettle"
End Sub

Public Sub HraPoll()
    hraButtons.Poll
End Sub

Public Sub HraSettle()
    Dim book As Workbook

    If ActiveWorkbook Is Nothing Then Exit Sub
    If Not mDescribed Then FillWizard
    Do While mOpened.Count > 0
        Set book = mOpened.Item(1)
        mOpened.Remove 1
        ' The workbook may have been closed in the meantime.
        On Error Resume Next
        hraBinding.RebindIfOurs book
        On Error GoTo 0
    Loop
End Sub

' Where Excel refuses to describe the functions of a hidden workbook, the add-in shows itself briefly.
Private Sub FillWizard()
    Dim active As Workbook

    mDescribed = True
    On Error Resume Next
    HraDescribeFunctions
    If Err.Number <> 0 Then
        Set active = ActiveWorkbook
        Application.ScreenUpdating = False
        ThisWorkbook.IsAddin = False
        HraDescribeFunctions
        ThisWorkbook.IsAddin = True
        active.Activate
        Application.ScreenUpdating = True
    End If
    ThisWorkbook.Saved = True
End Sub
