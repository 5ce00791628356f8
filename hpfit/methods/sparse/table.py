"""A regression in standard units, and its fits to some rows: shrunk, or pruned and refitted."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.order import MAD_TO_SD, medians_in_place
from hpfit.core.problem import OUTLIER_SCALES, ROUNDING, Hyperplane, Problem
from hpfit.methods.sparse.kernels import descend, prune

# In the search a predictor counts as at most so many scales out, so that no one cell is all of it.
FARTHEST = 20.0
# No square of a standard value overflows, nor a sum of such squares' squares.
REMOTE = 1e50
# A residual below this many of the response's scales is the solver's own error.
EXACT = 1e-6
# So many more columns than it has are offered to a refit at once.
ENTRANTS = 8
LEAST_SAVING = 1e-9
# Times the number of columns, which is the sum of their variances.
RIDGE_PATH = np.geomspace(10, 1e-9, 41)
# An unusual row is allowed at most so many times the usual error, or bad leverage would pass.
WIDEST = 3.0


class Model(NamedTuple):
    """In standard units, with the residuals of all rows, each times the root of its weight."""

    slopes: Floats
    intercept: float
    residuals: Floats


class Weights(NamedTuple):
    """Each row's precision, with a median of 1, and how often the row was given."""

    precisions: Floats
    repeats: Floats


class Refit(NamedTuple):
    """Least squares on some terms, with its extended BIC (Chen and Chen 2008) for each row."""

    cost: float
    model: Model


@dataclass(frozen=True, eq=False)
class Table:
    """`values` has a row for each predictor and then the response, less `centre`, over `scales`."""

    problem: Problem
    given: Weights
    values: Floats
    centre: Floats
    scales: Floats

    @classmethod
    def by_medians(cls, problem: Problem, weights: Weights) -> Self:
        """For the search. A mostly tied column, such as a dummy, is scaled by all of its rows."""
        values = problem.points.T.copy()
        centre = medians_in_place(values.copy()) * problem.fit_intercept
        values -= centre[:, np.newaxis]
        sizes = np.abs(values)
        # A median's own scale is noisy, and a lasso would favour the columns that it enlarged.
        reach = OUTLIER_SCALES * MAD_TO_SD * medians_in_place(sizes)
        reach[reach <= OUTLIER_SCALES * ROUNDING * np.abs(centre)] = np.inf
        is_near = sizes <= reach[:, np.newaxis]
        sizes *= is_near
        scales = _root_sums(sizes, np.ones(problem.rows)) / np.sqrt(is_near.sum(axis=1))
        table = cls._scaled(problem, weights, values, centre, scales)
        np.clip(table.columns, -FARTHEST, FARTHEST, out=table.columns)
        return table

    @classmethod
    def by_means(cls, problem: Problem, weights: Weights, kept: Mask) -> Self:
        """On the kept rows, each column has a mean of 0 and a mean square of 1."""
        values, shares = problem.points.T.copy(), (weights.precisions * weights.repeats)[kept]
        shares /= shares.sum()
        centre = values[:, kept] @ shares * problem.fit_intercept
        values -= centre[:, np.newaxis]
        scales = _root_sums(np.abs(values[:, kept]), shares)
        return cls._scaled(problem, weights, values, centre, scales)

    @classmethod
    def _scaled(
        cls, problem: Problem, weights: Weights, values: Floats, centre: Floats, scales: Floats
    ) -> Self:
        is_constant = scales <= ROUNDING * np.abs(centre)
        values[:-1][is_constant[:-1]] = 0.0
        values[-1, np.abs(values[-1]) <= ROUNDING * abs(centre[-1])] = 0.0
        scales[is_constant] = np.abs(centre[is_constant]) + (centre[is_constant] == 0)
        with np.errstate(over="ignore"):
            values /= scales[:, np.newaxis]
        return cls(problem, weights, np.clip(values, -REMOTE, REMOTE, out=values), centre, scales)

    @property
    def columns(self) -> Floats:
        return self.values[:-1]

    @property
    def y(self) -> Floats:
        return self.values[-1]

    @property
    def centred(self) -> bool:
        return self.problem.fit_intercept

    @property
    def unit(self) -> float:
        return float(self.scales[-1])

    @property
    def step(self) -> float:
        """A smaller residual may be rounding."""
        return max(self.problem.finest_step / self.unit, EXACT)

    @cached_property
    def roots(self) -> Floats:
        return np.sqrt(self.given.precisions)

    @cached_property
    def weights(self) -> Floats:
        return self.given.precisions * self.given.repeats

    def hyperplane(self, model: Model) -> Hyperplane:
        normal = np.append(model.slopes, -1.0) * self.unit / self.scales
        normal[-1] = -1.0
        return Hyperplane(normal, model.intercept * self.unit - normal @ self.centre)

    def shares(self, rows: Mask) -> Floats:
        weights = self.weights * rows
        return weights / weights.sum()

    def objective(self, rows: Mask, model: Model, penalty: float, l1_ratio: float) -> float:
        loss = self.shares(rows)[rows] @ np.square(model.residuals / self.roots)[rows] / 2
        lasso, ridge = np.abs(model.slopes).sum(), model.slopes @ model.slopes / 2
        return float(loss + penalty * (l1_ratio * lasso + (1 - l1_ratio) * ridge))

    def mean(self, rows: Mask) -> Model:
        """The fit that has no term."""
        intercept = float(self.shares(rows) @ self.y) * self.centred
        return Model(np.zeros(len(self.columns)), intercept, (self.y - intercept) * self.roots)

    def _pulls(self, rows: Mask, model: Model) -> Floats:
        return np.abs(self.columns @ (model.residuals * self.shares(rows) / self.roots))

    def largest_penalty(self, rows: Mask) -> float:
        """From this on, a lasso has no term. It is never 0."""
        return max(float(self._pulls(rows, self.mean(rows)).max()), EXACT)

    def elastic_net(self, rows: Mask, penalty: float, l1_ratio: float, start: Model) -> Model:
        slopes, lasso, ridge = start.slopes.copy(), penalty * l1_ratio, penalty * (1 - l1_ratio)
        intercept, residuals = descend(
            self.columns, self.y, self.shares(rows), self.centred, lasso, ridge, slopes
        )
        return Model(slopes, intercept, residuals * self.roots)

    def pruned(self, rows: Mask, model: Model) -> Refit:
        """From the model's largest terms, of which at most one to two rows are looked at."""
        terms, most = np.flatnonzero(model.slopes), np.count_nonzero(rows) // 2
        return self._refit(rows, terms[np.argsort(-np.abs(model.slopes[terms]))[:most]])

    def exchanged(self, rows: Mask, model: Model) -> Refit:
        """From its terms and the columns nearest to its residuals (Dai and Milenkovic 2009)."""
        own, most = np.flatnonzero(model.slopes), int(np.count_nonzero(rows)) // 2
        if (room := min(len(own) + ENTRANTS, most - len(own), len(self.columns))) < 1:
            return self.pruned(rows, model)
        entrants = np.argpartition(-self._pulls(rows, model), room - 1)[:room]
        return self._refit(rows, np.append(own, entrants[model.slopes[entrants] == 0]))

    def settled(self, rows: Mask, refit: Refit) -> Model:
        while (other := self.exchanged(rows, refit.model)).cost < refit.cost - LEAST_SAVING:
            refit = other
        return refit.model

    def _refit(self, rows: Mask, terms: Indices) -> Refit:
        charge = math.log(np.count_nonzero(rows)) + 2 * math.log(len(self.columns))
        cost, own, intercept = prune(
            self.columns, self.y, self.shares(rows), self.centred, terms, charge
        )
        slopes = np.zeros(len(self.columns))
        slopes[terms] = own
        residuals = (self.y - intercept - own @ self.columns[terms]) * self.roots
        return Refit(cost, Model(slopes, intercept, residuals))

    @property
    def ridge_penalties(self) -> Floats:
        return len(self.columns) * RIDGE_PATH

    @cached_property
    def _compressed(self) -> Floats:
        """At most as many columns as rows, with the same inner products between the rows."""
        if len(self.columns) <= len(self.y):
            return self.columns.T
        return np.transpose(np.linalg.qr(self.columns, mode="r"))

    def ridge(self, rows: Mask) -> "Ridge":
        return Ridge(self, self._compressed, rows)


class Ridge:
    """The ridge fits to some rows. One decomposition serves every penalty."""

    def __init__(self, table: Table, X: Floats, rows: Mask) -> None:
        self._table, self._rows, self._mean = table, rows, table.mean(rows)
        self._shares = shares = table.shares(rows)
        X = X - shares @ X * table.centred
        block = X[rows] * np.sqrt(shares[rows, np.newaxis])
        variances, axes = np.linalg.eigh(block.T @ block)
        is_real = variances > ROUNDING * max(variances[-1], 1.0)
        self._variances, self._scores = variances[is_real], X @ axes[:, is_real]
        self._lengths = np.square(X).sum(axis=1)
        self._pulls = (shares * (table.y - self._mean.intercept)) @ self._scores

    def residuals(self, penalties: Floats) -> Floats:
        """A row for each penalty."""
        fitted = self._pulls / np.add.outer(penalties, self._variances) @ self._scores.T
        return self._mean.residuals - fitted * self._table.roots

    def held_out(self, penalties: Floats) -> Floats:
        """Each row's from the fit to the others, since a small ridge passes through them all."""
        squares, residuals = np.square(self._scores[self._rows]), self.residuals(penalties)
        spreads = (1 / np.add.outer(penalties, self._variances)) @ squares.T + self._table.centred
        residuals[:, self._rows] /= np.maximum(1 - spreads * self._shares[self._rows], ROUNDING)
        return residuals

    def spreads(self, penalty: float) -> Floats:
        """Each held-out residual's against the usual one, taking the penalty for a prior."""
        squares, rows, weights = np.square(self._scores), self._rows, self._table.weights
        unseen = np.maximum(self._lengths - squares.sum(axis=1), 0) * ~rows / penalty
        seen = squares @ (1 / (penalty + self._variances)) + self._table.centred
        leverages = (seen + unseen) * weights / weights[rows].sum()
        variances = np.where(rows, 1 / np.maximum(1 - leverages, ROUNDING), 1 + leverages)
        return np.clip(np.sqrt(variances / np.median(variances)), 1, WIDEST)

    def model(self, penalty: float) -> Model:
        table, shares = self._table, self._shares
        along = self._pulls / (penalty + self._variances) / self._variances
        duals = shares * (self._scores @ along)
        slopes = table.columns @ (duals - shares * duals.sum() * table.centred)
        fitted = slopes @ table.columns
        intercept = float(shares @ (table.y - fitted)) * table.centred
        return Model(slopes, intercept, (table.y - intercept - fitted) * table.roots)


def _root_sums(sizes: Floats, shares: Floats) -> Floats:
    """Of each row's squares, safe from overflow and underflow. It overwrites them."""
    units = np.maximum(sizes.max(axis=1), np.finfo(float).tiny)
    sizes /= units[:, np.newaxis]
    return units * np.sqrt(np.square(sizes, out=sizes) @ shares)
