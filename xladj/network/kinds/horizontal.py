"""Directions, angles and azimuths, all clockwise."""

from __future__ import annotations

import numpy as np

from xladj.network.kinds.base import Earth, Kind, azimuth_of, both_ends, sight
from xladj.network.observations import EAST, NORTH, Array, Observations


def _azimuth(seen: Observations, coordinates: Array, earth: Earth) -> tuple[Array, Array]:
    azimuth, by_target = azimuth_of(sight(seen, coordinates))
    return azimuth, both_ends(by_target)


def _direction(seen: Observations, coordinates: Array, earth: Earth) -> tuple[Array, Array]:
    """The reading on a circle whose zero is north. The adjustment takes off the set's orientation."""
    azimuth, derivatives = _azimuth(seen, coordinates, earth)
    return azimuth + np.pi * seen.second_face, derivatives


def _angle(seen: Observations, coordinates: Array, earth: Earth) -> tuple[Array, Array]:
    forward, by_target = azimuth_of(sight(seen, coordinates))
    back, by_backsight = azimuth_of(coordinates[seen.backsight] - coordinates[seen.station])
    return forward - back, np.stack((by_backsight - by_target, by_target, -by_backsight), axis=1)


DIRECTION = Kind(
    3, "direction", ("direction",), ("Direction",), ("SD direction",), _direction,
    lambda _, settings: settings["SD direction"], (EAST, NORTH), angular=True, oriented=True,
)  # fmt: skip
ANGLE = Kind(
    4, "angle", ("angle",), ("Angle",), ("SD angle",), _angle,
    lambda _, settings: settings["SD angle"], (EAST, NORTH), angular=True, ends=3,
)  # fmt: skip
AZIMUTH = Kind(
    5, "azimuth", ("azimuth",), ("Azimuth",), ("SD azimuth",), _azimuth,
    lambda _, settings: settings["SD azimuth"], (EAST, NORTH), angular=True,
)  # fmt: skip
