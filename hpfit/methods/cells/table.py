"""A regression's cells in robust standard units."""

import math
from copy import copy
from functools import cached_property

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.order import MAD_TO_SD, median
from hpfit.methods.cells.constants import (
    FAR,
    FARTHEST,
    FEW,
    FEWEST_ROWS,
    FEWEST_VALUES,
    MEASUREMENT_VALUES,
    ROWS_A_COLUMN,
    SAMPLE_ROWS,
)
from hpfit.methods.cells.law import Law

# A far cell counts for its square less the first. For each of its rows, a normal column's then add
# up to half of the second.
USUAL_SQUARE, USUAL_EXCESS = 9.0, 0.005
# The quantiles of a column's deviations that give its spread, counted from the top.
_QUANTILES = np.array([[0.5], [0.3]])


class CellTable:
    """`points` have the response last, and NaN where a predictor is missing.

    Args:
        measured: The predictors that may have a wild cell of their own. By default all.
        outliers: Those of a fit to whole rows. If they are many they do not say what is usual,
            since a crowd near the centre would make the other rows' own tails look far.

    Attributes:
        judged: The measured predictors that have enough values to tell.
        coarse: The predictors with so few that they are counts or grades.
        step: A sample takes one row in so many.
    """

    def __init__(
        self, points: Floats, measured: Mask | None = None, outliers: Mask | None = None
    ) -> None:
        rows, width = points.shape
        self.points, self.missing = points, np.isnan(points)
        self.has_gaps = bool(self.missing.any())
        self._outliers = outliers if outliers is not None and outliers.mean() >= FEW else None
        self.step = max(rows // max(SAMPLE_ROWS, 10 * width), 1)
        # A column with many gaps may have no value in a sample.
        usual = points[:: 1 if self.has_gaps else self.step]
        if self._outliers is not None:
            usual = points.take(np.flatnonzero(~self._outliers)[:: self.step], axis=0)
        columns = usual.T.copy()
        columns.sort()
        values = 1 + np.count_nonzero(columns[:-1, 1:] > columns[:-1, :-1], axis=1)
        self.centre, self.spreads = _centre_and_spreads(columns)
        # A code is one more value, and may be in the outliers alone.
        self.judged = values >= FEWEST_VALUES - (self._outliers is not None)
        self.coarse = values < MEASUREMENT_VALUES
        self.judged &= rows >= max(FEWEST_ROWS, ROWS_A_COLUMN * width)
        self.judged &= True if measured is None else measured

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
        reach = np.append(np.where(self.judged, FAR * self.spreads[:-1], np.inf), np.inf)
        return ((self.points > self.centre + reach) | (self.points < self.centre - reach))[:, :-1]

    @cached_property
    def trusted(self) -> Mask:
        """The rows that a law may rest on: no outliers but those that a far cell may explain."""
        if self._outliers is None:
            return np.ones(len(self.points), dtype=bool)
        return ~self._outliers | self.far.any(axis=1)

    @cached_property
    def sample(self) -> Indices:
        """Enough of those for a first law."""
        return np.flatnonzero(self.trusted)[:: self.step]

    def sways(self, cells: Mask) -> bool:
        """Whether these cells of the predictors could move a slope by about its standard error."""
        if not cells.any():
            return False
        rows, columns = np.divmod(np.flatnonzero(cells), cells.shape[1])
        sizes = np.abs(self.points[rows, columns] - self.centre[columns]) / self.spreads[columns]
        excess = np.bincount(columns, np.square(sizes.clip(FAR, FARTHEST)) - USUAL_SQUARE)
        return bool(excess.max() > USUAL_EXCESS * len(cells) + math.sqrt(len(cells)))

    def with_room_for(self, cells: Mask) -> "CellTable":
        """With spreads so wide that half of these cells of the predictors are within one."""
        wider = copy(self)
        wider.spreads = self.spreads.copy()
        for at in np.flatnonzero(cells.any(axis=0)):
            wider.spreads[at] *= median(np.abs(self.scores[cells[:, at], at]))
        for name in ("scores", "far"):
            vars(wider).pop(name, None)
        return wider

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
