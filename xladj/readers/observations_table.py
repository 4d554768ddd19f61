"""A table of observations: one row a sight or a levelled section. Each kind declares its own columns."""

from __future__ import annotations

import math
from dataclasses import dataclass
from statistics import median

from xladj.errors import Place, Problem, counted, listing
from xladj.network.kinds import DH, DIRECTION, SLOPE, VECTOR, ZENITH
from xladj.network.units import ANGLE_UNITS, ARCSECOND, LENGTH_UNITS, MM, SEXAGESIMAL
from xladj.readers import values, vocabulary
from xladj.readers.draft import Draft
from xladj.readers.table import VALUE_COLUMNS, Row, Table

LENGTHS = list(LENGTH_UNITS)
ANGLES = [*SEXAGESIMAL, *ANGLE_UNITS]
LONGEST_SECTION = 30  # km: an unlabelled column of longer levelling lines is hardly in km
_VECTOR_CORRELATIONS = {"Corr EN": ("dE", "dN"), "Corr EU": ("dE", "dU"), "Corr NU": ("dN", "dU")}


@dataclass
class _Setup:
    """What a row with a blank Station takes from the rows above."""

    station: str
    place: Place
    set_name: str | None = None
    height: float | None = None
    backsight: tuple[str, Place] | None = None


class ObservationsReader:
    def __init__(self, table: Table, draft: Draft) -> None:
        self.table, self.draft, self.numerals = table, draft, table.numerals
        self.rows = [row for row in table.rows() if not self._is_total(row)]
        filled = {name for row in self.rows for name in row.cells}
        self.value_columns = [name for name in table.columns if name in VALUE_COLUMNS and name in filled]
        self.length_column = "Length"
        if set(self.value_columns) == {"dH", "Distance"} and self._distance_is_length(filled):
            self.value_columns.remove("Distance")
            self.length_column = "Length" if "Length" in filled else "Distance"
        self.weighs_lines = not filled.isdisjoint((self.length_column, "Setups"))
        self.units = {name: self._unit(name) for name in (*self.value_columns, "HI", "HT") if name in filled}
        self.line_unit = self._line_unit() if self.length_column in filled and "dH" in filled else "km"
        self.setup: _Setup | None = None
        self.circle: int | None = None
        self.block: str | None = None
        self.read_columns: set[str] = set()
        self.unused: list[Place] = []
        self.empty: list[Place] = []
        self.revisited: dict[str, Place] = {}
        self.filled = filled
        self.arrivals = self._arrivals() if "Angle" in filled and "Backsight" not in filled else {}

    @staticmethod
    def _is_total(row: Row) -> bool:
        ends = [row.cells[name] for name in ("From", "To") if name in row.cells]
        return len(ends) == 1 and vocabulary.means("total", ends[0]) and vocabulary.key(str(ends[0])) != "check"

    def _arrivals(self) -> dict[str, dict[str, Place]]:
        """In a traverse book with no backsights, each station looks back at the one whose target it is."""
        arrivals: dict[str, dict[str, Place]] = {}
        for row in self.rows:
            station, target = row.read("From", values.name), row.read("To", values.name)
            if station and target:
                arrivals.setdefault(target, {}).setdefault(station, row.place("From"))
        return arrivals

    def _distance_is_length(self, filled: set[str]) -> bool:
        if (vocabulary.lookup("tables", self.table.name.split("_")[0]) or "") == "Levelling":
            return True
        return filled.isdisjoint(("Length", "SD distance")) and all(
            "dH" in row.cells for row in self.rows if "Distance" in row.cells
        )

    def _unit(self, name: str) -> str | None:
        if name in VALUE_COLUMNS and VALUE_COLUMNS[name][0].angular:
            return self.table.unit(name, ANGLES, None) or self.draft.settings.given.get("Angle unit")
        return self.table.unit(name, LENGTHS, None) or self.draft.settings["Length unit"]

    def _line_unit(self) -> str:
        name = self.length_column
        if unit := self.table.unit(name, LENGTHS, None):
            return unit
        sizes = [size for row in self.rows if (size := row.read(name, self.numerals.length, "m"))]
        if sizes and median(sizes) > LONGEST_SECTION:
            unit = "km" if name == "Length" else self.draft.settings["Length unit"]
            self.table.log.warnings.append(
                f"{self.table.header_place(name)}: {name} names no unit and was taken as {unit}, which makes a usual "
                f"line {median(sizes):,.0f} {unit} long. Put the unit in the header, as in {name} (m)."
            )
        return unit or "km"

    def read(self) -> None:
        log, table = self.table.log, self.table
        if (
            "SD" in self.filled
            and "Zenith" in self.filled
            and self.filled.isdisjoint(("Slope distance", "Distance"))
            and "SD" not in table.units
        ):
            text = "SD could be a slope distance or a standard deviation. Name the column Slope distance, or SD zenith."
            log.problems.append(Problem(table.header_place("SD"), text))
        for row in self.rows if "Angle" in self.filled else ():  # list a traverse's stations in their own order
            if "From" in row.cells and (station := row.read("From", values.name)):
                self.draft.point(station, row.place("From"))
        for row in self.rows:
            self._read_row(row)
        idle = [
            name
            for name in table.columns
            if name.startswith(("SD", "Corr")) and name in self.filled - self.read_columns
        ]
        if idle:
            log.warnings.append(f"Columns of {table.name} that apply to no observation in it: {listing(idle)}.")
        if self.empty:
            log.warnings.append(
                f"Left out, as they have no value: {counted(len(self.empty), 'row')} ({listing(self.empty, 6)})."
            )
        if self.unused:
            log.notes.append(f"Left out by the Use column: {listing(self.unused, 20)}.")
        if self.revisited:
            log.warnings.append(
                f"{listing(list(self.revisited), 6)} came up again as a station "
                f"({listing(list(self.revisited.values()), 3)}), "
                "and kept the same orientation. If the instrument was set up anew, give those rows another Set."
            )
        if "dH" in self.value_columns and not self.weighs_lines and self.filled.isdisjoint(("SD", "SD dH", "Weight")):
            log.notes.append(
                f"{table.name} gives no lengths or set-ups, so each line was weighted as 1 km of levelling."
            )

    def _read_row(self, row: Row) -> None:
        columns = [name for name in self.value_columns if name in row.cells]
        used = row.read("Use", _use) is not False
        identity = row.read("ID", values.name)
        setup = self._setup(row, bool(columns) and used)
        if identity is not None:
            if identity in self.draft.by_id:
                self.draft.repeated_ids.add(identity)
            self.draft.by_id[identity] = dict.fromkeys(columns)
        if not used:
            self.unused.append(row.place("Use"))
        elif not columns and "To" in row.cells:
            row.read("To", values.name)
            self.empty.append(row.place(self.value_columns[0] if self.value_columns else "To"))
        elif columns:
            made = self._observe(row, columns, setup)
            if identity is not None:
                self.draft.by_id[identity].update(made)
            for column, (first, second) in _VECTOR_CORRELATIONS.items():
                if (
                    first in made
                    and second in made
                    and (coefficient := row.read(column, self.numerals.correlation)) is not None
                ):
                    self.read_columns.add(column)
                    self.draft.correlations[made[first], made[second]] = coefficient

    def _setup(self, row: Row, needed: bool) -> _Setup | None:
        setup, typed = self.setup, "From" in row.cells
        if typed:
            station = row.read("From", values.name) or "?"
            same = setup is not None and setup.station == station
            if same and setup and setup.height and "HI" not in row.cells and needed and self._needs_heights(row):
                row.refuse("HI", "HI is blank here, but not in the row above at the same station. Type it, or 0.")
            kept = setup.set_name if same and setup else None
            self.setup = setup = _Setup(station, row.place("From"), kept)
        elif setup is None:
            if needed:
                row.refuse("From", "The station is blank, and no row above gives one. Type it under From or Station.")
            return None
        assert setup is not None
        if "Set" in row.cells:
            setup.set_name = row.read("Set", values.name)
        if "HI" in row.cells:
            setup.height = row.read("HI", self.numerals.length, self.units["HI"])
        if "Backsight" in row.cells:
            setup.backsight = row.read("Backsight", values.name) or "?", row.place("Backsight")
        return setup

    def _needs_heights(self, row: Row) -> bool:
        return any(VALUE_COLUMNS[name][0].uses_heights for name in self.value_columns if name in row.cells)

    def _observe(self, row: Row, columns: list[str], setup: _Setup | None) -> dict[str, int]:
        readings = {name: self._value(row, name) for name in columns}
        sds = {name: self._sd(row, name, columns) for name in columns}
        target = row.read("To", values.name)
        if setup is None:
            return {}
        second_face = (readings.get("Zenith") or 0) > math.pi
        target_height = row.read("HT", self.numerals.length, self.units.get("HT"))
        self.block = row.read("Block", values.name) or self.block
        if len(behind := [end for end in self.arrivals.get(setup.station, {}).items() if end[0] != target]) == 1:
            setup.backsight = behind[0]
        made = {}
        for name in columns:
            kind, axis = VALUE_COLUMNS[name]
            ends = [(setup.station, setup.place), target and (target, row.place("To")), setup.backsight][: kind.ends]
            if not self._ends_are_sound(row, ends):
                continue
            points = [self.draft.point(*end) for end in ends if end]
            made[name] = self.draft.observe(
                kind,
                row.place(name),
                **dict(zip(("station", "target", "backsight"), points)),
                **(self._line(row, sds[name]) if kind is DH else {}),
                axis=axis,
                value=readings[name],
                sd=sds[name],
                circle=self._circle(row, setup) if kind.oriented else None,
                second_face=second_face and kind in (DIRECTION, ZENITH),
                instrument_height=setup.height if kind.uses_heights else None,
                target_height=target_height if kind.uses_heights else None,
                block=self.block,
            )
        return made

    def _ends_are_sound(self, row: Row, ends: list) -> bool:
        for column, end, words in zip(("To", "Backsight"), ends[1:], ("target", "backsight")):
            if not end:
                if column not in row.cells:
                    row.refuse(
                        column,
                        f"This row has a value but no {words}. Type the point's name under {column}, or clear the row.",
                    )
                return False
            if end[0] != "?" and [other[0] for other in ends if other].count(end[0]) > 1:
                row.refuse(column, f"{end[0]} is named twice in this observation. Check the point names.")
                return False
        return True

    def _value(self, row: Row, name: str) -> float | None:
        kind, unit = VALUE_COLUMNS[name][0], self.units[name]
        if values.is_planned(row.cells[name]):
            return math.nan
        if not kind.angular:
            return (row.positive if kind.is_length else row.read)(name, self.numerals.length, unit)
        angle = row.read(name, self.numerals.angle, unit)
        if angle is not None and not (0 if kind is ZENITH else -math.tau) <= angle <= math.tau + 1e-12:
            cause = (
                "is negative, as a vertical angle would be" if -math.tau < angle < 0 else "is more than a full circle"
            )
            row.refuse(name, f"{values.shown(row.cells[name])} {cause}. Check it, and the Angle unit.")
        return angle

    def _sd(self, row: Row, name: str, columns: list[str]) -> float | None:
        """The first that is filled in of: the kind's own column, that of a kindred kind, SD and Weight."""
        kind, axis = VALUE_COLUMNS[name]
        kindred = {SLOPE: "SD distance", VECTOR: "SD vector"}.get(kind)
        if kind.angular and "Angle" not in columns:
            kindred = "SD angle"
        general_unit = self.table.units.get("SD")
        general = "SD" if not general_unit or (general_unit in ANGLES) == kind.angular else None
        column = next((column for column in (kind.sd_columns[axis], kindred, general) if column in row.cells), None)
        if column is None:
            weight = row.positive("Weight", self.numerals.number, "a weight", 1e20)
            return (ARCSECOND if kind.angular else MM) / math.sqrt(weight) if weight else None
        self.read_columns.add(column)
        if column == "SD" and not general_unit:
            others = [VALUE_COLUMNS[other] for other in columns]
            if any(other.angular != kind.angular and other.sd_columns[at] not in row.cells for other, at in others):
                row.refuse(
                    "SD",
                    "This row has an angle and a length, and SD could be for either. Use the columns SD angle and "
                    "SD distance.",
                )
        if kind.angular:
            usual = "mgon" if (self.units[name] or self.draft.display.angle_unit) == "gon" else "arcsec"
            return row.sd(column, self.numerals.small_angle, self.table.unit(column, ANGLES, usual))
        return row.sd(column, self.numerals.length, self.table.unit(column, LENGTHS, "mm"))

    def _line(self, row: Row, sd: float | None) -> dict[str, float | None]:
        if (
            sd is None
            and self.weighs_lines
            and row.cells.keys().isdisjoint((self.length_column, "Setups", "SD", "SD dH", "Weight"))
        ):
            column = self.length_column if self.length_column in self.filled else "Setups"
            row.refuse(
                column, f"The other lines have a {column}, which gives their weight. Type one here too, or an SD."
            )
        length = row.positive(self.length_column, self.numerals.length, self.line_unit)
        return {"length": length, "setups": row.positive("Setups", self.numerals.number)}

    def _circle(self, row: Row, setup: _Setup) -> int:
        """A table's sets are its own: another day's table has other set-ups."""
        circles, key = self.draft.circles, (id(self.table), setup.station, setup.set_name)
        if key in circles and circles[key] != self.circle and setup.set_name is None:
            self.revisited.setdefault(setup.station, row.place("From"))
        self.circle = circles.setdefault(key, len(circles))
        return self.circle


def _use(cell: values.Cell) -> bool:
    if values.is_planned(cell):
        raise values.Unreadable("An x could be a tick or a crossing out. Type yes or no.")
    return values.answer(cell)
