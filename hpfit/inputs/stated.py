"""A caller's stated errors, as one standard deviation for each fitted cell."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.stated import StatedErrors
from hpfit.core.wording import listed, row_ranges
from hpfit.errors import InputError, suggestion
from hpfit.inputs.frames import header_of
from hpfit.inputs.options import checked_option
from hpfit.inputs.sample import Sample
from hpfit.inputs.validation import LARGEST_VALUE, as_reals


def with_errors(sample: Sample, x_errors: Any, y_errors: Any, excess: Any) -> Sample:
    """Either kind of errors may be None, which makes its columns exact."""
    if x_errors is None and y_errors is None:
        if excess is not None:
            raise InputError("excess is the spread beyond stated errors, and none are stated.")
        return sample
    if sample.weights is not None:
        raise InputError("Give weights or errors, not both. A weight w is an error of 1 / √w.")
    if y_errors is not None and not sample.regression:
        raise InputError("A general fit has no response. Give all of its errors as x_errors.")
    deviations = np.zeros(sample.points.shape)
    if x_errors is not None:
        _fill(deviations, sample, x_errors)
    if y_errors is not None:
        deviations[:, -1] = _column(sample, y_errors, "y_errors")
    _require_usable(sample, deviations)
    excess = "scatter" if excess is None else checked_option("excess", excess)
    return replace(sample, errors=StatedErrors(deviations, excess))


def _fill(deviations: Floats, sample: Sample, given: Any) -> None:
    names, rows = sample.names, len(sample.given)
    measured = sample.encoding.measured
    if (by_name := _by_name(sample, given)) is not None:
        for name, values in by_name.items():
            if name not in names:
                raise InputError(
                    f"There are errors for '{name}', which is no term of the fit. "
                    + suggestion(name, [names[at] for at in measured] or names)
                )
            deviations[:, names.index(name)] = _column(sample, values, f"The errors of '{name}'")
    else:
        values = as_reals(given, "x_errors")
        values = values[:, np.newaxis] if values.shape == (rows,) and len(measured) == 1 else values
        columns = measured if values.shape[-1:] != (len(names),) else list(range(len(names)))
        try:
            cells = np.broadcast_to(values, (rows, len(columns)))
        except ValueError:
            raise InputError(
                f"x_errors must be one number, one for each of the {len(columns)} columns, or "
                f"one for each cell of {rows} rows, but its shape is {values.shape}."
            ) from None
        every = slice(len(names)) if len(columns) == len(names) else columns
        deviations[:, every] = cells if len(sample.used) == rows else cells[sample.used]
        if not columns and values.any():
            deviations[:, 0] = values.flat[0]
    for at in set(range(len(names))) - set(measured):
        if deviations[:, at].any():
            raise InputError(
                f"'{names[at]}' cannot have errors: it is a dummy, or shares a column with another "
                "term, so their errors would not be independent."
            )


def _by_name(sample: Sample, given: Any) -> Mapping[str, Any] | None:
    """A dict, or a table or a Series that has the fit's own names. Other tables go by position."""
    if isinstance(given, Mapping):
        return {str(name): values for name, values in given.items()}
    labels = header_of(given) or (given.index if hasattr(given, "to_frame") else ())
    if len(labels) <= len(sample.names) and any(str(each) in sample.names for each in labels):
        return {str(label): given[label] for label in labels} if sample.encoding.named else None
    return None


def _column(sample: Sample, given: Any, name: str) -> Floats:
    values, rows = as_reals(given, name), len(sample.given)
    if values.shape not in ((), (1,), (rows,), (rows, 1)):
        raise InputError(
            f"{name} must be one number, or one for each of the {rows} rows, "
            f"but the shape is {values.shape}."
        )
    values = values.ravel()
    return values if len(values) == 1 or len(sample.used) == rows else values[sample.used]


def _require_usable(sample: Sample, deviations: Floats) -> None:
    def named(faulty: Mask) -> tuple[Any, str]:
        first, *others = sample.given.at(sample.used[faulty])
        return first, f" Others at fault: {row_ranges(others, 10)}." if others else ""

    if not (deviations.min() >= 0 and deviations.max() <= LARGEST_VALUE):
        faulty = ~((deviations >= 0) & (deviations <= LARGEST_VALUE))
        row, column = np.argwhere(faulty)[0]
        (first, more), value = named(faulty.sum(axis=1) > 0), deviations[row, column]
        raise InputError(
            f"The error of '{[*sample.names, sample.response][column]}' in row {first} is "
            f"{'missing (NaN)' if np.isnan(value) else f'{value:g}'}. An error must be finite "
            f"and not negative.{more}"
        )
    if (exact := deviations @ np.ones(deviations.shape[1]) == 0).any():
        first, more = named(exact)
        names = listed(
            [f"'{name}'" for name in (*sample.names, sample.response) if name], last="or"
        )
        raise InputError(
            f"Every error of row {first} is 0, so the fit would have to pass through it. Give it "
            f"an error in {names}.{more}"
        )
