Option Explicit

' Rows of text, whole numbers and truth values as JSON, since text crosses to Python alike on Windows and macOS.

Private Written As New Collection

Public Sub Add(ByVal items As Variant)
    Dim parts() As String
    Dim i As Long
    ReDim parts(0 To UBound(items))
    For i = 0 To UBound(items)
        parts(i) = Encoded(items(i))
    Next i
    Written.Add "[" & Join(parts, ",") & "]"
End Sub

Public Function Rows() As String
    Dim parts() As String
    Dim part As Variant
    Dim i As Long
    Rows = "[]"
    If Written.Count = 0 Then Exit Function
    ReDim parts(0 To Written.Count - 1)
    For Each part In Written
        parts(i) = part
        i = i + 1
    Next part
    Rows = "[" & Join(parts, ",") & "]"
End Function

Public Function Encoded(ByVal item As Variant) As String
    If VarType(item) = vbString Then
        Encoded = """" & Replace(Replace(item, "\", "\\"), """", "\""") & """"
    ElseIf VarType(item) = vbBoolean Then
        Encoded = IIf(item, "true", "false")
    Else
        Encoded = CStr(CLng(item))
    End If
End Function
