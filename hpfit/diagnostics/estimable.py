"""Which sums of a regression's coefficients the data determine."""

from functools import cached_property

import numpy as np
from scipy import linalg

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.problem import Problem
from hpfit.inputs.collinearity import dependencies

# New rows keep a relation among the predictors if it holds to this share of the terms in it.
RELATION_TOLERANCE = 1e-9
# Or if they miss it by at most so many times what the fitted rows do.
SLACK = 10
NO_ANGLE = 1e-6


def estimable(predictors: Floats, intercept: bool) -> tuple[Indices, Mask]:
    """The predictors to fit on these rows, and the terms that then keep their meaning."""
    found = dependencies(predictors, intercept) if len(predictors) else {}
    known = np.ones(predictors.shape[1] + 1, dtype=bool)
    for column, others in found.items():
        known[np.array([column, *others]) + 1] = False
        known[0] &= not predictors[:, column].any()
    return np.setdiff1d(np.arange(predictors.shape[1]), list(found)), known


class Estimable:
    """What the kept rows of `X` say. A sum is a row: the intercept's factor, then the others'.

    Attributes:
        free: Those of the `fitted` predictors that these rows fix. They determine the others.
        known: The terms that keep their meaning, where 0 is the intercept.
    """

    def __init__(self, X: Floats, kept: Mask, fitted: Indices, intercept: bool) -> None:
        self._X, self._kept, self._intercept = X, kept, intercept
        rows = X if kept.all() else X[kept]
        free, known = estimable(rows if len(fitted) == X.shape[1] else rows[:, fitted], intercept)
        self.free, self.known = fitted[free], np.append(0, fitted + 1)[known]

    def broken_by(self, X: Floats) -> Indices:
        """For each new row, a predictor that does not follow the others as it did, or else −1."""
        broken = np.full(len(X), -1)
        for column, relation, slack in self._relations:
            terms = np.abs(X) @ np.abs(relation[1:])
            broken[np.abs(relation[0] + X @ relation[1:]) > RELATION_TOLERANCE * terms + slack] = (
                column
            )
        return broken

    def combinations(self, sums: Floats) -> Floats:
        """A row for each independent combination of these sums that the data determine."""
        if not self._relations:
            return np.eye(len(sums))
        sizes = np.append(1.0, np.abs(self._X[self._kept]).max(axis=0))
        sizes[sizes == 0] = 1.0
        relations = linalg.orth((np.array([each for _, each, _ in self._relations]) * sizes).T)
        lengths = np.linalg.norm(sums / sizes, axis=1)
        turns, overlaps, _ = linalg.svd(sums / sizes / lengths[:, np.newaxis] @ relations)
        return turns.T[np.count_nonzero(overlaps > NO_ANGLE) :] / lengths

    @cached_property
    def _relations(self) -> list[tuple[int, Floats, float]]:
        """Each predictor that is not free, a sum that is 0 in the kept rows, and how nearly."""
        relations = []
        for column in np.setdiff1d(np.arange(self._X.shape[1]), self.free).tolist():
            points = self._X[self._kept].take([*self.free, column], axis=1)
            relation = np.zeros(self._X.shape[1] + 1)
            if len(self.free) and len(points):
                plane = Problem(points, True, self._intercept).least_squares()
                relation[[0, *self.free + 1, column + 1]] = np.append(plane.offset, plane.normal)
            elif len(points):
                relation[[0, column + 1]] = points.mean() * self._intercept, -1.0
            normal = relation[[*self.free + 1, column + 1]]
            terms = (np.abs(points) @ np.abs(normal)).max(initial=0) + abs(relation[0])
            missed = np.abs(relation[0] + points @ normal).max(initial=0)
            relations.append((column, relation, RELATION_TOLERANCE * terms + SLACK * missed))
        return relations
