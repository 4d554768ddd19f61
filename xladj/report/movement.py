"""The comparison of two epochs, as tables."""

from __future__ import annotations

import math

import numpy as np

from xladj.adjustment.result import ellipses_of
from xladj.analysis.congruence import Test
from xladj.analysis.deformation import Deformation
from xladj.errors import listing
from xladj.network.observations import HEIGHT
from xladj.report.results import fine_columns
from xladj.report.summary import add_basis
from xladj.report.table import Column, Summary, Table
from xladj.report.units import Units


def displacements_table(deformation: Deformation) -> Table:
    units, shown = Units(deformation.before.network.display), deformation.shown
    sd = np.sqrt(deformation.covariances.diagonal(axis1=1, axis2=2).clip(0))
    columns = [
        Column("Point", deformation.names),
        *fine_columns(units, deformation.displacements, shown, "Shift {}"),
        *fine_columns(units, sd, shown, "SD {}", signed=False),
    ]
    if shown[:, :HEIGHT].any():
        major = ellipses_of(deformation.covariances).major * deformation.multiplier(2)
        columns += [
            units.fine_column("Total shift", np.linalg.norm(deformation.displacements, axis=1)),
            units.fine_column("Ellipse major", np.where(shown[:, 0], major, np.nan)),
        ]
    testable = np.isfinite(deformation.limits)
    columns += [
        Column("Test", np.where(testable, deformation.statistics, np.nan), 2),
        Column("Limit", deformation.limits, 2),
        Column("Verdict", np.where(deformation.moved, "MOVED", np.where(testable, "stable", "not testable"))),
    ]
    note = "After less before, on the datum of the stable points. A point has moved where its test is over the limit."
    return Table("Displacements", columns, dict.fromkeys(np.flatnonzero(deformation.moved).tolist(), "fail"), note)


def _test_in_words(test: Test | None) -> str:
    if test is None:
        return "not testable"
    return f"{'passed' if test.passed else 'failed'}: {test.statistic:,.2f}, where the limit is {test.limit:.2f}"


def movement_summary(deformation: Deformation) -> Summary:
    summary, names = Summary(), np.array(deformation.names, object)
    moved, stable = names[deformation.moved].tolist(), names[~deformation.moved].tolist()
    if moved:
        summary.add("Verdict", f"MOVED: {listing(moved, 40)}.", tone="fail")
    elif deformation.congruence.passed:
        summary.add("Verdict", "No point has moved by more than the survey can show.", tone="good")
    else:
        summary.add("Verdict", "The epochs differ as a whole, but no one point stands out.", tone="warn")
    for warning in deformation.warnings:
        summary.add("Warning", warning, tone="warn")
    summary.section("Tests")
    summary.add("Points compared", len(names))
    summary.add("Points moved", len(moved))
    summary.add("Congruence of all points", _test_in_words(deformation.congruence))
    summary.add("Congruence of the stable points", _test_in_words(deformation.stable))
    summary.add("Datum", f"Quasi-stable on {listing(stable)}")
    for label, epoch in (("before", deformation.before), ("after", deformation.after)):
        summary.add(f"σ₀ {label}", "not testable" if epoch.sigma0 is None else epoch.sigma0, 3)
        summary.add(f"Degrees of freedom {label}", epoch.dof)
    summary.section("Basis")
    confidence = deformation.before.network.settings["Confidence"]
    sigma = (
        "the a priori σ₀ of 1"
        if math.isinf(deformation.dof)
        else f"the pooled a posteriori σ₀ of {deformation.sigma:.3f}"
    )
    summary.add("Precision", f"Scaled by {sigma}. Ellipses are at {confidence * 100:g}%")
    summary.add("False alarms", f"If nothing moved, some point would be named in {(1 - confidence) * 100:.3g}% of jobs")
    add_basis(summary, deformation.before)
    return summary
