"""A caller's weights, checked row by row."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.wording import counted, row_ranges
from hpfit.errors import InputError
from hpfit.inputs.frames import Tell
from hpfit.inputs.sample import Sample
from hpfit.inputs.validation import LARGEST_VALUE, as_reals


def as_new_weights(given: Any, rows: int) -> Floats:
    """One for all new rows, or one for each. A row whose weight is missing gets no interval."""
    weights = as_weights(np.full(rows, given) if np.ndim(given) == 0 else given, rows)
    for row in np.flatnonzero(weights < 0)[:1]:
        raise InputError(f"A weight cannot be negative, and weights[{row}] is {weights[row]:g}.")
    return weights


def as_weights(given: Any, rows: int) -> Floats:
    """A number for each of the caller's rows. `require_usable` judges the values."""
    weights = as_reals(given, "weights")
    if weights.shape not in ((rows,), (rows, 1)):
        raise InputError(
            f"weights must have one value for each of the {rows} rows, "
            f"but its shape is {weights.shape}."
        )
    return weights.ravel()


def checked_weights(given: Any, rows: int) -> Floats:
    """By position, where every row is fitted."""
    weights = as_weights(given, rows)
    require_usable(weights, np.ndarray.tolist)
    return weights


def require_usable(weights: Floats, names: Callable[[Indices], list[Any]]) -> None:
    """`names` gives the names of the rows at some positions."""
    faulty = np.flatnonzero(~((weights >= 0) & (weights <= LARGEST_VALUE)))
    if len(faulty):
        first, *others = names(faulty)
        value = "missing (NaN)" if np.isnan(weights[faulty[0]]) else f"{weights[faulty[0]]:g}"
        more = f" Others at fault: {row_ranges(others, 10)}." if others else ""
        raise InputError(
            f"The weight of row {first} is {value}. A weight must be finite and not negative.{more}"
        )
    if not weights.any():
        raise InputError("Every weight is zero, so no row is left to fit.")


def with_weights(sample: Sample, given: Floats, tell: Tell) -> Sample:
    """`given` has an entry for each of the caller's rows. Those of weight 0 are left out."""
    weights = given[sample.used]
    require_usable(weights, lambda positions: sample.given.at(sample.used[positions]))
    if np.sqrt(weights.max()) * max(sample.points.max(), -sample.points.min()) > LARGEST_VALUE:
        raise InputError("The weights are too large for these data. Divide them by the largest.")
    if weights.all():
        return replace(sample, weights=weights)
    dropped = sample.given.at(sample.used[weights == 0])
    tell(f"Left out {counted(len(dropped), 'row')} of weight 0: {row_ranges(dropped, 10)}.")
    kept = weights > 0
    along = None if sample.along is None else sample.along[kept]
    return replace(
        sample,
        points=sample.points[kept],
        used=sample.used[kept],
        along=along,
        gaps=None if sample.gaps is None else sample.gaps[kept],
        weights=weights[kept],
    )
