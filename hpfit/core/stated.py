"""The errors that a caller states for each value, and what explains any spread beyond them."""

from typing import Literal, NamedTuple

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask

Excess = Literal["scatter", "factor", "none"]


class StatedErrors(NamedTuple):
    """`deviations` has a standard deviation for each cell of the points, which is 0 if exact."""

    deviations: Floats
    excess: Excess = "scatter"

    def of_rows(self, rows: Indices | Mask) -> "StatedErrors":
        return self._replace(deviations=self.deviations[rows])

    def of_columns(self, columns: list[int]) -> "StatedErrors":
        return self._replace(deviations=self.deviations.take(columns, axis=1))

    def scattered(self, regression: bool) -> Mask:
        """The columns in which an intrinsic scatter lies: the response, or all inexact ones."""
        columns = self.deviations.shape[1]
        return np.arange(columns) == columns - 1 if regression else self.deviations.max(axis=0) > 0

    def variances(self, regression: bool, scatter: float | None, factor: float | None) -> Floats:
        """Each cell's whole variance, once a fit has found the excess."""
        variances = np.square(self.deviations)
        if factor is not None:
            variances *= factor**2
        if scatter:
            variances += scatter**2 * self.scattered(regression)
        return variances
