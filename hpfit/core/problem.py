"""One fitting problem, seen the same way for regression and for general hyperplanes."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from hpfit.answer import NO_DETAILS, Answer, Details
from hpfit.core.arrays import Floats, Mask, appended
from hpfit.core.coverage import is_minority, row_count
from hpfit.core.deadline import Deadline
from hpfit.core.kernels.rows import residuals_and_magnitudes, to_errors
from hpfit.core.order import MAD_TO_SD, least, median
from hpfit.core.resolution import (
    ROUNDING_VARIANCE,
    explained_by_rounding,
    step_across,
    steps_of,
    within_step,
)
from hpfit.core.scatter import Scatter
from hpfit.errors import InputError, ShapeError

# A residual below this share of the terms that cancelled in it is rounding error.
ROUNDING = 16 * float(np.finfo(np.float64).eps)
OUTLIER_SCALES = 2.5
# The variance of a standard normal distribution that is cut off there.
CUT_VARIANCE = 0.9113


class Hyperplane(NamedTuple):
    """The points x with `offset + x @ normal = 0`.

    The normal of a general fit has length 1, and that of a regression ends in −1. Either way,
    `|offset + x @ normal|` is the error of x: its distance, or its absolute residual.
    """

    normal: Floats
    offset: float

    @classmethod
    def from_row(cls, row: Floats) -> Self:
        return cls(row[:-1].copy(), float(row[-1]))

    def as_row(self) -> Floats:
        return np.append(self.normal, self.offset)


@dataclass(frozen=True, eq=False)
class Problem:
    """`points` is a C-ordered m × n matrix. In a regression its last column is the response.

    `known_step` is the response's resolution, if weights have hidden it. `weighted` says that
    rows were scaled by weights that differ.
    """

    points: Floats
    regression: bool
    fit_intercept: bool = True
    seed: int = 0
    deadline: Deadline = field(default_factory=Deadline)
    known_step: float | None = None
    weighted: bool = False

    @property
    def rows(self) -> int:
        return self.points.shape[0]

    @property
    def columns(self) -> int:
        return self.points.shape[1]

    @property
    def parameters(self) -> int:
        """How many rows determine a hyperplane."""
        return self.columns - 1 + self.fit_intercept

    @property
    def upper_half(self) -> int:
        """Vakili and Schmitt's h = ⌈(m + p + 1) / 2⌉."""
        return min((self.rows + self.parameters + 2) // 2, self.rows)

    def require_rows(self, least: int, who: str) -> None:
        if self.rows < least:
            raise ShapeError(
                f"{who} needs at least {least} rows for {self.columns} columns, "
                f"and there are {self.rows}."
            )

    def require_predictor(self) -> None:
        if self.regression and not (self.fit_intercept or self.points[:, :-1].any()):
            raise InputError("Every predictor is zero, and there is no intercept to fit.")

    def covered_rows(self, coverage: float | None) -> int:
        """A count or a fraction of the rows as a count; by default ⌊(m + p + 1) / 2⌋."""
        if coverage is None:
            return min((self.rows + self.parameters + 1) // 2, self.rows)
        return row_count(coverage, self.rows)

    def scatter(self, kept: Mask | None = None) -> Scatter:
        if kept is None:
            return self._whole_scatter
        return Scatter(self.points, np.flatnonzero(kept), self.fit_intercept)

    @cached_property
    def _whole_scatter(self) -> Scatter:
        return Scatter(self.points, np.arange(self.rows), self.fit_intercept)

    def least_squares(self, kept: Mask | None = None) -> Hyperplane:
        """The hyperplane of least squared error on the kept rows: OLS, or PCA in a general fit."""
        scatter = self.scatter(kept)
        normal = scatter.regression_normal() if self.regression else scatter.least_variance_axis()
        return Hyperplane(normal, -float(scatter.centre @ normal))

    def errors(self, plane: Hyperplane) -> Floats:
        """Each row's error, with rounding set to zero so that no rule ranks rows by noise."""
        errors, magnitudes = residuals_and_magnitudes(self.points, plane.normal, plane.offset)
        if to_errors(errors, magnitudes, ROUNDING):
            # A row near the origin has small terms, but inherits the plane's own rounding.
            errors[errors <= ROUNDING * median(magnitudes)] = 0.0
        return errors

    def step(self, normal: Floats) -> float:
        """The resolution of errors along this normal, or 0 if the data show no rounding."""
        return float(self._steps[0]) if self.regression else step_across(normal, self._steps)

    @property
    def finest_step(self) -> float:
        """The least `step` in any direction."""
        return least(self._steps)

    @cached_property
    def _steps(self) -> Floats:
        """Each column's resolution; in a regression, the response's alone."""
        if self.known_step is not None:
            return np.array([self.known_step])
        return steps_of(self.points[:, -1 if self.regression else 0 :])

    def rounding_step(self, plane: Hyperplane) -> float:
        """Like `step`, but 0 if the hyperplane is exact for another reason than rounding."""
        step = self.step(plane.normal)
        return step if step and explained_by_rounding(self.errors(plane), step) else 0.0

    def least_scale(self, plane: Hyperplane) -> float:
        """The standard deviation of the rounding, below which a scale means nothing."""
        return self.rounding_step(plane) * math.sqrt(ROUNDING_VARIANCE)

    def residual_scale(self, plane: Hyperplane, kept: Mask, weights: Floats | None = None) -> float:
        """The usual estimate of the errors' standard deviation, for a fit to the kept rows."""
        freedom = max(np.count_nonzero(kept) - self.parameters, 1)
        squares = np.square(self.errors(plane).compress(kept))
        if weights is not None:
            squares *= weights.compress(kept)
        return float(np.sqrt(squares.sum() / freedom))

    def minority_cutoff(self, errors: Floats, covered: int) -> float:
        """The nearest rows grow in number until the next is 2.5 of their scales away.

        That needs no share of outliers (Bab-Hadiashar and Suter 1999). The last factor is Rousseeuw
        and Leroy's (1987) allowance for how closely a trimmed fit hugs a few rows.
        """
        ascending = np.sort(errors)
        spare = np.maximum(np.arange(1, self.rows + 1) - self.parameters, 1)
        with np.errstate(over="ignore"):
            scales = np.sqrt(np.cumsum(np.square(ascending)) / spare / CUT_VARIANCE)
        cutoffs = (OUTLIER_SCALES * scales * (1 + 5 / spare))[covered - 1 :]
        return float(cutoffs[np.argmax(np.append(ascending[covered:], math.inf) >= cutoffs)])

    def magnitudes(self, plane: Hyperplane) -> Floats:
        """The size of the terms that cancel in each row's error, which sets its rounding."""
        return residuals_and_magnitudes(self.points, plane.normal, plane.offset)[1]

    def hyperplane(self, coef: Floats, intercept: float) -> Hyperplane:
        """The hyperplane that a Fit's numbers describe."""
        return Hyperplane(appended(coef, -1.0) if self.regression else coef, intercept)

    def beta(self, plane: Hyperplane) -> Floats:
        """A regression's parameters: the slopes, then the intercept if there is one."""
        return np.append(plane.normal[:-1], plane.offset)[: self.parameters]

    def plane_of(self, beta: Floats) -> Hyperplane:
        return self.hyperplane(beta[: self.columns - 1], beta[-1] if self.fit_intercept else 0.0)

    def coefficients(self, plane: Hyperplane) -> tuple[Floats, float]:
        """A hyperplane as a Fit's coef and intercept. Adding zero turns −0 into 0."""
        if self.regression:
            return plane.normal[:-1] + 0.0, float(plane.offset) + 0.0
        sign = np.sign(plane.normal[np.argmax(np.abs(plane.normal))])
        return sign * plane.normal + 0.0, float(sign * plane.offset) + 0.0

    def result(
        self,
        plane: Hyperplane,
        objective: float,
        *,
        optimal: bool = False,
        lower_bound: float | None = None,
        outliers: Mask | None = None,
        covered: int | None = None,
        details: Details = NO_DETAILS,
    ) -> Answer:
        """A method's answer. Without `outliers`, rows past 2.5 robust scales are flagged.

        The scale is the median error's, unless the method `covered` only a minority of the rows.
        An error that rounding explains is never flagged.
        """
        if outliers is None:
            errors = self.errors(plane)
            if is_minority(covered, self.rows):
                outliers = errors > self.minority_cutoff(errors, covered)
            else:
                outliers = errors > OUTLIER_SCALES * MAD_TO_SD * median(errors)
        if np.count_nonzero(outliers) and (step := self.rounding_step(plane)):
            outliers = outliers & ~within_step(self.errors(plane), step)
        coef, intercept = self.coefficients(plane)
        if self.deadline.interrupted:
            details = replace(details, interrupted=True)
        return Answer(
            coef=coef,
            intercept=intercept,
            outliers=outliers,
            objective=float(objective),
            lower_bound=float(objective) if optimal else lower_bound,
            status=self.deadline.status(optimal),
            details=details,
        )
