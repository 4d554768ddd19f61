"""JSON for programs: metres and radians, in east, north and height. It is written in pieces, to keep memory low."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import orjson

from xladj import __version__
from xladj.adjustment.result import Result
from xladj.algebra.arrays import Array
from xladj.analysis.assessment import Assessment
from xladj.network.kinds import KINDS
from xladj.network.observations import AXES, HEIGHT
from xladj.report.findings import observation_findings
from xladj.report.results import with_rejected

if TYPE_CHECKING:
    from xladj.analysis.deformation import Deformation
    from xladj.analysis.strength import Strength

PIECE = 20_000  # observations


def _dumps(value: Any) -> bytes:
    return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)  # NaN becomes null


def _by_axis(shown: Array, **figures: Array) -> list[dict[str, Any]]:
    """For each point, `prefix + axis` for each axis that it has."""
    entries: list[dict[str, Any]] = [{} for _ in shown]
    for axis, name in enumerate(AXES):
        rows = np.flatnonzero(shown[:, axis])
        for prefix, values in figures.items():
            key = name if prefix == "value" else f"{prefix}_{name}"
            for row, value in zip(rows.tolist(), values[rows, axis].tolist()):
                entries[row][key] = value
    return entries


def _points(result: Result) -> dict[str, Any]:
    entries = _by_axis(result.shown, value=result.coordinates, sd=result.point_sd)
    rows = np.flatnonzero(result.shown[:, :HEIGHT].all(axis=1))
    for row, major, minor, azimuth in zip(rows.tolist(), *(part[rows].tolist() for part in result.ellipses)):
        entries[row]["ellipse"] = {"major": major, "minor": minor, "azimuth": azimuth}
    return {name: entry for name, entry in zip(result.network.points.names, entries) if entry}


def adjustment_json(assessment: Assessment, *, checks: bool) -> Iterator[bytes]:
    result = assessment.result
    head = {
        "version": __version__,
        "dof": result.dof,
        "defect": result.defect,
        "vtpv": result.vtpv,
        "sigma0": result.sigma0,
        "sigma_used": result.sigma,
        "global_test": assessment.global_test.verdict,
        "warnings": [line.value for line in observation_findings(assessment)],
        **({"checks": _checks(assessment)} if checks else {}),
        "points": _points(result),
    }
    yield _dumps(head)[:-1] + b',"observations":['
    seen, rejected, figures = with_rejected(assessment)
    names, kinds = (
        np.array([*result.network.points.names, None], object),
        np.array([kind.name for kind in KINDS], object),
    )
    suspect = np.isin(seen.number, [blunder.number for blunder in assessment.suspects])
    columns = [kinds[seen.kind], names[seen.station], names[seen.target], seen.row, seen.value]
    columns += [
        figures[name] for name in ("sd", "reduction", "residual", "redundancy", "w", "tau", "error", "mdb", "effect")
    ]
    per_axis = np.array([not kind.axes for kind in KINDS])[seen.kind]
    for start in range(0, len(seen), PIECE):
        piece = slice(start, start + PIECE)
        entries = [
            {
                "kind": kind, "from": station, "to": target, "row": row, "observed": value, "sd": sd,
                "reduction": reduction, "residual": residual, "redundancy": redundancy, "w": w, "tau": tau,
                "error": error, "mdb": mdb, "effect": effect, "suspect": doubted, "rejected": out,
            }
            for kind, station, target, row, value, sd, reduction, residual, redundancy, w, tau, error, mdb, effect,
            doubted, out in zip(*(column[piece].tolist() for column in (*columns, suspect, rejected)))
        ]  # fmt: skip
        for row in np.flatnonzero(seen.backsight[piece] >= 0).tolist():
            entries[row]["backsight"] = names[seen.backsight[start + row]]
        for row in np.flatnonzero(per_axis[piece]).tolist():
            entries[row]["axis"] = AXES[seen.axis[start + row]]
        yield b"," * bool(start) + _dumps(entries)[1:-1]
    yield b"]}\n"


def _checks(assessment: Assessment) -> dict[str, Any]:
    names, relative = assessment.network.points.names, assessment.relative
    return {
        "failed": assessment.failed,
        "closures": [
            {
                "check": c.check,
                "route": [names[point] for point in c.route],
                "length": c.length,
                "misclosure": c.misclosure,
                "allowance": c.allowance,
                "passed": c.passed,
            }
            for c in assessment.closures
        ],
        "relative": [
            {
                "from": names[first],
                "to": names[second],
                "major": major,
                "allowance": allowance,
                "passed": major <= allowance,
            }
            for first, second, _, major, allowance in zip(*(column.tolist() for column in relative))
        ],
        "variance_components": {component.kind.name: component.factor for component in assessment.components},
    }


def comparison_json(deformation: Deformation) -> Iterator[bytes]:
    sd = np.sqrt(deformation.covariances.diagonal(axis1=1, axis2=2).clip(0))
    entries = _by_axis(deformation.shown, value=deformation.displacements, sd=sd)
    for entry, statistic, limit, moved in zip(entries, deformation.statistics, deformation.limits, deformation.moved):
        entry |= {"test": statistic if math.isfinite(limit) else None, "limit": limit, "moved": moved}
    test = deformation.congruence
    yield (
        _dumps(
            {
                "version": __version__,
                "moved": [name for name, moved in zip(deformation.names, deformation.moved) if moved],
                "congruence": {"test": test.statistic, "limit": test.limit, "passed": test.passed},
                "sigma_used": deformation.sigma,
                "warnings": deformation.warnings,
                "points": dict(zip(deformation.names, entries)),
            }
        )
        + b"\n"
    )


def strength_json(strength: Strength) -> Iterator[bytes]:
    predicted = strength.predicted
    yield (
        _dumps(
            {
                "version": __version__,
                "ns": strength.index,
                "ns1": strength.by_count,
                "ns2": strength.by_mean_weight,
                "dof": strength.free.dof,
                "warnings": predicted.warnings,
                "points": _points(predicted),
            }
        )
        + b"\n"
    )
