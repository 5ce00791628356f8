"""Checks on the arrays that a caller passes, with messages that name the cause."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hpfit.core.arrays import Floats
from hpfit.core.order import largest
from hpfit.errors import InputError, ShapeError

# Sums of squares of larger values overflow.
LARGEST_VALUE = 1e140
FEW_VALUES = 1 << 15
IMPUTE = " With impute=True, the method 'auto' fills in missing predictors."


def as_points(X: ArrayLike, y: ArrayLike | None, missing: bool = False) -> Floats:
    """One C-ordered matrix of finite floats, with any response last. `missing` allows NaN in X."""
    matrix = as_floats(X, "X", missing, IMPUTE * (y is not None))
    if matrix.ndim == 1 and y is not None:
        matrix = matrix[:, np.newaxis]
    if matrix.ndim != 2:
        raise InputError(f"X must have rows and columns, but its shape is {matrix.shape}.")
    require_columns(matrix.shape[1], y is not None)
    if y is None:
        return np.ascontiguousarray(matrix)
    points = np.empty((len(matrix), matrix.shape[1] + 1))
    points[:, -1] = as_response(y, len(matrix))
    points[:, :-1] = matrix
    return points


def require_columns(count: int, regression: bool) -> None:
    if regression and not count:
        raise ShapeError("A regression needs at least one predictor.")
    if not regression and count < 2:
        raise ShapeError(f"A general fit needs 2 columns or more; there is {count}.")


def as_response(y: ArrayLike, rows: int) -> Floats:
    response = as_floats(y, "y")
    if response.shape not in ((rows,), (rows, 1)):
        raise InputError(
            f"y must have one value for each of the {rows} rows of X, "
            f"but its shape is {response.shape}."
        )
    return response.ravel()


def as_cloud(X: ArrayLike) -> Floats:
    """Points to locate. A vector is one column."""
    points = as_floats(X, "X")
    if points.ndim not in (1, 2) or not points.size:
        raise InputError(f"X must have rows and columns, but its shape is {points.shape}.")
    return np.ascontiguousarray(points.reshape(len(points), -1))


def require_unmasked(values: Any, name: str) -> None:
    if isinstance(values, np.ndarray) and np.ma.is_masked(values):
        raise InputError(f"{name} has masked values. Drop those rows or fill them in.")


def as_reals(values: Any, name: str) -> Floats:
    """Floats of any size, or NaN."""
    require_unmasked(values, name)
    if hasattr(values, "tocsr"):
        raise InputError(f"{name} is sparse. Pass {name}.toarray().")
    try:
        return converted(values)
    except (TypeError, ValueError, OverflowError) as error:
        cause = _column_at_fault(values) or error
        raise InputError(f"{name} must hold only real numbers: {cause}") from None


def as_floats(values: ArrayLike, name: str, missing: bool = False, remedy: str = "") -> Floats:
    """Finite floats. With `missing`, NaN is allowed too, and else refused with the `remedy`."""
    array = as_reals(values, name)
    if array.size and not _is_bounded(array):
        sizes = np.abs(np.atleast_1d(array))
        faults = np.argwhere(sizes > LARGEST_VALUE if missing else ~(sizes <= LARGEST_VALUE))
        if not len(faults):
            return array
        index = faults[0]
        column = ""
        if hasattr(values, "columns"):
            column = f", in column '{values.columns[index[1]]}'"
        value = np.atleast_1d(array)[tuple(index)]
        raise InputError(
            f"{name}[{', '.join(map(str, index))}] is {value}{column}. "
            f"Values must be finite, not NaN, and within ±{LARGEST_VALUE:g}."
            + remedy
            * bool(np.isnan(value))
        )
    return array


def _is_bounded(array: Floats) -> bool:
    """False for NaN too. `min` and `max` are slow to start, but copy no large array."""
    if array.size <= FEW_VALUES:
        return largest(np.abs(array)) <= LARGEST_VALUE
    return bool(array.min() >= -LARGEST_VALUE and array.max() <= LARGEST_VALUE)


def converted(values: Any) -> Floats:
    array = np.asarray(values)
    if array.dtype.kind in "cmM":
        raise TypeError(f"its type is {array.dtype}")
    if array.dtype.kind == "O" and hasattr(values, "isna"):  # pandas has an NA of its own.
        array = np.where(values.isna(), np.nan, array)
    return array.astype(np.float64, copy=False)


def _column_at_fault(frame: Any) -> str | None:
    for name in getattr(frame, "columns", ()):
        try:
            converted(frame[name])
        except (TypeError, ValueError, OverflowError):
            return f"column '{name}' does not. Encode it as numbers or dummies, or leave it out."
    return None
