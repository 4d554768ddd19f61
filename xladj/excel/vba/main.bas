Option Explicit

' A formula or a shape in any workbook can call what a standard module holds, even if it is Private.
' So all that starts a program or opens a file is in class modules, which they cannot reach.

Private Running As XladjHost
Private Clicks As Long

Public Sub XladjClick(control As IRibbonControl)
    Dim python As New XladjPython
    Dim failure As String
    On Error GoTo Failed
    Set Running = New XladjHost
    ' The ticket comes from the clock, so two clicks in one tick need the count to tell them apart.
    Clicks = Clicks + 1
    Running.Ticket = Running.Ticket & CStr(Clicks)
#If Mac Then
    ' Excel answers no Apple event while a macro runs, so Python carries on after this returns.
    python.Launch control.Tag, Running.Ticket
    Exit Sub
#Else
    ' Or a long adjustment brings up "waiting for another application".
    Application.DisplayAlerts = False
    python.Perform control.Tag, Running.Ticket
#End If
Finish:
    XladjFinish
    If failure <> "" Then MsgBox failure, vbCritical, "xladj"
    Exit Sub
Failed:
    failure = python.Unreachable(Err.Description)
    Resume Finish
End Sub

' Python's one way into Excel. It answers only the command that was clicked last, and never a cell.
Public Function XladjServe(ticket, verb, a, b, c, d, e)
    XladjServe = "{""error"": ""another command has started since""}"
    If Running Is Nothing Then Exit Function
    If TypeName(Application.Caller) = "Range" Then Exit Function
    If ticket <> Running.Ticket Then Exit Function
    If verb = "finish" Then
        XladjFinish
        XladjServe = "{""value"": null}"
    Else
        XladjServe = Running.Serve(verb, a, b, c, d, e)
    End If
End Function

Private Sub XladjFinish()
    Set Running = Nothing
    Application.DisplayAlerts = True
    Application.ScreenUpdating = True
    Application.StatusBar = False
End Sub
