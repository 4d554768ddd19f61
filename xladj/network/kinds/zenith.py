"""A zenith angle, on either face. Over a curved earth it reads (1 − k)·d/2R more than over a flat one."""

from __future__ import annotations

import numpy as np

from xladj.network.kinds.base import Earth, Kind, both_ends, plan_length, sight
from xladj.network.observations import EAST, HEIGHT, NORTH, Array, Observations


def _model(seen: Observations, coordinates: Array, earth: Earth) -> tuple[Array, Array]:
    line = sight(seen, coordinates, earth.scale)
    across, up = plan_length(line), line[:, HEIGHT]
    slope_squared = across**2 + up**2
    by_across = (up / slope_squared + earth.bending) / (across * earth.scale)
    by_target = np.column_stack((line[:, :HEIGHT] * by_across[:, None], -across / slope_squared))
    face = np.where(seen.second_face, -1, 1)
    return face * (np.arctan2(across, up) + earth.bending * across), both_ends(by_target * face[:, None])


ZENITH = Kind(
    6, "zenith", ("zenith angle",), ("Zenith",), ("SD zenith",), _model,
    lambda _, settings: settings["SD zenith"], (EAST, NORTH, HEIGHT), angular=True, uses_heights=True,
)  # fmt: skip
