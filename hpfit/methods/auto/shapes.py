"""The shape of the errors, and where their natural tails end.

A shape is a power for each side that makes the errors normal, as in Yeo and Johnson (2000). The
shape and the gross errors are chosen together, by likelihood. Gross errors have a law of their
own, lognormal in size. So they are cheap to claim beyond a gap, and dear where a tail just goes on.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit, xlogy

from hpfit.core.arrays import Floats, Indices, Mask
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

_NORMAL_ENTROPY = math.log(math.tau * math.e) / 2
_POWERS = np.array([(1.0, 1.0), *((power, power) for power in HEAVY), *SKEWED])
_CLAIMS = np.repeat([0.0, HEAVY_CLAIM, CLAIM], [1, len(HEAVY), len(SKEWED)])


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
    centre = median(errors[sound])
    scale = max(MAD_TO_SD * median(np.abs(errors[sound] - centre)), CROWD * finest)
    near = np.abs(errors - centre) < LONGEST_TAIL * scale
    errors, sound = (errors[near] - centre) / scale, sound[near]
    logs, above = np.log1p(np.abs(errors)), errors >= 0
    leans_up = np.copysign(logs**3, errors)[sound].sum() >= 0
    powers = _POWERS if leans_up else _POWERS[:, ::-1]

    # From here on an array has a row for each shape, in which the errors run from the centre out.
    each = np.where(above, powers[:, :1], powers[:, 1:])
    normal = np.copysign(np.expm1(each * logs) / each, errors)
    middles = normal[:, sound].mean(axis=1)
    normal -= middles[:, np.newaxis]
    order, shapes = np.abs(normal).argsort(axis=1), np.arange(len(powers))[:, np.newaxis]
    normal, each, logs = normal[shapes, order], each[shapes, order], logs[order]
    counts = np.arange(min(fewest, len(errors)), len(errors) + 1)

    def within(values: Floats) -> Floats:
        return values.cumsum(axis=1)[:, counts[0] - 1 :]

    means = within(normal) / counts
    variances = np.maximum(within(normal**2) / counts - means**2, (finest / scale) ** 2)
    nats = counts * (np.log(variances / counts**2) / 2 + _NORMAL_ENTROPY) - within(
        (each - 1) * logs
    )
    beyond = (sums[:, -1:] - sums for sums in map(within, (logs, logs**2, above[order])))
    nats += _gross_nats(len(errors) - counts, *beyond) + _CLAIMS[:, np.newaxis]
    best, cut = divmod(int(nats.argmin()), len(counts))

    reach, count = TAIL_CUTOFF * math.sqrt(variances[best, cut]), counts[cut]
    if not best:  # So the test is the usual one, where the cut would be strict with few rows.
        reach *= -float(stdtrit(count - 1, LEVEL / 2)) / CUTOFF
    elif count < len(errors):
        reach = min(reach, np.abs(normal[best, count - 1 : count + 1]).mean())
    upper, lower = powers[best].tolist()

    def error_at(value: float) -> float:
        power = upper if value >= 0 else lower
        size = min(math.log1p(power * abs(value)) / power, math.log1p(LONGEST_TAIL))
        return centre + scale * math.copysign(math.expm1(size), value)

    middle = middles[best] + means[best, cut]
    return Shape(upper, lower, error_at(middle - reach), error_at(middle + reach), scale)


def _gross_nats(counts: Indices, logs: Floats, squares: Floats, above: Floats) -> Floats:
    """Minus the log likelihood of so many gross errors: of their sizes, and of their share a side.

    A crowd of imagined ones keeps the breadth of their law defined when they are few.
    """
    scatter = squares - logs**2 / np.maximum(counts, 1)
    breadths = (scatter + CROWD * GROSS_BREADTH**2) / (counts + CROWD)
    sizes = logs + counts * (np.log(breadths) / 2 + _NORMAL_ENTROPY)
    return sizes - xlogy(above, above) - xlogy(counts - above, counts - above)
