"""The worksheet functions on plain matrices."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from xladj.algebra import rank
from xladj.algebra.conditions import Contradiction, adjust_conditions
from xladj.algebra.constraints import adjust_constrained
from xladj.algebra.generalized import DatumTooWeak, datum_projector, generalized_inverse
from xladj.errors import InputError, Problem, listing
from xladj.functions.arguments import (
    choice_of,
    grid_of,
    is_given,
    matrix_of,
    result_help,
    square_of,
    tolerance_of,
    vector_of,
    weights_of,
    whole,
)
from xladj.functions.declaration import worksheet_function

_MATRIX = "A range of numbers, of any shape and rank. A blank cell is an error, not a zero."
_TOLERANCE = (
    "Singular values below this part of the largest count as zero. If omitted, rows and columns are balanced first, "
    "and it is 1E-12."
)
_WEIGHTS = "The observations' weights P: a vector or a full matrix. If omitted, all are 1."
_DATUM_WEIGHTS = "The unknowns' weights Px: a vector or a full matrix. Zeros leave an unknown out of the datum."
_CONDADJ = ("residuals", "summary", "qvv", "qll")
_CONSTRADJ = ("parameters", "residuals", "summary", "cofactor", "multipliers")
_STRANSFORM = ("corrections", "cofactor")


def _too_weak(datum_weights: Any) -> InputError:
    return InputError(
        "These weights do not settle the datum: the unknowns that have weight can stay put while the rest move. "
        "Give weight to more of them.",
        whole(grid_of(datum_weights, "datum_weights"), "datum_weights"),
    )


def _contradiction(error: Contradiction, rows: Any, name: str, constants: str) -> InputError:
    grid = grid_of(rows, name)

    def problem(group: list[int]) -> Problem:
        numbers = listing([row + 1 for row in group], 30)
        if len(group) == 1:
            return Problem(
                grid.place(group[0], 0),
                f"Row {numbers} of {name} is all zeros, but its value in {constants} is not. Check both.",
            )
        return Problem(
            grid.place(group[-1], 0),
            f"Rows {numbers} of {name} depend on each other, but their {constants} contradict each other. Check "
            "those, or remove one of the rows.",
        )

    return InputError(problem(group) for group in error.groups)


def _variance_rows(square_sum: float, dof: int) -> list[list[Any]]:
    variance, sigma = (square_sum / dof, math.sqrt(square_sum / dof)) if dof else ("not testable",) * 2
    return [["vᵀPv (vtpv)", square_sum], ["σ₀² (variance)", variance], ["σ₀ (sigma0)", sigma]]


@worksheet_function(matrix=_MATRIX, weights=_WEIGHTS, datum_weights=_DATUM_WEIGHTS, tolerance=_TOLERANCE)
def GINV(matrix: Any, weights: Any = None, datum_weights: Any = None, tolerance: Any = None) -> Any:
    """The weighted generalized inverse of a matrix. With no weights it is the Moore-Penrose inverse.

    Multiplied into the observations, it gives the x of least vᵀPv and, among those, of least xᵀPx·x.
    """
    b = matrix_of(matrix, "matrix")
    p = weights_of(weights, "weights", len(b), "row of the matrix")
    px = weights_of(datum_weights, "datum_weights", b.shape[1], "column of the matrix")
    try:
        return generalized_inverse(b, p, px, tolerance_of(tolerance))
    except DatumTooWeak:
        raise _too_weak(datum_weights) from None


@worksheet_function(matrix=_MATRIX, tolerance=_TOLERANCE)
def MRANK(matrix: Any, tolerance: Any = None) -> Any:
    """The rank of a matrix, by the same rule as GINV. Badly scaled rows or columns do not change it."""
    return rank.rank(matrix_of(matrix, "matrix"), tolerance_of(tolerance))


@worksheet_function(matrix=_MATRIX, tolerance=_TOLERANCE)
def NULLSPACE(matrix: Any, tolerance: Any = None) -> Any:
    """Orthonormal columns that span a matrix's null space, by the same rank rule as GINV.

    A matrix of full column rank gives one column of zeros, its only null vector.
    """
    basis = rank.null_space(matrix_of(matrix, "matrix"), tolerance_of(tolerance))
    return basis if basis.size else np.zeros((len(basis), 1))


@worksheet_function(
    conditions="The matrix A of Av + w = 0, with a row for each condition. Rows may depend on each other.",
    misclosures="The misclosures w, one for each condition.",
    weights=_WEIGHTS,
    result=result_help(_CONDADJ),
)
def CONDADJ(conditions: Any, misclosures: Any, weights: Any = None, result: Any = None) -> Any:
    """Adjusts observations by condition equations Av + w = 0, which need not be independent (Machida).

    `qvv` and `qll` are the cofactor matrices of the residuals and of the adjusted observations.
    """
    choice, a = choice_of(result, _CONDADJ), matrix_of(conditions, "conditions")
    w = vector_of(misclosures, "misclosures", len(a), "condition")
    p = weights_of(weights, "weights", a.shape[1], "column of the conditions", definite=True)
    try:
        done = adjust_conditions(a, w, p)
    except Contradiction as error:
        raise _contradiction(error, conditions, "conditions", "misclosures") from None
    if choice == "summary":
        return [
            ["Item", "Value"],
            ["Observations", a.shape[1]],
            ["Conditions", len(a)],
            ["Rank", done.rank],
            *_variance_rows(done.vtpv, done.rank),
        ]
    return done.v if choice == "residuals" else done.qvv if choice == "qvv" else p.cofactor() - done.qvv


@worksheet_function(
    design="The matrix X of y = Xβ + e, with a row for each observation.",
    observed="The observations y.",
    constraints="The matrix A of a₀ + Aβ = 0, with a row for each constraint. Rows may repeat each other.",
    constants="The constants a₀, one for each constraint. If omitted, all are 0.",
    weights=_WEIGHTS,
    result=result_help(_CONSTRADJ),
)
def CONSTRADJ(
    design: Any, observed: Any, constraints: Any = None, constants: Any = None, weights: Any = None, result: Any = None
) -> Any:
    """Least squares for y = Xβ + e under the constraints a₀ + Aβ = 0 (Miike and Hoshida).

    The residuals are the paper's e = y − Xβ, and the multipliers λ satisfy XᵀPe = Aᵀλ. What neither the observations
    nor the constraints settle is given the least norm, and `summary` counts it as the defect.
    """
    choice, x = choice_of(result, _CONSTRADJ), matrix_of(design, "design")
    y = vector_of(observed, "observed", len(x), "row of the design")
    p = weights_of(weights, "weights", len(x), "row of the design", definite=True)
    a = matrix_of(constraints, "constraints") if is_given(constraints) else np.zeros((0, x.shape[1]))
    if a.shape[1] != x.shape[1]:
        raise InputError(
            f"This has {a.shape[1]} columns and the design {x.shape[1]}. Give one for each parameter.",
            whole(grid_of(constraints, "constraints"), "constraints"),
        )
    if not len(a) and (is_given(constants) or choice == "multipliers"):
        raise InputError("There are no constraints, so there can be no constants or multipliers. Give the constraints.")
    a0 = vector_of(constants, "constants", len(a), "constraint") if is_given(constants) else np.zeros(len(a))
    try:
        done = adjust_constrained(x, y, a, a0, p)
    except Contradiction as error:
        raise _contradiction(error, constraints, "constraints", "constants") from None
    if choice == "summary":
        counts = {
            "Observations": len(x),
            "Parameters": x.shape[1],
            "Independent constraints": done.constraint_rank,
            "Defect": done.defect,
            "Degrees of freedom": done.dof,
        }
        return [["Item", "Value"], *map(list, counts.items()), *_variance_rows(done.etpe, done.dof)]
    return {"parameters": done.beta, "residuals": done.e, "cofactor": done.cofactor, "multipliers": done.multipliers}[
        choice
    ]


@worksheet_function(
    corrections="The corrections x of a free network, in any datum.",
    cofactor="Their cofactor matrix Qx. It may be left blank if only the corrections are wanted.",
    basis=(
        "Columns G that span the datum defect, such as NULLSPACE of the design matrix: in levelling, a column of ones."
    ),
    datum_weights=_DATUM_WEIGHTS,
    result=result_help(_STRANSFORM),
)
def STRANSFORM(corrections: Any, cofactor: Any, basis: Any, datum_weights: Any, result: Any = None) -> Any:
    """Changes the datum of a free network without a new adjustment: Sx and S·Qx·Sᵀ, with S = I − G(GᵀPxG)⁻¹GᵀPx."""
    choice, size = choice_of(result, _STRANSFORM), max(matrix_of(corrections, "corrections").shape)
    x, g = vector_of(corrections, "corrections", size, "unknown"), matrix_of(basis, "basis")
    g = g.T if g.shape == (1, size) else g
    if len(g) != size:
        raise InputError(
            f"This has {len(g)} rows. Give {size}, one for each correction.", whole(grid_of(basis, "basis"), "basis")
        )
    try:
        s = datum_projector(g, weights_of(datum_weights, "datum_weights", size, "correction"))
    except DatumTooWeak:
        raise _too_weak(datum_weights) from None
    if choice == "corrections" and not is_given(cofactor):
        return s @ x
    q = matrix_of(cofactor, "cofactor")
    if q.shape != (size, size):
        raise InputError(
            f"This is {len(q)} × {q.shape[1]}. Give a {size} × {size} matrix.",
            whole(grid_of(cofactor, "cofactor"), "cofactor"),
        )
    return s @ x if choice == "corrections" else s @ square_of(cofactor, "cofactor", q) @ s.T
