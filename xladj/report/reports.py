"""Which sheets each kind of job gives. A workbook file and a host's result sheets are made from the same ones."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from xladj.analysis.assessment import Assessment
from xladj.analysis.deformation import Deformation
from xladj.analysis.okano import Okano
from xladj.analysis.strength import Strength
from xladj.errors import InputError
from xladj.network.model import Network
from xladj.report import checks, control, figure, movement, planning, results
from xladj.report.layout import plot_sheet, summary_sheet, table_sheet
from xladj.report.plot import draw
from xladj.report.sheet import Sheet
from xladj.report.summary import summary_of
from xladj.report.table import Summary, Table


class Report(NamedTuple):
    title: str
    network: Network
    source: str  # the input's files, where known
    summary: Summary
    tables: Sequence[Table]
    figure: figure.Figure
    excerpt: Table | None = None  # what a terminal shows after the summary

    def brief(self) -> str:
        """The summary without its basis, and the excerpt if it is short."""
        text = self.summary.text(until="Basis")
        return f"{text}\n\n{self.excerpt.text()}" if self.excerpt and len(self.excerpt) <= 30 else text

    def sheets(self, prefix: str = "") -> list[Sheet]:
        """`prefix` goes before each name."""
        job = self.network.settings.given.get("Job") or self.source
        ending = f": {job}" if job else ""
        sheets = [
            summary_sheet(self.summary, self.title + ending, self.source),
            *(table_sheet(table, job) for table in self.tables if len(table)),
            plot_sheet(draw(self.figure), "Plot" + ending),
        ]
        for sheet in sheets:
            sheet.name = prefix + sheet.name
        return sheets


def adjustment_report(assessment: Assessment, source: str = "") -> Report:
    network = assessment.network
    tables = [
        results.adjusted_points_table(assessment),
        results.observations_table(assessment),
        checks.closures_table(network, assessment.closures),
        checks.relative_table(network, assessment.relative),
    ]
    return Report(
        "Adjustment",
        network,
        source,
        summary_of(assessment),
        tables,
        figure.assessment_figure(assessment),
        tables[0],
    )


def strength_report(strength: Strength, source: str = "") -> Report:
    predicted = strength.predicted
    tables = [results.points_table(predicted, predicted.network), planning.planned_observations_table(strength)]
    summary = planning.strength_summary(strength)
    for make in (planning.proposals_table, planning.eigenvalues_table):
        try:
            tables.append(make(strength))
        except InputError as too_large:
            summary.add("Note", str(too_large))
    proposals = next((table for table in tables if table.title == "Proposals"), None)
    return Report(
        "Network strength", predicted.network, source, summary, tables, figure.result_figure(predicted), proposals
    )


def okano_report(outcome: Okano, source: str = "") -> Report:
    tables = [control.okano_points(outcome), control.okano_control(outcome), control.okano_rounds(outcome)]
    return Report(
        "Okano's method",
        outcome.network,
        source,
        control.okano_summary(outcome),
        tables,
        figure.okano_figure(outcome),
    )


def comparison_report(deformation: Deformation, source: str = "") -> Report:
    tables = [movement.displacements_table(deformation)]
    return Report(
        "Two epochs",
        deformation.before.network,
        source,
        movement.movement_summary(deformation),
        tables,
        figure.deformation_figure(deformation),
        tables[0],
    )
