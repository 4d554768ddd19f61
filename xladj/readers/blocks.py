"""The tables on one sheet or in one file. Each is given a header of one row, and one cell for each value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from xladj.errors import listing
from xladj.readers import vocabulary
from xladj.readers.cells import Grid
from xladj.readers.headers import Header, Titled, find_header, header_at
from xladj.readers.split_angles import with_angles_joined
from xladj.readers.values import is_blank, is_figure


class Block(NamedTuple):
    """A table that runs from its header to the end of the grid."""

    name: str
    role: str
    grid: Grid
    header: int


def blocks_of(titled: Titled, warnings: list[str]) -> list[Block]:
    """Empty if there is no header. A header that only repeats the one above it starts no new table."""
    grid = titled.grid
    if titled.role == "settings" or not (main := find_header(grid, titled.role)):
        return []
    rows = list(grid.rows)
    headers: list[Header] = []
    for header in _headers(grid, main, warnings):
        is_repeat = bool(headers) and _repeats(header, headers[-1])
        if is_repeat or header is main or _has_values(grid, header):
            rows[header.top : header.bottom] = [()] * (header.bottom - header.top)
            headers += [header] * (not is_repeat)
    warnings += _stray_settings(grid, headers[0].top)
    blocks = []
    for header, end in zip(headers, [*(header.top for header in headers[1:]), len(rows)]):
        own = rows[:end]
        row = max(range(header.top, header.bottom), key=lambda row: sum(not is_blank(cell) for cell in grid.rows[row]))
        own[row] = header.cells
        if header.role == "observations":
            own = with_angles_joined(own, row)
        blocks.append(Block(titled.name, header.role, replace(grid, rows=own), row))
    return blocks


def _headers(grid: Grid, main: Header, warnings: list[str]) -> list[Header]:
    """The main one, and those above and below it. A row with a figure where the main table has its values is none."""
    headers, columns, own = [main], _value_columns(main), _columns(main)
    free = 0
    for row, cells in enumerate(grid.rows):
        if row < free or main.top <= row < main.bottom or not cells:
            continue
        if any(column < len(cells) and is_figure(cells[column]) for column in columns):
            continue
        header = header_at(grid, row, None)
        if not header or header.top < main.top < header.bottom:
            continue
        if min(place := _columns(header)) <= max(own) and min(own) <= max(place):
            headers.append(header)
            free = header.bottom
        elif _has_values(grid, header):
            warnings.append(
                f"{grid.place(row, min(place))} starts a table to the side of another, and it was not read. "
                "Move it to a sheet of its own, or give it a named range."
            )
    return sorted(headers, key=lambda header: header.top)


def _columns(header: Header) -> dict[int, tuple[str, str | None]]:
    """Our name and any unit, by column."""
    found = {
        column: vocabulary.split_unit(header.role, cell)
        for column, cell in enumerate(header.cells)
        if isinstance(cell, str)
    }
    return {column: name for column, name in found.items() if name}


def _repeats(header: Header, earlier: Header) -> bool:
    """The head of a new page may leave out the units."""
    ours, theirs = _columns(header), _columns(earlier)
    return ours.keys() == theirs.keys() and all(
        ours[column] in ((name, unit), (name, None)) for column, (name, unit) in theirs.items()
    )


def _value_columns(header: Header) -> list[int]:
    return [column for column, (name, _) in _columns(header).items() if name not in vocabulary.WORD_COLUMNS]


def _has_values(grid: Grid, header: Header) -> bool:
    """A title such as `Name, Smith, Level, NA2` has the words of a header, but no figures under them."""
    columns = _value_columns(header)
    for row in range(header.bottom, len(grid.rows)):
        if cells := [cell for column in columns if not is_blank(cell := grid.cell(row, column))]:
            return any(map(is_figure, cells))
    return False


def _stray_settings(grid: Grid, top: int) -> Sequence[str]:
    """A unit or a scale factor among the title rows may have been meant to count."""
    found = [
        f"{name[0]} ({grid.place(row, column)})"
        for row, cells in enumerate(grid.rows[:top])
        for column, cell in enumerate(cells)
        if isinstance(cell, str)
        and (name := vocabulary.split_unit("settings", cell))
        and name[0] != "Job"
        and not is_blank(grid.cell(row, column + 1))
    ]
    return [f"Settings are not read from title rows: {listing(found)}. Put them in Settings."] * bool(found)
