"""The errors that a caller states for each value, and what explains any spread beyond them."""

from typing import Literal, NamedTuple

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask

Excess = Literal["scatter", "factor", "none"]
# Two columns, and the correlation of their errors in each row.
Correlation = tuple[int, int, Floats]


class StatedErrors(NamedTuple):
    """`deviations` has a standard deviation for each cell of the points, which is 0 if exact."""

    deviations: Floats
    excess: Excess = "scatter"
    correlations: tuple[Correlation, ...] = ()

    def of_rows(self, rows: Indices | Mask) -> "StatedErrors":
        correlations = tuple((a, b, values[rows]) for a, b, values in self.correlations)
        return StatedErrors(self.deviations[rows], self.excess, correlations)

    def of_columns(self, columns: list[int]) -> "StatedErrors":
        places = {column % self.deviations.shape[1]: at for at, column in enumerate(columns)}
        correlations = tuple(
            (places[a], places[b], values)
            for a, b, values in self.correlations
            if a in places and b in places
        )
        return StatedErrors(self.deviations.take(columns, axis=1), self.excess, correlations)

    def scattered(self, regression: bool) -> Mask:
        """The columns in which an intrinsic scatter lies: the response, or all inexact ones."""
        columns = self.deviations.shape[1]
        return np.arange(columns) == columns - 1 if regression else self.deviations.max(axis=0) > 0

    def with_excess(
        self, regression: bool, scatter: float | None, factor: float | None
    ) -> "StatedErrors":
        """The whole errors, once a fit has found the excess. A scatter dilutes the correlations."""
        own = whole = self.deviations if factor is None else self.deviations * factor
        if not scatter:
            return self._replace(deviations=whole)
        whole = np.hypot(own, scatter * self.scattered(regression))
        shares = np.divide(own, whole, out=np.ones_like(own), where=whole > 0)
        correlations = tuple(
            (a, b, values * shares[:, a] * shares[:, b]) for a, b, values in self.correlations
        )
        return StatedErrors(whole, self.excess, correlations)

    def covariances_with(self, normal: Floats) -> Floats:
        """Of each cell's error with its row's residual along this normal."""
        terms = self.deviations * normal
        sums = terms.copy()
        for a, b, values in self.correlations:
            sums[:, a] += values * terms[:, b]
            sums[:, b] += values * terms[:, a]
        return sums * self.deviations

    def summed(self, weights: Floats) -> Floats:
        """The weighted sum of the rows' covariance matrices."""
        total = np.diag(weights @ np.square(self.deviations))
        for a, b, values in self.correlations:
            covariances = values * self.deviations[:, a] * self.deviations[:, b]
            total[a, b] = total[b, a] = weights @ covariances
        return total
