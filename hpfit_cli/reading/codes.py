"""Numbers that may stand for missing values."""

import re

import numpy as np

from hpfit.core.arrays import Floats

_NINES = re.compile(r"9{2,}[78]?0*|9")
# The ends of the integer types, and netCDF's fill value.
_LIMITS = (255, 32767, 32768, 65535, 2147483647, 2147483648, 9.96921e36)
SAMPLE_ROWS = 5000
# In usual steps of a series, on a logarithmic scale: 1, 2, 5, 10, 100 still is one.
LONGEST_STEP = 3.5


def likely_code(values: Floats) -> tuple[str, int] | None:
    """A least or greatest value that looks like a code and stands apart, and how often it comes."""
    if np.isnan(values).all():
        return None
    for extreme in (np.nanmin(values), np.nanmax(values)):
        digits = f"{abs(extreme):.6e}".partition("e")[0].replace(".", "").rstrip("0")
        nines = (
            bool(_NINES.fullmatch(digits)) and abs(extreme) >= 9 and (digits != "9" or extreme < 0)
        )
        nines |= any(np.isclose(abs(extreme), limit, rtol=1e-6) for limit in _LIMITS)
        is_round = len(set(digits)) == 1 and (extreme <= -1 or extreme >= 1000)
        if nines or is_round:
            count = int(np.count_nonzero(values == extreme))
            if _stands_apart(extreme, values, bool(nines), count):
                return _shortest(float(extreme)), count
    return None


def _stands_apart(extreme: float, values: Floats, nines: bool, count: int) -> bool:
    others = values[(values != extreme) & ~np.isnan(values)]
    distinct = np.unique(others[:: len(others) // SAMPLE_ROWS + 1])
    if len(distinct) < 3:
        return False
    low, high = others.min(), others.max()
    gap, usual = max(low - extreme, extreme - high), float(np.median(np.diff(distinct)))
    if not nines and _continues_by_ratio(extreme, distinct):
        return False
    if count == 1:
        return bool(nines and gap > 3 * (high - low))
    only_negative = extreme < 0 <= low and gap > 3 * usual
    return bool(only_negative or gap > max((high - low) / (4 if nines else 1), 3 * usual))


def _continues_by_ratio(extreme: float, distinct: Floats) -> bool:
    """As the greatest standard of a dilution series does: 1, 10, 100, 1000."""
    steps = np.diff(np.log(distinct[distinct > 0]))
    if len(steps) < 2 or extreme < distinct[-1]:
        return False
    return bool(np.log(extreme / distinct[-1]) <= LONGEST_STEP * np.median(steps))


def _shortest(value: float) -> str:
    """In the fewest digits that --missing would match."""
    with np.errstate(over="ignore"):
        single = np.float32(value)
    texts = [repr(value), *[str(single)] * (float(single) == value)]
    return min(texts, key=len).removesuffix(".0")
