"""The functions that a formula may call, besides formulaic's own or in their place."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from formulaic.transforms import TRANSFORMS

from hpfit.inputs.encoding import require_room
from hpfit.inputs.frames import level_finder


def _log(values: Any, base: Any = None) -> Any:
    return np.log(values) if base is None else np.log(values) / np.log(base)


def _categorical(data: Any, contrasts: Any = None, *, levels: Any = None, **options: Any) -> Any:
    """A file's levels are text, but a baseline or an order may name them as numbers."""
    column = pd.Series(getattr(data, "__wrapped__", data))
    if column.dtype.name == "category":
        known = column.cat.categories.tolist()
        find = level_finder(known)

        def as_known(level: Any) -> Any:
            return level if (code := find(level)) is None else known[code]

        levels = None if levels is None else list(map(as_known, levels))
        if hasattr(contrasts, "base") and not isinstance(contrasts, type):
            contrasts = replace(contrasts, base=as_known(contrasts.base))
    else:
        require_room(len(column), column.nunique() - 1)
    return TRANSFORMS["C"](data, contrasts, levels=levels, **options)


FUNCTIONS = {name: getattr(np, name) for name in ("sqrt", "log1p", "sin", "cos", "tan", "pi")} | {
    "exp10": lambda x: 10.0**x,  # formulaic's own is x¹⁰.
    "log": _log,
    "C": _categorical,
}
