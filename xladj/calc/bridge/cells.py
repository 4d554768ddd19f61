"""Reading Calc's cells as JSON.

A blank is "". An error is {"error": text}, a time {"days": n}, and a date {"days": n, "since": [year, month, day]}.
"""

from __future__ import annotations

import math
from typing import Any

from .link import Refusal
from .settings import MAX_CELLS

VALUE, DATETIME, STRING, FORMULA = 1, 2, 4, 16  # com.sun.star.sheet.CellFlags
CONTENT = VALUE | DATETIME | STRING | FORMULA
_DATE, _TIME, _LOGICAL = 2, 4, 1024  # com.sun.star.util.NumberFormat
_SMALL = 10_000  # cells; a larger range is read only as far as its last value


def is_range(argument: Any) -> bool:
    return hasattr(argument, "getRangeAddress")


def document_of(cells: Any) -> Any:
    """A sheet does not give its document, but its collection of forms does."""
    return cells.Spreadsheet.DrawPage.Forms.Parent


def encode_argument(argument: Any) -> Any:
    if isinstance(argument, tuple):
        return [encode_argument(part) for part in argument]
    if isinstance(argument, float) and not math.isfinite(argument):  # how an array holds an error
        return {"error": "an error"}
    if not is_range(argument):
        return argument
    address = argument.RangeAddress
    size = (address.EndRow - address.StartRow + 1) * (address.EndColumn - address.StartColumn + 1)
    return read(document_of(argument), argument if size <= _SMALL else filled_part(argument))


def filled_part(cells: Any) -> Any:
    """From the first cell of a range to the last row and column that hold anything."""
    address, filled = cells.RangeAddress, cells.queryContentCells(CONTENT).RangeAddresses
    width = max((part.EndColumn - address.StartColumn + 1 for part in filled), default=1)
    height = max((part.EndRow - address.StartRow + 1 for part in filled), default=1)
    part = cells.getCellRangeByPosition(0, 0, width - 1, height - 1)
    if width * height > MAX_CELLS:
        raise Refusal(f"{part.AbsoluteName} has more than {MAX_CELLS:,} cells. Delete what lies far from the table.")
    return part


def read(document: Any, cells: Any) -> dict[str, Any]:
    address = cells.RangeAddress
    rows = [list(row) for row in cells.DataArray]
    for index, row in enumerate(rows):
        while None in row:
            column = row.index(None)
            row[column] = {"error": cells.getCellByPosition(column, index).String or "an error"}
    merged: list[tuple[int, int]] = []
    for alike in cells.UniqueCellFormatRanges:
        first = alike.getByIndex(0)
        if first.getCellByPosition(0, 0).IsMerged:  # to Calc, that is part of a cell's format
            merged += _merged_downwards(alike)
        kind = document.NumberFormats.getByKey(first.NumberFormat).Type
        if kind & (_DATE | _TIME | _LOGICAL):
            _mark_numbers(rows, address, alike.RangeAddresses, kind, document.NullDate)
    corner = {"sheet": cells.Spreadsheet.Name, "top": address.StartRow + 1, "left": address.StartColumn + 1}
    return {**corner, "rows": rows, "merged": merged}


def _merged_downwards(firsts: Any) -> list[tuple[int, int]]:
    """Of the first cells of merged areas, those that hold something for several rows."""
    found = []
    for cell in firsts.Cells:
        area = cell.Spreadsheet.createCursorByRange(cell)
        area.collapseToMergedArea()
        if area.Rows.Count > 1:
            found.append((cell.CellAddress.Row + 1, cell.CellAddress.Column + 1))
    return found


def _mark_numbers(rows: list[list[Any]], whole: Any, parts: Any, kind: int, zero: Any) -> None:
    since = {"since": [zero.Year, zero.Month, zero.Day]} if kind & _DATE else {}
    for part in parts:
        for row in rows[part.StartRow - whole.StartRow : part.EndRow - whole.StartRow + 1]:
            for column in range(part.StartColumn - whole.StartColumn, part.EndColumn - whole.StartColumn + 1):
                value = row[column]
                if not isinstance(value, float):
                    continue
                if not kind & _LOGICAL:
                    row[column] = {"days": value, **since}
                elif value in (0, 1):
                    row[column] = bool(value)
