"""A caller's cluster labels, as a code for each fitted row."""

from typing import Any

import numpy as np

from hpfit.core.arrays import Indices
from hpfit.core.wording import row_ranges
from hpfit.errors import InputError
from hpfit.inputs.sample import Sample


def cluster_codes(sample: Sample, labels: Any) -> Indices | None:
    if labels is None:
        return None
    import pandas as pd

    if isinstance(labels, str):
        raise InputError(f"clusters needs a label for each row, such as data[{labels!r}].")
    given, rows = np.asarray(sample.aligned(labels, "clusters"), dtype=object), len(sample.given)
    if given.shape not in ((rows,), (rows, 1)):
        raise InputError(
            f"clusters needs a label for each of the {rows} rows, but its shape is {given.shape}."
        )
    codes, distinct = pd.factorize(given.ravel()[sample.used])
    if (codes < 0).any():
        lacking = sample.given.at(sample.used[codes < 0])
        raise InputError(f"Every row needs a cluster, and these have none: {row_ranges(lacking)}.")
    if len(distinct) < 2:
        raise InputError("All rows are in one cluster, which cannot show its own error.")
    return np.asarray(codes, dtype=np.int64)
