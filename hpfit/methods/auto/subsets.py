"""Least squares on subsets of a standardised table, with the leverage of every row."""

from functools import cached_property, reduce
from typing import Self

import numpy as np
from scipy.linalg import blas, lapack

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.design import Design
from hpfit.core.problem import Problem

# Added to a Gram matrix's diagonal, so that a direction which the subset leaves undetermined gets
# a coefficient of zero and a huge leverage.
RIDGE = 1e-13
# A scale below this share of the terms that cancel in a residual is an exact fit.
LEAST_SCALE = 1e-11
# Beyond this many spreads a value is as good as infinite, and its square must not overflow.
FARTHEST = 1e100
INVERSE_ITERATIONS = 30
BLOCK_ROWS = 4096


class Table:
    """A design's table. A hyperplane is a vector v, with residuals `values @ v`.

    Attributes:
        units: For a general fit, each column's spread in a common unit. None for a regression.
        weights: What each row counts for in a scale.
    """

    def __init__(self, values: Floats, intercept: bool, units: Floats | None) -> None:
        self.values, self.intercept, self.units = values, intercept, units
        self.rows, self.parameters = len(values), values.shape[1] - 1
        self.weights = np.ones(self.rows)
        self._fits: dict[bytes, SubsetFit] = {}

    @classmethod
    def of(cls, problem: Problem) -> Self:
        design = Design(problem)
        values = np.clip(design.table, -FARTHEST, FARTHEST, out=design.table)
        units = np.maximum(design.scales / design.scales.max(), 1 / FARTHEST)
        return cls(values, problem.fit_intercept, None if problem.regression else units)

    @property
    def regression(self) -> bool:
        return self.units is None

    @property
    def points(self) -> Floats:
        """Without the ones. A general fit's columns share one unit."""
        points = self.values[:, int(self.intercept) :]
        return points if self.units is None else points * self.units

    def sample(self, rows: Indices) -> "Table":
        return Table(self.values[rows], self.intercept, self.units)

    def fit(self, kept: Mask) -> "SubsetFit":
        """Different starts soon meet, so each subset is fitted once."""
        key = kept.tobytes()
        if key not in self._fits:
            self._fits[key] = SubsetFit(self, kept)
        return self._fits[key]


class SubsetFit:
    """OLS, or PCA in a general fit, on the kept rows."""

    def __init__(self, table: Table, kept: Mask) -> None:
        # No reference to the table, whose cache would then keep both alive after the fit.
        self._values, self._weights = table.values, table.weights
        self.kept, self.count = kept, int(np.count_nonzero(kept))
        self.freedom = max(self.count - table.parameters, 1)
        grams = (_upper_gram(table.values[part][kept[part]]) for part in _blocks(table.rows))
        gram = reduce(np.add, grams)
        if table.units is None:
            self._regress(gram)
        else:
            self._find_least_variance(gram, np.append([0.0] * table.intercept, table.units**-2))

    def _regress(self, gram: Floats) -> None:
        self._factor, self._across = cholesky(gram[:-1, :-1], self.count), None
        self.vector = np.append(lapack.dpotrs(self._factor, gram[:-1, -1])[0], -1.0)
        # One step of refinement restores the digits that the Gram matrix lost.
        gradient = np.where(self.kept, self._values @ self.vector, 0.0) @ self._values
        self.vector[:-1] -= lapack.dpotrs(self._factor, gradient[:-1])[0]
        self.residuals = self._values @ self.vector

    def _find_least_variance(self, gram: Floats, metric: Floats) -> None:
        """By inverse iteration. Leverage is then measured within the hyperplane."""
        factor = cholesky(gram, self.count)
        vector = np.cos(np.arange(len(gram)) ** 2.0) / np.sqrt(np.maximum(metric, 1.0))
        for _ in range(INVERSE_ITERATIONS):
            before, vector = vector, lapack.dpotrs(factor, metric * vector)[0]
            vector /= np.abs(vector).max()
            vector /= np.sqrt(metric @ vector**2)
            if metric @ (vector - before) ** 2 < 1e-20:
                break
        self.vector, self.residuals = vector, self._values @ vector
        # Within the hyperplane the other columns determine this one, so it is left out.
        self._across, self._implied = metric * vector, np.argmax(np.abs(vector) * (metric > 0))
        gram = blas.dsyr(-np.square(self.residuals[self.kept]).sum(), self._across, a=gram)
        gram[self._implied] = gram[:, self._implied] = 0.0
        self._factor = cholesky(gram, self.count)

    def whitened(self, rows: Indices | slice) -> Floats:
        """Coordinates whose inner products are the covariances of the rows' fitted values."""
        own = self._values[rows]
        if self._across is None:
            own = own[:, :-1]
        else:
            own = own - np.outer(self.residuals[rows], self._across)
            own[:, self._implied] = 0.0
        return blas.dtrsm(1.0, self._factor, own.T, trans_a=1).T

    @cached_property
    def leverages(self) -> Floats:
        parts = map(self.whitened, _blocks(len(self.kept)))
        return np.concatenate([np.einsum("ij,ij->i", part, part) for part in parts])

    @cached_property
    def scale(self) -> float:
        """The kept rows' standard error, with crowded rows counting less."""
        weights = self._weights[self.kept]
        freedom = weights @ np.maximum(1 - self.leverages[self.kept], 0.0)
        variance = weights @ self.residuals[self.kept] ** 2 / max(freedom, 1e-6)
        return max(float(np.sqrt(variance)), self.least_scale)

    @property
    def least_scale(self) -> float:
        return LEAST_SCALE * float(np.abs(self.vector).sum())


def _blocks(rows: int) -> list[slice]:
    return [slice(first, first + BLOCK_ROWS) for first in range(0, rows, BLOCK_ROWS)]


def _upper_gram(rows: Floats) -> Floats:
    return blas.dsyrk(1.0, rows.T) if len(rows) else np.zeros((rows.shape[1],) * 2)


def cholesky(upper_gram: Floats, count: int) -> Floats:
    """The upper factor of a Gram matrix of `count` standardised rows, even a singular one."""
    ridge = RIDGE * (np.abs(upper_gram.diagonal()) + count)
    while True:
        damped = upper_gram.copy(order="F")
        damped.flat[:: len(damped) + 1] += ridge
        factor, failed = lapack.dpotrf(damped, overwrite_a=True)
        if not failed or not np.isfinite(ridge).all():
            return factor
        ridge *= 100
