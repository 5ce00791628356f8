"""The sizes of data that double precision can fit, and the refusal of others."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.order import largest, least
from hpfit.errors import InputError
from hpfit.inputs.validation import LARGEST_VALUE

# Methods square the spreads, and the values in units of a spread.
LEAST_SPREAD, WIDEST_RATIO = 1 / LARGEST_VALUE, LARGEST_VALUE
# Within this factor of 1, not even the fourth power of a ratio of two values overflows.
MODERATE = 1e30
BLOCK_VALUES = 1 << 15
_REMEDY = "Change the units, take logarithms, or leave out the extreme rows."


def are_moderate(*arrays: Floats | None) -> bool:
    """Whether every value is 0 or within `MODERATE` of 1. Large data are not copied."""
    for values in (each for each in arrays if each is not None and each.size):
        step = max(BLOCK_VALUES * len(values) // values.size, 1)
        for first in range(0, len(values), step):
            sizes = np.abs(values[first : first + step])
            if largest(sizes) > MODERATE:
                return False
            if least(sizes) < 1 / MODERATE and sizes[sizes < 1 / MODERATE].any():
                return False
    return True


def require_in_range(points: Floats, centred: bool, names: Sequence[str] = ()) -> None:
    """A spread is a median deviation, so a few tiny values among ordinary ones do no harm."""
    from hpfit.core.design import centre_and_scales  # This compiles kernels.

    sizes = np.abs(points).max(axis=0)
    spreads = np.minimum(centre_and_scales(points, centred)[1], np.where(sizes, sizes, 1))
    labels = [f"'{name}'" for name in names] or [f"column {at + 1}" for at in range(len(sizes))]
    fine, large = spreads.argmin(), sizes.argmax()
    spread = f"The values of {labels[fine]} vary by about {spreads[fine]:.1g}"
    if spreads[fine] < LEAST_SPREAD:
        raise InputError(
            f"{spread}, and double precision cannot fit less than {LEAST_SPREAD:g}. "
            "Change the units, or take logarithms."
        )
    if sizes[large] > WIDEST_RATIO * spreads[fine]:
        raise InputError(
            f"{spread}, and {labels[large]} reaches {sizes[large]:.1g}. Double precision cannot "
            f"fit a ratio above {WIDEST_RATIO:g}. {_REMEDY}"
        )


@contextmanager
def refusing_overflow(moderate: bool) -> Iterator[None]:
    """Data within range may still overflow in a higher power. No result is built on that.

    With `moderate` data such a fault is a bug, and is left to show.
    """
    if moderate:
        yield
        return
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise"):
            yield
    except (ArithmeticError, np.linalg.LinAlgError) as error:
        raise InputError(
            "The sizes of the values, or of their weights or errors, are too extreme for double "
            f"precision. {_REMEDY}"
        ) from error
