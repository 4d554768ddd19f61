"""Result sheets, written into an open workbook."""

from __future__ import annotations

import itertools
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from xladj.errors import InputError, Place, Problem, Source, column_letters
from xladj.excel.book import Tab, tabs
from xladj.excel.link import Link, address
from xladj.host import OWNER_MARK
from xladj.report.sheet import Sheet, Style

_LONGEST_TAB = 31
_LONGEST_ADDRESS = 255
_WIDEST, _TALLEST = 255, 409  # a column in characters, and a row in points
_TOP = -4160
_ALIGNMENTS = {"left": -4131, "center": -4108, "right": -4152}


def publish(link: Link, sheets: Sequence[Sheet]) -> None:
    """Nothing changes unless all can be written, and all are cleared first, so old and new never stand together."""
    present = tabs(link)
    homes = [_home(sheet.name, present) for sheet in sheets]
    locked = link.ask("locked")
    _require_unprotected(homes, locked)
    taken = {tab.name.casefold() for tab in present}
    titles = [home.name if home else _add(link, sheet.name, taken) for sheet, home in zip(sheets, homes)]
    for title in titles:
        link.ask("wipe", title, locked)
    for title, sheet in zip(titles, sheets):
        _draw(link, title, sheet)
    link.ask("calculate")  # for the formulas that point at results, under manual calculation
    if titles:
        link.ask("show", titles[0], "A1")


def _home(name: str, present: list[Tab]) -> Tab | None:
    """A copy that the user made of a result sheet has the mark too, so the one with our own title comes first."""
    marked = [tab for tab in present if tab.result == name]
    return min(marked, key=lambda tab: tab.name != name, default=None)


def _require_unprotected(homes: list[Tab | None], locked: bool) -> None:
    problems = [
        Problem(Place(Source(home.name)), "This result sheet is protected. Choose Review > Unprotect Sheet on it.")
        for home in homes
        if home and home.protected
    ]
    if locked and None in homes:
        cure = "Switch off Review > Protect Workbook."
        problems.append(Problem(None, f"The workbook is protected, so result sheets cannot be added. {cure}"))
    if problems:
        raise InputError(problems)


def _add(link: Link, name: str, taken: set[str]) -> str:
    suffixes = itertools.chain([""], (f" {number}" for number in itertools.count(2)))
    titles = (name[: _LONGEST_TAB - len(suffix)] + suffix for suffix in suffixes)
    title = next(title for title in titles if title.casefold() not in taken)
    taken.add(title.casefold())
    link.ask("add", title, OWNER_MARK, '="' + name.replace('"', '""') + '"')
    return title


def _draw(link: Link, title: str, sheet: Sheet) -> None:
    link.write(title, sheet.rows)
    for cells, quality, setting in _looks(sheet):
        link.ask("style", title, cells, quality, setting)
    if picture := sheet.picture:
        with tempfile.TemporaryDirectory(dir=link.shared_folder(), ignore_cleanup_errors=True) as folder:
            path = Path(folder, "plot.png")
            path.write_bytes(picture.png)
            link.ask("picture", title, picture.row, str(path), picture.width, picture.height)
    link.ask("page", title, sheet.header_row, sheet.landscape, sheet.picture is not None)


def _looks(sheet: Sheet) -> Iterator[tuple[str, str, str | float]]:
    """Cells, a quality as the VBA class XladjPainter names it, and its setting."""
    whole = address(1, 1, max(len(sheet.rows), 1), max([1, *map(len, sheet.rows)]))
    yield from ((whole, "font", "Calibri"), (whole, "size", 10), (whole, "vertical", _TOP))
    for column, width in enumerate(sheet.widths, 1):
        yield f"{column_letters(column)}1", "width", min(width, _WIDEST)
    for style, blocks in itertools.groupby(sheet.blocks, lambda block: block.style):
        areas = (address(*block[:4]) for block in blocks if block.top <= block.bottom and block.left <= block.right)
        for cells in _unions(areas):
            yield from ((cells, quality, setting) for quality, setting in _settings(style))
    for row, height in sheet.heights.items():
        yield f"A{row}", "height", min(height, _TALLEST)


def _settings(style: Style) -> Iterator[tuple[str, str | float]]:
    for quality, setting in style._asdict().items():
        if setting is None:
            continue
        if quality in ("colour", "fill", "border"):
            setting = int.from_bytes(bytes.fromhex(setting), "little")
        yield quality, _ALIGNMENTS[setting] if quality == "align" else setting


def _unions(areas: Iterable[str]) -> list[str]:
    unions: list[str] = []
    for area in areas:
        if unions and len(unions[-1]) + len(area) < _LONGEST_ADDRESS:
            unions[-1] += f",{area}"
        else:
            unions.append(area)
    return unions
