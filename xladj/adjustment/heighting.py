"""Trigonometric levelling: sights that give a height difference but no place in plan."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from xladj.network.kinds import DH, DISTANCE, SLOPE, ZENITH, earth_of, is_kind
from xladj.network.model import Network
from xladj.network.observations import Observations


def rises_of(network: Network, seen: Observations) -> Observations:
    """Height differences from zenith angles and the distances measured with them."""
    lengths: dict[tuple, int] = {}
    for row in np.flatnonzero(is_kind(seen, SLOPE, DISTANCE))[::-1].tolist():
        line = seen.station[row], seen.target[row], seen.instrument_height[row], seen.target_height[row]
        lengths[line] = lengths[(*line, seen.row[row])] = row
    pairs = []
    for row in np.flatnonzero(is_kind(seen, ZENITH)).tolist():
        line = seen.station[row], seen.target[row], seen.instrument_height[row], seen.target_height[row]
        if line in lengths:
            pairs.append((row, lengths.get((*line, seen.row[row]), lengths[line])))
    if not pairs:
        return seen[np.zeros(0, int)]
    zeniths, distances = (seen[np.array(rows)] for rows in zip(*pairs))
    sds = []
    for part, kind in ((zeniths, ZENITH), (distances, SLOPE)):
        sds.append(np.where(np.isnan(part.sd), kind.default_sd(part, network.settings), part.sd) if np.isnan(part.sd).any() else part.sd)
    zenith = np.where(zeniths.second_face, 2 * np.pi - zeniths.value, zeniths.value)
    is_slope = is_kind(distances, SLOPE)
    zenith = zenith - earth_of(zeniths, network.settings).bending * distances.value * np.where(is_slope, np.sin(zenith), 1)
    by_length = np.where(is_slope, np.cos(zenith), 1 / np.tan(zenith))
    by_zenith = distances.value * np.where(is_slope, np.sin(zenith), np.sin(zenith) ** -2)
    rise = distances.value * by_length + zeniths.instrument_height - zeniths.target_height
    return replace(
        zeniths.mark_to_mark(),
        kind=np.full_like(zeniths.kind, DH.code),
        value=rise,
        sd=np.hypot(by_zenith * sds[0], by_length * sds[1]),
        second_face=np.zeros(len(rise), bool),
        length=distances.value,
    )
