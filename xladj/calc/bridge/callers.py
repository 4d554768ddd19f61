"""Which formula is being calculated.

Calc does not tell a Basic function, yet two things depend on it: the size of the array to fill, and whether a 0 is an
empty argument. So the document's formulas are matched against the arguments that arrived. Several may match.
"""

from __future__ import annotations

import re
import time
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from . import formulas
from .cells import FORMULA, is_range

EMPTY, UNKNOWN = "empty", "unknown"  # an argument is one of these, or ("value", v), or ("cells", sheet, top, left, ...)

_MANY = 50  # calls of one function; beyond it, one search serves a whole recalculation
_PAUSE = 0.25  # seconds without a call that end a recalculation


class Caller(NamedTuple):
    arguments: tuple[Any, ...]
    size: tuple[int, int] | None  # of the cells to fill; None where the call is inside a larger formula
    is_picked_from: bool
    cells: Any

    @property
    def is_certain(self) -> bool:
        """Whether it gets the same answer as the call that it matches, even if it is not that call."""
        return UNKNOWN not in self.arguments


class _Search(NamedTuple):
    documents: list[Any]
    calls: int
    by_first_argument: dict[Any, list[Caller]]


class Finder:
    def __init__(self) -> None:
        self._searches: dict[str, _Search] = {}
        self._last_call = 0.0

    def matching(self, documents: list[Any], name: str, arguments: Sequence[Any]) -> list[Caller]:
        if time.monotonic() - self._last_call > _PAUSE:
            self._searches.clear()
        given = [_describe_value(argument) for argument in arguments if argument is not None]
        kept = self._searches.get(name)
        found = _matches(kept, given) if kept and kept.documents == documents else []
        if not found:
            search = _search(documents, name)
            found = _matches(search, given)
            if search.calls > _MANY:
                self._searches[name] = search
        self.keep_alive()
        return found

    def keep_alive(self) -> None:
        self._last_call = time.monotonic()


def formula_cells(sheet: Any, name: str) -> Iterator[tuple[Any, str]]:
    """The cells and text of each formula that mentions `name`. An array comes once. Nothing is calculated."""
    search = sheet.createSearchDescriptor()
    search.SearchString, search.SearchType = name, 0
    candidates = sheet.queryContentCells(FORMULA)
    hits = candidates.findAll(search) if candidates.Count else None
    for part in hits.RangeAddresses if hits else ():
        block = sheet.getCellRangeByPosition(part.StartColumn, part.StartRow, part.EndColumn, part.EndRow)
        for row, texts in enumerate(block.FormulaArray, part.StartRow):
            for column, text in enumerate(texts, part.StartColumn):
                cells = sheet.getCellRangeByPosition(column, row, column, row)
                if text.startswith("{"):
                    cells = sheet.createCursorByRange(cells)
                    cells.collapseToCurrentArray()
                    if (cells.RangeAddress.StartRow, cells.RangeAddress.StartColumn) != (row, column):
                        continue
                yield cells, text


def _search(documents: list[Any], name: str) -> _Search:
    count, distinct = 0, {}
    for caller in (caller for document in documents for caller in _callers(document, name)):
        count += 1
        distinct[caller[:3]] = caller
    index: dict[Any, list[Caller]] = {}
    for caller in distinct.values():
        index.setdefault(_key(caller.arguments[0]), []).append(caller)
    return _Search(documents, count, index)


def _callers(document: Any, name: str) -> Iterator[Caller]:
    shared_names = _names(document)
    for sheet in document.Sheets:
        names, sheet_name = {**shared_names, **_names(sheet)}, sheet.Name
        for cells, text in formula_cells(sheet, name):
            for call in formulas.calls(text, [name]):
                arguments = tuple(_describe_text(argument, sheet_name, names) for argument in call.arguments)
                size = (cells.Rows.Count, cells.Columns.Count) if call.is_whole else None
                yield Caller(arguments, size, call.is_picked_from, cells)
        for content in names.values():
            for call in formulas.calls(content, [name]):
                yield Caller(tuple(UNKNOWN if text else EMPTY for text in call.arguments), None, False, None)


def _names(owner: Any) -> dict[str, str]:
    return {name.Name.upper(): name.Content for name in owner.NamedRanges}


def _describe_text(text: str, sheet: str, names: dict[str, str]) -> Any:
    if not text:
        return EMPTY
    if re.fullmatch(r'"(?:[^"]|"")*"', text):
        return ("value", text[1:-1].replace('""', '"'))
    if re.fullmatch(r"-?\d+(\.\d+)?(E[+-]?\d+)?", text):
        return _describe_value(float(text))
    if text.upper() in names:
        text = names[text.upper()]
        if not re.fullmatch(r"\$.+\.(\$[A-Z]+|\$\d+|:)+", text):  # a relative name means other cells in each formula
            return UNKNOWN
    cells = formulas.reference(text)
    return ("cells", cells.sheet or sheet, *cells[1:]) if cells else UNKNOWN


def _describe_value(argument: Any) -> Any:
    if is_range(argument):
        at = argument.RangeAddress
        return ("cells", argument.Spreadsheet.Name, at.StartRow, at.StartColumn, at.EndRow, at.EndColumn)
    if isinstance(argument, (int, float)):
        return ("value", float(f"{float(f'{argument:.15g}'):.12g}"))  # a formula's text has at most 15 digits
    return ("array",) if isinstance(argument, tuple) else ("value", argument)


def _key(argument: Any) -> Any:
    return (argument[1], argument[2] or 0, argument[3] or 0) if argument[0] == "cells" else None


def _matches(search: _Search, given: list[Any]) -> list[Caller]:
    keys = {None, _key(given[0])} if given else set()
    return [
        caller
        for key in keys
        for caller in search.by_first_argument.get(key, ())
        if len(caller.arguments) == len(given) and all(map(_could_be, caller.arguments, given))
    ]


def _could_be(written: Any, given: Any) -> bool:
    if written in (EMPTY, UNKNOWN):
        return written == UNKNOWN or given == ("value", 0)
    if written[0] == given[0] == "cells":
        return _key(written) == _key(given) and all(a in (None, b) for a, b in zip(written, given))
    return written == given
