"""Horizontal and slope distances, as measured on the ground."""

from __future__ import annotations

import numpy as np

from xladj.network.kinds.base import Earth, Kind, both_ends, plan_length, sight
from xladj.network.observations import EAST, HEIGHT, NORTH, Array, Observations
from xladj.network.settings import Settings


def _horizontal(seen: Observations, coordinates: Array, earth: Earth) -> tuple[Array, Array]:
    line = sight(seen, coordinates, earth.scale)
    length = plan_length(line)
    return length, both_ends(line[:, :HEIGHT] / (length[:, None] * earth.scale))


def _slope(seen: Observations, coordinates: Array, earth: Earth) -> tuple[Array, Array]:
    line = sight(seen, coordinates, earth.scale)
    length = np.hypot(plan_length(line), line[:, HEIGHT])
    return length, both_ends(line / (length[:, None] * (earth.scale, earth.scale, 1)))


def _sd(seen: Observations, settings: Settings) -> Array:
    return settings["SD distance"] + settings["SD distance ppm"] * seen.value


DISTANCE = Kind(
    1, "distance", ("distance",), ("Distance",), ("SD distance",), _horizontal, _sd, (EAST, NORTH), is_length=True
)
SLOPE = Kind(
    2, "slope", ("slope distance",), ("Slope distance",), ("SD slope",), _slope, _sd, (EAST, NORTH, HEIGHT),
    is_length=True, uses_heights=True,
)  # fmt: skip
