"""Least squares on subsets of a standardised table, with the leverage of every row."""

from dataclasses import replace
from functools import cached_property, reduce
from typing import Self

import numpy as np
from scipy.linalg import blas, lapack

from hpfit.core.arrays import Floats, Indices, Mask, appended
from hpfit.core.clouds import REMOTE, crowding_weights, discrete_columns
from hpfit.core.design import Design
from hpfit.core.gram import blocks, cholesky, upper_gram, whitened
from hpfit.core.problem import Problem
from hpfit.core.repeats import originals
from hpfit.methods.auto.constants import (
    CROWD,
    FARTHEST,
    LEAST_SCALE,
    MOST_STEPS,
    PAIRED_ROWS,
    SAMPLE_ROWS,
    SAMPLE_ROWS_A_PARAMETER,
)


class SubsetTable:
    """Some rows of a design's table. A hyperplane is a vector v, with residuals `values @ v`.

    Attributes:
        units: For a general fit, each column's spread in a common unit. None for a regression.
        weights: What each row counts for in a scale.
        origins: In a sample, which rows of the whole table these are.
        majority, half: The fewest rows that may be kept, and those that a trimmed fit covers.
        metric: The weights of a vector's squared entries in its length.
        floor: The least that a scale can be.
    """

    def __init__(self, problem: Problem, design: Design, values: Floats, floor: float) -> None:
        self._problem, self.design, self.values, self.floor = problem, design, values, floor
        self.rows, self.parameters = len(values), values.shape[1] - 1
        self.majority = min(max(self.rows // 2, self.parameters) + 1, self.rows)
        self.half = min((self.rows + self.parameters + 1) // 2, self.rows)
        self.intercept = problem.fit_intercept
        units = np.maximum(design.scales / design.scales.max(), 1 / FARTHEST)
        self.units = None if problem.regression else units
        self.metric = np.eye(1, self.parameters + 1, self.parameters)[0]
        if not problem.regression:
            self.metric = np.append([0.0] * self.intercept, units**-2)
        self.weights, self.random = np.ones(self.rows), np.random.default_rng(problem.seed)
        self.origins: Indices | slice = slice(None)
        self._fits: dict[bytes, SubsetFit] = {}

    @classmethod
    def of(cls, problem: Problem) -> Self:
        design = Design(problem)
        values = np.clip(design.table, -FARTHEST, FARTHEST, out=design.table)
        return cls(problem, design, values, 0.0)

    @property
    def regression(self) -> bool:
        return self.units is None

    @property
    def points(self) -> Floats:
        """Without the ones. A general fit's columns share one unit."""
        points = self.values[:, int(self.intercept) :]
        return points if self.units is None else points * self.units

    @property
    def positions(self) -> Floats:
        return np.clip(self.points, -REMOTE, REMOTE)

    @cached_property
    def shape(self) -> Floats:
        """The positions without a regression's dummies, whose levels are no clusters."""
        points = self.positions
        discrete = discrete_columns(points) if self.regression else np.True_
        return points if discrete.all() else points[:, ~discrete]

    @cached_property
    def sample(self) -> "SubsetTable":
        """Enough of the rows for a search, in which copies count once and crowded rows less."""
        size = max(SAMPLE_ROWS, SAMPLE_ROWS_A_PARAMETER * self.parameters)
        rows: Indices | slice = slice(None)
        if self.rows > size:
            rows = np.sort(self.random.choice(self.rows, size, replace=False))
        firsts = originals(replace(self._problem, points=self._problem.points[rows]))
        if firsts is not None:
            rows = np.arange(self.rows)[rows][np.unique(firsts)]
        sample = SubsetTable(self._problem, self.design, self.values[rows], self.floor)
        sample.origins, offered = rows, self.random.permutation(sample.rows)[:PAIRED_ROWS]
        sample.weights = crowding_weights(sample.positions, offered, CROWD)
        return sample

    def with_floor(self, floor: float) -> "SubsetTable":
        return SubsetTable(self._problem, self.design, self.values, floor)

    def step(self, vector: Floats) -> float:
        """The resolution of this hyperplane's residuals, or 0 if the data show no rounding."""
        if self.units is None:
            return self._problem.step(vector) / self.design.unit
        normal = vector[int(self.intercept) :] / self.units
        return self._problem.step(normal) / float(self.design.scales.max())

    def fit(self, kept: Mask) -> "SubsetFit":
        """Different starts soon meet, so each subset is fitted once."""
        key = kept.tobytes()
        if key not in self._fits:
            self._fits[key] = SubsetFit(self, kept)
        return self._fits[key]


class SubsetFit:
    """OLS, or PCA in a general fit, on the kept rows."""

    def __init__(self, table: SubsetTable, kept: Mask) -> None:
        # No reference to the table, whose cache would then keep both alive after the fit.
        self._values, self._weights = table.values, table.weights
        self._floor = table.floor
        self.kept, self.count = kept, int(np.count_nonzero(kept))
        self.freedom = max(self.count - table.parameters, 1)
        grams = (
            upper_gram(table.values[part].compress(kept[part], 0)) for part in blocks(table.rows)
        )
        gram = reduce(np.add, grams)
        if table.units is None:
            self._regress(gram)
        else:
            self._find_least_variance(gram, table.metric)

    def _regress(self, gram: Floats) -> None:
        self._factor, self._across = cholesky(gram[:-1, :-1], self.count), None
        self.vector = appended(lapack.dpotrs(self._factor, gram[:-1, -1])[0], -1.0)
        # One step of refinement restores the digits that the Gram matrix lost.
        gradient = np.where(self.kept, self._values @ self.vector, 0.0) @ self._values
        self.vector[:-1] -= lapack.dpotrs(self._factor, gradient[:-1])[0]
        self.residuals = self._values @ self.vector

    def _find_least_variance(self, gram: Floats, metric: Floats) -> None:
        """By inverse iteration. Leverage is then measured within the hyperplane."""
        factor = cholesky(gram, self.count)
        vector = np.cos(np.arange(len(gram)) ** 2.0) / np.sqrt(np.maximum(metric, 1.0))
        for _ in range(MOST_STEPS):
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
        coordinates = self._values[rows]
        if self._across is None:
            coordinates = coordinates[:, :-1]
        else:
            coordinates = coordinates - np.outer(self.residuals[rows], self._across)
            coordinates[:, self._implied] = 0.0
        return whitened(coordinates, self._factor)

    @cached_property
    def leverages(self) -> Floats:
        parts = map(self.whitened, blocks(len(self.kept)))
        return np.concatenate([np.einsum("ij,ij->i", part, part) for part in parts])

    @cached_property
    def studentised(self) -> Floats:
        """Each row's error over its standard deviation, in the errors' units."""
        variances = np.where(self.kept, np.maximum(1 - self.leverages, 1e-6), 1 + self.leverages)
        return np.abs(self.residuals) / np.sqrt(variances)

    @cached_property
    def nearness(self) -> Floats:
        """1 up to 1.5 times the kept rows' mean leverage, and then falling as 1 / distance."""
        edge = 1.5 * (len(self.vector) - 1) / self.freedom
        return np.sqrt(edge / np.maximum(self.leverages, edge))

    @cached_property
    def scale(self) -> float:
        """The kept rows' standard error, with crowded rows counting less."""
        weights = self._weights[rows := self.kept.nonzero()[0]]
        freedom = float(weights @ np.maximum(1 - self.leverages[rows], 0.0))
        variance = weights @ self.residuals[rows] ** 2 / max(freedom, 1e-6)
        return max(float(np.sqrt(variance)), self.least_scale)

    @property
    def least_scale(self) -> float:
        return max(LEAST_SCALE * float(np.abs(self.vector).sum()), self._floor)

    @property
    def is_exact(self) -> bool:
        return not self._floor and self.scale == self.least_scale
