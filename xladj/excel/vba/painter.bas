Option Explicit

' Drawing result sheets.

Private Const PLOT As String = "xladj plot"

Public Sub AddSheet(ByVal book As Workbook, ByVal title As String, ByVal mark As String, ByVal formula As String)
    Dim sheet As Worksheet
    Application.ScreenUpdating = False
    Set sheet = book.Worksheets.Add(After:=book.Sheets(book.Sheets.Count), Count:=1)
    sheet.Names.Add Name:=mark, RefersTo:=formula, Visible:=False
    sheet.Name = title
End Sub

' Cells are cleared and never deleted, so formulas that point at them survive.
Public Sub Wipe(ByVal sheet As Worksheet, ByVal structureLocked As Boolean)
    Dim i As Long
    Application.ScreenUpdating = False
    If Not structureLocked Then sheet.Visible = xlSheetVisible
    ' Excel scrambles an array that is written into filtered rows.
    If sheet.FilterMode Then sheet.ShowAllData
    sheet.AutoFilterMode = False
    With sheet.UsedRange
        .EntireRow.Hidden = False
        .EntireColumn.Hidden = False
        .EntireRow.UseStandardHeight = True
    End With
    sheet.Cells.Clear
    For i = sheet.Shapes.Count To 1 Step -1
        If sheet.Shapes(i).Name = PLOT Then sheet.Shapes(i).Delete
    Next i
End Sub

Public Sub Paint(ByVal area As Range, ByVal quality As String, ByVal setting As Variant)
    Select Case quality
        Case "font": area.Font.Name = setting
        Case "bold": area.Font.Bold = setting
        Case "size": area.Font.Size = setting
        Case "colour": area.Font.Color = setting
        Case "fill": area.Interior.Color = setting
        Case "number_format": area.NumberFormat = setting
        Case "align": area.HorizontalAlignment = setting
        Case "vertical": area.VerticalAlignment = setting
        Case "wrap": area.WrapText = setting
        Case "width": area.ColumnWidth = setting
        Case "height": area.RowHeight = setting
        Case "border"
            area.Borders.LineStyle = xlContinuous
            area.Borders.Color = setting
        Case Else: Err.Raise 5
    End Select
End Sub

Public Sub Place(ByVal corner As Range, ByVal path As String, ByVal wide As Double, ByVal tall As Double)
    Dim drawn As Object
    Set drawn = corner.Worksheet.Shapes.AddPicture(path, False, True, corner.Left, corner.Top, wide, tall)
    drawn.Name = PLOT
End Sub

Public Sub LayOut(ByVal sheet As Worksheet, ByVal headerRow As Long, ByVal landscape As Boolean, ByVal onePage As Boolean)
    ' Excel refuses panes in a locked window, and page set-up where there is no printer. The results stand without.
    On Error Resume Next
    If sheet.Visible = xlSheetVisible Then Freeze sheet, headerRow
    With sheet.PageSetup
        .Orientation = IIf(landscape, xlLandscape, xlPortrait)
        .Zoom = False
        .FitToPagesWide = 1
        .FitToPagesTall = IIf(onePage, 1, False)
        .PrintArea = ""
        .PrintTitleRows = IIf(headerRow > 0, "$" & headerRow & ":$" & headerRow, "")
        .LeftFooter = "&8&F, &A"
        .RightFooter = "&8Page &P of &N"
    End With
End Sub

Private Sub Freeze(ByVal sheet As Worksheet, ByVal headerRow As Long)
    Application.Goto Reference:=sheet.Range("A1")
    With Application.ActiveWindow
        .View = xlNormalView
        .DisplayGridlines = False
        .FreezePanes = False
        .Split = False
        .ScrollRow = 1
        .ScrollColumn = 1
        .SplitColumn = 0
        .SplitRow = headerRow
        If headerRow > 0 Then .FreezePanes = True
    End With
End Sub
