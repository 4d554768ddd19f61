"""Gauss-Newton iteration with a line search, and a robust form of it."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from xladj.adjustment.equations import Linearised
from xladj.adjustment.system import Normals
from xladj.algebra.arrays import Array

CONVERGED = 1e-5  # metres, the largest last correction; what is then left is far smaller
SAME_GEOMETRY = 1e-6  # radians
MOST_ITERATIONS = 60
ROBUST_ITERATIONS = 40
HUBER = 2.0  # standard deviations, beyond which a residual's pull stops growing

Progress = Callable[[str], None]


class Solution(NamedTuple):
    normals: Normals  # of the last iteration
    state: Array
    linearised: Linearised  # at `state`
    iterations: int
    converged: bool


def silent(text: str) -> None:
    """The Progress that shows nothing."""


def iterate(normals: Normals, progress: Progress = silent) -> Solution:
    system = normals.system
    state, linearised = normals.state, normals.linearised
    for iteration in range(1, MOST_ITERATIONS + 1):
        progress(f"Adjusting: iteration {iteration}")
        if _has_moved(normals, linearised):
            del normals  # one factor at a time
            normals = Normals(system, state, linearised)
        state, linearised, largest = _advance(normals, state, linearised)
        if largest < CONVERGED or not np.isfinite(largest):
            break
    return Solution(normals, state, linearised, iteration, largest < CONVERGED and not len(normals.factor.pinned))


def _has_moved(normals: Normals, linearised: Linearised) -> bool:
    """Whether the geometry differs enough from that of the factor to show in any figure."""
    change = normals.system.equations.sensitivity(linearised.partials - normals.linearised.partials)
    return bool((change > (SAME_GEOMETRY * normals.reach) ** 2).any())


def iterate_robustly(normals: Normals, progress: Progress = silent) -> Solution:
    """Huber's M-estimate, by reweighting. A blunder keeps its whole size as its residual, and bends nothing."""
    system, sd = normals.system, normals.sd
    state, linearised = normals.state, normals.linearised
    for iteration in range(1, ROBUST_ITERATIONS + 1):
        progress(f"Looking for blunders: iteration {iteration}")
        sizes = np.abs(linearised.misclosure) / np.where(sd > 0, sd, np.inf)
        limit = max(HUBER, 3 * float(np.median(sizes)))
        normals = Normals(system, state, linearised, sd=sd * np.sqrt(np.maximum(sizes / limit, 1)))
        state, linearised, largest = _advance(normals, state, linearised)
        if not largest > normals.typical:
            break
    return Solution(normals, state, linearised, iteration, bool(np.isfinite(largest)))


def _advance(normals: Normals, state: Array, linearised: Linearised) -> tuple[Array, Linearised, float]:
    """One step, halved until it gains at least part of what the linear model promises."""
    equations = normals.system.equations
    slots, misclosure = equations.unknown_slots, linearised.misclosure
    step = normals.step(misclosure)
    on_points = slots < 3 * equations.point_count
    largest = float(np.abs((step + normals.to_datum(state[slots] + step))[on_points]).max(initial=0))
    moved = state.copy()
    if not equations.linear and np.abs(step[on_points]).max(initial=0) > normals.typical:
        before, change = normals.merit(misclosure), equations.times(normals.design, step)
        for _ in range(20):
            moved[slots] = state[slots] + step
            promised = normals.merit(misclosure - change)
            if (
                normals.merit(equations.at(moved).misclosure) - promised
                <= 0.7 * abs(before - promised) + 1e-12 * before + 1e-3
            ):
                break
            step, change = step / 2, change / 2
    moved[slots] = state[slots] + step
    moved[slots] += normals.to_datum(moved[slots])
    return moved, equations.at(moved), largest
