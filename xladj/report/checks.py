"""Closures, relative precision and the traverse's own figures, as tables."""

from __future__ import annotations

from cmath import phase
from collections.abc import Sequence

import numpy as np

from xladj.adjustment.result import Result
from xladj.analysis.closures import Closure, RelativePrecision, angle_closure, position_closure
from xladj.analysis.traverse import Traverse, area
from xladj.network.model import Network
from xladj.network.observations import EAST, NORTH
from xladj.report.findings import route_in_words
from xladj.report.results import coordinate_columns
from xladj.report.table import Column, Summary, Table, Tone
from xladj.report.units import Units


def _verdict_column(failed: Sequence[bool]) -> tuple[Column, dict[int, Tone]]:
    return Column("Verdict", ["FAILED" if no else "passed" for no in failed]), {
        row: "fail" for row, no in enumerate(failed) if no
    }


def closures_table(network: Network, closures: list[Closure]) -> Table:
    units = Units(network.display)
    angular = np.array([closure.angular for closure in closures], bool)
    verdicts, tones = _verdict_column([not closure.passed for closure in closures])
    columns = [
        Column("Check", [closure.check for closure in closures]),
        Column("Route", [route_in_words(network, closure.route) for closure in closures]),
        Column(
            f"Length ({units.route_name})",
            [c.length and c.length / units.route for c in closures],
            3 if units.route_name == "km" else 1,
        ),
        units.mixed_fine_column("Misclosure", [closure.misclosure for closure in closures], angular),
        units.mixed_fine_column("Allowance", [closure.allowance for closure in closures], angular),
    ]
    note = "From the observations alone, before any adjustment. The allowances are settings."
    if any(closure.ratio for closure in closures):
        columns.append(Column("Ratio, 1 in", [closure.ratio for closure in closures], 0))
    if any(closure.length is None for closure in closures):
        note += " A line with no length counts as the length that SD levelling gives its standard deviation."
    return Table("Closures", [*columns, verdicts], tones, note)


def relative_table(network: Network, relative: RelativePrecision) -> Table:
    units, names = Units(network.display), np.array(network.points.names, object)
    verdicts, tones = _verdict_column(relative.failed.tolist())
    columns = [
        Column("From", names[relative.first]),
        Column("To", names[relative.second]),
        units.length_column("Apart", relative.length)._replace(decimals=1),
        units.fine_column("95% relative major", relative.major),
        units.fine_column("Allowance", relative.allowance),
        verdicts,
    ]
    return Table(
        "Relative precision", columns, tones, "The semi-major axis of the 95% relative ellipse of each observed pair."
    )


def _plan(result: Result, route: list[int]) -> list[complex]:
    return (result.coordinates[route, NORTH] + 1j * result.coordinates[route, EAST]).tolist()


def traverse_summary(result: Result, traverse: Traverse) -> Summary:
    network, summary = result.network, Summary()
    units, settings = Units(network.display), network.settings
    closed = traverse.route[0] == traverse.route[-1]
    angles = "" if not closed else ", with interior angles" if traverse.interior else ", with exterior angles"
    summary.add("Traverse", f"{'Closed' if closed else 'Connecting'}{angles}")
    summary.add("Route", route_in_words(network, traverse.route))
    summary.add(f"Length ({units.length_name})", traverse.length / units.length, 3)
    angular = traverse.angular_misclosure
    turning, position = angle_closure(traverse, settings), position_closure(traverse, settings)
    summary.add(
        f"Angular misclosure ({units.fine_angle_name})",
        "not testable" if angular is None else angular / units.fine_angle,
        1,
    )
    summary.add(f"Angular allowance ({units.fine_angle_name})", turning.allowance / units.fine_angle, 1)
    for name, axis, sign in network.display.plan:
        part = traverse.misclosure.imag if axis == EAST else traverse.misclosure.real
        summary.add(f"Misclosure {name} ({units.length_name})", sign * part / units.length, 4)
    summary.add(f"Linear misclosure ({units.length_name})", position.misclosure / units.length, 4)
    summary.add("Closure ratio, 1 in", round(position.ratio) if position.ratio else "exact")
    summary.add("Ratio required, 1 in", settings["Closure ratio"])
    summary.add("Verdict", "passed" if turning.passed and position.passed else "FAILED")
    if closed:
        for label, ring in (
            ("Area", _plan(result, traverse.route)),
            ("Area by the compass rule", traverse.compass(0j)),
        ):
            summary.add(f"{label} ({units.length_name}²)", area(ring) / units.length**2, 2)
    for warning in result.warnings:
        summary.add("Warning", warning)
    return summary


def compass_table(result: Result, traverse: Traverse) -> Table:
    """The compass rule's coordinates beside the rigorous ones."""
    units, route = Units(result.network.display), traverse.route
    rigorous = _plan(result, route)
    compass = np.array(traverse.compass(rigorous[0]))
    count = len(route) - (route[0] == route[-1])
    shown = np.tile((True, True, False), (count, 1))
    legs = [*traverse.legs, None][:count]
    columns = [
        Column("Point", [result.network.points.names[point] for point in route[:count]]),
        *coordinate_columns(
            units, np.column_stack((compass.imag, compass.real, compass.real))[:count], shown, "{}, compass"
        ),
        *coordinate_columns(units, result.coordinates[route[:count]], shown, "{}, rigorous"),
        units.fine_column("Apart", np.abs(compass - rigorous)[:count]),
        Column(f"Balanced azimuth of leg ({units.angle_name})", [leg and units.angle(phase(leg)) for leg in legs], 5),
        units.length_column("Leg", [abs(leg) if leg else np.nan for leg in legs]),
    ]
    return Table("Compass rule", columns)
