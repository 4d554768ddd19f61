Option Explicit

' Reading cells, for formulas and for the ribbon.

Private Const SHORT_REFERENCE As Long = 1000

' An argument as values.py unpacks it.
Public Function Packed(ByVal given As Variant) As Variant
    If IsObject(given) Then
        If given.Areas.Count > 1 Then
            Packed = Array("areas", given.Worksheet.Name, given.Row, given.Column)
        Else
            Packed = PackedRange(given)
        End If
    Else
        Packed = Array("value", given)
    End If
End Function

Private Function PackedRange(ByVal area As Range) As Variant
    Dim tall As Long, wide As Long
    Dim held As Range
    tall = area.Rows.Count
    wide = area.Columns.Count
    If tall > SHORT_REFERENCE Or wide > SHORT_REFERENCE Then
        Set held = Filled(area)
        If tall > SHORT_REFERENCE Then tall = held.Rows.Count
        If wide > SHORT_REFERENCE Then wide = held.Columns.Count
        Set area = area.Resize(tall, wide)
    End If
    ' Value would round a cell in a Currency format to four places.
    PackedRange = Array("range", area.Worksheet.Name, area.Row, area.Column, area.Value2, Formats(area), Merges(area))
End Function

' From the first cell of an area to its last row and column that hold anything.
Public Function Filled(ByVal area As Range) As Range
    Dim used As Range
    Dim tall As Long, wide As Long
    Set used = area.Worksheet.UsedRange
    tall = Clamped(used.Row + used.Rows.Count - area.Row, area.Rows.Count)
    wide = Clamped(used.Column + used.Columns.Count - area.Column, area.Columns.Count)
    Set area = area.Resize(tall, wide)
    Set Filled = area.Resize(LastHeld(area, True), LastHeld(area, False))
End Function

Private Function Clamped(ByVal number As Long, ByVal most As Long) As Long
    Clamped = number
    If number > most Then Clamped = most
    If number < 1 Then Clamped = 1
End Function

' By halving: UsedRange takes in cells that are only formatted, and Find and End pass over filtered rows.
Private Function LastHeld(ByVal area As Range, ByVal downward As Boolean) As Long
    Dim low As Long, high As Long, middle As Long
    Dim rest As Range
    low = 1
    If downward Then high = area.Rows.Count Else high = area.Columns.Count
    Do While low < high
        middle = (low + high + 1) \ 2
        If downward Then
            Set rest = area.Cells(middle, 1).Resize(high - middle + 1, area.Columns.Count)
        Else
            Set rest = area.Cells(1, middle).Resize(area.Rows.Count, high - middle + 1)
        End If
        If Application.WorksheetFunction.CountA(rest) > 0 Then low = middle Else high = middle - 1
    Loop
    LastHeld = low
End Function

' JSON: [row, column, rows, columns, code] for each block of cells in one number format.
Public Function Formats(ByVal area As Range) As String
    Dim json As New XladjJson
    AddFormats area, json
    Formats = json.Rows()
End Function

Private Sub AddFormats(ByVal area As Range, ByVal json As XladjJson)
    Dim code As Variant
    code = area.NumberFormat
    If IsNull(code) Then
        AddFormats Half(area, True), json
        AddFormats Half(area, False), json
    ElseIf code <> "General" And code <> "@" Then
        json.Add Array(area.Row, area.Column, area.Rows.Count, area.Columns.Count, code)
    End If
End Sub

' JSON: [row, column] for each cell that is merged with the one below it and holds the value of both.
Public Function Merges(ByVal area As Range) As String
    Dim json As New XladjJson
    AddMerges area, json
    Merges = json.Rows()
End Function

Private Sub AddMerges(ByVal area As Range, ByVal json As XladjJson)
    Dim merged As Variant
    merged = area.MergeCells
    If IsNull(merged) Then merged = True
    If Not merged Then Exit Sub
    If area.Rows.Count > 1 Or area.Columns.Count > 1 Then
        AddMerges Half(area, True), json
        AddMerges Half(area, False), json
    ElseIf area.MergeArea.Rows.Count > 1 And area.MergeArea.Row = area.Row And area.MergeArea.Column = area.Column Then
        json.Add Array(area.Row, area.Column)
    End If
End Sub

' By columns while there are several, as a table is formatted by them.
Private Function Half(ByVal area As Range, ByVal leading As Boolean) As Range
    Dim tall As Long, wide As Long
    tall = area.Rows.Count
    wide = area.Columns.Count
    If wide > 1 And leading Then
        Set Half = area.Resize(tall, wide \ 2)
    ElseIf wide > 1 Then
        Set Half = area.Cells(1, wide \ 2 + 1).Resize(tall, wide - wide \ 2)
    ElseIf leading Then
        Set Half = area.Resize(tall \ 2, 1)
    Else
        Set Half = area.Cells(tall \ 2 + 1, 1).Resize(tall - tall \ 2, 1)
    End If
End Function

' JSON: [row, column, number] for each error cell.
Public Function Errors(ByVal area As Range) As String
    Dim json As New XladjJson
    Dim held As Variant
    Dim i As Long, j As Long
    held = Tabled(area.Value2)
    For i = 1 To UBound(held, 1)
        For j = 1 To UBound(held, 2)
            If IsError(held(i, j)) Then json.Add Array(area.Row + i - 1, area.Column + j - 1, CLng(held(i, j)))
        Next j
    Next i
    Errors = json.Rows()
End Function

' One cell gives a scalar where more give a table.
Public Function Tabled(ByVal held As Variant) As Variant
    Dim lone(1 To 1, 1 To 1) As Variant
    If IsArray(held) Then
        Tabled = held
    Else
        lone(1, 1) = held
        Tabled = lone
    End If
End Function
