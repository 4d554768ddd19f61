"""What an observation kind declares, and the geometry that several kinds share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xladj.network.observations import HEIGHT, Array, Observations
from xladj.network.settings import Settings

SHORTEST_SIGHT = 1e-9  # metres: keeps the derivatives finite where two approximate points coincide


class Earth(NamedTuple):
    """The reductions. The default is a flat earth at true scale."""

    scale: float = 1.0  # grid distance over ground distance
    bending: float = 0.0  # (1 − k)/2R: what a zenith angle gains for each metre of sight


@dataclass(frozen=True)
class Kind:
    """`model(observations, coordinates, earth)` gives the value that the instrument would read, and its derivatives
    as [observation, end, axis]. `default_sd(observations, settings)` is for rows that have none of their own.
    """

    code: int  # its index in KINDS
    name: str  # in JSON
    labels: tuple[str, ...]  # in words; a kind with a row for each axis has three of these and of the next two
    columns: tuple[str, ...]
    sd_columns: tuple[str, ...]
    model: Callable[[Observations, Array, Earth], tuple[Array, Array]]
    default_sd: Callable[[Observations, Settings], Array | float]
    axes: tuple[int, ...] = ()  # that it depends on; none means each row's own axis
    ends: int = 2  # the first so many of station, target and backsight
    angular: bool = False
    linear: bool = False
    oriented: bool = False  # its set has an orientation unknown
    is_length: bool = False  # above zero, and measured on the ground
    uses_heights: bool = False  # of instrument and target


def sight(seen: Observations, coordinates: Array, scale: float = 1.0) -> Array:
    """From the instrument to the target, on the ground."""
    line = coordinates[seen.target] - coordinates[seen.station]
    line[:, :HEIGHT] /= scale
    line[:, HEIGHT] += seen.target_height - seen.instrument_height
    return line


def plan_length(line: Array) -> Array:
    return np.maximum(np.hypot(line[:, 0], line[:, 1]), SHORTEST_SIGHT)


def azimuth_of(line: Array) -> tuple[Array, Array]:
    """A line's azimuth, and its derivatives by the far end's east and north."""
    return np.arctan2(line[:, 0], line[:, 1]), line[:, 1::-1] * (1, -1) / plan_length(line)[:, None] ** 2


def both_ends(by_target: Array) -> Array:
    """The derivatives of a value that depends only on target less station."""
    return np.stack((-by_target, by_target), axis=1)
