"""A random sample of a problem's rows in standard units. Any prefix of it is a sample too."""

from dataclasses import replace

import numpy as np
from scipy.linalg import lapack

from hpfit.core.arrays import Floats
from hpfit.core.design import Design
from hpfit.core.order import median, medians_in_place
from hpfit.core.problem import Hyperplane, Problem
from hpfit.methods.dominant.cone import Cone

# A sensor may write one point for every failed reading, and any plane through it would hold them.
MOST_REPEATS_SHARE = 0.01
REPEATS_SEEN_IN = 1000


class Scene:
    """A hyperplane here is a row: its normal, as in `Hyperplane`, and then its offset.

    Attributes:
        unit: The error that counts as 1, in the problem's own units.
        thinnest: Half of the step to which the data were rounded, or 0.
    """

    def __init__(self, problem: Problem, most_rows: int, cone: Cone | None) -> None:
        self.random = np.random.default_rng(problem.seed)
        self.regression, self.intercept, self.cone = problem.regression, problem.fit_intercept, cone
        rows = self.random.choice(problem.rows, min(problem.rows, most_rows), replace=False)
        sample = replace(problem, points=_without_heaps(problem.points.take(rows, axis=0)))
        if problem.regression:
            self._design = Design(sample)
            self.points = np.ascontiguousarray(self._design.table[:, int(self.intercept) :])
            self.unit = self._design.unit
        else:
            head = sample.points[:REPEATS_SEEN_IN]
            self._centre = medians_in_place(head.T.copy()) * self.intercept
            # Unlike the columns' spreads, distances between rows do not change in a rotation.
            gaps = np.linalg.norm(np.diff(head, axis=0), axis=1)
            self.unit = median(gaps[gaps > 0]) if gaps.any() else 1.0
            self.points = (sample.points - self._centre) / self.unit
        self.parameters = self.points.shape[1] - 1 + self.intercept
        self.thinnest = sample.finest_step / 2 / self.unit

    def in_own_units(self, plane: Floats) -> Hyperplane:
        if self.regression:
            return self._design.hyperplane(np.roll(plane, 1) if self.intercept else plane[:-1])
        return Hyperplane(plane[:-1], float(self.unit * plane[-1] - self._centre @ plane[:-1]))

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


def _without_heaps(points: Floats) -> Floats:
    """A row that is repeated far more often than the others counts once."""
    head = points[:REPEATS_SEEN_IN]
    if np.diff(np.sort(head[:, 0])).all():
        return points
    rows = head.view(f"V{head.strides[0]}").ravel()
    _, firsts, counts = np.unique(rows, return_index=True, return_counts=True)
    kept = np.ones(len(points), dtype=bool)
    for first in firsts[counts > max(MOST_REPEATS_SHARE * len(head), 5 * np.median(counts))]:
        kept[first + 1 :] &= (points[first + 1 :] != head[first]).any(axis=1)
    return points if kept.all() else points[kept]
