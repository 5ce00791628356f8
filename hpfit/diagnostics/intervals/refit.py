"""What a regression's default intervals and tests rest on. See docs/fit/intervals.md.

A sum of coefficients is a row: the intercept's factor, and then each predictor's.
"""

import math
from functools import cached_property

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.order import median
from hpfit.core.problem import Problem
from hpfit.core.weighting import Weighting
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.intervals.filling import covariance_from_filling
from hpfit.diagnostics.intervals.inference import (
    Estimates,
    Inference,
    Memory,
    Noise,
    about,
    finest_scale,
)
from hpfit.diagnostics.intervals.noise import normal_noise, observed_noise
from hpfit.diagnostics.intervals.scores import (
    level_variance,
    rejection_scores,
    smooth_scores,
)
from hpfit.diagnostics.intervals.series import FEWEST_SPARE_ROWS, Series
from hpfit.diagnostics.intervals.variances import (
    Joint,
    OneSpread,
    Sandwich,
    Turned,
    Variances,
    squares,
)
from hpfit.errors import InputError
from hpfit.inputs.order import Order

# From this leverage on, a row's residual is more the other rows' error than its own.
LONE = 0.499


class Refit:
    """Least squares on the kept rows, and on those of the fitted predictors that these rows fix.

    It gives the estimates, unless the method has an efficient one or a regression quantile.

    Args:
        clusters: A code for each row, if errors may be correlated among the rows of one code.
        blur: The part of the kept predictors' weighted Gram matrix that is only their errors.
        known: The law of the errors, if that is not to be estimated.
        trusted: The residuals bear that law out, so independent rows need no sandwich.
    """

    def __init__(
        self,
        fit: Assessment,
        clusters: Indices | None = None,
        blur: Floats | None = None,
        known: OneSpread | None = None,
        trusted: bool = False,
    ) -> None:
        whole, weights, kept = fit.problem, fit.weights, fit.counted
        self._fit, self._free = fit, fit.estimable.free
        self._terms = np.append(fit.result.intercept, fit.result.coef)
        self.count, self._clusters = int(np.count_nonzero(kept)), clusters
        freedom = self.count - len(self._free) - whole.fit_intercept
        self._spread = OneSpread(math.nan, max(freedom, 1))
        self._memory: Memory | None = None
        self._hidden_by_memory = 1.0
        self._variances: Variances | None = None
        self._untied: Floats | None = None
        if (freedom <= 0 and known is None) or not len(self._free):
            return

        if len(self._free) < whole.columns - 1:
            whole = Problem(whole.points.take([*self._free, -1], axis=1), True, whole.fit_intercept)
        self._weighting = Weighting(whole, weights)
        problem = self._weighting.problem
        scatter, plane = problem.scatter(kept), problem.least_squares(kept)
        self._centre, self._roots = scatter.centre[:-1], scatter.inverse_predictor_factor()
        self._plane = self._weighting.restored(plane)
        scale, finest = problem.residual_scale(plane, kept), finest_scale(problem, plane)
        if (fit.is_ols and scale) or known:  # As in every textbook, whatever the rounding.
            finest = 0.0
        self._finest, self._level_variance = OneSpread(finest, freedom), 0.0
        self._floors: list[Variances] = [self._finest]
        self._variances = self._spread = known or OneSpread(max(scale, finest), freedom)
        if fit.details.quantile:
            self._take_as_quantile()
            return
        if blur is not None:
            slopes = self._coordinates(np.eye(len(self._terms))[1:])
            blur = slopes.T @ blur @ slopes
            if trusted and clusters is None:
                self._variances = Turned.by_blur(self._spread, blur)
                return
        if not scale or (fit.is_ols and clusters is None):
            return
        method_residuals = (
            fit.sample.points[:, -1] - self._terms[0] - fit.sample.X @ self._terms[1:]
        )
        method_residuals *= 1.0 if weights is None else np.sqrt(weights)
        refit_residuals = -(problem.points @ plane.normal + plane.offset)
        try:
            self._variances = self._sandwich(method_residuals, refit_residuals, blur)
        except np.linalg.LinAlgError:  # A kept row is so wild that the others have no digits.
            self._variances = None
        usual_weight = 1.0 if weights is None else median(weights)
        self._level_variance = level_variance(fit.details, method_residuals) / usual_weight

    def _take_as_quantile(self) -> None:
        from hpfit.diagnostics.intervals.quantile import quantile_variances  # It compiles kernels.

        self._variances = self._spread._replace(scale=self._fit.scale)
        try:
            if found := quantile_variances(self._fit, self._rows, self._clusters):
                self._variances, self._untied, stuck = found
                self._floors.append(stuck)
        except np.linalg.LinAlgError:  # A row is so wild that the others have no digits.
            self._variances = None

    def _sandwich(
        self, method_residuals: Floats, refit_residuals: Floats, blur: Floats | None
    ) -> Sandwich:
        fit, rows, pooled = self._fit, self._rows, self._spread
        leverages = squares(rows)
        scores = smooth_scores(fit.details, method_residuals)
        entries = fit.entries
        if has_copies := self._clusters is None and entries.max() > 1:
            freedom = max(np.count_nonzero(entries[fit.kept]) - rows.shape[1], 1)
            pooled = OneSpread(pooled.scale * math.sqrt(self._hidden_by_copies), freedom)
        if scores is None or not scores.weights[fit.kept].all():
            scores = rejection_scores(fit, refit_residuals, leverages, pooled.scale)
        if has_copies:
            scores, leverages = scores.repeated(entries), leverages * entries
        lone = fit.kept & (leverages > LONE)
        return Sandwich(rows, scores, pooled, lone, self._clusters, blur)

    @cached_property
    def _rows(self) -> Floats:
        problem = self._weighting.problem
        return self._orthonormal(problem.points[:, :-1], np.ones(problem.rows))

    @cached_property
    def _filling(self) -> Floats:
        return covariance_from_filling(self._fit, self._rows)

    @cached_property
    def _hidden_by_copies(self) -> float:
        """The errors' variance over what the residuals suggest, where copies pull the fit."""
        kept = self._fit.kept
        taken = np.square(self._fit.entries[kept]) @ squares(self._rows[kept])
        return self._spread.freedom / max(self.count - float(taken), 1.0)

    def allow_for(self, order: Order) -> None:
        """Take the rows as a series: always if that was stated, and else if they show a memory."""
        fit = self._fit
        rows = np.flatnonzero(fit.counted & (fit.entries > 0))
        if len(rows) < fit.parameters + FEWEST_SPARE_ROWS and order.stated:
            raise InputError(
                f"A series needs {fit.parameters + FEWEST_SPARE_ROWS} rows that are not outliers "
                f"to show its memory, and there are {len(rows)}."
            )
        if len(rows) < fit.parameters + FEWEST_SPARE_ROWS or self._variances is None:
            return
        # Outliers leave gaps, and copies do not.
        copies, places = np.sort(order.places[fit.entries == 0]), order.places[rows]
        places = places - copies.searchsorted(places)
        series = Series(self._rows[rows], fit.weighted_residuals[rows], places)
        if order.stated or series.has_memory:
            self._variances = recoloured = series.recoloured(self._variances)
            self._memory, self._hidden_by_memory = Memory(order, series.partials), recoloured.hidden

    def noise(self, level: float) -> Noise:
        fit, details, stretch = self._fit, self._fit.details, math.sqrt(self._hidden_by_memory)
        if self._variances is None:
            return Noise(math.nan, 0.0, math.nan)
        if details.shape or details.curved or details.quantile:
            rows = fit.kept & (fit.entries > 0)
            spare = 1 - fit.entries[rows] * squares(self._rows[rows])
            errors = fit.weighted_residuals[rows] / np.sqrt(np.maximum(spare, 1 - LONE))
            if details.spread and details.precisions is None:  # The fit did not weight by it.
                errors /= fit.spreads(fit.sample.X[rows])
            below, middle, above = observed_noise(stretch * errors, level)
            least = normal_noise(self._finest, level).above
            return Noise(max(below, least), middle, max(above, least))
        scale, freedom = self._spread
        if copies := np.count_nonzero(fit.entries[fit.kept] == 0):
            scale, freedom = scale * math.sqrt(self._hidden_by_copies), max(freedom - copies, 1)
        return normal_noise(OneSpread(stretch * scale, freedom), level)

    def intervals(self, level: float) -> Inference:
        figures, known = np.full((len(self._terms), 4), np.nan), self._fit.estimable.known
        estimates, variances, freedoms = self.of(np.eye(len(self._terms))[known])
        figures[known] = about(estimates, np.sqrt(variances), freedoms, level)
        return Inference(figures, level, self.count, memory=self._memory)

    def of(self, sums: Floats) -> Estimates:
        """The method's values chose a refit's rows, so their gap to it counts as error too."""
        if self._variances is None:
            return Estimates(*np.full((3, len(sums)), np.nan))
        coordinates, (values, gaps) = self._coordinates(sums), self._values(sums)
        variances, freedoms = self._variances.of(coordinates)
        variances = np.maximum(variances, self._least(coordinates))
        level = np.square(sums[:, 0]) * self._level_variance
        if len(self._fit.mended.rows):
            variances += np.einsum("ij,ij->i", coordinates @ self._filling, coordinates)
        return Estimates(values, variances + np.square(gaps) + level, freedoms)

    def jointly(self, sums: Floats) -> tuple[Floats, Joint]:
        if self._variances is None:
            return np.full(len(sums), np.nan), Joint(np.full((len(sums),) * 2, np.nan), math.nan)
        coordinates, (values, gaps) = self._coordinates(sums), self._values(sums)
        joint = self._variances.jointly(coordinates)
        lacking = self._least(coordinates) - joint.covariance.diagonal()
        covariance = joint.covariance + np.diag(np.maximum(lacking, 0)) + np.outer(gaps, gaps)
        covariance += np.outer(sums[:, 0], sums[:, 0]) * self._level_variance
        if len(self._fit.mended.rows):
            covariance += coordinates @ self._filling @ coordinates.T
        return values, joint._replace(covariance=covariance)

    def _least(self, coordinates: Floats) -> Floats:
        return np.max([floor.of(coordinates)[0] for floor in self._floors], axis=0)

    def _values(self, sums: Floats) -> tuple[Floats, Floats]:
        own = sums @ self._terms
        if self._untied is not None:
            return own, self._coordinates(sums) @ self._untied
        if self._fit.is_efficient or self._fit.details.quantile:
            return own, np.zeros(len(sums))
        refitted = sums[:, self._free + 1] @ self._plane.normal[:-1]
        refitted += sums[:, 0] * self._plane.offset
        return refitted, own - refitted

    def _coordinates(self, sums: Floats) -> Floats:
        return self._orthonormal(*self._weighting.terms(sums[:, self._free + 1], sums[:, 0]))

    def _orthonormal(self, X: Floats, constants: Floats) -> Floats:
        slopes = (X - np.outer(constants, self._centre)) @ self._roots
        if not self._weighting.problem.fit_intercept:
            return slopes
        return np.column_stack([slopes, constants / np.sqrt(self.count)])
