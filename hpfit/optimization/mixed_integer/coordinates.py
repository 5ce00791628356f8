"""The variables that a solver sees, chosen so that its absolute tolerances are harmless."""

import numpy as np
from scipy import linalg

from hpfit.core.arrays import Floats
from hpfit.core.compensated import compensated_residuals
from hpfit.core.design import Design
from hpfit.core.problem import Hyperplane, Problem

# The size that a good fit's errors get. Solvers' tolerances are 10⁻⁶.
GOOD_ERROR = 10.0
# Beside entries above this, a solver's arithmetic proves nothing about errors of that size.
LARGEST_TRUSTED = 1e9
# Solvers take this for infinite.
INFINITE = 1e20


class Coordinates:
    """A regression's β is `origin + directions @ b`, and its residuals are `unit * (y - X @ b)`.

    `X` is near orthonormal on the ordinary rows. With `keep_axes` it is only standardised, and has
    every predictor, so that limits on single coefficients stay limits on single variables.
    """

    def __init__(
        self, problem: Problem, origin: Hyperplane, good_error: float, keep_axes: bool
    ) -> None:
        self._problem = problem
        self.unit = good_error / GOOD_ERROR
        self.origin = problem.beta(origin)
        design = Design(problem, keep_dependent=keep_axes)
        predictors = design.table[:, :-1]
        turn = np.eye(design.parameters)
        if not keep_axes:
            # Far rows count no more than near ones, or they would shrink all the others.
            bounded = predictors / np.maximum(np.abs(predictors).max(axis=1, keepdims=True), 1)
            factor = linalg.qr(bounded / np.sqrt(problem.rows), mode="raw")[1]
            turn = linalg.solve_triangular(factor, turn)
        self.X = predictors @ turn
        # Far from the origin, double precision would leave these residuals few digits.
        self.y = -compensated_residuals(problem.points, *origin) / self.unit
        moves = design.in_own_units(np.column_stack([turn.T, np.zeros(len(turn))]))
        self.directions = np.array([problem.beta(Hyperplane.from_row(move)) for move in moves]).T
        self.directions *= self.unit / design.unit

    @property
    def largest(self) -> float:
        return float(max(np.abs(self.X).max(), np.abs(self.y).max()))

    @property
    def trusted(self) -> bool:
        return self.largest <= LARGEST_TRUSTED

    def plane(self, values: Floats) -> Hyperplane:
        return self._problem.plane_of(self.origin + self.directions @ values)

    def limits(self, matrix: Floats, sides: Floats) -> tuple[Floats, Floats]:
        """The constraints `matrix @ β ≤ sides` in terms of b, each scaled to entries up to 1."""
        turned = matrix @ self.directions
        scales = np.abs(turned).max(axis=1)
        scales[scales == 0] = 1.0
        return turned / scales[:, np.newaxis], (sides - matrix @ self.origin) / scales
