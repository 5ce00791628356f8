"""scikit-learn's `sample_weight`, which scales each row's loss, in the terms that methods take."""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.errors import InputError
from hpfit.methods import METHODS
from hpfit.methods.entry import Method

# Repeats beyond both of these could fill the memory: the mean count, and the rows in all.
MOST_REPEATS, MOST_ROWS = 100, 1_000_000
# A method that can scale its loss repeats only so many rows, for a `fit_` that describes them.
FEW_ROWS = 10_000


def repeated_rows(counts: Floats, method: Method) -> Indices | None:
    """Each row as often as it counts, if the counts are whole, or whole multiples of the least."""
    most = FEW_ROWS if method.loss_power else max(MOST_REPEATS * len(counts), MOST_ROWS)
    for unit in (1.0, counts[counts > 0].min()):
        if counts.sum() / most <= unit:
            times = np.rint(counts / unit)
            if np.allclose(times * unit, counts, rtol=1e-12, atol=0):
                return np.repeat(np.arange(len(counts)), times.astype(np.int64))
    return None


def as_precisions(counts: Floats, method: Method) -> Floats:
    """A precision w multiplies a residual by √w, and so a loss |r|ᵖ by the p-th power of that."""
    if method.loss_power is None:
        names = " and ".join(name for name, each in METHODS.items() if each.loss_power)
        raise InputError(
            f"Method '{method.name}' honours sample_weight by repeating rows, so it needs whole "
            f"numbers with a mean of at most {MOST_REPEATS}. {names} take any. If the weights are "
            "1 / variance, pass them as `precisions`."
        )
    return (counts / counts.max()) ** (2 / method.loss_power)
