Option Explicit

Private Sub Workbook_Open()
#If Not Mac Then
    ' Excel takes help only for a workbook that is not hidden. The functions work without it.
    On Error Resume Next
    Application.ScreenUpdating = False
    ThisWorkbook.IsAddin = False
    DescribeFunctions
    ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = True
    Application.ScreenUpdating = True
#End If
End Sub
