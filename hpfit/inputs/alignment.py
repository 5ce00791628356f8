"""The one rule by which a value for each row finds its row."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np

from hpfit.core.arrays import Indices
from hpfit.core.wording import row_ranges
from hpfit.errors import InputError

BY_POSITION = "To pair the rows by position, pass its .to_numpy()."


def labels_of(values: Any) -> Any:
    """The index of a pandas object, and None for anything else."""
    index = getattr(values, "index", None)
    return index if hasattr(index, "nlevels") else None


def aligned(values: Any, labels: Any, name: str, used: Indices | None = None) -> Any:
    """The values in the order of the rows' labels. If either side has none, positions count.

    Args:
        labels: The rows' own, such as `Sample.given.names`. Only a pandas index counts as labels.
        used: The rows that need a value, if not all do. The others get an arbitrary one.
    """
    own = labels_of(values)
    if own is None or not hasattr(labels, "nlevels") or own.equals(labels):
        return values
    unlike = f"The row labels of {name} are not those of the data"
    for index in (own, labels):
        if not index.is_unique:
            repeated = row_ranges(index[index.duplicated()].unique().tolist(), 5)
            raise InputError(f"{unlike}, and some are repeated: {repeated}. {BY_POSITION}")
    places = own.get_indexer(labels) if own.nlevels == labels.nlevels else np.full(len(labels), -1)
    needed = np.arange(len(labels)) if used is None else used
    if len(lacking := needed[places[needed] < 0]):
        names = row_ranges(labels[lacking].tolist(), 5)
        raise InputError(f"{unlike}: they lack {names}. {BY_POSITION}")
    # After `dropna().reset_index()` every label is found, but names another row.
    if len(own) > len(labels) and labels.tolist() == list(range(len(labels))):
        raise InputError(
            f"{unlike}: there are {len(own):,} for {len(labels):,} rows, which are numbered from 0 "
            "and so may have been renumbered. Take both from the same table."
        )
    return values.iloc[places].set_axis(labels)


def require_one_order(parts: Mapping[str, Any]) -> None:
    """Where positions must count, the same labels in another order are refused."""
    labelled = [(name, own) for name, each in parts.items() if (own := labels_of(each)) is not None]
    for (first, labels), (name, own) in combinations(labelled, 2):
        if len(own) == len(labels) and not own.equals(labels) and set(own) == set(labels):
            raise InputError(
                f"{name} has the row labels of {first} in another order. Put it in the same order, "
                f"as by {name}.loc[{first}.index]. {BY_POSITION}"
            )
