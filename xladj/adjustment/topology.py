"""Which points hang together. Each point is two nodes: 2·point is its plan position, and 2·point + 1 its height."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from xladj.algebra.arrays import Array, components
from xladj.network.kinds import ANGLE, AZIMUTH, DIRECTION, dimensions, is_kind
from xladj.network.model import Network
from xladj.network.observations import HEIGHT

PLAN, LEVEL = 0, 1


def by_node(by_axis: Array) -> Array:
    """From a flag for each point and axis, one for each node."""
    return np.column_stack((by_axis[:, :HEIGHT].any(axis=1), by_axis[:, HEIGHT] != 0)).ravel()


class Topology:
    """A cluster is joined in plan alone, or in height alone. A group is the clusters that sights in space join."""

    def __init__(self, network: Network) -> None:
        seen, count = network.observations, 2 * len(network.points)
        self.dimensions = dimensions(seen)
        self._ends = ends = np.where(seen.ends < 0, seen.station[:, None], seen.ends)
        nodes = np.concatenate([2 * ends[self.dimensions[:, side]] + side for side in (PLAN, LEVEL)])
        self.observed = np.zeros(count, bool)
        self.observed[nodes] = True
        self.cluster = components(count, np.tile(nodes[:, 0], 2), nodes[:, 1:].T.ravel())
        spatial = 2 * seen.station[self.dimensions.all(axis=1)]
        self.group = components(count, self.cluster[spatial], self.cluster[spatial + 1])[self.cluster]
        self.row_node = 2 * seen.station + ~self.dimensions[:, PLAN]

    def in_cluster_with(self, flagged: Array) -> Array:
        """The observed nodes whose cluster holds a flagged one."""
        marked = np.zeros(len(flagged), bool)
        marked[self.cluster[flagged & self.observed]] = True
        return marked[self.cluster] & self.observed

    def rows_at(self, flagged: Array) -> Array:
        """The observations that depend on a flagged node."""
        return np.any(flagged.reshape(-1, 2)[self._ends].any(axis=1) & self.dimensions, axis=1)


def azimuth_marks(network: Network, topology: Topology) -> dict[int, int]:
    """Points that only give one station its orientation, each with that station. How far off they are is immaterial."""
    seen = network.observations
    other = topology.dimensions[:, PLAN] & ~is_kind(seen, ANGLE, AZIMUTH, DIRECTION)
    barred = np.append(network.points.fixed[:, :HEIGHT].any(axis=1), True)
    barred[seen.ends[other]] = barred[seen.station[is_kind(seen, ANGLE, DIRECTION)]] = True
    uses = defaultdict(list)
    for row in np.flatnonzero(topology.dimensions[:, PLAN] & ~barred[seen.ends].all(axis=1)).tolist():
        station, target, backsight = (int(ends[row]) for ends in (seen.station, seen.target, seen.backsight))
        is_azimuth = seen.kind[row] == AZIMUTH.code
        uses[target].append((station, "azimuth" if is_azimuth else "target", -1))
        uses[station].append((target, "azimuth", -1))
        uses[backsight].append((station, "backsight", target))
    marks = {}
    for point, sights in uses.items():
        roles = {role for _, role, _ in sights}
        useful = ("azimuth" in roles and len(roles) > 1) or len(
            {to for _, role, to in sights if role == "backsight"}
        ) > 1
        if useful and not barred[point] and len({station for station, _, _ in sights}) == 1:
            marks[point] = sights[0][0]
    return marks
