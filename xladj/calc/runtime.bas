' Carries worksheet functions and commands to the xladj extension.
' This module has no VBASupport, under which assigning a Range would take its values instead.
Option Explicit

Function XladjCall(functionName As String, given)
    Dim request(1) As New com.sun.star.beans.NamedValue
    Dim arguments(UBound(given)), index As Integer, bridge As Object, answer
    On Error GoTo Failed
    For index = 0 To UBound(given)
        If IsArray(given(index)) Then
            arguments(index) = given(index)
        ElseIf IsObject(given(index)) Then
            arguments(index) = given(index).CellRange
        ElseIf Not IsError(given(index)) Then  ' an argument that is left out is an error value
            arguments(index) = given(index)
        End If
    Next
    request(0).Name = "Function" : request(0).Value = functionName
    request(1).Name = "Arguments" : request(1).Value = arguments
    bridge = CreateUnoService("org.xladj.Functions")
    answer = bridge.execute(request)
    If IsArray(answer) Then XladjCall = XladjTable(answer) Else XladjCall = answer
    Exit Function
Failed:
    XladjCall = "#XLADJ! The xladj extension did not answer (" & Error$ & "). Run xladj doctor in a terminal."
End Function

' Calc takes an array of two dimensions, and not one of rows.
Function XladjTable(rows)
    Dim table(UBound(rows), UBound(rows(0))), values, row As Long, column As Long
    For row = 0 To UBound(rows)
        values = rows(row)
        For column = 0 To UBound(values)
            table(row, column) = values(column)
        Next
    Next
    XladjTable = table
End Function

' For the menu and the toolbar. Commands go through Basic because it holds Calc's lock, whichever thread calls it.
' Without that, a command and a repaint that calculates can each wait for the other.
Sub XladjCommand(commandName As String)
    CreateUnoService("org.xladj.Commands").trigger(commandName)
End Sub

' For macros: no dialog opens. files is an array of paths to read. Gives an array of (text, is error) messages.
Function XladjRun(commandName As String, document, files)
    Dim request(2) As New com.sun.star.beans.NamedValue
    request(0).Name = "Command" : request(0).Value = commandName
    request(1).Name = "Document" : request(1).Value = document
    request(2).Name = "Files" : request(2).Value = files
    XladjRun = CreateUnoService("org.xladj.Commands").execute(request)
End Function
