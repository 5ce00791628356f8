"""A number that a caller states for each row, and how a message names the rows at fault."""

from typing import Any

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.wording import row_ranges
from hpfit.errors import InputError
from hpfit.inputs.sample import Sample
from hpfit.inputs.validation import as_reals


def row_values(sample: Sample, given: Any, name: str) -> Floats:
    rows = len(sample.given)
    values = as_reals(sample.aligned(given, name), name)
    if values.shape not in ((), (1,), (rows,), (rows, 1)):
        raise InputError(
            f"{name} must be one number, or one for each of the {rows} rows, "
            f"but the shape is {values.shape}."
        )
    values = values.ravel()
    return values if len(values) == 1 or len(sample.used) == rows else values[sample.used]


def shown(value: float) -> str:
    return "missing (NaN)" if np.isnan(value) else f"{value:g}"


def at_fault(sample: Sample, faulty: Mask) -> tuple[Any, str]:
    """The first of these rows, and a sentence on any others."""
    first, *others = sample.given.at(sample.used[faulty])
    return first, f" Others at fault: {row_ranges(others, 10)}." if others else ""
