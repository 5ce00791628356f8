"""A regression's default intervals. docs/intervals.md says what they assume."""

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.problem import Problem
from hpfit.core.weighting import Weighting
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.intervals.inference import (
    Inference,
    about,
    estimable,
    finest_scale,
    t_quantile,
)
from hpfit.diagnostics.intervals.scores import level_variance, rejection_scores, smooth_scores
from hpfit.diagnostics.intervals.variances import OneSpread, Sandwich

# New rows keep a relation among the predictors if it holds to this share of the terms in it.
RELATION_TOLERANCE = 1e-9


class Refit:
    """Least squares on the kept rows, and on those of the fitted predictors that these rows fix.

    It gives the estimates, unless the method has an efficient one of its own.
    """

    def __init__(self, fit: Assessment) -> None:
        whole, weights, fitted, kept = fit.problem, fit.sample.weights, fit.columns, fit.kept
        self._whole, self._kept, self._fit = whole, kept, fit
        self._usual_weight = 1.0 if weights is None else float(np.median(weights))
        self.count = int(np.count_nonzero(kept))
        rows = whole.points if kept.all() else whole.points[kept]
        predictors = rows[:, :-1] if len(fitted) == whole.columns - 1 else rows[:, fitted]
        free, known = estimable(predictors, whole.fit_intercept)
        self._free, self._known = fitted[free], np.append(0, fitted + 1)[known]
        self._freedom = self.count - len(free) - whole.fit_intercept
        self._exists = self._freedom > 0 and len(free) > 0
        if not self._exists:
            return

        self._weighting = Weighting(self._regression_of(whole.columns - 1), weights)
        problem = self._weighting.problem
        scatter, plane = problem.scatter(kept), problem.least_squares(kept)
        self._centre, self._roots = scatter.centre[:-1], scatter.inverse_predictor_factor()
        self._plane = self._weighting.restored(plane)
        scale, self._finest = problem.residual_scale(plane, kept), finest_scale(problem, plane)
        self._scale, self._level_variance = max(scale, self._finest), 0.0
        self._variances: OneSpread | Sandwich = OneSpread(self._scale, self._freedom)
        if fit.is_ols and scale:  # As in every textbook, whatever the rounding.
            self._scale, self._finest = scale, 0.0
            self._variances = OneSpread(scale, self._freedom)
        elif scale:
            method_residuals = (
                whole.points[:, -1] - fit.result.intercept - whole.points[:, :-1] @ fit.result.coef
            )
            method_residuals *= 1.0 if weights is None else np.sqrt(weights)
            refit_residuals = -(problem.points @ plane.normal + plane.offset)
            try:
                self._variances = self._sandwich(method_residuals, refit_residuals)
            except np.linalg.LinAlgError:  # A kept row is so wild that the others have no digits.
                self._exists = False
            self._level_variance = (
                level_variance(fit.details, method_residuals) / self._usual_weight
            )

    def _sandwich(self, method_residuals: Floats, refit_residuals: Floats) -> Sandwich:
        problem = self._weighting.problem
        rows = self._orthonormal(problem.points[:, :-1], np.ones(problem.rows))
        scores = smooth_scores(self._fit.details, method_residuals)
        if scores is None or not scores.weights[self._kept].all():
            leverages = np.einsum("ij,ij->i", rows, rows)
            scores = rejection_scores(
                self._fit.offers, refit_residuals, self._kept, leverages, self._scale
            )
        return Sandwich(rows, scores, self._freedom)

    def intervals(self, level: float) -> Inference:
        figures = np.full((self._whole.columns, 4), np.nan)
        if self._exists:
            terms, units = np.append(0, self._free + 1), np.eye(len(self._free) + 1)
            method_values = np.append(self._fit.result.intercept, self._fit.result.coef)[terms]
            estimates, variances, freedoms = self._sums(units[:, 1:], units[:, 0], method_values)
            known = np.isin(terms, self._known)
            figures[terms[known]] = about(estimates, np.sqrt(variances), freedoms, level)[known]
        return Inference(figures, level, self.count)

    def reach(self, X: Floats, predicted: Floats, level: float, with_noise: bool) -> Floats:
        """Half the width of an interval about each prediction. A new row has the median weight."""
        if not self._exists:
            return np.full(len(X), np.nan)
        _, variances, freedoms = self._sums(X[:, self._free], np.ones(len(X)), predicted)
        reach = t_quantile(freedoms, level) * np.sqrt(variances)
        if with_noise:
            noise = self._scale / np.sqrt(self._usual_weight)
            reach = np.hypot(reach, t_quantile(self._freedom, level) * noise)
        return np.where(self._keeps_relations(X), reach, np.nan)

    def _sums(
        self, X: Floats, constants: Floats, method_values: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """For `X @ slopes + constants * intercept`: estimates, variances and degrees of freedom.

        The `method_values` chose the refit's rows, so their gap to it counts as error too.
        """
        sums = self._orthonormal(*self._weighting.terms(X, constants))
        variances, freedoms = self._variances.of(sums)
        variances = np.maximum(variances, OneSpread(self._finest, self._freedom).of(sums)[0])
        if self._fit.is_efficient:
            return method_values, variances + constants * self._level_variance, freedoms
        estimates = X @ self._plane.normal[:-1] + constants * self._plane.offset
        return estimates, variances + np.square(method_values - estimates), freedoms

    def _orthonormal(self, X: Floats, constants: Floats) -> Floats:
        slopes = (X - np.outer(constants, self._centre)) @ self._roots
        if not self._weighting.problem.fit_intercept:
            return slopes
        return np.column_stack([slopes, constants / np.sqrt(self.count)])

    def _keeps_relations(self, X: Floats) -> Mask:
        """Whether the predictors that were not fitted follow the others as in the kept rows."""
        keeps = np.ones(len(X), dtype=bool)
        for column in np.setdiff1d(np.arange(X.shape[1]), self._free):
            problem = self._regression_of(column)
            plane, related = problem.least_squares(self._kept), X[:, [*self._free, column]]
            terms = (
                np.abs(related) @ np.abs(plane.normal) + problem.magnitudes(plane)[self._kept].max()
            )
            keeps &= np.abs(plane.offset + related @ plane.normal) <= RELATION_TOLERANCE * terms
        return keeps

    def _regression_of(self, column: int) -> Problem:
        whole = self._whole
        if len(self._free) == whole.columns - 1:
            return whole
        return Problem(whole.points.take([*self._free, column], axis=1), True, whole.fit_intercept)
