"""What the methods that minimise the q-th smallest error γ have in common."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from hpfit.answer import NO_DETAILS, Answer, Details
from hpfit.core.arrays import Mask
from hpfit.core.order import kth_smallest, median, smallest
from hpfit.core.problem import ROUNDING, Hyperplane, Problem
from hpfit.errors import InputError, NoFitError
from hpfit.methods.start import Start, starting_plane
from hpfit.optimization.linear.fits import LinearFits

# An LP leaves p + 1 errors equal. Those this close to γ count as tied, so that the order of the
# rows decides between them, and not rounding.
TIE = 1e-6

_THROUGH_ORIGIN = (
    "This method writes a general hyperplane as n + x·β = 0, which cannot pass through the origin. "
)


class Quantile:
    """A problem as a regression with γ as its criterion.

    Brooks and Chinneck (2023) write a general hyperplane as n + x·β = 0 and take |n + x·β| as the
    error. That is a regression of the constant −n on all columns, without an intercept.
    """

    def __init__(self, problem: Problem, coverage: float | None) -> None:
        self._problem = self.regression = problem
        self.count = problem.covered_rows(coverage)
        if not problem.regression:
            if not problem.fit_intercept:
                raise InputError(_THROUGH_ORIGIN + "It needs fit_intercept=True.")
            points = np.column_stack([problem.points, np.full(problem.rows, -problem.columns)])
            self.regression = replace(problem, points=points, regression=True, fit_intercept=False)

    @cached_property
    def programs(self) -> LinearFits:
        return LinearFits(self.regression)

    def gamma(self, plane: Hyperplane) -> float:
        return kth_smallest(self.regression.errors(plane), self.count)

    def covered(self, plane: Hyperplane) -> Mask:
        errors = self.regression.errors(plane)
        gamma = kth_smallest(errors, self.count)
        errors[np.abs(errors - gamma) <= TIE * gamma] = gamma
        return smallest(errors, self.count)

    def exact(self, plane: Hyperplane) -> Hyperplane:
        """An exact fit to every digit, where a linear program has stopped just short of one."""
        regression = self.regression
        if self.gamma(plane) > TIE * median(regression.magnitudes(plane)):
            return plane
        return min(regression.least_squares(self.covered(plane)), plane, key=self.gamma)

    def starting_plane(self, start: Start) -> Hyperplane:
        problem = self._problem
        given = starting_plane(problem, start)
        if problem.regression:
            return given
        if abs(given.offset) <= ROUNDING * median(problem.magnitudes(given)):
            raise InputError(
                _THROUGH_ORIGIN + "Its start does: shift the data, or do not centre it."
            )
        return self.regression.hyperplane(given.normal * problem.columns / given.offset, 0.0)

    def result(
        self,
        plane: Hyperplane,
        optimal: bool = False,
        lower_bound: float | None = None,
        details: Details = NO_DETAILS,
    ) -> Answer:
        """A general fit adds the q-th smallest distance, as `details["euclidean_gamma"]`."""
        problem, gamma = self._problem, self.gamma(plane)
        if not problem.regression:
            beta = plane.normal[:-1]
            if np.abs(problem.points @ beta).max() <= TIE * problem.columns:
                raise NoFitError(
                    _THROUGH_ORIGIN + "The best that was found is β = 0, which is no hyperplane."
                )
            length = float(np.linalg.norm(beta))
            plane = Hyperplane(beta / length, problem.columns / length)
            details = replace(details, euclidean_gamma=gamma / length)
        return problem.result(
            plane,
            gamma,
            optimal=optimal,
            lower_bound=lower_bound,
            covered=self.count,
            details=details,
        )
