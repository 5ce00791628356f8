"""Checks on the arrays that a caller passes, with messages that name the cause."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hpfit.core.arrays import Floats
from hpfit.errors import InputError, ShapeError

# Sums of squares of larger values overflow.
LARGEST_VALUE = 1e140


def as_points(X: ArrayLike, y: ArrayLike | None) -> Floats:
    """One C-ordered matrix of finite floats, with the response last if there is one."""
    matrix = as_floats(X, "X")
    if matrix.ndim == 1 and y is not None:
        matrix = matrix[:, np.newaxis]
    if matrix.ndim != 2:
        raise InputError(f"X must have rows and columns, but its shape is {matrix.shape}.")
    if y is None:
        if matrix.shape[1] < 2:
            raise ShapeError(f"A general fit needs 2 columns or more; there is {matrix.shape[1]}.")
        return np.ascontiguousarray(matrix)

    response = as_floats(y, "y")
    if response.shape not in ((len(matrix),), (len(matrix), 1)):
        raise InputError(
            f"y must have one value for each of the {len(matrix)} rows of X, "
            f"but its shape is {response.shape}."
        )
    if matrix.shape[1] == 0:
        raise ShapeError("A regression needs at least one predictor.")
    points = np.empty((len(matrix), matrix.shape[1] + 1))
    points[:, :-1] = matrix
    points[:, -1] = response.ravel()
    return points


def as_cloud(X: ArrayLike) -> Floats:
    """Points to locate. A vector is one column."""
    points = as_floats(X, "X")
    if points.ndim not in (1, 2) or not points.size:
        raise InputError(f"X must have rows and columns, but its shape is {points.shape}.")
    return np.ascontiguousarray(points.reshape(len(points), -1))


def column_names(X: ArrayLike, count: int) -> list[str]:
    """A data frame's own names, or else positions."""
    names = getattr(X, "columns", None)
    return [f"X[:, {at}]" for at in range(count)] if names is None else [f"'{n}'" for n in names]


def as_floats(values: ArrayLike, name: str) -> Floats:
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked values. Drop those rows or fill them in.")
    if hasattr(values, "tocsr"):
        raise InputError(f"{name} is sparse. Pass {name}.toarray().")
    try:
        array = _converted(values)
    except (TypeError, ValueError, OverflowError) as error:
        cause = _column_at_fault(values) or error
        raise InputError(f"{name} must hold only real numbers: {cause}") from None
    if array.size and not (array.min() >= -LARGEST_VALUE and array.max() <= LARGEST_VALUE):
        index = np.argwhere(~(np.abs(np.atleast_1d(array)) <= LARGEST_VALUE))[0]
        column = ""
        if hasattr(values, "columns"):
            column = f", in column {column_names(values, 0)[index[1]]}"
        value = np.atleast_1d(array)[tuple(index)]
        raise InputError(
            f"{name}[{', '.join(map(str, index))}] is {value}{column}. "
            f"Values must be finite, not NaN, and within ±{LARGEST_VALUE:g}."
        )
    return array


def _converted(values: Any) -> Floats:
    array = np.asarray(values)
    if array.dtype.kind in "cmM":
        raise TypeError(f"its type is {array.dtype}")
    if array.dtype.kind == "O" and hasattr(values, "isna"):  # pandas has an NA of its own.
        array = np.where(values.isna(), np.nan, array)
    return array.astype(np.float64, copy=False)


def _column_at_fault(frame: Any) -> str | None:
    for name in getattr(frame, "columns", ()):
        try:
            _converted(frame[name])
        except (TypeError, ValueError, OverflowError):
            return f"column '{name}' does not. Encode it as numbers or dummies, or leave it out."
    return None
