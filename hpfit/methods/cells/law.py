"""The mean and covariance of a table in which some cells are hidden, and what they say of those.

The formulas are those of a normal law. For any other they give the best linear predictions, whose
errors are uncorrelated with the cells that are seen, and that is all that a regression needs.
"""

from collections.abc import Iterator
from typing import NamedTuple, cast

import numpy as np

from hpfit.answer import Moments
from hpfit.core.arrays import Floats, Indices, Mask

# Of a column's variance. No column is taken to be better determined by the others than this.
LEAST_UNEXPLAINED = 1e-10
# The most entries of the small matrices that are held at once.
BATCH_ENTRIES = 1 << 20


class Filled(NamedTuple):
    """A table with the expected value in each hidden cell.

    Attributes:
        blocks: Rows that hide equally many cells, those cells' columns, and their covariances.
    """

    values: Floats
    blocks: list[tuple[Indices, Indices, Floats]]

    def variances(self) -> Floats:
        """Of each cell's error, which is 0 where it is seen."""
        found = np.zeros(self.values.shape)
        for rows, columns, covariances in self.blocks:
            found[rows[:, np.newaxis], columns] = covariances.diagonal(axis1=1, axis2=2)
        return found

    def covariances_with(self, slopes: Floats) -> Floats:
        """Of each cell's error with that of its row's `values @ slopes`."""
        found = np.zeros(self.values.shape)
        for rows, columns, covariances in self.blocks:
            shared = np.einsum("ijk,ik->ij", covariances, slopes[columns])
            found[rows[:, np.newaxis], columns] = shared
        return found

    def variances_along(self, slopes: Floats) -> Floats:
        return self.covariances_with(slopes) @ slopes


class Law(NamedTuple):
    mean: Floats
    covariance: Floats

    @property
    def precision(self) -> Floats:
        units = np.outer(spreads := np.sqrt(self.covariance.diagonal()), spreads)
        return np.linalg.inv(self.covariance / units) / units

    def filled(self, table: Floats, hidden: Mask) -> Filled:
        precision, centred, blocks = self.precision, np.where(hidden, 0.0, table - self.mean), []
        pulls = centred @ precision
        for rows, columns in _by_count(hidden):
            parts = precision[columns[:, :, np.newaxis], columns[:, np.newaxis]]
            covariances = cast(Floats, 1 / parts if parts.shape[1] == 1 else np.linalg.inv(parts))
            cells = rows[:, np.newaxis], columns
            centred[cells] = -np.einsum("ijk,ik->ij", covariances, pulls[cells])
            blocks.append((rows, columns, covariances))
        return Filled(np.where(hidden, centred + self.mean, table), blocks)


class Model(NamedTuple):
    """A law of the predictors, and the response's regression on them. `noise` is a variance."""

    law: Law
    slopes: Floats
    intercept: float
    noise: float

    @classmethod
    def first(cls, table: Floats, hidden: Mask) -> "Model":
        """With each hidden cell at its column's mean, and as uncertain as the column is wide."""
        gaps = np.count_nonzero(hidden, axis=0)
        seen = np.maximum(len(table) - gaps, 1)
        mean = np.where(hidden, 0.0, table).sum(axis=0) / seen
        centred = np.where(hidden, 0.0, table - mean)
        products = centred.T @ centred
        products += np.diag(products.diagonal() * gaps / seen)
        return cls._of(mean, products, len(table), np.zeros(len(mean) - 1))

    def refined(self, table: Floats, hidden: Mask) -> "Model":
        """One step of EM (Dempster, Laird and Rubin 1977). The last column is the response."""
        (values, blocks), (rows, width) = self._joint().filled(table, hidden), table.shape
        mean = values.sum(axis=0) / rows
        values -= mean
        products = values.T @ values
        for _, columns, covariances in blocks:
            places = width * columns[:, :, np.newaxis] + columns[:, np.newaxis]
            sums = np.bincount(places.ravel(), covariances.ravel(), width**2)
            products += sums.reshape(width, width)
        # The noise regains the degrees of freedom that the slopes took.
        products[-1, -1] += min(width, rows / 2) * self.noise
        return self._of(mean, products, rows, self.slopes)

    @classmethod
    def _of(cls, mean: Floats, products: Floats, rows: int, slopes: Floats) -> "Model":
        """A prior of independent predictors keeps few rows from seeming to determine one.

        It is worth under a row from three rows a column on. It leaves the slopes where they were,
        so that it slows them and does not shrink them.
        """
        sizes = np.where(products.diagonal() > 0, products.diagonal(), rows)
        prior = sizes[:-1] * max((len(slopes) / rows) ** 4, LEAST_UNEXPLAINED)
        among, with_response = products[:-1, :-1] + np.diag(prior), products[-1, :-1]
        law = Law(mean[:-1], among / rows)
        slopes = law.precision @ (with_response + prior * slopes) / rows
        left = products[-1, -1] - slopes @ (2 * with_response - products[:-1, :-1] @ slopes)
        noise = max(left, LEAST_UNEXPLAINED * sizes[-1]) / rows
        return cls(law, slopes, mean[-1] - slopes @ mean[:-1], noise)

    def _joint(self) -> Law:
        (mean, among), slopes = self.law, self.slopes
        covariance = np.empty((len(slopes) + 1,) * 2)
        covariance[:-1, :-1] = among
        covariance[-1, :-1] = covariance[:-1, -1] = shared = among @ slopes
        covariance[-1, -1] = shared @ slopes * (1 + LEAST_UNEXPLAINED) + self.noise
        return Law(np.append(mean, self.intercept + mean @ slopes), covariance)

    def errors(self, X: Floats, y: Floats) -> Floats:
        return y - self.intercept - X @ self.slopes


def filled_in(X: Floats, moments: Moments, fitted: Indices, coef: Floats) -> tuple[Floats, Floats]:
    """New rows with their gaps filled, and the variance that this adds to each prediction.

    `moments` are those of the `fitted` columns. A row that lacks all of those still does.
    """
    gaps, X = np.isnan(X[:, fitted]), np.nan_to_num(X)
    filled = Law(*moments).filled(X[:, fitted], gaps)
    X[:, fitted] = np.where(gaps.all(axis=1, keepdims=True), np.nan, filled.values)
    return X, filled.variances_along(coef[fitted])


def _by_count(hidden: Mask) -> Iterator[tuple[Indices, Indices]]:
    counts = np.count_nonzero(hidden, axis=1)
    for count in (np.flatnonzero(np.bincount(counts)[1:]) + 1).tolist():
        rows, batch = np.flatnonzero(counts == count), max(BATCH_ENTRIES // count**2, 1)
        for first in range(0, len(rows), batch):
            some = rows[first : first + batch]
            yield some, hidden[some].nonzero()[1].reshape(-1, count)
