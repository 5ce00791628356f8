"""A caller's stated errors, as one standard deviation for each fitted cell."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.stated import StatedErrors
from hpfit.core.wording import listed
from hpfit.errors import InputError, suggestion
from hpfit.inputs.correlations import correlations_of
from hpfit.inputs.frames import header_of
from hpfit.inputs.options import checked_option
from hpfit.inputs.row_values import at_fault, row_values, shown
from hpfit.inputs.sample import Sample
from hpfit.inputs.validation import LARGEST_VALUE, as_reals


def with_errors(
    sample: Sample,
    x_errors: Any = None,
    y_errors: Any = None,
    excess: Any = None,
    correlations: Any = None,
) -> Sample:
    """Either kind of errors may be None, which makes its columns exact."""
    if x_errors is None and y_errors is None:
        if excess is not None:
            raise InputError("excess is the spread beyond stated errors, and none are stated.")
        if correlations is not None:
            raise InputError("correlations are those of stated errors, and none are stated.")
        return sample
    if sample.weights is not None:
        raise InputError("Give weights or errors, not both. A weight w is an error of 1 / √w.")
    if y_errors is not None and not sample.regression:
        raise InputError("A general fit has no response. Give all of its errors as x_errors.")
    deviations = np.zeros(sample.points.shape)
    if x_errors is not None:
        _fill(deviations, sample, x_errors)
    if y_errors is not None:
        deviations[:, -1] = row_values(sample, y_errors, "y_errors")
    _require_usable(sample, deviations)
    excess = "scatter" if excess is None else checked_option("excess", excess)
    pairs = () if correlations is None else correlations_of(sample, deviations, correlations)
    return replace(sample, errors=StatedErrors(deviations, excess, pairs))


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
            called = f"The errors of '{name}'"
            deviations[:, names.index(name)] = row_values(sample, values, called)
    else:
        by_column = getattr(given, "shape", None) in ((len(measured),), (len(names),))
        values = as_reals(given if by_column else sample.aligned(given, "x_errors"), "x_errors")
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


def _require_usable(sample: Sample, deviations: Floats) -> None:
    if not (deviations.min() >= 0 and deviations.max() <= LARGEST_VALUE):
        faulty = ~((deviations >= 0) & (deviations <= LARGEST_VALUE))
        row, column = np.argwhere(faulty)[0]
        (first, more), value = at_fault(sample, faulty.sum(axis=1) > 0), deviations[row, column]
        raise InputError(
            f"The error of '{[*sample.names, sample.response][column]}' in row {first} is "
            f"{shown(value)}. An error must be finite and not negative.{more}"
        )
    if (exact := deviations @ np.ones(deviations.shape[1]) == 0).any():
        first, more = at_fault(sample, exact)
        names = listed(
            [f"'{name}'" for name in (*sample.names, sample.response) if name], last="or"
        )
        raise InputError(
            f"Every error of row {first} is 0, so the fit would have to pass through it. Give it "
            f"an error in {names}.{more}"
        )
