"""LQS by branching on the slopes, with the intercept solved exactly: after Mount et al. (2007).

A hyperplane is a vector v with residuals `points @ v`, scaled so that its largest entry is 1. So a
few boxes hold all of them, however steep. γ is a window's half-width, over v's last entry.
"""

from collections.abc import Iterator

import numpy as np
from scipy import linalg

from hpfit.core.arrays import Floats, Indices
from hpfit.core.order import column_medians, smallest
from hpfit.core.precision import TOLERANCE
from hpfit.methods.exact.steps import SIDELINE, URGENT, Context, Step

# The boxes needed grow as a power of the predictors, and the rotation rule's work with the rows.
MOST_PREDICTORS = 3
ROWS_A_PREDICTOR = 300
MOST_BOXES = 1_000_000
TASKS, TASK_VALUES = 8, 1 << 17
# Sorting takes about as long for each row as updating this many values does.
SORTING = 30


def suits(table: Floats) -> bool:
    """For a table with an intercept."""
    predictors = table.shape[1] - 2
    return 1 <= predictors <= MOST_PREDICTORS and len(table) >= ROWS_A_PREDICTOR * predictors


def slope_steps(context: Context, count: int) -> Iterator[Step]:
    """Split the boxes of least bound, until none is under the incumbent."""
    unit = context.bound()
    boxes = _Boxes(_about_incumbent(context, count, unit), count)
    width = boxes.points.shape[1]
    centres, halves, bounds = np.eye(width), 1 - np.eye(width), np.zeros(width)
    size = max(TASK_VALUES // len(boxes.points), 2)
    while len(bounds) < MOST_BOXES:
        chosen = smallest(bounds, min(TASKS * size // 2, len(bounds)))
        children, child_halves = boxes.split(centres[chosen], halves[chosen])
        parts = [
            (children[at : at + size], child_halves[at : at + size])
            for at in range(0, len(children), size)
        ]
        lows, highs = np.hstack(list(context.mapper(lambda part: boxes.judge(*part), parts)))
        lows = np.maximum(lows, np.tile(bounds[chosen], 2))
        best = min(context.bound() / unit, highs.min())
        rows = boxes.covered(children[highs.argmin()]) if best < context.bound() / unit else None

        enough = best * (1 - TOLERANCE / 2)
        staying, new = ~chosen & (bounds < enough), lows < enough
        centres = np.vstack([centres[staying], children[new]])
        halves = np.vstack([halves[staying], child_halves[new]])
        bounds = np.append(bounds[staying], lows[new])
        bound = float(bounds.min(initial=enough))
        # Ties can keep a box open for ever, as a floor or a dummy's level does.
        stalled = halves.size and halves.max(axis=1).min() < TOLERANCE**2
        weight = SIDELINE if stalled else URGENT
        yield Step(
            SORTING * len(children) * len(boxes.points), len(children), bound * unit, weight, rows
        )
        if not len(bounds):
            return


def _about_incumbent(context: Context, count: int, unit: float) -> Floats:
    """The predictors, spherical on the incumbent's rows, and its residuals in units of its γ."""
    residuals = context.residuals()
    covered = smallest(np.abs(residuals), count)
    X = context.table[:, 1:-1] - column_medians(context.table[covered, 1:-1])
    # The ridge keeps the axes of predictors that are constant on those rows.
    factor = linalg.cholesky(X[covered].T @ X[covered] / count + 1e-3 * np.eye(X.shape[1]))
    return np.column_stack([linalg.solve_triangular(factor, X.T, trans="T").T, residuals / unit])


class _Boxes:
    def __init__(self, points: Floats, count: int) -> None:
        self.points, self._count = points, count
        self._columns, self._sizes = points.T.copy(), np.abs(points.T)

    def split(self, centres: Floats, halves: Floats) -> tuple[Floats, Floats]:
        """Each in two, across its longest side."""
        moves = np.eye(halves.shape[1])[halves.argmax(axis=1)] * halves / 2
        return np.vstack([centres - moves, centres + moves]), np.tile(halves - moves, (2, 1))

    def judge(self, centres: Floats, halves: Floats) -> Floats:
        """For each box a bound on γ, and γ at its centre.

        A row's residual lies in an interval. A window that meets q of those, and lies beyond the
        upper ends of just i, starts by the next upper end and reaches the (i + q)-th lower end.
        """
        residuals, reaches = centres @ self._columns, halves @ self._sizes
        lower, upper = np.sort(residuals - reaches), np.sort(residuals + reaches)
        least = np.maximum(self._widths(upper, lower).min(axis=1), 0.0)
        residuals.sort()
        at_centre, response = self._widths(residuals, residuals).min(axis=1), np.abs(centres[:, -1])
        upright = np.full(len(centres), np.inf)
        gammas = np.divide(at_centre, response, out=upright, where=response > 0)
        return np.vstack([least / (response + halves[:, -1]), gammas]) / 2

    def covered(self, vector: Floats) -> Indices:
        residuals = self.points @ vector
        order = np.argsort(residuals)
        first = self._widths(residuals[order], residuals[order]).argmin()
        return order[first : first + self._count]

    def _widths(self, starts: Floats, ends: Floats) -> Floats:
        return ends[..., self._count - 1 :] - starts[..., : len(self.points) - self._count + 1]
