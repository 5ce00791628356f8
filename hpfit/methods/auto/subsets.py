"""Least squares on subsets of a standardised table, with the leverage of every row."""

from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.linalg import blas

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.clouds import REMOTE, crowding_weights, discrete_columns
from hpfit.core.design import Design
from hpfit.core.gram import blocks, cholesky, weighted_gram, whitened
from hpfit.core.kernels.spheres import whitened_squares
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
from hpfit.methods.auto.kernels.search import iterate_inversely, regress, studentise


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
        self.weights = np.ones(self.rows)
        self.origins: Indices | slice = slice(None)
        self._fits: dict[bytes, SubsetFit] = {}

    @classmethod
    def of(cls, problem: Problem) -> Self:
        design = Design(problem)
        values = np.clip(design.table, -FARTHEST, FARTHEST, out=design.table)
        return cls(problem, design, values, 0.0)

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng(self._problem.seed)

    @property
    def regression(self) -> bool:
        return self.units is None

    @property
    def points(self) -> Floats:
        """Without the ones. A general fit's columns share one unit."""
        points = self.values[:, int(self.intercept) :]
        return points if self.units is None else points * self.units

    @cached_property
    def positions(self) -> Floats:
        return self.points.clip(-REMOTE, REMOTE)

    @cached_property
    def discrete(self) -> Mask:
        return discrete_columns(self.positions)

    @cached_property
    def shape(self) -> Floats:
        """The positions without a regression's dummies, whose levels are no clusters."""
        has_both = self.regression and 0 < np.count_nonzero(self.discrete) < len(self.discrete)
        return self.positions[:, ~self.discrete] if has_both else self.positions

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
        sample.origins, offered = rows, np.arange(sample.rows)
        if sample.rows > PAIRED_ROWS:
            offered = self.random.permutation(sample.rows)[:PAIRED_ROWS]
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
        self._across: Floats | None = None
        if table.units is None:
            fitted = regress(table.values, kept.astype(float), self.count)
            self._factor, self.vector, self.residuals = fitted
        else:
            self._find_least_variance(weighted_gram(table.values, kept.astype(float)), table.metric)

    def _find_least_variance(self, gram: Floats, metric: Floats) -> None:
        """By inverse iteration. Leverage is then measured within the hyperplane."""
        vector = np.cos(np.arange(len(gram)) ** 2.0) / np.sqrt(np.maximum(metric, 1.0))
        iterate_inversely(cholesky(gram, self.count).T, metric, vector, MOST_STEPS)
        self.vector, self.residuals = vector, self._values @ vector
        # Within the hyperplane the other columns determine this one, so it is left out.
        self._across, self._implied = metric * vector, np.argmax(np.abs(vector) * (metric > 0))
        gram = blas.dsyr(-np.square(self.residuals[self.kept]).sum(), self._across, a=gram)
        gram[self._implied] = gram[:, self._implied] = 0.0
        self._factor = cholesky(gram, self.count).T

    def _coordinates(self, rows: Indices | slice) -> Floats:
        if self._across is None:
            return self._values[rows]
        coordinates = self._values[rows] - np.outer(self.residuals[rows], self._across)
        coordinates[:, self._implied] = 0.0
        return coordinates

    def whitened(self, rows: Indices | slice) -> Floats:
        """Coordinates whose inner products are the covariances of the rows' fitted values."""
        return whitened(self._coordinates(rows)[:, : len(self._factor)], self._factor.T)

    @cached_property
    def leverages(self) -> Floats:
        if self._across is None:
            return whitened_squares(self._values, self._factor)
        parts = map(self._coordinates, blocks(len(self.kept)))
        return np.concatenate([whitened_squares(part, self._factor) for part in parts])

    @cached_property
    def _errors(self) -> tuple[Floats, float]:
        return studentise(self.kept, self._weights, self.residuals, self.leverages)

    @property
    def studentised(self) -> Floats:
        """Each row's error over its standard deviation, in the errors' units."""
        return self._errors[0]

    @cached_property
    def nearness(self) -> Floats:
        """1 up to 1.5 times the kept rows' mean leverage, and then falling as 1 / distance."""
        edge = 1.5 * (len(self.vector) - 1) / self.freedom
        return np.sqrt(edge / np.maximum(self.leverages, edge))

    @cached_property
    def scale(self) -> float:
        """The kept rows' standard error, with crowded rows counting less."""
        return max(float(self._errors[1]), self.least_scale)

    @cached_property
    def least_scale(self) -> float:
        return max(LEAST_SCALE * float(blas.dasum(self.vector)), self._floor)

    @property
    def is_exact(self) -> bool:
        return not self._floor and self.scale == self.least_scale
