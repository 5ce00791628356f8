"""Tukey's bisquare loss, and its efficiency."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import gamma, gammainc

from hpfit.core.arrays import Floats


class Bisquare(NamedTuple):
    """The loss that rises from 0 to 1 at `reach` and stays there."""

    reach: float

    def loss(self, residuals: Floats) -> float:
        return float((1 - self._nearness(residuals) ** 3).sum())

    def weights(self, residuals: Floats) -> Floats:
        return np.square(self._nearness(residuals))

    def _nearness(self, residuals: Floats) -> Floats:
        if not self.reach:
            return (residuals == 0).astype(float)
        return 1 - np.square(np.minimum(np.abs(residuals), self.reach) / self.reach)


@cache
def reach_for(efficiency: float) -> float:
    """The reach, in scales, that has this efficiency under normal errors: 4.685 for 95%."""
    low, high = 1.0, 20.0
    while high - low > 1e-12:
        middle = (low + high) / 2
        low, high = (middle, high) if _efficiency(middle) < efficiency else (low, middle)
    return low


def _efficiency(reach: float) -> float:
    """(Eψ')² / Eψ², from the even moments of z / reach within ±1."""
    halves = np.arange(6) + 0.5
    moments = gammainc(halves, reach**2 / 2) * gamma(halves) / math.sqrt(math.pi)
    moments *= (2 / reach**2) ** np.arange(6)
    slope, square = moments[:3] @ [1, -6, 5], reach**2 * moments[1:] @ [1, -4, 6, -4, 1]
    return float(slope**2 / square)
