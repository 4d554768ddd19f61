"""A network: its points, its observations and how they are to be shown."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from xladj.network.kinds import COORDINATE, KINDS
from xladj.network.observations import EAST, NORTH, Array, Observations
from xladj.network.settings import Settings


@dataclass(frozen=True)
class Points:
    """Each array has a row for a point and a column for east, north and height."""

    names: list[str]
    given: Array  # known or approximate; NaN where there is none
    fixed: Array
    datum: Array  # Px; 0 wherever nothing is given
    datum_stated: bool = False  # the user chose the datum points

    def __len__(self) -> int:
        return len(self.names)


class Correlations(NamedTuple):
    """Each pair once, by `Observations.number`."""

    first: Array = np.zeros(0, int)
    second: Array = np.zeros(0, int)
    coefficient: Array = np.zeros(0)


class PlanAxis(NamedTuple):
    """A coordinate column as the user has it."""

    name: str
    axis: int
    sign: int = 1


class Display(NamedTuple):
    """The user's own axes and units, for the way out."""

    plan: tuple[PlanAxis, ...] = (PlanAxis("East", EAST), PlanAxis("North", NORTH))
    length_unit: str = "m"
    angle_unit: str = "dms"


@dataclass(frozen=True)
class Network:
    points: Points
    observations: Observations
    settings: Settings = field(default_factory=Settings)
    correlations: Correlations = field(default_factory=Correlations)
    display: Display = field(default_factory=Display)
    warnings: tuple[str, ...] = ()  # what the user must look at
    notes: tuple[str, ...] = ()  # how the input was taken
    relative_weights: bool = False  # the standard deviations are known only up to a common factor

    def keeping(self, rows: Array) -> Network:
        return replace(self, observations=self.observations[rows])

    def warning(self, *warnings: str) -> Network:
        return replace(self, warnings=(*self.warnings, *warnings))

    def freed(self) -> Network:
        """With no control: fixed and observed coordinates are only approximations."""
        points = replace(self.points, fixed=np.zeros_like(self.points.fixed))
        return replace(self, points=points).keeping(self.observations.kind != COORDINATE.code)

    def on_datum(self, given: Array, weights: Array | float = 1.0) -> Network:
        """With these coordinates as the given ones, each with this datum weight."""
        datum = np.where(np.isnan(given), 0.0, weights)
        return replace(self, points=replace(self.points, given=given, datum=datum, datum_stated=False))

    def control(self) -> Array:
        """Which coordinates are fixed or observed."""
        control = self.points.fixed.copy()
        observed = self.observations.kind == COORDINATE.code
        control[self.observations.station[observed], self.observations.axis[observed]] = True
        return control

    def describe(self, row: int, *, placed: bool = True) -> str:
        """An observation in words, with its cell: `the distance A to B (Traverse!E3)`."""
        seen, names = self.observations, self.points.names
        station, target, backsight = seen.station[row], seen.target[row], seen.backsight[row]
        if backsight >= 0:
            where = f"at {names[station]} from {names[backsight]} to {names[target]}"
        else:
            where = f"{names[station]} to {names[target]}" if target >= 0 else f"of {names[station]}"
        return f"the {KINDS[seen.kind[row]].labels[seen.axis[row]]} {where}" + (
            f" ({seen.place(row)})" if placed else ""
        )
