"""Condition equations Av + w = 0 whose rows may depend on each other (Machida).

    v = −QAᵀ(AQAᵀ)⁺w        Qvv = QAᵀ(AQAᵀ)⁺AQ

AQAᵀ is never formed, as that would square the condition number: the independent rows of AR⁻¹ are orthogonalised.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from xladj.algebra.arrays import Array
from xladj.algebra.rank import Balanced, sorted_qr
from xladj.algebra.weights import Weights


class Contradiction(ValueError):
    """Dependent rows whose constants disagree. `groups` holds the rows of each contradiction."""

    def __init__(self, groups: list[list[int]]) -> None:
        super().__init__(groups)
        self.groups = groups


def independent_rows(a: Array, w: Array) -> Array:
    """Rows of Av + w = 0 that imply all the others."""
    skeleton = Balanced(a).row_skeleton()
    lengths = np.linalg.norm(a, axis=1)
    implied, bulk = skeleton.mix @ w[skeleton.chosen], np.abs(skeleton.mix) @ np.abs(w[skeleton.chosen])
    # Misclosures are small differences of large numbers, so they carry more than their own rounding error.
    typical = (np.abs(w) / np.where(lengths > 0, lengths, np.inf)).max(initial=0)
    allowed = 1e-7 * bulk + (1e-11 + 1e-10 * typical) * np.where(lengths > 0, lengths, 1)
    if len(faulty := np.flatnonzero(np.abs(w - implied) > allowed)):
        raise Contradiction(
            [sorted({row, *skeleton.chosen[skeleton.mix[row] != 0].tolist()}) for row in faulty.tolist()]
        )
    return skeleton.chosen


@dataclass(frozen=True)
class ConditionAdjustment:
    v: Array
    root: Array  # Qvv = root × rootᵀ
    vtpv: float

    @property
    def rank(self) -> int:
        return self.root.shape[1]

    @property
    def qvv(self) -> Array:
        return self.root @ self.root.T


def adjust_conditions(a: Array, w: Array, p: Weights) -> ConditionAdjustment:
    rows = independent_rows(a, w)
    q, turn = sorted_qr(p.inverse_root_transposed(a[rows].T))
    root, reduced = p.inverse_root(q), turn.T @ w[rows]
    return ConditionAdjustment(-root @ reduced, root, float(reduced @ reduced))
