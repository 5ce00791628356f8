"""A regression's cells in robust standard units."""

import math
from functools import cached_property

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.order import MAD_TO_SD
from hpfit.methods.cells.constants import (
    FAR,
    FARTHEST,
    FEWEST_ROWS,
    FEWEST_VALUES,
    GROSS,
    ROWS_A_COLUMN,
    SAMPLE_ROWS,
)
from hpfit.methods.cells.law import Law

# What far cells add to the squares of a normal column, for each row, and twice that for safety.
NORMAL_EXCESS = 0.013
# The quantiles of a column's deviations that give its spread, counted from the top.
_QUANTILES = np.array([[0.5], [0.3]])


class CellTable:
    """`points` have the response last, and NaN where a predictor is missing.

    Args:
        measured: The predictors that may have a wild cell of their own. By default all.

    Attributes:
        judged: Those of them that have enough values to tell.
        sample: Enough of the rows for a first law.
    """

    def __init__(self, points: Floats, measured: Mask | None = None) -> None:
        rows, width = points.shape
        self.points, self.missing = points, np.isnan(points)
        self.has_gaps = bool(self.missing.any())
        self.sample = slice(None, None, max(rows // max(SAMPLE_ROWS, 10 * width), 1))
        # A column with many gaps may have no value in the sample.
        columns = points[slice(None) if self.has_gaps else self.sample].T.copy()
        columns.sort()
        self.judged = np.count_nonzero(columns[:-1, 1:] > columns[:-1, :-1], axis=1) >= (
            FEWEST_VALUES - 1 if rows >= max(FEWEST_ROWS, ROWS_A_COLUMN * width) else rows
        )
        if measured is not None:
            self.judged &= measured
        self.centre, self.spreads = _centre_and_spreads(columns)

    @cached_property
    def scores(self) -> Floats:
        """0 in a missing cell."""
        scores = self.points - self.centre
        scores /= self.spreads
        if self.has_gaps:
            scores[self.missing] = 0.0
        return scores.clip(-FARTHEST, FARTHEST, out=scores)

    @cached_property
    def far(self) -> Mask:
        """Among the predictors that are judged."""
        reach = np.where(self.judged, FAR * self.spreads[:-1], np.inf)
        X, centre = self.points[:, :-1], self.centre[:-1]
        return (centre + reach < X) | (centre - reach > X)

    def sways(self, rows: Mask | None = None) -> bool:
        """Whether far cells in these rows could move a slope by about its standard error."""
        if not (far := self.far if rows is None else self.far & rows[:, np.newaxis]).any():
            return False
        at, columns = np.divmod(np.flatnonzero(far), far.shape[1])
        sizes = np.abs(self.points[at, columns] - self.centre[columns]) / self.spreads[columns]
        squares = np.bincount(columns, np.square(np.minimum(sizes, FARTHEST)))
        return bool(squares.max() > NORMAL_EXCESS * len(far) + math.sqrt(len(far)) + 2 * GROSS)

    def in_own_units(self, law: Law) -> Law:
        """For a law of the predictors' scores."""
        centre, spreads = self.centre[:-1], self.spreads[:-1]
        return Law(centre + spreads * law.mean, law.covariance * np.outer(spreads, spreads))


def _centre_and_spreads(ascending: Floats) -> tuple[Floats, Floats]:
    """Of rows that end in any NaN. Ties at the median say nothing of a spread, so are left out.

    Nor is a spread that of a tight half, beside which all the other cells would be wild.
    """
    each, seen = np.arange(len(ascending)), np.count_nonzero(ascending == ascending, axis=1)
    centre = (ascending[each, (seen - 1) // 2] + ascending[each, seen // 2]) / 2
    sizes = np.abs(ascending - centre[:, np.newaxis])
    sizes.sort()
    untied = np.count_nonzero(sizes > 0, axis=1)
    middle, outer = sizes[each, seen - 1 - (_QUANTILES * untied).astype(np.int64)]
    return centre, np.where(untied, np.maximum(MAD_TO_SD * middle, outer / 2), 1.0)
