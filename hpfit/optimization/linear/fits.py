"""The fits that are linear programs, each solved as a correction to a hyperplane at hand."""

import math

import numpy as np
from scipy import linalg

from hpfit.core.arrays import Floats, Mask, appended
from hpfit.core.deadline import Deadline
from hpfit.core.design import Design
from hpfit.core.order import largest, least, median, smallest
from hpfit.core.problem import Hyperplane, Problem
from hpfit.optimization.linear.interior_point import minimise_largest
from hpfit.optimization.linear.kernels.simplex import least_absolute_vertex
from hpfit.optimization.linear.vertices import optimum_near

# A first working set has this many rows for each parameter.
WORKING_ROWS = 12
FEASIBILITY = 1e-9
ON_THE_EDGE = 1e-6
# The simplex method is the faster up to this width. It never looks at the clock, so it gets a
# bounded number of steps a parameter, and only so much m·p² for each second that is left.
SIMPLEX_PARAMETERS = 40
SIMPLEX_STEPS = 25
SIMPLEX_WORK = 3e7


class LinearFits:
    """For one regression. The programs see an orthonormal basis of its predictors."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._design = Design(problem)
        basis, self._factor = _qr(self._design.table[:, :-1])
        self._basis, self._columns = np.ascontiguousarray(basis), np.ascontiguousarray(basis.T)
        self._flat = self._design.hyperplane(-appended(np.zeros(self._design.parameters), 1.0))

    def least_absolute(
        self, rows: Mask | None = None, quantile: float = 0.5
    ) -> tuple[Hyperplane, float]:
        """The LAD fit to some rows or all, and for all a lower bound on its `quantile_loss`."""
        parameters = len(self._columns)
        affordable = SIMPLEX_WORK * max(self._problem.deadline.remaining(), 1.0)
        quick = parameters <= SIMPLEX_PARAMETERS and self._basis.size * parameters <= affordable
        if rows is None and quick and not self._problem.deadline.reached():
            found = self._by_simplex(quantile)
            if found is not None:
                return found
        return self._by_interior_point(rows, quantile)

    def _by_simplex(self, quantile: float = 0.5) -> tuple[Hyperplane, float] | None:
        """None unless the dual solution proves it, which ties or wild values can prevent."""
        y = np.ascontiguousarray(self._design.table[:, -1])
        pull = (2 * quantile - 1) * self._columns.sum(axis=1)
        rows, signs = least_absolute_vertex(
            self._columns, y, pull, SIMPLEX_STEPS * (len(self._columns) + 10)
        )
        if -1 in rows.tolist():
            return None
        factors, order, beta, singular = linalg.lapack.dgesv(self._basis.take(rows, 0), y[rows])
        plane = self._moved(self._flat, beta * self._design.unit)
        if singular or not math.isfinite(largest(np.abs(beta))):
            return None
        # A second solve, on what is left, makes those p residuals zero to every digit.
        plane = self._moved(
            plane, linalg.lapack.dgetrs(factors, order, self._shortfalls(plane)[rows])[0]
        )
        shortfalls = self._shortfalls(plane)
        bound = self._dual_bound(signs, shortfalls, quantile)
        loss = _tilted_sum(np.abs(shortfalls), shortfalls, quantile)
        return (plane, bound) if loss <= bound * (1 + 1e-10) else None

    def _dual_bound(self, signs: Floats, shortfalls: Floats, quantile: float) -> float:
        """Any slopes of the rows' losses bound it, if the predictors are orthogonal to them."""
        slopes = signs + (2 * quantile - 1)
        slopes -= self._basis @ (slopes @ self._basis)
        excess = max(1, largest(slopes) / (2 * quantile), least(slopes) / (2 * quantile - 2))
        return max(float(slopes @ shortfalls / excess), 0.0)

    def _by_interior_point(
        self, rows: Mask | None, quantile: float = 0.5
    ) -> tuple[Hyperplane, float]:
        problem = self._problem
        used = np.ones(problem.rows, dtype=bool) if rows is None else rows
        basis = self._basis if rows is None else self._basis[rows]

        def errors_of(plane: Hyperplane) -> Floats:
            return problem.errors(plane)[used]

        def loss_of(plane: Hyperplane) -> float:
            return _tilted_sum(errors_of(plane), self._shortfalls(plane)[used], quantile)

        # Least squares is the better start, unless a gross response has dragged it away.
        plane = min(self._flat, problem.least_squares(rows), key=lambda fit: median(errors_of(fit)))
        errors = errors_of(plane)
        if not errors.any():
            return plane, 0.0
        unit = median(errors[errors > 0])
        pull = (2 * quantile - 1) * basis.sum(axis=0)
        beta, signs = minimise_largest(
            basis, self._shortfalls(plane)[used] / unit, problem.deadline, pull=pull
        )
        solved = self._moved(plane, beta * unit)

        # The iterates only approach a vertex. Stepping onto it makes p residuals exactly zero.
        distances = np.where(used, problem.errors(solved), np.inf)
        vertex = self._through(solved, smallest(distances, self._design.parameters) & used)
        plane = min(vertex, solved, plane, key=loss_of)
        if rows is not None:
            return plane, 0.0
        return plane, self._dual_bound(signs, self._shortfalls(plane), quantile)

    def chebyshev(self, plane: Hyperplane, rows: Mask) -> Hyperplane:
        """The hyperplane of least greatest error on these rows."""
        return self._narrowest_band(plane, rows, np.zeros_like(rows))

    def linearised_quantile(self, plane: Hyperplane, covered: Mask) -> Hyperplane:
        """LP (3.6) of Bertsimas and Mazumder (2014), linearised at this plane."""
        return self._narrowest_band(plane, covered, ~covered)

    def least_largest(self, plane: Hyperplane, count: int, sides: Floats) -> Hyperplane:
        """Minimise the sum of the `count` largest errors, less `sides` times the shortfalls."""
        shortfalls = self._shortfalls(plane)
        if (unit := np.partition(np.abs(shortfalls), -count)[-count:].mean()) == 0:
            return plane
        program = (self._basis, shortfalls / unit, self._problem.deadline, count)
        return self._moved(plane, _optimum(*program, -sides @ self._basis) * unit)

    def _narrowest_band(self, plane: Hyperplane, inner: Mask, outer: Mask) -> Hyperplane:
        """Minimise the half-width θ of a band, plus a penalty on each row that crosses its edge.

        Inner rows belong within the band, and outer ones outside it on their present side. A row
        costs nothing while it stays there. So solving for the rows near the edge solves for all,
        once no other row has crossed.
        """
        shortfalls = self._shortfalls(plane)
        unit = np.abs(shortfalls[inner]).max()
        parameters = self._design.parameters
        if unit == 0:
            return plane
        if np.count_nonzero(inner) <= parameters and not outer.any():
            return self._through(plane, inner)
        y = shortfalls / unit
        sides = np.sign(y) * outer

        batch = WORKING_ROWS * parameters + 100
        crossing = -np.abs(np.abs(y) - 1)
        working = _highest(crossing, inner, batch) | _highest(crossing, outer, batch)
        while True:
            basis = self._basis[working]
            count = int(np.count_nonzero(outer[working])) + 1
            pull = -sides[working] @ basis
            beta = _optimum(basis, y[working], self._problem.deadline, count, pull)
            residuals = y - self._basis @ beta
            width = np.partition(np.abs(residuals[working]), -count)[-count]
            crossing = np.where(outer, width - sides * residuals, np.abs(residuals) - width)
            unseen = (inner | outer) & ~working
            if not (crossing[unseen] > FEASIBILITY).any() or self._problem.deadline.reached():
                return self._moved(plane, beta * unit)
            working |= _highest(crossing, unseen, batch)
            batch *= 2

    def _shortfalls(self, plane: Hyperplane) -> Floats:
        """The response less its fitted value."""
        return -(self._problem.points @ plane.normal + plane.offset)

    def _through(self, plane: Hyperplane, rows: Mask) -> Hyperplane:
        shortfalls = self._shortfalls(plane)[rows]
        solution = linalg.lstsq(self._basis[rows], shortfalls, cond=1e-12, lapack_driver="gelsy")
        return self._moved(plane, solution[0])

    def _moved(self, plane: Hyperplane, beta: Floats) -> Hyperplane:
        """The plane whose fitted values are higher by `basis @ beta`."""
        coefficients = linalg.lapack.dtrtrs(self._factor, beta / self._design.unit)[0]
        move = self._design.hyperplane(appended(coefficients, 0.0))
        return Hyperplane(plane.normal + move.normal, plane.offset + move.offset)


def quantile_loss(problem: Problem, plane: Hyperplane, quantile: float) -> float:
    """Twice Koenker and Bassett's (1978), so that the median's is the sum of the errors."""
    shortfalls = -(problem.points @ plane.normal + plane.offset)
    return _tilted_sum(problem.errors(plane), shortfalls, quantile)


def _tilted_sum(errors: Floats, shortfalls: Floats, quantile: float) -> float:
    if quantile != 0.5:
        errors = errors * np.where(shortfalls > 0, 2 * quantile, 2 - 2 * quantile)
    return float(errors.sum())


def _qr(matrix: Floats) -> tuple[Floats, Floats]:
    """Q, and R in the upper triangle. On small data SciPy's wrapper costs more than the work."""
    work = 64 * matrix.shape[1]
    packed, weights = linalg.lapack.dgeqrf(matrix, work)[:2]
    factor = packed[: len(weights)].copy(order="F")
    return linalg.lapack.dorgqr(packed, weights, work, overwrite_a=True)[0], factor


def _optimum(X: Floats, y: Floats, deadline: Deadline, count: int, pull: Floats) -> Floats:
    """By pivots, from β = 0 if that is a vertex, or else from a rough interior solution."""
    program, beta = (X, y, deadline, count, pull), np.zeros(X.shape[1])
    if np.count_nonzero(np.abs(np.abs(y) - 1) <= ON_THE_EDGE) <= len(beta) / 2 + 1:
        beta = minimise_largest(*program, roughly=True).beta
    found = optimum_near(*program, beta)
    if found is not None:
        return found
    return beta if deadline.reached() else minimise_largest(*program).beta


def _highest(values: Floats, among: Mask, count: int) -> Mask:
    if np.count_nonzero(among) <= count:
        return among.copy()
    return smallest(np.where(among, -values, np.inf), count)
