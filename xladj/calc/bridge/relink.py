"""Entering our formulas again, each in an array that is large enough for its answer."""

from __future__ import annotations

from typing import Any

from . import formulas, functions
from .callers import formula_cells
from .cells import CONTENT
from .link import Refusal
from .settings import ERROR_MARK, FUNCTIONS

_COLUMNS = 100_000  # more than a sheet has, so that one number can hold both sides of a size


def relink(document: Any) -> int:
    found = {}
    for sheet in document.Sheets:
        for name in FUNCTIONS:
            for cells, written in formula_cells(sheet, name):
                text = formulas.without_addin_path(written, FUNCTIONS)
                if not formulas.calls(text, FUNCTIONS):
                    continue
                if sheet.isProtected():
                    raise Refusal(f"The sheet {sheet.Name} is protected. Unprotect it, and relink again.")
                found[cells.AbsoluteName] = (cells, text)
    document.UndoManager.enterUndoContext("Relink formulas")
    try:
        entered = [_enter(cells, text) for cells, text in found.values()]
    finally:
        document.UndoManager.leaveUndoContext()
    document.calculateAll()
    blocked = [cells.AbsoluteName.replace("$", "") for cells, fits in entered if not fits and _is_cut_short(cells)]
    if blocked:
        raise Refusal(
            f"The formulas were entered again, but there is no room for the whole answer of {', '.join(blocked[:10])}. "
            "Clear the cells below and to the right, and relink again."
        )
    return len(found)


def _enter(cells: Any, text: str) -> tuple[Any, bool]:
    """The cells that the formula fills now, and whether they are as large as its answer."""
    is_array = text.startswith("{")
    formula = text[1:-1] if is_array else text
    sheet, at = cells.Spreadsheet, cells.RangeAddress
    height, width = cells.Rows.Count, cells.Columns.Count

    def block(rows: int, columns: int) -> Any:
        return sheet.getCellRangeByPosition(
            at.StartColumn, at.StartRow, at.StartColumn + columns - 1, at.StartRow + rows - 1
        )

    def is_free(rows: int, columns: int) -> bool:
        if at.StartRow + rows > sheet.Rows.Count or at.StartColumn + columns > sheet.Columns.Count:
            return False
        return not block(rows, columns).queryContentCells(CONTENT).Count

    needed = size = (height, width)
    block(height, width).clearContents(CONTENT)
    try:
        if any(call.is_whole for call in formulas.calls(formula, FUNCTIONS)):
            rows, columns = _measure(block(1, 1), formula[1:])
            needed = (max(rows, height), max(columns, width))
            size = next((wanted for wanted in (needed, (needed[0], width)) if is_free(*wanted)), size)
    finally:
        if is_array or size != (1, 1):
            block(*size).setArrayFormula(formula)
        else:
            block(1, 1).getCellByPosition(0, 0).setFormula(formula)
    return block(*size), size == needed


def _measure(cell: Any, call: str) -> tuple[int, int]:
    """The size of a call's answer, worked out in an empty cell. A single value has no size, and gives 0 by 0."""
    with functions.true_sizes():
        try:
            cell.setArrayFormula(f"=ROWS({call})*{_COLUMNS}+COLUMNS({call})")
            return divmod(int(cell.getCellByPosition(0, 0).Value), _COLUMNS)
        finally:
            cell.clearContents(CONTENT)


def _is_cut_short(cells: Any) -> bool:
    rows = cells.DataArray
    return any(str(row[0]).startswith(ERROR_MARK.strip()) for row in (rows[0], rows[-1]))
