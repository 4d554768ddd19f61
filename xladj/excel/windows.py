"""What the add-in calls on Windows, in one Python that lasts as long as Excel, through xlwings' COM server."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import xladj.functions  # noqa: F401  (fills FUNCTIONS)
from xladj import commands
from xladj.errors import InputError
from xladj.excel.host import ExcelHost
from xladj.excel.link import Link
from xladj.excel.values import returned, unpacked
from xladj.excel.wings import xlwings
from xladj.functions.declaration import ERROR_MARK, FUNCTIONS


class WindowsLink(Link):
    def __init__(self, addin: Any, ticket: str) -> None:
        super().__init__(addin.app, ticket)
        self._macro = addin.macro("XladjServe")

    def shared_folder(self) -> Path | None:
        return None

    def _serve(self, *arguments: str | float) -> str:
        return self._macro(*arguments)

    def _value2(self, sheet: str, top: int, bottom: int, width: int) -> Any:
        return self._range(sheet, top, bottom, width).api.Value2


def serve(class_id: str) -> None:
    xlwings.serve(class_id)


@xlwings.func
@xlwings.arg("parcels", "raw")
def answer(name: str, parcels: Any) -> Any:
    """The value of a worksheet function."""
    function = FUNCTIONS.get(name)
    if function is None or len(parcels) > len(function.parameters):
        return f"{ERROR_MARK}The add-in is from another version of xladj. Close Excel and run xladj install."
    try:
        arguments = [unpacked(parcel) for parcel in parcels]
    except InputError as error:
        return f"{ERROR_MARK}{error}"
    return returned(function.call(*arguments))


@xlwings.func
def perform(name: str, ticket: str) -> Any:
    """Run a ribbon button."""
    commands.run(name, ExcelHost(WindowsLink(xlwings.Book.caller(), ticket)))
