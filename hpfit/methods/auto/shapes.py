"""The shape of the errors, and where their natural tails end.

A shape is a power for each side that makes the errors normal, as in Yeo and Johnson (2000). The
shape and the gross errors are chosen together, by likelihood. Gross errors have a law of their
own, lognormal in size. So they are cheap to claim beyond a gap, and dear where a tail just goes on.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from hpfit.core.arrays import Floats, Mask
from hpfit.core.order import MAD_TO_SD, median
from hpfit.methods.auto.constants import (
    CLAIM,
    CROWD,
    CUTOFF,
    GROSS_BREADTH,
    HEAVY,
    HEAVY_CLAIM,
    LEVEL,
    LONGEST_TAIL,
    SKEWED,
    TAIL_CUTOFF,
)
from hpfit.methods.auto.kernels.errors import likeliest_cut

_CLAIMS = {(1.0, 1.0): 0.0} | {(power, power): HEAVY_CLAIM for power in HEAVY}
_CLAIMS |= dict.fromkeys(SKEWED, CLAIM)


class Shape(NamedTuple):
    """Attributes:
    upper, lower: The power on each side. One under 1 is that of a heavy tail.
    low, high: The errors between these are natural.
    scale: That of the central errors.
    """

    upper: float
    lower: float
    low: float
    high: float
    scale: float

    @property
    def is_normal(self) -> bool:
        return self.upper == self.lower == 1

    @property
    def is_skewed(self) -> bool:
        return self.upper != self.lower

    def holds(self, errors: Floats) -> Mask:
        return (self.low <= errors) & (errors <= self.high)


def likeliest_shape(errors: Floats, sound: Mask, fewest: int, finest: float) -> Shape:
    """`sound` rows seem so. At least the `fewest` rows are, and no scale is below the `finest`."""
    centre = median(inner := errors[sound])
    scale = max(MAD_TO_SD * median(np.abs(inner - centre)), CROWD * finest)
    order = errors.argsort()
    order = order[np.abs(errors[order] - centre) < LONGEST_TAIL * scale]
    errors, sound = (errors[order] - centre) / scale, sound[order]
    logs = np.log1p(np.abs(errors))
    leans_up = np.copysign(logs * logs, errors) @ (logs * sound) >= 0

    given, cuts = (errors, logs, sound, fewest, (finest / scale) ** 2, CROWD, GROSS_BREADTH), []
    for (long, short), claim in _CLAIMS.items():
        powers = (long, short) if leans_up else (short, long)
        nats, *cut = likeliest_cut(*given, *powers)
        cuts.append((nats + claim, powers, cut))
    _, (upper, lower), (count, middle, variance, gap) = min(cuts, key=lambda each: each[0])

    reach = TAIL_CUTOFF * math.sqrt(variance)
    if upper == lower == 1:  # The usual test, where the cut would be strict with few rows.
        reach *= -float(stdtrit(count - 1, LEVEL / 2)) / CUTOFF
    else:
        reach = min(reach, gap)

    def error_at(value: float) -> float:
        power = upper if value >= 0 else lower
        size = min(math.log1p(power * abs(value)) / power, math.log1p(LONGEST_TAIL))
        return centre + scale * math.copysign(math.expm1(size), value)

    return Shape(upper, lower, error_at(middle - reach), error_at(middle + reach), scale)
