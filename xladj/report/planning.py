"""A network's strength, as tables."""

from __future__ import annotations

import math

import numpy as np

from xladj.analysis.strength import Strength
from xladj.network.units import MM
from xladj.report.results import naming_columns, place_column, reliability_columns
from xladj.report.summary import add_basis
from xladj.report.table import Column, Summary, Table
from xladj.report.units import Units


def strength_summary(strength: Strength) -> Summary:
    free, summary = strength.free, Summary()
    network = free.network
    units = Units(network.display)
    unit, size = (units.fine_angle_name, units.fine_angle) if strength.is_angular else ("mm", MM)
    summary.add("N.S", strength.index, 6)
    summary.add("N.S1", strength.by_count, 6)
    summary.add("N.S2", strength.by_mean_weight, 6)
    summary.add("Observations, m", strength.count)
    summary.add("Redundancy, r", free.dof)
    summary.add(f"σ₀ ({unit})", strength.sigma0 / size, 2)
    summary.add(f"σ₀√N.S ({unit})", strength.sigma0 * math.sqrt(strength.index) / size, 2)
    errors = strength.point_errors / units.fine
    summary.add(f"Mean point error ({units.fine_name})", math.sqrt(np.nanmean(errors**2)), units.fine_decimals + 1)
    summary.add(f"Worst point error ({units.fine_name})", np.nanmax(errors), units.fine_decimals + 1)
    summary.add("Worst point", network.points.names[int(np.nanargmax(errors))])
    least = strength.rows[free.redundancy[strength.rows].argmin()]
    summary.add("Least redundancy number", free.redundancy[least], 3)
    summary.add("Least checked", network.describe(least))
    if wanted := network.settings["Target strength"]:
        target = strength.target(wanted * size)
        summary.add(f"Target σ₀√N.S ({unit})", wanted, 2)
        summary.add(f"σ₀ that the target needs ({unit})", target.sigma0 / size, 2)
        summary.add("Or further observations, about", target.further_observations)
    for warning in dict.fromkeys((*free.warnings, *strength.predicted.warnings)):
        if "local system" not in warning:  # strength does not depend on the datum
            summary.add("Warning", warning, tone="warn")
    summary.section("Basis")
    summary.add(
        "Meaning",
        "N.S is the mean variance of an adjusted observation of the free network, over σ₀². Lower is stronger. "
        "The point errors are the free network's too. All precision is a priori.",
    )
    add_basis(summary, free, overruled=["Sigma"])
    return summary


def eigenvalues_table(strength: Strength) -> Table:
    values = strength.eigenvalues
    shares = values / values.sum()
    columns = [
        Column("Component", np.arange(1, len(values) + 1), 0),
        Column("Eigenvalue", values, 6),
        Column("Share", shares, 4),
        Column("Cumulative share", shares.cumsum(), 4),
    ]
    return Table(
        "Eigenvalues", columns, note="Of Quu, the cofactor matrix of the adjusted observations. Their mean is N.S."
    )


def planned_observations_table(strength: Strength) -> Table:
    free = strength.free
    seen = free.network.observations
    columns = [
        *naming_columns(free.network, seen),
        Column("q", strength.q, 3),
        Column("Quu", strength.quu, 3),
        *reliability_columns(free, Units(free.network.display)),
        place_column(seen),
    ]
    unchecked = np.flatnonzero((free.test_weights == 0) & ~seen.held).tolist()
    return Table(
        "Observations",
        columns,
        dict.fromkeys(unchecked, "warn"),
        "q and Quu are variances over σ₀², before and after adjustment. Nothing checks a coloured row.",
    )


def proposals_table(strength: Strength) -> Table:
    network, proposals = strength.predicted.network, strength.proposals
    units, names = Units(network.display), [*network.points.names, None]
    errors = {"Mean point error before": [p.before for p in proposals], "After": [p.after for p in proposals]}
    columns = [
        Column("Add", [proposal.kind.labels[0] for proposal in proposals]),
        Column("From", [names[proposal.station] for proposal in proposals]),
        Column("To", [names[proposal.target] for proposal in proposals]),
        Column("Backsight", [names[proposal.backsight] for proposal in proposals]),
        units.mixed_fine_column("SD", [p.sd for p in proposals], np.array([p.kind.angular for p in proposals], bool)),
        *(
            units.fine_column(title, sizes)._replace(decimals=units.fine_decimals + 1)
            for title, sizes in errors.items()
        ),
        Column("Gain (%)", [100 * (1 - proposal.after / proposal.before) for proposal in proposals], 1),
    ]
    return Table(
        "Proposals",
        columns,
        note=(
            "The further observations that would help most, with point errors on the job's own datum. Each row "
            "assumes those above it. Whether the line can be seen is for you to judge."
        ),
    )
