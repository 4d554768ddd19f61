"""Pelzer's congruence test, and the search for the points that did not move.

With d the differences of the free adjustments and W the pseudo-inverse of their cofactor matrix, dᵀWd does not depend
on the datum. Letting a point move is a sweep of W on its coordinates. Each point is tested against the stable ones at a
significance that holds the false-alarm rate for all the points together (Šidák).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import combinations, islice

import numpy as np

from xladj.algebra.arrays import Array
from xladj.algebra.distributions import f_quantile


@dataclass(frozen=True)
class Test:
    statistic: float
    limit: float

    @property
    def passed(self) -> bool:
        return self.statistic <= self.limit


class StableSearch:
    """W with W·d as its last row and column, swept on the points that are taken to have moved."""

    def __init__(
        self, differences: Array, covariance: Array, basis: Array, shown: Array, confidence: float, dof: float
    ) -> None:
        self._differences, self._basis, self._confidence, self.dof = differences, basis, confidence, dof
        size = len(differences)
        self._index = np.full(shown.shape, size)  # what a point lacks refers to a row of zeros
        self._index[shown] = np.arange(size)
        inner = covariance - basis @ (basis.T @ covariance)
        values, vectors = np.linalg.eigh(inner - (inner @ basis) @ basis.T)
        real = values > 1e-11 * covariance.diagonal().max()
        self._rank = int(real.sum())
        self._variances = np.append(covariance.diagonal(), 0)[self._index].sum(axis=1)
        weights = (vectors[:, real] / values[real]) @ vectors[:, real].T
        lifted = np.column_stack((np.eye(size), np.zeros(size), differences))
        self._start = lifted.T @ weights @ lifted
        self._floor = 1e-8 * self.blocks(self._start).trace(axis1=1, axis2=2)
        self._matrix, self.moved = self._start.copy(), np.zeros(len(shown), bool)
        alone = confidence ** (1 / len(shown))
        self._limits = np.array([math.inf, *(f_quantile(alone, dimensions, dof) for dimensions in (1, 2, 3))])

    def blocks(self, matrix: Array) -> Array:
        return matrix[self._index[:, :, None], self._index[:, None, :]]

    def _point_forms(self) -> tuple[Array, Array]:
        values, vectors = np.linalg.eigh(self.blocks(self._matrix) * np.where(self.moved, -1, 1)[:, None, None])
        real = values > np.where(self.moved, 1e-12 * values[:, -1], self._floor)[:, None]
        along = np.einsum("pak,pa->pk", vectors, self._matrix[self._index, -1])
        return (along**2 / np.where(real, values, np.inf)).sum(axis=1), real.sum(axis=1)

    def point_tests(self) -> tuple[Array, Array]:
        forms, ranks = self._point_forms()
        return forms / ranks.clip(1), self._limits[ranks]

    def _freedoms(self) -> int:
        return self._rank - int((self._index[self.moved] < len(self._differences)).sum())

    def congruence(self) -> Test | None:
        if (freedoms := self._freedoms()) <= 0:
            return None
        return Test(max(float(self._matrix[-1, -1]), 0) / freedoms, f_quantile(self._confidence, freedoms, self.dof))

    def _sweep(self, points: Array) -> None:
        """Let stable points move, or hold moved ones again."""
        matrix, own = self._matrix, self._index[points].ravel()
        own = own[own < len(self._differences)]
        inverse = np.linalg.inv(matrix[np.ix_(own, own)])
        gain = matrix[:, own] @ inverse
        matrix -= gain @ matrix[own]
        matrix[:, own] = gain = gain * (-1 if self.moved[points].all() else 1)
        matrix[own] = gain.T
        matrix[np.ix_(own, own)] = -inverse
        self.moved[points] ^= True

    def _settle(self) -> None:
        """Free the worst point while any test fails; then take back each one that passes after all."""
        sizes = (self._index < len(self._differences)).sum(axis=1)
        while True:
            forms, ranks = self._point_forms()
            excess = np.where(~self.moved & (ranks == sizes), forms / ranks.clip(1) / self._limits[ranks], 0)
            whole = self.congruence()
            if not excess.any() or (excess.max() <= 1 and (whole is None or whole.passed)):
                break
            self._sweep(np.array([excess.argmax()]))
        while self.moved.any():
            excess = np.where(self.moved, np.divide(*self.point_tests()), np.inf)
            if excess.min() > 1:
                break
            self._sweep(np.array([excess.argmin()]))

    def run(self) -> None:
        """Points that moved together shield each other, so a second search starts from the largest rigid set."""
        self._settle()
        if (
            not self.moved.any()
            or (outside := self._outside_rigid_set()) is None
            or np.array_equal(outside, self.moved)
        ):
            return
        first = self._matrix, self.moved
        self._matrix, self.moved = self._start.copy(), np.zeros(len(outside), bool)
        self._sweep(np.flatnonzero(outside))
        self._settle()
        if (first[1].sum(), first[0][-1, -1]) <= (self.moved.sum(), self._matrix[-1, -1]):
            self._matrix, self.moved = first

    def _outside_rigid_set(self) -> Array | None:
        differences, basis = np.append(self._differences, 0), np.pad(self._basis, ((0, 1), (0, 0)))
        spread = np.argsort(np.arange(len(self.moved)) * 0.6180339887 % 1)[:18]
        best = None
        for seed in islice(combinations(spread, 2 if basis.shape[1] <= 4 else 3), 400):
            own = self._index[list(seed)].ravel()
            rest = differences - basis @ np.linalg.lstsq(basis[own], differences[own], rcond=None)[0]
            sizes = ((rest[self._index] ** 2).sum(axis=1) / (12 * self._variances.clip(1e-20))).clip(0, 1)
            best = sizes if best is None or sizes.sum() < best.sum() else best
        if best is None or not (outside := best >= 1).any():
            return None
        held = basis[self._index[~outside].ravel()]
        freedoms = self._rank - (self._index[outside] < len(self._differences)).sum()
        return outside if freedoms > 0 and np.linalg.matrix_rank(held, 1e-6) == basis.shape[1] else None
