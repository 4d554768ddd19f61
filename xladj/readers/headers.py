"""Finding a table's header, and telling from it which of our tables it is."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from xladj.errors import Problem, listing
from xladj.network.kinds import KINDS
from xladj.readers import vocabulary
from xladj.readers.cells import Cell, Grid
from xladj.readers.values import is_blank, shown

TITLE_ROWS = 60  # that may stand above a header
VALUE_COLUMNS = {column: (kind, axis) for kind in KINDS for axis, column in enumerate(kind.columns)}
_NEEDS = {
    "observations": (
        "From and To (or Station and Target), and a value such as dH, Distance or Angle; or, in a level book, "
        "Point, BS and FS"
    ),
    "level_book": "Point, BS and FS",
    "points": "Point, and coordinates such as Height, or East and North",
    "correlations": "First, Second and Correlation",
}


class Titled(NamedTuple):
    """A grid, what it is called, and what that name says it is: a vocabulary section, or None."""

    name: str
    role: str | None
    grid: Grid


def known_headers(role: str, cells: Sequence[Cell]) -> set[str]:
    return {found[0] for cell in cells[:300] if isinstance(cell, str) and (found := vocabulary.split_unit(role, cell))}


def _is_header(role: str, names: set[str]) -> bool:
    if role == "observations":
        return not names.isdisjoint(VALUE_COLUMNS) and not names.isdisjoint(("From", "To"))
    if role == "points":
        return "Point" in names and len(names) > 1
    return names >= ({"Point", "BS", "FS"} if role == "level_book" else {"First", "Second"})


def find_header(grid: Grid, role: str | None) -> tuple[str, int] | None:
    """The table's role and its header's row. Observations may turn out to be a level book."""
    roles = {None: list(_NEEDS), "observations": ["observations", "level_book"]}.get(role, [role or ""])
    found = [
        (len(names), -row, -roles.index(choice), choice)
        for row, cells in enumerate(grid.rows[:TITLE_ROWS])
        if sum(isinstance(cell, str) for cell in cells) > 1
        for choice in roles
        if _is_header(choice, names := known_headers(choice, cells)) and not _is_level_book(choice, cells)
    ]
    return (max(found)[3], -max(found)[1]) if found else None


def _is_level_book(role: str, cells: Sequence[Cell]) -> bool:
    """Station, Backsight and Foresight head a traverse too. With no angle among them they are staff readings."""
    return (
        role in ("observations", "points")
        and _is_header("level_book", known_headers("level_book", cells))
        and known_headers("observations", cells).isdisjoint(("Angle", "Direction", "Azimuth"))
    )


def no_header(titled: Titled) -> Problem:
    grid = titled.grid
    row = max(
        range(min(len(grid.rows), TITLE_ROWS)), key=lambda row: sum(isinstance(cell, str) for cell in grid.rows[row])
    )
    found = listing([shown(cell) for cell in grid.rows[row] if not is_blank(cell)], 8)
    needs = _NEEDS.get(titled.role or "") or f"{_NEEDS['observations']}; or else {_NEEDS['points']}"
    return Problem(
        grid.place(row, 0),
        f"No header was found: this row has {found}. Start with a row that names the columns {needs}.",
    )
