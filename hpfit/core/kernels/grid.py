"""The coarsest grid that holds some values."""

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.jit import VECTOR, inner_step, kernel

# Values are on a grid if they keep to it within this share of their size, as decimals do in binary.
BINARY_ERROR = 8 * float(np.finfo(np.float64).eps)
# Any numbers keep to a grid that is fine enough. One that divides their least gap more is chance.
MOST_DIVISIONS = 10_000
# A double of 1 or more is a whole number of these parts.
PARTS = 2**52


@inner_step
def _nearest_denominator(number: float) -> int:
    """Of the nearest fraction with at most `MOST_DIVISIONS`, by Euclid's algorithm. It is exact."""
    divided, rest = PARTS, int((number - np.floor(number)) * PARTS)
    earlier, latest = 0, 1
    while rest and earlier + divided // rest * latest <= MOST_DIVISIONS:
        earlier, latest = latest, earlier + divided // rest * latest
        divided, rest = rest, divided % rest
    # The last convergent's only rival lies part of the way to the next.
    rival = earlier + (MOST_DIVISIONS - earlier) // latest * latest
    return latest if 2 * rest * rival <= PARTS else rival


@kernel(VECTOR, exact_order=True)
def grid_step(ascending: Floats) -> float:
    """For three distinct values or more. 0 if there is no grid."""
    gaps, least = len(ascending) - 1, 0
    for at in range(gaps):
        if ascending[at + 1] - ascending[at] < ascending[least + 1] - ascending[least]:
            least = at
    unit = ascending[least + 1] - ascending[least]
    unit_error = BINARY_ERROR * max(abs(ascending[least]), abs(ascending[least + 1]))
    ratios, slack, known = np.empty(gaps), np.empty(gaps), 0
    for at in range(gaps):
        ratios[known] = ratio = (ascending[at + 1] - ascending[at]) / unit
        error = BINARY_ERROR * max(abs(ascending[at]), abs(ascending[at + 1]))
        slack[known] = (error + unit_error * ratio) / unit
        # A gap to a wild value is known too roughly to say anything.
        if slack[known] < 1 / MOST_DIVISIONS**2:
            known += 1
    if known < 2 or 2 * known < gaps:
        return 0.0
    divisions, at = 1, 0
    while at < known and divisions <= MOST_DIVISIONS:
        steps = ratios[at] * divisions
        if abs(steps - np.rint(steps)) > slack[at] * divisions:
            divisions, at = divisions * max(_nearest_denominator(steps), 2), 0
        else:
            at += 1
    return unit / divisions if at == known else 0.0
