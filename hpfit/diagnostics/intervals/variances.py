"""The variance of sums of a regression's coefficients.

A sum is given by its coordinates, in which the kept rows' predictors are orthonormal. `of` gives
each sum's variance and its degrees of freedom, and `jointly` what a test of them all needs.
"""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np
from scipy import linalg

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.gram import blocks
from hpfit.diagnostics.intervals.freedom import Influence, Units

# Noise can leave a small sample's loss with no curvature in some direction. It is taken to have at
# least this share of what the weights alone would give.
LEAST_CURVATURE = 0.15
# With more leverage a row or a cluster fixes a direction alone, and its residual there is 0.
ALONE = 1 - 1e-6


class Scores(NamedTuple):
    """An estimate that solves Σ weight × residual × predictors = 0.

    `slopes` gives the derivative of each row's weight × residual, at any residuals.
    """

    residuals: Floats
    weights: Floats
    slopes: Callable[[Floats], Floats]

    def repeated(self, times: Indices) -> "Scores":
        """Where each row stands for so many copies, which have its very error."""
        return Scores(self.residuals, self.weights * times, lambda at: self.slopes(at) * times)


class Joint(NamedTuple):
    """Wald's statistic, times `factor` and over the number of sums, follows F with this freedom."""

    covariance: Floats
    freedom: float
    factor: float = 1.0


class Variances(Protocol):
    def of(self, sums: Floats) -> tuple[Floats, Floats]: ...

    def jointly(self, sums: Floats) -> Joint: ...


class OneSpread(NamedTuple):
    """Least squares under normal errors of one spread."""

    scale: float
    freedom: float

    def of(self, sums: Floats) -> tuple[Floats, Floats]:
        return self.scale**2 * squares(sums), np.full(len(sums), float(self.freedom))

    def jointly(self, sums: Floats) -> Joint:
        return Joint(self.scale**2 * sums @ sums.T, self.freedom)


class Turned(NamedTuple):
    """As `OneSpread`, for the sums times `bread`."""

    spread: OneSpread
    bread: Floats

    @classmethod
    def by_blur(cls, spread: OneSpread, blur: Floats) -> "Turned":
        """Where a part of the rows' Gram matrix is only error in the predictors."""
        return cls(spread, _bread(np.eye(len(blur)) - blur))

    def of(self, sums: Floats) -> tuple[Floats, Floats]:
        return self.spread.of(sums @ self.bread)

    def jointly(self, sums: Floats) -> Joint:
        return self.spread.jointly(sums @ self.bread)


class Sandwich:
    """Huber's (1967) variance, with Bell and McCaffrey's (2002) allowances for leverage.

    Args:
        pooled: The spread of all rows, which stands in for that of the `lone` ones. Their own
            residuals say too little, as in a level of one or two rows.
        clusters: A code for each row. Errors may be correlated among the rows of one code.
        blur: The part of the rows' Gram matrix that is only error in the predictors.
    """

    def __init__(
        self,
        rows: Floats,
        scores: Scores,
        pooled: OneSpread,
        lone: Mask,
        clusters: Indices | None = None,
        blur: Floats | None = None,
    ) -> None:
        residuals, weights = scores.residuals, scores.weights
        self._whitening = linalg.lapack.dtrtri(linalg.cholesky(_gram(rows, weights)))[0]
        rows = rows @ self._whitening
        leverages = weights * squares(rows)
        lone = lone | (leverages > ALONE)
        spare = np.where(lone, 1.0, 1 - leverages)
        # A row's pull is judged where the others put it, as a jackknife would.
        curvature = _gram(rows, np.where(lone, weights, scores.slopes(residuals / spare)))
        if blur is not None:
            curvature -= self._whitening.T @ blur @ self._whitening
        self._bread = self._whitening @ _bread(curvature)

        roots = np.sqrt(weights)
        rows *= roots[:, np.newaxis]
        self._freedom, self._unseen = pooled.freedom, rows[:0]
        if clusters is None:
            variances = np.where(lone, pooled.scale**2, np.square(residuals) / spare)
            self._meat = _gram(rows, weights * variances)
            self._influence = Influence(Units.of_rows(rows[(weights > 0) & ~lone]))
            return
        units, errors = Units.of_clusters(rows, roots * residuals, clusters)
        unseen = squares(units.rows) > ALONE
        self._unseen, units = units.rows[unseen], units.among(~unseen)
        pulls = units.totals(errors[~unseen] / np.sqrt(1 - squares(units.rows)))
        self._meat, self._influence = pulls.T @ pulls, Influence(units)
        self._freedom = min(self._freedom, max(len(pulls) - 1, 1))

    def of(self, sums: Floats) -> tuple[Floats, Floats]:
        pulls = sums @ self._bread
        variances = np.einsum("ij,ij->i", pulls @ self._meat, pulls)
        unevenness = np.clip(self._influence.of_each(pulls), 1 / self._freedom, 1.0)
        with np.errstate(divide="ignore"):  # Errors of a known spread have infinite freedom.
            freedoms = 1 / unevenness
        return np.where(self._are_seen(sums), variances, np.nan), freedoms

    def jointly(self, sums: Floats) -> Joint:
        """By Pustejovsky and Tipton's (2018) approximation by Hotelling's T²."""
        pulls, seen = sums @ self._bread, self._are_seen(sums)
        covariance = np.where(np.outer(seen, seen), pulls @ self._meat @ pulls.T, np.nan)
        count, unevenness = len(sums), self._influence.of_all(pulls)
        wishart = max(1 / unevenness, count) if unevenness > 0 else math.inf
        return Joint(covariance, min(wishart - count + 1, self._freedom), 1 - (count - 1) / wishart)

    def _are_seen(self, sums: Floats) -> Mask:
        """Whether no one cluster fixes a part of the sum alone, and so hides its error."""
        white = sums @ self._whitening
        return squares(white @ self._unseen.T) <= (1 - ALONE) * squares(white)


def squares(rows: Floats) -> Floats:
    return np.einsum("ij,ij->i", rows, rows)


def _bread(curvature: Floats) -> Floats:
    values, axes = linalg.eigh(curvature)
    return axes / np.maximum(values, LEAST_CURVATURE) @ axes.T


def _gram(rows: Floats, weights: Floats) -> Floats:
    """Unlike those of a fit, these weights may be negative."""
    return np.sum([rows[part].T * weights[part] @ rows[part] for part in blocks(len(rows))], axis=0)
