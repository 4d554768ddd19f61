"""The outcome of Okano's method, as tables."""

from __future__ import annotations

import math

import numpy as np

from xladj.analysis.okano import Okano
from xladj.errors import listing
from xladj.report.results import coordinate_columns, fine_columns
from xladj.report.summary import add_basis
from xladj.report.table import Column, Summary, Table, Tone
from xladj.report.units import Units

_TONES: dict[str | None, Tone] = {"moved": "warn", "faulty": "fail"}


def okano_points(outcome: Okano) -> Table:
    units, counts = Units(outcome.network.display), outcome.shown.sum(axis=0)
    rows = np.flatnonzero(counts.any(axis=1))
    status, shown = [outcome.status.get(point) for point in rows.tolist()], counts[rows] > 0
    published, adjusted = outcome.published[rows], outcome.coordinates[rows]
    kept = np.array([word == "held" for word in status])[:, None] & ~np.isnan(published)
    weights = outcome.rounds[outcome.kept].weights[rows]
    columns = [
        Column("Point", [outcome.network.points.names[point] for point in rows]),
        *coordinate_columns(units, np.where(kept, published, adjusted), shown),
        *fine_columns(units, outcome.sd[rows], shown, "SD {}", signed=False),
        *fine_columns(units, adjusted - published, shown, "Correction {}"),
        *(
            Column(f"ρ {name.lower()}", np.where(shown, weights, np.nan)[:, axis], 1)
            for name, axis, _ in units.axes(shown)
        ),
        Column(
            "Note",
            [
                listing([f"{word} control"] * bool(word) + ["junction"] * bool(count.max() > 1)) or "new"
                for word, count in zip(status, counts[rows])
            ],
        ),
    ]
    note = (
        "Held control keeps its published coordinates, with the correction beside them. Moved and faulty control "
        "has new ones."
    )
    return Table("Points", columns, {row: _TONES[word] for row, word in enumerate(status) if word in _TONES}, note)


def okano_control(outcome: Okano) -> Table:
    units, rows = Units(outcome.network.display), list(outcome.status)
    corrections = (outcome.coordinates - outcome.published)[rows]
    shown, status = ~np.isnan(corrections), list(outcome.status.values())
    columns = [
        Column("Point", [outcome.network.points.names[point] for point in rows]),
        *coordinate_columns(units, outcome.published[rows], shown, "{}, published"),
        *fine_columns(units, corrections, shown, "Correction {}"),
        units.fine_column("Correction", np.sqrt(np.nansum(corrections**2, axis=1))),
        Column("Status", status),
    ]
    return Table("Control", columns, {row: _TONES[word] for row, word in enumerate(status) if word in _TONES})


def okano_rounds(outcome: Okano) -> Table:
    units, rounds = Units(outcome.network.display), outcome.rounds
    columns = [
        Column("Round", list(range(1, len(rounds) + 1)), 0),
        units.fine_column("Largest correction", [one.largest for one in rounds]),
        units.fine_column("Widest junction gap", [one.gap for one in rounds]),
        Column("Kept", ["kept" if index == outcome.kept else None for index in range(len(rounds))]),
    ]
    return Table("Rounds", columns, {outcome.kept: "good"})


def okano_summary(outcome: Okano) -> Summary:
    network, summary = outcome.network, Summary()
    units, kept = Units(network.display), outcome.rounds[outcome.kept]
    sorted_out = {
        word: listing([network.points.names[point] for point, status in outcome.status.items() if status == word], 30)
        for word in ("faulty", "moved", "held")
    }
    summary.add(
        "Faulty control, to be reported", sorted_out["faulty"] or "none", tone="fail" if sorted_out["faulty"] else None
    )
    summary.add(
        "Moved control, treated as new", sorted_out["moved"] or "none", tone="warn" if sorted_out["moved"] else None
    )
    summary.add("Held control", sorted_out["held"])
    for warning in outcome.warnings:
        summary.add("Warning", warning, tone="warn")
    if len(outcome.blocks) > 1 and kept.largest >= network.settings["Round limit"]:
        summary.add(
            "Warning",
            "No round came under the Round limit, so the one with the least correction was kept.",
            tone="warn",
        )
    summary.section("Adjustment")
    dof, vtpv = sum(block.dof for block in outcome.blocks), sum(block.vtpv for block in outcome.blocks)
    summary.add("Blocks", len(outcome.blocks))
    summary.add("Degrees of freedom", dof)
    summary.add("vᵀPv (vtpv)", vtpv, 4)
    summary.add("σ₀ (sigma0)", math.sqrt(vtpv / dof) if dof else "not testable", 4)
    for name, block in zip(outcome.names, outcome.blocks) if len(outcome.blocks) > 1 else ():
        summary.add(f"σ₀ of block {name}", "not testable" if block.sigma0 is None else block.sigma0, 4)
    summary.add("Round kept", outcome.kept + 1)
    summary.add(f"Largest correction ({units.fine_name})", kept.largest / units.fine, units.fine_decimals)
    summary.section("Basis")
    add_basis(summary, outcome.blocks[0], outcome.network)
    return summary
