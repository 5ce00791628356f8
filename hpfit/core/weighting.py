"""A regression with weights, as one without. A weight is the inverse of a row's error variance."""

from dataclasses import replace

import numpy as np

from hpfit.answer import Answer
from hpfit.core.arrays import Floats
from hpfit.core.order import column_medians, median
from hpfit.core.problem import Hyperplane, Problem
from hpfit.result import Fit


class Weighting:
    """`problem` has each row times the root of its weight, so that all errors have one spread.

    Unequal weights turn the intercept into its first predictor. The columns are centred before,
    or a large mean would make them all nearly that one. Without weights nothing changes.
    """

    def __init__(self, given: Problem, weights: Floats | None) -> None:
        self.problem = self._given = given
        self._centre: Floats | None = None
        self._usual_root = 1.0
        if weights is None:
            return
        roots, points = np.sqrt(weights), given.points
        self._usual_root = median(roots)
        if given.fit_intercept and roots.min() < roots.max():
            self._centre = column_medians(points)
            points = np.column_stack([np.ones(given.rows), points - self._centre])
        self.problem = replace(
            given,
            points=np.ascontiguousarray(points * roots[:, np.newaxis]),
            fit_intercept=given.fit_intercept and self._centre is None,
            known_step=given.step(np.empty(0)) * self._usual_root,
            weighted=roots.min() < roots.max(),
        )

    def scaled(self, plane: Hyperplane) -> Hyperplane:
        """A hyperplane of the given problem as one of `problem`."""
        if self._centre is None:
            return Hyperplane(plane.normal, plane.offset * self._usual_root)
        return Hyperplane(np.append(plane.offset + self._centre @ plane.normal, plane.normal), 0.0)

    def restored(self, plane: Hyperplane) -> Hyperplane:
        if self._centre is None:
            return Hyperplane(plane.normal, plane.offset / self._usual_root)
        return Hyperplane(plane.normal[1:], plane.normal[0] - self._centre @ plane.normal[1:])

    def terms(self, X: Floats, constants: Floats) -> tuple[Floats, Floats]:
        """The sums `X @ slopes + constants * intercept`, as such sums in `problem`."""
        if self._centre is None:
            return X, constants / self._usual_root
        centred = X - np.outer(constants, self._centre[:-1])
        return np.column_stack([constants, centred]), 0 * constants

    def scaled_start(self, start: Fit) -> Fit:
        if len(start.coef) != self._given.columns - 1:
            return start  # The method says what is wrong with it.
        plane = self.scaled(self._given.hyperplane(start.coef, start.intercept))
        coef, intercept = self.problem.coefficients(plane)
        return replace(start, coef=coef, intercept=intercept)

    def restored_fit(self, fit: Answer) -> Answer:
        """The objective and the scale stay those of `problem`: for a row of weight 1."""
        if rival := fit.details.rival:
            plane = self.restored(self.problem.hyperplane(rival.coef, rival.intercept))
            rival = rival._replace(coef=plane.normal[:-1], intercept=plane.offset)
            fit = fit.with_details(rival=rival)
        if self.problem is not self._given and (spread := fit.details.spread):
            # It was looked for since the weights are all equal, and they scaled the rows.
            root, precisions = self._usual_root, fit.details.precisions
            fit = fit.with_details(
                spread=[term._replace(direction=root * term.direction) for term in spread],
                precisions=None if precisions is None else precisions * root**2,
            )
        plane = self.restored(self.problem.hyperplane(fit.coef, fit.intercept))
        coef, intercept = self._given.coefficients(plane)
        # Centring hides how large an error the data's own digits explain.
        outliers = fit.outliers & (self._given.errors(plane) > 0)
        return replace(fit, coef=coef, intercept=intercept, outliers=outliers)
