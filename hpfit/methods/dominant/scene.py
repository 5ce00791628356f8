"""A random sample of a problem's rows in standard units. Any prefix of it is a sample too."""

from dataclasses import replace

import numpy as np
from scipy.linalg import lapack

from hpfit.core.arrays import Floats, Mask
from hpfit.core.deadline import Deadline
from hpfit.core.design import Design
from hpfit.core.order import column_medians, median
from hpfit.core.problem import Hyperplane, Problem
from hpfit.methods.dominant.cone import Cone
from hpfit.methods.dominant.layers import layer_step, steps_at
from hpfit.methods.dominant.pursuit import pursued

# Draws are scored on the first sample, and the best are refined and judged on the second. A plane
# of 2% has 20 rows in the one, which is enough to be noticed, and 80 in the other.
SCORED_ROWS, JUDGED_ROWS = 1000, 4000


class Scene:
    """A hyperplane here is a row: its normal, as in `Hyperplane`, and then its offset.

    Attributes:
        unit: The error that counts as 1, in the problem's own units.
        thinnest: Half of the step to which the data were rounded, or 0.
        surroundings: A sample of the `whole` cloud, if the problem is only what is left of one.
        sharp, blurs: The points as they were before any blurring, and how often that was done.
    """

    def __init__(
        self, problem: Problem, most_rows: int, cone: Cone | None, whole: Floats | None = None
    ) -> None:
        self.random = np.random.default_rng(problem.seed)
        self.regression, self.intercept, self.cone = problem.regression, problem.fit_intercept, cone
        rows = self.random.choice(problem.rows, min(problem.rows, most_rows), replace=False)
        sample = replace(problem, points=problem.points.take(rows, axis=0))
        if problem.regression:
            self._design = Design(sample)
            self.points = np.ascontiguousarray(self._design.table[:, int(self.intercept) :])
            self.unit = self._design.unit
        else:
            head = sample.points[:SCORED_ROWS]
            self._centre = column_medians(head) * self.intercept
            # Unlike the columns' spreads, distances between rows do not change in a rotation.
            gaps = np.linalg.norm(np.diff(head, axis=0), axis=1)
            self.unit = median(gaps[gaps > 0]) if gaps.any() else 1.0
            self.points = (sample.points - self._centre) / self.unit
        self.parameters = self.points.shape[1] - 1 + self.intercept
        self.thinnest = sample.finest_step / 2 / self.unit
        self.sharp, self.surroundings, self.blurs = self.points, self.points, 0
        if whole is not None:
            rows = self.random.choice(len(whole), min(len(whole), most_rows), replace=False)
            self.surroundings = (whole[rows] - self._centre) / self.unit

    def step_across(self, plane: Floats, reach: float, points: Floats) -> float:
        """That of the rounding of which this slab is just one level, or 0."""
        return 0.0 if self.regression else layer_step(points @ plane[:-1] + plane[-1], reach)

    def blur(self, normal: Floats, step: float) -> None:
        """Undo a rounding along this direction, by moving each row at random within its step."""
        self.blurs += 1
        both = np.vstack([self.points, self.surroundings])
        moves = steps_at(both @ normal, step) * self.random.uniform(-0.5, 0.5, len(both))
        self.points, self.surroundings = np.split(
            both + np.outer(moves, normal), [len(self.points)]
        )

    def keep(self, rows: Mask) -> None:
        self.points, self.sharp = self.points[rows], self.sharp[rows]

    def in_own_units(self, plane: Floats) -> Hyperplane:
        if self.regression:
            return self._design.hyperplane(np.roll(plane, 1) if self.intercept else plane[:-1])
        return Hyperplane(plane[:-1], float(self.unit * plane[-1] - self._centre @ plane[:-1]))

    def pursued(self, points: Floats, deadline: Deadline) -> list[tuple[Floats, float]]:
        """The hyperplanes that descent finds, each with the half-width of its slab."""
        found = pursued(points, self.intercept, self.random, deadline)
        if self.regression:  # A hyperplane of the predictors alone, such as a level, is none.
            found = found[np.abs(found[:, -3]) > 1e-6]
            found /= -found[:, -3:-2]
        return [(each[:-1], abs(each[-1])) for each in found]

    def least_squares(self, centre: Floats, scatter: Floats) -> Floats:
        """The hyperplane of least squared error, for rows with these moments."""
        if self.regression:
            sizes = np.sqrt(np.diag(scatter)[:-1]) + 1e-150
            gram = scatter[:-1, :-1] / sizes / sizes[:, np.newaxis]
            slopes = np.linalg.lstsq(gram, scatter[:-1, -1] / sizes, rcond=1e-12)[0] / sizes
            normal = np.append(slopes, -1.0)
        else:
            normal = lapack.dsyev(scatter)[1][:, 0]  # NumPy's checks would take longer.
            normal = normal if self.cone is None else self.cone.nearest(normal)
        return np.array([*normal, -centre @ normal])
