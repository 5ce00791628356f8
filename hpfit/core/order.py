"""Order statistics by selection, which NumPy vectorises for one rank at a time."""

import numpy as np

from hpfit.core.arrays import Floats, Mask

# The median absolute deviation of a normal sample, times this, estimates its standard deviation.
MAD_TO_SD = 1.4826


def medians_in_place(rows: Floats) -> Floats:
    """The median along the last axis, which is left shuffled."""
    count = rows.shape[-1]
    half = count // 2
    rows.partition(half, axis=-1)
    upper = rows[..., half].copy()
    return upper if count % 2 else (rows[..., :half].max(axis=-1) + upper) / 2


def median(values: Floats) -> float:
    (shuffled := values.copy()).partition(half := len(values) // 2)
    upper = float(shuffled[half])
    return upper if len(values) % 2 else (largest(shuffled[:half]) + upper) / 2


def column_medians(points: Floats) -> Floats:
    return medians_in_place(points.T.copy())


def largest(values: Floats) -> float:
    """As `max`, which on a few hundred values takes four times as long to get started."""
    return float(values.item(values.argmax()))


def least(values: Floats) -> float:
    return float(values.item(values.argmin()))


def kth_smallest(values: Floats, k: int) -> float:
    """The k-th smallest value, counting from 1."""
    (shuffled := values.copy()).partition(k - 1)
    return float(shuffled[k - 1])


def smallest(values: Floats, count: int) -> Mask:
    """A mask of exactly `count` smallest values. Earlier rows win ties."""
    cutoff = kth_smallest(values, count)
    chosen = values <= cutoff
    if (surplus := np.count_nonzero(chosen) - count) > 0:
        chosen[np.flatnonzero(values == cutoff)[-surplus:]] = False
    return chosen


def centred_ranks(values: Floats) -> Floats:
    """Tied values share their mean rank."""
    order, ranks = values.argsort(), np.empty(count := len(values))
    ascending = values[order]
    if np.count_nonzero(ascending[1:] == ascending[:-1]):
        sums = ascending.searchsorted(ascending) + ascending.searchsorted(ascending, "right")
        ranks[order] = (sums - count) / 2
    else:
        ranks[order] = np.arange((1 - count) / 2, count / 2)
    return ranks


def trimmed_squares(errors: Floats, count: int) -> Floats:
    """The sum of the `count` smallest squares, along the last axis."""
    with np.errstate(over="ignore"):  # A huge error is trimmed, or else rightly infinite.
        squares = np.square(errors)
    squares.partition(count - 1, axis=-1)
    return squares[..., :count].sum(axis=-1)


def beyond_three_mads(values: Floats, two_sided: bool = False) -> Mask:
    """The values over three scaled MADs above their median, or on either side of it."""
    excess = values - median(values)
    deviations = np.abs(excess)
    return (deviations if two_sided else excess) > 3 * MAD_TO_SD * median(deviations)


def correlation(first: Floats, second: Floats) -> float:
    """0 if either is constant. Of ranks, it is Spearman's."""
    first, second = first - first.sum() / len(first), second - second.sum() / len(second)
    return float(first @ second / (np.sqrt((first @ first) * (second @ second)) or 1.0))
