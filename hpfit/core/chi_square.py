"""The hyperplane of least χ², where each row's residual is divided by its own standard deviation.

That deviation depends on the hyperplane, so this is no weighted regression. In two columns it is
York's (1966) fit, and in any number that of orthogonal distance regression.
"""

import math
from copy import copy
from typing import NamedTuple

import numpy as np
from scipy import linalg
from scipy.special import chdtri

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.design import centre_and_scales
from hpfit.core.gram import blocks, cholesky
from hpfit.core.problem import ROUNDING, Hyperplane, Problem
from hpfit.core.stated import StatedErrors

SAMPLE_ROWS = 5000
MOST_STEPS = 100
# A Newton step of this squared length, in standard errors, leaves an error of far less.
SETTLED = 1e-7
# No residual has a smaller variance, in standardised units: the data have no more digits.
LEAST_VARIANCE = 1e-26
# The chance that rows with only their stated errors seem to have more. It is above the usual 5%,
# since to miss a scatter makes intervals too narrow, and to see one only widens them.
FALSE_SCATTER = 0.1


class Solution(NamedTuple):
    """Residuals are `vector @ table`. `excess` is the square of the scatter or of the factor."""

    vector: Floats
    excess: float


class ChiSquare:
    """`table` has a row of ones if there is an intercept, then one for each standardised column.

    `_stated` has their variances, and `_covariances` a row for each of the correlated `_pairs`.
    """

    def __init__(self, problem: Problem, errors: StatedErrors) -> None:
        problem.require_predictor()
        self._ones, self._regression = int(problem.fit_intercept), problem.regression
        self.kind = errors.excess
        sample = problem.points[:: -(-problem.rows // SAMPLE_ROWS)]
        self._centre, self._scales = centre_and_scales(sample, problem.fit_intercept)
        shape = self._ones + problem.columns, problem.rows
        self.table, self._stated = np.empty(shape), np.zeros(shape)
        self.table[: self._ones] = 1.0
        for part in blocks(problem.rows):
            self.table[self._ones :, part] = (
                (problem.points[part] - self._centre) / self._scales
            ).T
            self._stated[self._ones :, part] = np.square(errors.deviations[part] / self._scales).T
        self._pairs = [(self._ones + a, self._ones + b) for a, b, _ in errors.correlations]
        self._covariances = np.empty((len(self._pairs), problem.rows))
        for at, (a, b, values) in enumerate(errors.correlations):
            self._covariances[at] = values * (errors.deviations[:, a] / self._scales[a])
            self._covariances[at] *= errors.deviations[:, b] / self._scales[b]
        scattered = errors.scattered(problem.regression) * (self.kind == "scatter")
        self._scattered = np.append(np.zeros(self._ones), np.square(scattered / self._scales))

    @property
    def rows(self) -> int:
        return self.table.shape[1]

    @property
    def parameters(self) -> int:
        return len(self.table) - 1

    def among(self, rows: Indices | Mask | slice) -> "ChiSquare":
        part = copy(self)
        part.table, part._stated = self.table[:, rows], self._stated[:, rows]
        part._covariances = self._covariances[:, rows] if self._pairs else self._covariances
        return part

    def vector_of(self, plane: Hyperplane) -> Floats:
        offset = [plane.offset + self._centre @ plane.normal] * self._ones
        return _unit(np.append(offset, plane.normal * self._scales))

    def unit(self, vector: Floats) -> float:
        """What to divide residuals by, to get those of the response or distances."""
        normal = vector[self._ones :] / self._scales
        return -float(normal[-1]) if self._regression else float(linalg.norm(normal))

    def hyperplane(self, vector: Floats) -> Hyperplane:
        vector = vector / self.unit(vector)
        normal = vector[self._ones :] / self._scales
        if self._regression:
            normal[-1] = -1.0
        return Hyperplane(normal, float(vector[0] - self._centre @ normal) if self._ones else 0.0)

    def stated_variances(self, vector: Floats, rows: slice = slice(None)) -> Floats:
        """Of each row's residual."""
        variances = np.square(vector) @ self._stated[:, rows]
        if self._pairs:
            products = np.array([2 * vector[a] * vector[b] for a, b in self._pairs])
            whole = variances + products @ self._covariances[:, rows]
            variances = np.maximum(whole, ROUNDING * variances)  # At ±1 the terms may cancel.
        return variances + LEAST_VARIANCE

    def _summed(self, weights: Floats, rows: slice = slice(None)) -> Floats:
        """The weighted sum of the rows' stated covariance matrices."""
        total = np.diag(self._stated[:, rows] @ weights)
        for (a, b), covariances in zip(self._pairs, self._covariances, strict=True):
            total[a, b] = total[b, a] = covariances[rows] @ weights
        return total

    def variances(self, solution: Solution) -> Floats:
        vector, excess = solution
        stated = self.stated_variances(vector)
        if self.kind == "factor":
            return stated * excess + LEAST_VARIANCE
        return stated + excess * (np.square(vector) @ self._scattered)

    def first_guess(self) -> Floats:
        """The exact answer if every row's errors were in the proportions of the average."""
        part = self.among(slice(None, None, -(-self.rows // SAMPLE_ROWS)))
        weights = np.ones(part.rows)
        for _ in range(3):
            gram = cholesky(part.table * weights @ part.table.T, part.rows)
            whitening = linalg.lapack.dtrtri(gram)[0]
            errors = whitening.T @ part._summed(weights) @ whitening
            vector = _unit(whitening @ linalg.eigh(errors)[1][:, -1])
            variances = part.variances(Solution(vector, part.excess_at(vector, part.freedom)))
            weights = variances.min() / variances
            weights /= weights.mean()
        return vector

    @property
    def freedom(self) -> int:
        return max(self.rows - self.parameters, 1)

    def solved(self, vector: Floats, target: float) -> Solution:
        """From a start, with the excess that brings χ² down to a target (Paule and Mandel 1982)."""
        excess = 0.0
        if self.rows > 4 * SAMPLE_ROWS:
            part = self.among(np.arange(0, self.rows, self.rows // SAMPLE_ROWS))
            vector, excess = part.solved(vector, target * part.freedom / self.freedom)
        for _ in range(MOST_STEPS):
            excess = self.excess_at(vector, target, excess)
            vector, length = self._stepped(vector, excess)
            if length <= SETTLED:
                break
        return Solution(vector, self.excess_at(vector, target, excess))

    def excess_at(self, vector: Floats, target: float, guess: float = 0.0) -> float:
        if self.kind == "none":
            return 0.0
        squares, stated = np.square(vector @ self.table), self.stated_variances(vector)
        if self.kind == "factor":
            return float((squares / stated).sum()) / target
        if not (share := float(np.square(vector) @ self._scattered)):
            return 0.0
        return _added_variance(squares, stated, target, guess * share) / share

    def leverages(self, solution: Solution, kept: Mask) -> Floats:
        """The variance of each row's fitted value over its own. Infinite if nothing fixes it."""
        free = np.delete(self.table, self._pivot(solution.vector), axis=0)
        weights = 1 / self.variances(solution)
        values, axes = linalg.eigh(free[:, kept] * weights[kept] @ free[:, kept].T)
        fixed = values > 1e-12 * values[-1]
        along = np.square(axes.T @ free)
        unfixed = along[~fixed].sum(axis=0) > 1e-8 * along.sum(axis=0)
        return np.where(unfixed, np.inf, 1 / values[fixed] @ along[fixed] * weights)

    def _pivot(self, vector: Floats) -> int:
        """χ² ignores the vector's length, so its largest slope is held."""
        return self._ones + int(np.argmax(np.abs(vector[self._ones :])))

    def _stepped(self, vector: Floats, excess: float) -> tuple[Floats, float]:
        """One Newton step, shortened until χ² falls, and its squared length in standard errors."""
        added = excess * self._scattered
        total, gradient, outer, bend = self._derivatives(vector, added)
        free = np.delete(np.arange(len(vector)), self._pivot(vector))
        outer, gradient = outer[np.ix_(free, free)], gradient[free]
        factor, failed = linalg.lapack.dpotrf(outer - bend[np.ix_(free, free)])
        if failed:  # Far from the least χ², or in a direction that the rows do not fix.
            factor = cholesky(outer / outer.diagonal().mean(), 0) * outer.diagonal().mean() ** 0.5
        step = np.zeros(len(vector))
        step[free] = -linalg.cho_solve((factor, False), gradient, check_finite=False)
        fall = -float(step[free] @ gradient)
        length = fall * self.freedom / total if total else 0.0
        for _ in range(40):
            if (length < 1 and not failed) or self._total(vector + step, added) < total:
                return _unit(vector + step), length
            step /= 2
        return vector, 0.0

    def _total(self, vector: Floats, added: Floats) -> float:
        variances = self.stated_variances(vector) + np.square(vector) @ added
        return float((np.square(vector @ self.table) / variances).sum())

    def _derivatives(self, vector: Floats, added: Floats) -> tuple[float, Floats, Floats, Floats]:
        """χ², half its gradient, and half its Hessian as a Gram matrix less a bend."""
        size, extra = len(vector), np.square(vector) @ added
        total, gradient, (outer, bend) = 0.0, np.zeros(size), np.zeros((2, size, size))
        for part in blocks(self.rows):
            table, cells = self.table[:, part], self._stated[:, part] + added[:, np.newaxis]
            weights = 1 / (self.stated_variances(vector, part) + extra)
            residuals = vector @ table
            pulls = residuals * weights
            total += float(residuals @ pulls)
            gradient += table @ pulls
            bend += self._summed(np.square(pulls), part) + np.diag(added * (pulls @ pulls))
            cells *= vector[:, np.newaxis]
            for (a, b), covariances in zip(self._pairs, self._covariances[:, part], strict=True):
                cells[a] += covariances * vector[b]
                cells[b] += covariances * vector[a]
            cells *= -2 * pulls
            cells += table
            outer += cells * weights @ cells.T
        return total, gradient - bend @ vector, outer, bend


def errors_suffice(chi_square: float, freedom: int) -> bool:
    return bool(chi_square <= chdtri(freedom, FALSE_SCATTER))


def _unit(vector: Floats) -> Floats:
    return vector / np.abs(vector).max()


def _added_variance(squares: Floats, stated: Floats, target: float, added: float) -> float:
    """Newton's method on 1 / χ², which is concave and nearly straight in the added variance."""
    for _ in range(MOST_STEPS):
        weights = 1 / (stated + added)
        terms = squares * weights
        total, fall = float(terms.sum()), float(terms @ weights)
        if not fall:  # χ² is 0, or so small that its slope underflows.
            return 0.0
        before, added = added, max(added + total * (total / target - 1) / fall, 0.0)
        if math.isclose(added, before, rel_tol=1e-5):
            break
    return float(added)
