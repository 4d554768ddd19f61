"""What the user must know about coordinates that are given, but that mean less than they seem to."""

from __future__ import annotations

import numpy as np

from xladj.adjustment import leaving
from xladj.adjustment.approximate import Approximation
from xladj.adjustment.system import System
from xladj.adjustment.topology import LEVEL, PLAN, by_node
from xladj.algebra.arrays import Array
from xladj.errors import InputError, listing
from xladj.network.observations import HEIGHT


def cautions_on(system: System, approximation: Approximation, afloat: Array) -> list[str]:
    network, cautions = system.network, []
    points, groups = network.points, system.datum.groups
    if afloat.any():
        cautions.append(
            f"No heights are given for {leaving.names_of(network, np.flatnonzero(afloat))}: no observation ties them "
            "to a known height. Their zenith angles serve only to reduce the slope distances."
        )
    shown = [group for group in groups if group.in_plan or not afloat[2 * (group.slots // 3) + LEVEL].any()]
    for side in (PLAN, LEVEL):
        parts = [group for group in shown if group.in_plan == (side == PLAN)]
        tied = (by_node(network.control()) & system.topology.observed)[side::2]
        for group in parts:
            tied[group.points] = False
        if len(parts) + tied.any() > 1 and parts:
            pieces = "; ".join(listing([points.names[point] for point in group.points], 4) for group in parts[:10])
            cautions.append(
                f"The network falls into parts that no observation joins. Each free part has its own datum: {pieces}."
            )
    for group in shown:
        moved = group.arbitrary[~afloat[2 * (group.arbitrary // 3) + (group.arbitrary % 3 == HEIGHT)]]
        moved = moved[~np.isin(moved // 3, list(system.marks))]
        given = moved[~np.isnan(points.given.ravel()[moved])]
        if points.datum_stated and len(given) and points.datum.ravel()[group.slots].any():
            raise InputError(
                f"The datum points are too few to settle the network's {group.motions}. Give a Datum weight to more "
                f"points, such as {leaving.names_of(network, 2 * (given // 3), 3)}."
            )
        if len(moved):
            cautions.append(
                f"The {'coordinates' if (moved % 3 != HEIGHT).any() else 'heights'} of "
                f"{leaving.names_of(network, 2 * (moved // 3), 4)} are in a local system: nothing given settles all of "
                f"their {group.motions}. Only their relations to each other have meaning. Give control in Points"
                f"{', or an azimuth' if 'rotation' in group.motions else ''}."
            )
        elif group.in_plan and points.fixed.ravel()[group.slots[group.slots % 3 != HEIGHT]].any():
            cautions.append(
                f"The fixed points leave the network free in {group.motions}. The datum points settle that."
            )
    if approximation.arbitrary_mirror:
        cautions.append(
            "Distances alone do not tell this figure from its mirror image. Give rough coordinates for three points."
        )
    if guessed := [2 * point for point in approximation.guessed if system.topology.observed[2 * point]]:
        cautions.append(
            f"The start for {leaving.names_of(network, np.array(guessed))} was a guess, and another position may fit "
            "as well. Check the plot, or give rough coordinates in Points."
        )
    return cautions
