"""Closure checks against the allowances of the settings."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from xladj.adjustment.result import Result
from xladj.algebra.arrays import Array, distinct
from xladj.analysis.routes import Edge, as_booked, edge, graph_of, lines_between, shortest_loops
from xladj.analysis.traverse import Traverse, traverses
from xladj.network.kinds import DH, dimensions, is_kind
from xladj.network.model import Network
from xladj.network.observations import HEIGHT
from xladj.network.settings import Settings
from xladj.network.units import KM

RELATIVE_CONFIDENCE = 0.95


class Closure(NamedTuple):
    check: str
    route: list[int]
    length: float | None  # metres
    misclosure: float
    allowance: float
    angular: bool = False
    ratio: float | None = None  # of a traverse: its length over its misclosure

    @property
    def passed(self) -> bool:
        return abs(self.misclosure) <= self.allowance * (1 + 1e-9)


class Sections:
    """The levelled lines of a network, by pair of points. A rise is from the lower-numbered point."""

    def __init__(self, network: Network) -> None:
        seen, settings = network.observations, network.settings
        self.rows: dict[Edge, list[int]] = defaultdict(list)
        self.first_row: dict[tuple[int, int], int] = {}
        rows = np.flatnonzero(is_kind(seen, DH) & ~np.isnan(seen.value))
        for row, a, b in zip(rows.tolist(), seen.station[rows].tolist(), seen.target[rows].tolist()):
            self.rows[edge(a, b)].append(row)
            self.first_row.setdefault((a, b), row)
        self.rise = (seen.value * np.where(seen.station < seen.target, 1, -1)).tolist()
        self.measured = (~np.isnan(seen.length)).tolist()
        # A line with no length counts as the length that would give its standard deviation.
        lengths = seen.length.copy()
        if len(lacking := rows[np.isnan(lengths[rows])]):
            part = seen[lacking]
            sd = np.where(np.isnan(part.sd), DH.default_sd(part, settings), part.sd)
            lengths[lacking] = (sd / settings["SD levelling"]) ** 2 * KM + 1e-6
        self.length = lengths.tolist()
        self.graph = graph_of({pair: self.mean(self.length, pair) for pair in self.rows})

    def mean(self, values: list[float], pair: Edge) -> float:
        rows = self.rows[pair]
        return sum(values[row] for row in rows) / len(rows)

    def loops(self) -> list[list[int]]:
        return [as_booked(loop, self.first_row) for loop in shortest_loops(self.graph)]


def closures(network: Network) -> list[Closure]:
    return [*_levelling(network), *_traverses(network)]


def _levelling(network: Network) -> list[Closure]:
    sections = Sections(network)
    if not sections.rows:
        return []
    seen, per_root_km = network.observations, network.settings["Levelling allowance"]

    def closure(check: str, route: list[int], misclosure: float) -> Closure:
        pairs = [edge(a, b) for a, b in pairwise(route)]
        length = sum(sections.mean(sections.length, pair) for pair in pairs)
        measured = all(sections.measured[row] for pair in pairs for row in sections.rows[pair])
        return Closure(check, route, length if measured else None, misclosure, per_root_km * math.sqrt(length / KM))

    def rise(route: list[int]) -> float:
        return sum(sections.mean(sections.rise, edge(a, b)) * (1 if a < b else -1) for a, b in pairwise(route))

    found = []
    for first, *others in sections.rows.values():
        a, b = int(seen.station[first]), int(seen.target[first])
        for other in others:
            check = "Repeated run" if seen.station[other] == a else "Forward and back"
            found.append(closure(check, [a, b], (sections.rise[first] - sections.rise[other]) * (1 if a < b else -1)))
    found += [closure("Loop", loop, rise(loop)) for loop in sections.loops()]
    heights = network.points.given[:, HEIGHT]
    for line in lines_between(
        sections.graph, np.flatnonzero(network.control()[:, HEIGHT] & ~np.isnan(heights)).tolist()
    ):
        line = as_booked(line, sections.first_row)
        found.append(closure("Between benchmarks", line, rise(line) - float(heights[line[-1]] - heights[line[0]])))
    return found


def _traverses(network: Network) -> list[Closure]:
    found = []
    for traverse in traverses(network) if dimensions(network.observations)[:, 0].any() else ():
        if traverse.angular_misclosure is not None:
            found.append(angle_closure(traverse, network.settings))
        # One distance between two control points is no traverse, and too short for a ratio to judge.
        if len(traverse.route) > 2:
            found.append(position_closure(traverse, network.settings))
    return found


def angle_closure(traverse: Traverse, settings: Settings) -> Closure:
    """Angles that close on nothing have a misclosure of 0."""
    misclosure = traverse.angular_misclosure or 0.0
    allowance = settings["Angle allowance"] * math.sqrt(traverse.angle_count)
    return Closure("Traverse angles", traverse.route, traverse.length, misclosure, allowance, angular=True)


def position_closure(traverse: Traverse, settings: Settings) -> Closure:
    length, gap = traverse.length, abs(traverse.misclosure)
    ratio = length / gap if gap > 1e-9 else None
    return Closure("Traverse position", traverse.route, length, gap, length / settings["Closure ratio"], ratio=ratio)


class RelativePrecision(NamedTuple):
    """For each pair of points that an observation joins in plan, the semi-major axis of its 95% relative ellipse."""

    first: Array
    second: Array
    length: Array
    major: Array
    allowance: Array

    @property
    def failed(self) -> Array:
        return self.major > self.allowance


def observed_pairs(network: Network, rows: Array) -> tuple[Array, Array]:
    seen, count = network.observations, len(network.points)
    near, far = np.tile(seen.station[rows], 2), np.concatenate((seen.target[rows], seen.backsight[rows]))
    return np.divmod(distinct((np.minimum(near, far) * count + np.maximum(near, far))[far >= 0]), count)


def relative_precision(result: Result) -> RelativePrecision:
    network = result.network
    first, second = observed_pairs(network, result.system.topology.dimensions[:, 0])
    placed, held = np.all(result.shown[:, :HEIGHT], axis=1), np.all(network.points.fixed[:, :HEIGHT], axis=1)
    wanted = placed[first] & placed[second] & ~(held[first] & held[second])
    first, second = first[wanted], second[wanted]
    length = np.linalg.norm((result.coordinates[first] - result.coordinates[second])[:, :HEIGHT], axis=1)
    if not len(first):
        return RelativePrecision(first, second, length, length, length)
    major = result.relative_ellipses(first, second).major * result.multiplier(RELATIVE_CONFIDENCE)
    allowance = network.settings["Relative allowance"] + network.settings["Relative allowance ppm"] * length
    return RelativePrecision(first, second, length, major, allowance)
