"""Moving a free network onto other coordinates, without bending it."""

from __future__ import annotations

import numpy as np

from xladj.adjustment.result import Result
from xladj.algebra.arrays import Array
from xladj.network.kinds import ANGLE, AZIMUTH, DIRECTION, VECTOR, is_kind
from xladj.network.observations import EAST, HEIGHT, NORTH


def is_free_in(result: Result, motion: str) -> bool:
    return any(motion in group.motions for group in result.system.datum.groups)


def may_be_mirrored(result: Result) -> bool:
    """Whether nothing that was observed tells the plan from its mirror image."""
    return (
        bool(result.shown[:, EAST].any())
        and not is_kind(result.network.observations, DIRECTION, ANGLE, AZIMUTH, VECTOR).any()
    )


def laid_on(result: Result, targets: Array) -> Array:
    """The coordinates, moved as far towards the targets as the observations leave them free to go."""
    images = [result.coordinates, *[result.coordinates * (-1, 1, 1)] * may_be_mirrored(result)]
    fits = (
        fitted(image, targets, turn=is_free_in(result, "rotation"), scale=is_free_in(result, "scale"))
        for image in images
    )
    return min(fits, key=lambda fit: np.nansum((fit - targets) ** 2))


def fitted(coordinates: Array, targets: Array, *, turn: bool, scale: bool = False) -> Array:
    """The coordinates shifted, and turned or scaled in plan, to be nearest to the targets that are not NaN."""
    moved = coordinates.copy()
    in_plan = ~np.isnan(targets[:, :HEIGHT]).any(axis=1)
    if in_plan.sum() > 1 and (turn or scale):
        plan, wanted = (array[:, NORTH] + 1j * array[:, EAST] for array in (coordinates, targets[in_plan]))
        centre = plan[in_plan].mean()
        arms = plan[in_plan] - centre
        if factor := np.vdot(arms, wanted - wanted.mean()):
            plan = centre + (plan - centre) * (factor / abs(factor) if turn else 1) * (
                abs(factor / np.vdot(arms, arms)) if scale else 1
            )
            moved[:, NORTH], moved[:, EAST] = plan.real, plan.imag
    gaps = targets - moved
    return moved + np.nansum(gaps, axis=0) / (~np.isnan(gaps)).sum(axis=0).clip(1)
