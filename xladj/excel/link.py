"""The line from Python to a running Excel: requests to the add-in's VBA, and blocks of values through xlwings."""

from __future__ import annotations

import json
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from xladj.errors import InputError, column_letters
from xladj.excel.values import to_rows
from xladj.report.sheet import Value

_SLOTS = 5  # the arguments of XladjServe after its verb
_BATCH = 100_000  # cells in one transfer, well within COM's memory and an Apple event's minute


def address(top: int, left: int, bottom: int, right: int) -> str:
    """
    >>> address(1, 1, 3, 28)
    'A1:AB3'
    """
    return f"{column_letters(left)}{top}:{column_letters(right)}{bottom}"


class Refusal(InputError):
    """Excel would not do what it was asked."""

    def __init__(self, cause: str) -> None:
        self.cause = cause.rstrip(". \r\n")
        super().__init__(f"Excel refused: {self.cause}. Close any dialog, finish editing the cell, and try again.")


class Link(ABC):
    """`app` is an xlwings App. `ticket` shows the VBA that we are the command that it started."""

    def __init__(self, app: Any, ticket: str) -> None:
        self.app = app
        self.ticket = ticket

    def ask(self, verb: str, *arguments: str | float) -> Any:
        """See the VBA class XladjHost for the verbs."""
        reply = json.loads(self._serve(self.ticket, verb, *arguments, *[""] * (_SLOTS - len(arguments))), strict=False)
        if "error" in reply:
            raise Refusal(reply["error"])
        return reply["value"]

    def book_name(self) -> str:
        if (name := self.ask("book")) is None:
            raise InputError("No workbook is open for editing. Open one, and click Enable Editing if Excel offers it.")
        return name

    def read(self, sheet: str, height: int, width: int) -> list[list[Any]]:
        """Value2 of the cells from A1, with errors as COM gives them."""
        rows: list[list[Any]] = []
        for start, stop in _batches(height, width):
            rows += to_rows(self._value2(sheet, start + 1, stop, width))
        if len(rows) != height or any(len(row) != width for row in rows):
            raise Refusal(f"it gave only part of the sheet {sheet}")
        return rows

    def write(self, sheet: str, rows: Sequence[Sequence[Value]]) -> None:
        """From A1. Excel reads what it is given as if it were typed, so an apostrophe keeps text as text."""
        width = max(map(len, rows), default=0)
        for start, stop in _batches(len(rows), width) if width else ():
            block = [[*map(_typed, row), *[None] * (width - len(row))] for row in rows[start:stop]]
            self._range(sheet, start + 1, stop, width).value = block

    def _range(self, sheet: str, top: int, bottom: int, width: int) -> Any:
        return self.app.books[self.book_name()].sheets[sheet].range(address(top, 1, bottom, width))

    @abstractmethod
    def shared_folder(self) -> Path | None:
        """Where to put a file for Excel to read; None for the usual temporary folder."""

    @abstractmethod
    def _serve(self, *arguments: str | float) -> str:
        """Run the macro XladjServe."""

    @abstractmethod
    def _value2(self, sheet: str, top: int, bottom: int, width: int) -> Any: ...


def _batches(height: int, width: int) -> Iterator[tuple[int, int]]:
    step = max(_BATCH // width, 1)
    return ((start, min(start + step, height)) for start in range(0, height, step))


def _typed(value: Value) -> Value:
    return (f"'{value}" if value else None) if isinstance(value, str) else value
