"""A grid with its header found: which of our tables it is, and its cells by column name."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any, NamedTuple, TypeVar

import numpy as np

from xladj.errors import Place, Problem, listing
from xladj.network.kinds import KINDS
from xladj.network.observations import Array
from xladj.readers import vocabulary
from xladj.readers.cells import Cell, Grid
from xladj.readers.values import LARGEST, Numerals, Unreadable, is_blank, shown

T = TypeVar("T")
TITLE_ROWS = 60  # that may stand above a header
VALUE_COLUMNS = {column: (kind, axis) for kind in KINDS for axis, column in enumerate(kind.columns)}
_NEEDS = {
    "observations": "From and To (or Station and Target), and a value such as dH, Distance or Angle",
    "level_book": "Point, BS and FS",
    "points": "Point, and coordinates such as Height, or East and North",
    "correlations": "First, Second and Correlation",
}
_WORDS = {"Point", "From", "To", "Backsight", "Set", "Fix", "Use", "Block", "ID", "First", "Second", "Datum"}


class Titled(NamedTuple):
    """A grid, what it is called, and what that name says it is: a vocabulary section, or None."""

    name: str
    role: str | None
    grid: Grid


@dataclass
class Log:
    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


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


class Table:
    def __init__(self, titled: Titled, role: str, header: int, log: Log) -> None:
        self.name, self.grid, self.role, self.header, self.log = titled.name, titled.grid, role, header, log
        self.columns: dict[str, int] = {}
        self.units: dict[str, str] = {}
        self.numerals = Numerals()
        cells = self.grid.rows[header]
        unknown: list[int] = []
        doubtful: dict[int, tuple[str, str]] = {}
        for column, cell in enumerate(cells):
            found = vocabulary.split_unit(role, cell) if isinstance(cell, str) else None
            if not found:
                if not is_blank(cell) and not vocabulary.means("note", cell):
                    unknown.append(column)
                continue
            name, unit = found[0], vocabulary.lookup("units", found[1] or "")
            if found[1] and not unit and name not in _WORDS:
                doubtful[column] = name, found[1]
            elif name in self.columns:
                self._refuse_header(
                    column,
                    f"This and {self.grid.place(header, self.columns[name])} are both the column {name}. Rename or "
                    "remove one of them.",
                )
            else:
                self.columns[name] = column
                if unit and name not in _WORDS:
                    self.units[name] = unit
        for column, (name, unit) in doubtful.items():
            if name in self.columns:
                unknown.append(column)
            else:
                self._refuse_header(
                    column,
                    f'"{unit}" is not a unit that xladj knows. Use m, mm, km, ft or usft; or dms, d.mmss, deg, gon '
                    "or arcsec.",
                )
        self.first_row = header + 1 + self._takes_unit_row(header + 1)
        self._list_ignored(unknown)
        self._cells, self._lines = self._body()
        self._filled = {
            name: np.array([cell is not None for cell in cells], bool) for name, cells in self._cells.items()
        }
        self.row_numbers = np.array([self.grid.row_number(line) for line in self._lines], int)

    def _refuse_header(self, column: int, text: str) -> None:
        self.log.problems.append(Problem(self.grid.place(self.header, column), text))

    def _takes_unit_row(self, row: int) -> bool:
        if row >= len(self.grid.rows):
            return False
        filled = {
            name: cell for name, column in self.columns.items() if not is_blank(cell := self.grid.cell(row, column))
        }
        units = {name: vocabulary.lookup("units", str(cell)) for name, cell in filled.items() if name not in _WORDS}
        if not units or not all(units.values()):
            return False
        self.units |= {name: unit for name, unit in units.items() if unit}
        return True

    def _list_ignored(self, unknown: list[int]) -> None:
        cells, ignored = self.grid.rows[self.header], []
        absent = set(vocabulary.names(self.role).values()) - set(self.columns)
        for column in unknown:
            guess = vocabulary.nearest(str(cells[column]).split("(")[0], sorted(absent), 0.8)
            ignored.append(shown(cells[column]) + (f" (is it {guess}?)" if guess else ""))
        rows = self.grid.rows[self.first_row :]
        for column in range(min(max(map(len, rows), default=0), 100)):
            cells_below = (row[column] for row in rows if column < len(row))
            if is_blank(self.grid.cell(self.header, column)) and not all(map(is_blank, cells_below)):
                ignored.append(f"column {self.grid.column_number(column)}, which has no header")
        if ignored:
            self.log.warnings.append(f"Columns of {self.name} that were ignored: {listing(ignored, 30)}.")

    def _body(self) -> tuple[dict[str, list[Cell]], list[int]]:
        """Each column's cells, with None for a blank, and their rows in the grid.

        Rows that are empty, or repeat the header, are left out. So is a row of totals under observations.
        """
        rows = self.grid.rows[self.first_row :]
        columns = {}
        for name, column in self.columns.items():
            cells = [row[column] if column < len(row) else None for row in rows]
            blanks = {cell for cell in {cell for cell in cells if type(cell) is str} if is_blank(cell)}
            columns[name] = [None if cell in blanks else cell for cell in cells] if blanks else cells
        passed_over = {
            (None,) * len(columns),
            tuple(self.grid.cell(self.header, column) for column in self.columns.values()),
        }
        kept = [cells not in passed_over for cells in zip(*columns.values())]
        for row, (start, end) in enumerate(zip(columns.get("From", ()), columns.get("To", ()))):
            if (start is None or end is None) and vocabulary.means("total", start or end) and start is not end:
                kept[row] = vocabulary.key(str(start or end)) == "check"  # as likely a point
        lines = list(compress(range(self.first_row, len(self.grid.rows)), kept))
        return {name: list(compress(cells, kept)) for name, cells in columns.items()}, lines

    def rows(self) -> Iterator[Row]:
        for line, cells in zip(self._lines, zip(*self._cells.values())):
            yield Row(self, line, {name: cell for name, cell in zip(self._cells, cells) if cell is not None})

    def filled(self, name: str) -> Array:
        return self._filled[name] if name in self._filled else np.zeros(len(self._lines), bool)

    def place(self, name: str, row: int) -> Place:
        return Row(self, self._lines[row], {}).place(name)

    def refuse(self, name: str, where: Array, text: str) -> None:
        """`{}` in the text stands for what the cell holds."""
        for row in np.flatnonzero(where).tolist():
            cell = self._cells[name][row] if name in self._cells else None
            self.log.problems.append(Problem(self.place(name, row), text.replace("{}", shown(cell))))

    def read(self, name: str, parse: Callable[[Cell], T], where: Array | None = None) -> list[T | None]:
        """A whole column. None is a blank, or a cell that cannot be read, which is logged."""
        found: list[T | None] = [None] * len(self._lines)
        known: dict[Cell, T] = {}
        for row in np.flatnonzero(self.filled(name) if where is None else self.filled(name) & where).tolist():
            cell = self._cells[name][row]
            try:
                if type(cell) is not str:
                    found[row] = parse(cell)
                else:
                    found[row] = known[cell] if cell in known else known.setdefault(cell, parse(cell))
            except Unreadable as error:
                self.log.problems.append(Problem(self.place(name, row), str(error)))
        return found

    def numbers(
        self, name: str, parse: Callable[[Cell], float], where: Array | None = None, size: float | None = None
    ) -> Array:
        """As `read`, with NaN for None. If `parse` only multiplies a plain number by `size`, say so: it is quicker."""
        wanted = self.filled(name) if where is None else self.filled(name) & where
        if not wanted.any():
            return np.full(len(wanted), np.nan)
        if size and set(map(type, self._cells[name])) <= {float, int, type(None)}:
            with contextlib.suppress(OverflowError):
                plain = np.array(self._cells[name], float)
                if (np.abs(plain[wanted]) < LARGEST).all():
                    return np.where(wanted, plain * size, np.nan)
        return np.array(self.read(name, parse, wanted), float)

    def numbers_as_text(self) -> Iterator[Cell]:
        return (
            cell for name, cells in self._cells.items() if name not in _WORDS for cell in cells if type(cell) is str
        )

    def unit(self, name: str, allowed: Sequence[str], default: T) -> str | T:
        """The unit in a column's header."""
        unit = self.units.get(name)
        if unit and unit not in allowed:
            cure = f"Use {listing(allowed, last='or')}" if allowed else "Take it out"
            self._refuse_header(self.columns[name], f"{unit} is not a unit for {name}. {cure}.")
        return unit if unit and unit in allowed else default

    def header_place(self, name: str) -> Place:
        return self.grid.place(self.header, self.columns[name])


class Row(NamedTuple):
    table: Table
    line: int  # its index in the grid
    cells: dict[str, Cell]  # by column name; none is blank

    def place(self, name: str) -> Place:
        """Of a column's cell, or of the row's first if there is no such column."""
        return self.table.grid.place(self.line, self.table.columns.get(name, min(self.table.columns.values())))

    def refuse(self, name: str, text: str) -> None:
        self.table.log.problems.append(Problem(self.place(name), text))

    def read(self, name: str, parse: Callable[..., T], *arguments: Any) -> T | None:
        """None for a blank cell, and for one that cannot be read, which is logged."""
        if name in self.cells:
            try:
                return parse(self.cells[name], *arguments)
            except Unreadable as error:
                self.refuse(name, str(error))
        return None
