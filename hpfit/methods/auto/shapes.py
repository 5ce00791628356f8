"""The shape of the errors, and where their natural tails end.

A shape is a power for each side, as in Yeo and Johnson (2000), that makes the errors normal. The
shape and the gross errors are chosen together, by likelihood. Gross errors have a law of their
own, lognormal in size. So they are cheap to claim beyond a gap, and dear where a tail just goes on.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from hpfit.core.arrays import Floats, Mask
from hpfit.core.order import MAD_TO_SD, median
from hpfit.methods.auto.constants import *

_NORMAL_ENTROPY = math.log(math.tau * math.e) / 2


class Shape(NamedTuple):
    """Errors between `low` and `high` are natural. A power under 1 is that of a heavy tail."""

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


def likeliest_shape(errors: Floats, core: Mask, least: int, floor: float, parameters: int, discrete: bool) -> Shape:
    """`core` are rows that seem sound. At least so many rows are, and no scale is below `floor`."""
    centre = median(errors[core])
    unit = max(MAD_TO_SD * median(np.abs(errors[core] - centre)), 3 * floor)
    z = (errors - centre) / unit
    near = np.abs(z) < LONGEST_TAIL
    z, core = z[near], core[near]
    rows = len(z)
    logs = np.log1p(np.abs(z))
    upward = np.copysign(np.minimum(logs, 2) ** 3, z)[core].sum() >= 0
    powers = np.array([(1, 1), *((p, p) for p in HEAVY), *(each if upward else each[::-1] for each in SKEWED)])
    each = np.where(z >= 0, powers[:, :1], powers[:, 1:])
    normal = np.copysign(np.expm1(each * logs) / each, z)
    normal -= (middles := normal[:, core].mean(axis=1))[:, np.newaxis]
    order = np.abs(normal).argsort(axis=1)
    shapes = np.arange(len(powers))[:, np.newaxis]
    normal, sizes = normal[shapes, order], logs[order]
    least = min(least, rows)
    counts = np.arange(least, rows + 1)

    def sums(values: Floats) -> Floats:
        return values.cumsum(axis=1)[:, least - 1 :]

    means = sums(normal) / counts
    variances = np.maximum(sums(normal**2) / counts - means**2, (floor / unit) ** 2)
    nats = counts * (np.log(variances) / 2 + _NORMAL_ENTROPY) - sums((each[shapes, order] - 1) * sizes)
    gross = rows - counts
    total, squares, ups = (part[:, -1:] - part for part in map(sums, (sizes, sizes**2, z[order] > 0)))
    breadth = (squares - total**2 / np.maximum(gross, 1) + CROWD * GROSS_BREADTH**2) / (gross + CROWD)
    nats += total + gross * (np.log(breadth) / 2 + _NORMAL_ENTROPY)
    nats += math.log(rows) * rows - xlogy(counts, counts) - xlogy(ups, ups) - xlogy(gross - ups, gross - ups)
    nats += GROSS_CLAIM * (gross > 0)
    nats[1 : 1 + len(HEAVY)] += HEAVY_CLAIM
    nats[1 + len(HEAVY) :] += SKEW_CLAIM
    best, cut = np.unravel_index(nats.argmin(), nats.shape)
    upper, lower = powers[best]
    sd = math.sqrt(variances[best, cut] * counts[cut] / max(counts[cut] - parameters, 1))
    middle = middles[best] + means[best, cut]
    reach = TAIL_CUTOFF * sd
    if gross[cut]:
        reach = min(reach, np.abs(normal[best, counts[cut] - 1 : counts[cut] + 1]).mean())

    def error_at(value: float) -> float:
        power = upper if value >= 0 else lower
        size = min((1 + power * abs(value)) ** (1 / power) - 1, LONGEST_TAIL)
        return centre + unit * math.copysign(size, value)

    return Shape(upper, lower, error_at(middle - reach), error_at(middle + reach), unit)
