"""Results as the store keeps them."""

from collections.abc import Mapping
from typing import Any

import numpy as np


def plain(value: Any, masks_as_rows: bool = True) -> Any:
    """For JSON. A mask may become the numbers of its rows, from 1. Other objects become text."""
    if value is None or type(value) in (float, int, bool, str):
        return value
    if isinstance(value, np.ndarray | np.generic) or hasattr(value, "__array__"):
        array = np.asarray(value)
        if masks_as_rows and array.ndim == 1 and array.dtype == bool:
            return (np.flatnonzero(array) + 1).tolist()
        if array.dtype.kind in "biuU" or (array.dtype.kind == "f" and array.itemsize <= 8):
            return array.tolist()
        return [plain(each, masks_as_rows) for each in array] if array.ndim else str(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item, masks_as_rows) for key, item in value.items()}
    if isinstance(value, list | tuple | set | frozenset | range):
        return [plain(item, masks_as_rows) for item in value]
    return str(value)


def plain_seconds(seconds: float) -> float:
    """Further digits are noise, which an archive leaves out. So its tables equal the store's."""
    return float(f"{seconds:.5g}")
