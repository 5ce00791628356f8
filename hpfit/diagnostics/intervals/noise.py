"""Where a new row of weight 1 may lie about a regression."""

import math

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.order import median
from hpfit.diagnostics.intervals.inference import Noise, t_quantile
from hpfit.diagnostics.intervals.variances import OneSpread


def normal_noise(spread: OneSpread, level: float) -> Noise:
    reach = float(t_quantile(spread.freedom, level)) * spread.scale
    return Noise(reach, 0.0, reach)


def observed_noise(errors: Floats, level: float) -> Noise:
    """Of any law. One more error exceeds the k-th largest of n with a chance of k / (n + 1)."""
    middle, chance = median(errors), (1 - level) / 2
    return Noise(_upper(middle - errors, chance), middle, _upper(errors - middle, chance))


def _upper(errors: Floats, chance: float) -> float:
    """Beyond the largest error the tail is exponential, at a rate estimated from the last few."""
    if (rank := chance * (len(errors) + 1)) >= 1:
        return float(np.quantile(errors, 1 - chance, method="weibull"))
    tail = np.sort(errors)[-math.isqrt(len(errors)) - 1 :]
    # Lomax's quantile, in place of the exponential's own, allows for the doubt in that rate.
    return float(tail[-1] + (rank ** (-1 / (len(tail) - 1)) - 1) * (tail - tail[0]).sum())
