"""Intervals from least squares on the kept rows, as if chosen without seeing their errors."""

import math

import numpy as np
from scipy.special import fdtri

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.problem import Problem
from hpfit.diagnostics.inference import Inference, about, estimable, t_quantile, within_unit_length
from hpfit.inputs.collinearity import dependencies

# New rows keep a relation among the predictors if it holds to this share of the terms in it.
RELATION_TOLERANCE = 1e-9


class Refit:
    """OLS on the kept rows, and on those of the `fitted` predictors that these rows fix."""

    def __init__(self, whole: Problem, fitted: Indices, kept: Mask) -> None:
        self._whole, self._kept = whole, kept
        self.count = int(np.count_nonzero(kept))
        rows = whole.points if kept.all() else whole.points[kept]
        predictors = rows[:, :-1] if len(fitted) == whole.columns - 1 else rows[:, fitted]
        free, known = estimable(predictors, whole.fit_intercept)
        self._free, self._known = fitted[free], np.append(0, fitted + 1)[known]
        self._freedom = self.count - len(free) - whole.fit_intercept
        self._exists = self._freedom > 0 and len(free) > 0
        if self._exists:
            problem = self._regression_of(whole.columns - 1)
            scatter, plane = problem.scatter(kept), problem.least_squares(kept)
            self._centre, self._roots = scatter.centre[:-1], scatter.inverse_predictor_factor()
            self._slopes, self._offset = plane.normal[:-1], plane.offset
            self._scale = problem.residual_scale(plane, kept)

    def intervals(self, level: float) -> Inference:
        figures = np.full((self._whole.columns, 4), np.nan)
        if self._exists:
            at_origin = self._leverages(np.zeros((1, len(self._free))))
            errors = self._scale * np.sqrt(np.append(at_origin, np.square(self._roots).sum(axis=1)))
            own = about(np.append(self._offset, self._slopes), errors, self._freedom, level)
            terms = np.append(0, self._free + 1)
            known = np.isin(terms, self._known)
            figures[terms[known]] = own[known]
        return Inference(figures, level, self.count)

    def reach(self, X: Floats, predicted: Floats, level: float, with_noise: bool) -> Floats:
        """Half the width of an interval about each prediction.

        A method's own prediction errs by the refit's error and by its gap to the refit. The two are
        uncorrelated where least squares is efficient, so their squares add.
        """
        if not self._exists:
            return np.full(len(X), np.nan)
        own = X[:, self._free]
        errors = self._scale * np.sqrt(self._leverages(own) + with_noise)
        errors = np.hypot(errors, predicted - self._offset - own @ self._slopes)
        return np.where(self._keeps_relations(X), t_quantile(self._freedom, level) * errors, np.nan)

    def _leverages(self, X: Floats) -> Floats:
        spread = np.square((X - self._centre) @ self._roots).sum(axis=1)
        return spread + self._whole.fit_intercept / self.count

    def _keeps_relations(self, X: Floats) -> Mask:
        """Whether the predictors that were not fitted follow the others as in the kept rows."""
        keeps = np.ones(len(X), dtype=bool)
        for column in np.setdiff1d(np.arange(X.shape[1]), self._free):
            problem = self._regression_of(column)
            plane, own = problem.least_squares(self._kept), X[:, [*self._free, column]]
            terms = np.abs(own) @ np.abs(plane.normal) + problem.magnitudes(plane)[self._kept].max()
            keeps &= np.abs(plane.offset + own @ plane.normal) <= RELATION_TOLERANCE * terms
        return keeps

    def _regression_of(self, column: int) -> Problem:
        whole = self._whole
        if len(self._free) == whole.columns - 1:
            return whole
        return Problem(whole.points.take([*self._free, column], axis=1), True, whole.fit_intercept)


def general_intervals(problem: Problem, kept: Mask, towards: Floats, level: float) -> Inference:
    """For the hyperplane of least squared distance, with its normal on the side of `towards`.

    To first order the normal tilts along each other principal axis independently, with variance
    s²λ/(λ − λ₀)². Here λ and λ₀ are the sums of squares along that axis and along the normal.
    """
    rows, count = problem.points[kept], int(np.count_nonzero(kept))
    freedom = count - problem.parameters
    unknown = Inference(np.full((problem.columns + 1, 4), np.nan), level, count, angle=math.nan)
    if freedom <= 0 or len(dependencies(rows, problem.fit_intercept)) > 1:
        return unknown
    scatter, plane = problem.scatter(kept), problem.least_squares(kept)
    axes, scale = scatter.principal_axes[1:], problem.residual_scale(plane, kept)
    rows -= scatter.centre
    spreads = np.linalg.norm(rows @ axes.T, axis=0)
    least = scale * math.sqrt(freedom)
    if not (spreads > least).all():
        return unknown
    tilts = np.square(scale / spreads / (1 - np.square(least / spreads)))

    estimates = np.append(plane.offset, plane.normal) * math.copysign(1, plane.normal @ towards)
    at_origin = tilts @ np.square(axes @ scatter.centre) + problem.fit_intercept * scale**2 / count
    # Any tilt shortens the normal along itself, which is all that an entry near ±1 feels.
    entries = tilts @ np.square(axes) + np.square(plane.normal) * (tilts @ tilts) / 2
    figures = about(estimates + 0.0, np.sqrt(np.append(at_origin, entries)), freedom, level)
    angle = _angle(tilts, freedom, level)
    return Inference(within_unit_length(figures, angle), level, count, angle=angle)


def _angle(tilts: Floats, freedom: int, level: float) -> float:
    """The squared tilt is a weighted sum of χ²s, here matched to one in mean and variance."""
    if not tilts.any():
        return 0.0
    directions = 1 / np.square(tilts / tilts.sum()).sum()
    sine = math.sqrt(tilts.sum() * fdtri(directions, freedom, level))
    return math.degrees(math.asin(min(sine, 1.0)))
