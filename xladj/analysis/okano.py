"""Okano's free networks tied to published control, in one block or several that share junction points.

It departs from the print in how control is sorted. A fit that includes a displaced point hides part of its displacement
and lays the rest on its neighbours, so each point is judged against a fit to the control that agrees, without it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from xladj.adjustment.adjust import adjust
from xladj.adjustment.iteration import Progress, silent
from xladj.adjustment.result import Result
from xladj.algebra.arrays import Array
from xladj.analysis.blunders import suspects
from xladj.analysis.fitting import fitted, is_free_in
from xladj.errors import InputError, listing
from xladj.network.model import Network

LARGEST_WEIGHT = 100.0
MOST_ROUNDS = 20
PATIENCE = 3  # rounds without gain


@dataclass(frozen=True)
class Round:
    largest: float  # correction, after the shift to the control
    gap: float  # the widest between two blocks at a junction, after the solution
    weights: Array  # ρ, for each point and axis
    blocks: list[Result]


@dataclass(frozen=True)
class Okano:
    network: Network
    names: list[str]  # of the blocks
    status: dict[int, str]  # of each control point: held, moved or faulty
    published: Array  # NaN but for control
    rounds: list[Round]
    kept: int
    warnings: list[str]

    @property
    def blocks(self) -> list[Result]:
        return self.rounds[self.kept].blocks

    @property
    def shown(self) -> Array:
        return np.array([block.shown for block in self.blocks])

    @property
    def coordinates(self) -> Array:
        """A junction has the mean of its blocks."""
        return _mean([block.coordinates for block in self.blocks], self.shown)

    @property
    def sd(self) -> Array:
        """A junction has the largest of its blocks."""
        return np.max([block.point_sd * block.shown for block in self.blocks], axis=0)


def okano(network: Network, progress: Progress = silent) -> Okano:
    points, settings, free = network.points, network.settings, network.freed()
    published = np.where(network.control(), points.given, np.nan)
    if settings["Faulty limit"] < settings["Moved limit"]:
        raise InputError("Faulty limit is less than Moved limit. Swap them in Settings.")
    if np.isnan(published).all():
        raise InputError("Okano's method needs published control. Mark those points under Fix in Points.")
    labels = free.observations.block
    names = list(dict.fromkeys(labels.tolist()))
    if None in names and len(names) > 1:
        raise InputError(
            "This row names no block, while others do. Type its Block.",
            free.observations.place(labels.tolist().index(None)),
        )
    parts = [free.keeping(labels == name) for name in names]

    progress("Sorting the control")
    warnings: list[str] = []
    displaced = _displaced(
        free.on_datum(points.given), [part.on_datum(points.given) for part in parts], published, warnings
    )
    held = np.where(np.isin(np.arange(len(points)), list(displaced))[:, None], np.nan, published)
    # Step 1 weights the new points too, so they are first refined on the control that is held.
    refined = adjust(replace(free, points=replace(points, fixed=~np.isnan(held))))
    reference = np.where(refined.shown, refined.coordinates, np.nan)
    parts = [refined.network.freed().keeping(refined.network.observations.block == name) for name in names]
    names, parts = (
        [name for name, part in zip(names, parts) if len(part.observations)],
        [p for p in parts if len(p.observations)],
    )
    rounds = _rounds(parts, reference, ~np.isnan(held), progress)
    kept = min(range(len(rounds)), key=lambda index: rounds[index].largest)

    blocks = rounds[kept].blocks
    warnings += [*refined.network.warnings, *(warning for block in blocks for warning in block.warnings)]
    for block in blocks:
        warnings += [
            f"A blunder is likely in {s.network.describe(s.row)}. Use Find blunders first."
            for s in suspects(block, most=3)
        ]
    outcome = Okano(
        network, [name or "1" for name in names], {}, published, rounds, kept, list(dict.fromkeys(warnings))
    )
    sizes = _sizes(outcome.coordinates - published)
    for point in np.flatnonzero((~np.isnan(outcome.coordinates - published)).any(axis=1)).tolist():
        outcome.status[point] = (
            "held" if point not in displaced else "faulty" if sizes[point] >= settings["Faulty limit"] else "moved"
        )
    return outcome


def _sizes(corrections: Array) -> Array:
    return np.sqrt(np.nansum(corrections**2, axis=-1))


def _mean(values: list[Array] | Array, shown: Array) -> Array:
    counts = shown.sum(axis=0)
    return np.where(counts > 0, np.where(shown, values, 0).sum(axis=0) / counts.clip(1), np.nan)


def _displaced(whole: Network, parts: list[Network], published: Array, warnings: list[str]) -> set[int]:
    """The control that does not agree. Blocks that are rigid together are judged together, which sees more."""
    shapes = [adjust(whole)]
    pieces = [group.in_plan for group in shapes[0].system.datum.groups]
    if len(parts) > 1 and (len(shapes[0].sd) < len(whole.observations) or len(set(pieces)) < len(pieces)):
        shapes = [adjust(part) for part in parts]
    displaced: set[int] = set()
    for shape in shapes:
        for group in shape.system.datum.groups:
            targets = np.full(published.shape, np.nan)
            targets.ravel()[group.slots] = np.where(shape.shown, published, np.nan).ravel()[group.slots]
            control = np.flatnonzero(~np.isnan(targets).all(axis=1))
            agreeing, settled = _agreeing(shape, control, targets[control], 2 if group.in_plan else 1)
            displaced.update(control[~agreeing].tolist())
            if not settled:
                warnings.append(
                    f"The control points {listing([whole.points.names[point] for point in control])} disagree, and "
                    "are too few to be sure which is at fault. Tie in another one."
                )
    return displaced


def _agreeing(shape: Result, control: Array, targets: Array, least: int) -> tuple[Array, bool]:
    """Which control points agree, and whether that is beyond doubt."""
    limit, coordinates = shape.network.settings["Moved limit"], shape.coordinates[control]
    turn, scale, everyone = is_free_in(shape, "rotation"), is_free_in(shape, "scale"), np.arange(len(control))

    def corrections(members: Array) -> Array:
        return _sizes(
            fitted(coordinates, np.where(members[:, None], targets, np.nan), turn=turn, scale=scale) - targets
        )

    members = np.ones(len(control), bool)
    if len(control) <= 2:
        return members, bool(corrections(members).max(initial=0) < limit / 2)
    seeds = combinations(everyone[:: len(control) // 25 + 1], least)
    best = min(
        (corrections(np.isin(everyone, seed)) for seed in seeds), key=lambda sizes: (sizes.clip(0, limit) ** 2).sum()
    )
    if (best < limit).sum() < 2:
        return members, False
    members = best < limit
    for _ in control:
        members |= corrections(members) < limit
    while members.sum() > 2:
        trials = {point: corrections(members & (everyone != point)) for point in np.flatnonzero(members)}
        worst = min(trials, key=lambda point: (trials[point][members & (everyone != point)] ** 2).sum())
        if trials[worst][worst] < limit:
            break
        members[worst] = False
    return members, bool(members.sum() > least and 2 * members.sum() > len(control))


def _rounds(parts: list[Network], reference: Array, is_control: Array, progress: Progress) -> list[Round]:
    settings = parts[0].settings
    rotate = settings["Control fit"] != "shift"
    blocks = [adjust(part.on_datum(reference)) for part in parts]
    shown = np.array([block.shown for block in blocks])
    junction = shown.sum(axis=0) > 1
    rounds: list[Round] = []
    while True:
        progress(f"Round {len(rounds) + 1}")
        shifted = [
            fitted(
                block.coordinates,
                np.where(is_control & block.shown, reference, np.nan),
                turn=rotate and is_free_in(block, "rotation"),
            )
            for block in blocks
        ]
        corrections = np.where(shown, np.array(shifted) - reference, np.nan)
        largest = float(np.nanmax(np.abs(corrections)))
        taken = _mean(corrections, shown) * np.where(is_control & (len(parts) > 1), 0.5, 1)
        weights = np.minimum(largest / np.abs(taken).clip(1e-12), LARGEST_WEIGHT).clip(1)
        reference = reference + taken
        blocks = [adjust(part.on_datum(reference, weights)) for part in parts]
        places = np.where(shown & junction, [block.coordinates for block in blocks], np.nan)
        gap = max((_sizes(a - b).max() for a, b in combinations(places, 2)), default=0.0)
        rounds.append(Round(largest, float(gap), weights, blocks))
        stalled = len(rounds) > PATIENCE and largest > min(earlier.largest for earlier in rounds[:-PATIENCE]) - 1e-5
        if len(parts) == 1 or largest < settings["Round limit"] or stalled or len(rounds) == MOST_ROUNDS:
            return rounds
