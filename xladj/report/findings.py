"""What to look at first, in plain words."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from xladj.analysis.assessment import Assessment
from xladj.analysis.blunders import Blunder
from xladj.analysis.closures import Closure
from xladj.errors import counted, listing
from xladj.network.kinds import KINDS
from xladj.network.model import Network
from xladj.report.table import Line
from xladj.report.units import Units

MOST_CLOSURES = 3


def blunder_in_words(blunder: Blunder, *, rejected: bool) -> str:
    network = blunder.network
    seen = network.observations
    error = Units(network.display).amount(blunder.error, KINDS[seen.kind[blunder.row]].angular, "+")
    text = (
        f"{seen.place(blunder.row)}: {network.describe(blunder.row, placed=False)} "
        f"{'was rejected. It ' if rejected else ''}seems to be out by {error} (w = {abs(blunder.w):,.1f})."
    )
    if blunder.cause:
        text += f" Probably {blunder.cause}."
    if blunder.twins:
        twins = listing([seen.place(twin) for twin in blunder.twins], 30, "or")
        text += (
            f" The figures cannot tell it apart from {twins}: check "
            f"{'both' if len(blunder.twins) == 1 else 'them all'}."
        )
    return text


def observation_findings(assessment: Assessment) -> Iterator[Line]:
    for blunder in assessment.suspects:
        yield Line("Likely blunder", blunder_in_words(blunder, rejected=False), tone="fail")
    for warning in assessment.warnings:
        yield Line("Warning", warning, tone="warn")
    for blunder in assessment.rejected:
        yield Line("Rejected", blunder_in_words(blunder, rejected=True), tone="fail" if blunder.twins else "warn")


def route_in_words(network: Network, route: list[int], most: int = 400) -> str:
    names = [network.points.names[point] for point in route]
    return " → ".join(names if len(names) <= most else [*names[: most - 2], "…", names[-1]])


def findings(assessment: Assessment) -> Iterator[Line]:
    yield from observation_findings(assessment)
    result, network = assessment.result, assessment.network
    units = Units(network.display)
    if assessment.global_test.verdict == "failed":
        cure = (
            "Mend the blunders first."
            if assessment.suspects
            else (
                "No one observation stands out, so the standard deviations are probably too hopeful, or the control "
                "is strained."
            )
        )
        yield Line(
            "Fit",
            f"The residuals are {result.sigma0:,.2f} times what the standard deviations allow for. {cure}",
            tone="fail",
        )
    failed = sorted((closure for closure in assessment.closures if not closure.passed), key=_excess)
    for closure in failed[:MOST_CLOSURES]:
        misclosure, allowance = (
            units.amount(value, closure.angular) for value in (closure.misclosure, closure.allowance)
        )
        route = route_in_words(network, closure.route, 10)
        yield Line("Closure", f"{closure.check}, {route}: {misclosure}, where {allowance} is allowed.", tone="fail")
    if len(failed) > MOST_CLOSURES:
        yield Line("Closure", f"{len(failed) - MOST_CLOSURES:,} more fail: see Closures.", tone="fail")
    relative = assessment.relative
    if relative.failed.any() and not assessment.suspects:  # a blunder swells every ellipse
        worst = int(np.argmax(relative.major - relative.allowance))
        pair = route_in_words(network, [relative.first[worst], relative.second[worst]])
        yield Line(
            "Relative precision",
            f"Over the allowance: {counted(relative.failed.sum(), 'pair')}. The worst is {pair}, at "
            f"{units.amount(relative.major[worst])} where {units.amount(relative.allowance[worst])} is allowed"
            f"{'' if 'Relative allowance' in network.settings.given else ' by the default Relative allowance'}.",
            tone="fail",
        )


def _excess(closure: Closure) -> float:
    return -abs(closure.misclosure) / closure.allowance


def verdict(assessment: Assessment) -> Line:
    if assessment.failed:
        return Line("Verdict", "FAILED. Look at the lines below, the first one first.", tone="fail")
    if not assessment.is_testable:
        return Line("Verdict", "NOT TESTABLE. Nothing checks these observations.", tone="warn")
    unchecked = np.count_nonzero((assessment.result.test_weights == 0) & ~assessment.result.normals.held)
    numbers = (
        (len(assessment.rejected), "rejected observation"),
        (len(assessment.warnings), "warning"),
        (unchecked, "unchecked observation"),
    )
    reservations = [counted(int(number), noun) for number, noun in numbers if number]
    if reservations := reservations + ["no global test"] * assessment.result.relative_weights:
        return Line("Verdict", f"PASSED, with {listing(reservations)}.", tone="warn")
    return Line("Verdict", "PASSED. Every check is within its limit.", tone="good")
