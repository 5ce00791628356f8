"""The values that each option of a method may take."""

import math
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.errors import InputError
from hpfit.inputs.validation import as_floats
from hpfit.result import Fit

# With fewer resamples than this, a percentile interval would mean nothing.
FEWEST_RESAMPLES = 20


def _is_number(value: Any, kind: type = Real) -> bool:
    # Asking an abstract class is slow.
    return type(value) is int or (isinstance(value, kind) and not isinstance(value, bool))


def _is_coverage(value: Any) -> bool:
    return value >= 1 if _is_number(value, Integral) else _is_number(value) and 0 < value <= 1


_SWITCH = (lambda value: isinstance(value, bool), "True or False")
_RULES: dict[str, tuple[Callable[[Any], bool], str]] = {
    "coverage": (_is_coverage, "a whole number of rows, or a fraction above 0 and up to 1.0"),
    "alpha": (lambda value: _is_number(value) and 0.5 <= value <= 1, "from 0.5 to 1"),
    "breakdown": (lambda value: _is_number(value) and 0.01 <= value <= 0.5, "from 0.01 to 0.5"),
    "box": (lambda value: _is_number(value) and 0 < value < math.inf, "a positive number"),
    # Under 0.6745 scales, which is the median error, the refit would keep a minority.
    "cutoff": (lambda value: _is_number(value) and 0.7 <= value < math.inf, "0.7 or more"),
    "efficiency": (lambda value: _is_number(value) and 0.5 <= value <= 0.999, "from 0.5 to 0.999"),
    "excess": (
        lambda value: value in ("scatter", "factor", "none"),
        "'scatter', 'factor' or 'none'",
    ),
    "first_solution": _SWITCH,
    "fit_intercept": _SWITCH,
    "impute": _SWITCH,
    "bootstrap": (
        lambda value: _is_number(value, Integral) and FEWEST_RESAMPLES <= value <= 10**6,
        f"a number of resamples from {FEWEST_RESAMPLES} to 1,000,000",
    ),
    "kind": (lambda value: value in ("prediction", "confidence"), "'prediction' or 'confidence'"),
    "level": (lambda value: _is_number(value) and 0 < value < 1, "between 0 and 1, such as 0.95"),
    "leverage_tolerance": (
        lambda value: _is_number(value) and 0 <= value < math.inf,
        "a number from 0 up",
    ),
    "max_angle": (lambda value: _is_number(value) and 0 <= value <= 90, "from 0 to 90 degrees"),
    "l1_ratio": (lambda value: _is_number(value) and 0 <= value <= 1, "from 0 to 1"),
    "penalty": (lambda value: _is_number(value) and 0 < value < math.inf, "a positive number"),
    "planes": (
        lambda value: _is_number(value, Integral) and value >= 1,
        "a whole number from 1 up",
    ),
    "quantile": (
        lambda value: _is_number(value) and 0 < value < 1,
        "between 0 and 1, such as 0.9",
    ),
    "solver": (lambda value: isinstance(value, str), "a solver's name"),
    "start_options": (lambda value: isinstance(value, dict), "a dict of the start's own options"),
    "large_scale": _SWITCH,
    "brooks_chinneck": _SWITCH,
    "share_subsets": _SWITCH,
    "n_starts": (
        lambda value: _is_number(value, Integral) and 1 <= value <= 10**7,
        "a whole number from 1 to 10,000,000",
    ),
    "reweight": _SWITCH,
    "standardise": _SWITCH,
    "start": (lambda value: isinstance(value, str | Fit), "a method's name or a Fit"),
    "seed": (lambda value: _is_number(value, Integral) and value >= 0, "a whole number from 0 up"),
    "threshold": (lambda value: _is_number(value) and 0 < value < math.inf, "a positive number"),
    "time_limit": (lambda value: _is_number(value) and value > 0, "a positive number of seconds"),
}


def checked_option(name: str, value: Any) -> Any:
    """The value as a plain Python object, if it is one that this option takes.

    An option that has no rule here is left for its method to check.
    """
    if name == "constraints":
        return _as_constraints(value)
    if name == "normal":
        return _as_direction(value)
    value = value.item() if isinstance(value, np.generic) else value
    if name not in _RULES:
        return value
    is_valid, expected = _RULES[name]
    if not is_valid(value):
        raise InputError(f"{name} must be {expected}, not {value!r}.")
    return value


def _as_direction(value: Any) -> Floats:
    direction = as_floats(value, "normal")
    if direction.ndim != 1 or not direction.any():
        raise InputError(f"normal must be a direction, such as [0, 0, 1], not {value!r}.")
    return direction


def _as_constraints(value: Any) -> tuple[Floats, Floats]:
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise InputError("constraints must be a pair (A, b), which stands for A @ β ≤ b.")
    matrix = np.atleast_2d(as_floats(value[0], "The constraints' A"))
    sides = np.atleast_1d(as_floats(value[1], "The constraints' b"))
    if matrix.ndim != 2 or sides.shape != (len(matrix),):
        raise InputError(
            f"The constraints' A has shape {matrix.shape} and b has {sides.shape}. "
            "b needs one value for each row of A."
        )
    return matrix, sides
