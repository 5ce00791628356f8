"""A caller's data as the numbers of a fit, with the names that lead back to the data."""

import logging
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.stated import StatedErrors
from hpfit.errors import InputError, ShapeError
from hpfit.inputs.alignment import aligned, labels_of
from hpfit.inputs.encoding import Dummies, Encoding, gaps_of_terms
from hpfit.inputs.frames import (
    Categories,
    Frame,
    RowNames,
    Tell,
    as_its_type,
    as_numbers,
    as_table,
    frame_of,
    gaps_in,
    header_of,
    is_all_numbers,
    is_categorical,
)
from hpfit.inputs.gaps import usable_rows
from hpfit.inputs.ranges import are_moderate, require_in_range
from hpfit.inputs.validation import IMPUTE, as_points, as_response, require_columns

_LOG = logging.getLogger("hpfit")


def inform(message: str) -> None:
    _LOG.info("%s", message)


def warn(message: str) -> None:
    _LOG.warning("%s", message)


def warnings_are_heard() -> bool:
    return _LOG.isEnabledFor(logging.WARNING)


@dataclass(frozen=True, eq=False)
class Sample:
    """The rows that are fitted.

    Attributes:
        points: A column for each coefficient, then the response if there is one.
        response: Its name, or None in a general fit.
        given: All of the caller's rows.
        used: For each row of `points`, its position among those.
        along: The one column of numbers from which a formula made all the predictors, if so.
        weights: A positive weight for each row of `points`, if the caller gave any.
        errors: Those of each cell of `points`, if the caller stated any.
        gaps: If the caller asked to impute, the cells of `X` that were missing. They hold stand-ins
            until a fit fills them in.
    """

    points: Floats
    response: str | None
    intercept: bool
    encoding: Encoding
    given: RowNames
    used: Indices
    along: Floats | None = None
    weights: Floats | None = None
    errors: StatedErrors | None = None
    gaps: Mask | None = None

    @property
    def regression(self) -> bool:
        return self.response is not None

    @property
    def names(self) -> list[str]:
        return self.encoding.names

    @property
    def X(self) -> Floats:
        return self.points[:, : len(self.names)]

    @property
    def y(self) -> Floats | None:
        return self.points[:, -1] if self.regression else None

    @property
    def measured(self) -> Mask:
        """The predictors that can be wrong alone: no dummy, nor a term that shares a column."""
        found = np.zeros(len(self.names), dtype=bool)
        found[self.encoding.measured] = True
        return found

    @cached_property
    def is_moderate(self) -> bool:
        return are_moderate(self.points, self.weights, self.errors and self.errors.deviations)

    def require_in_range(self) -> None:
        if not self.is_moderate:
            names = [*self.names, *[str(self.response)] * self.regression]
            require_in_range(self.points, self.intercept, names)

    def aligned(self, values: Any, name: str) -> Any:
        """Values for the caller's rows, in their order."""
        return aligned(values, self.given.names, name, self.used)

    def as_given(self, values: Any, filler: float) -> Any:
        """A value for each of the caller's rows, from one for each row that was used."""
        if len(self.used) == len(self.given):
            return values
        spread = np.full(len(self.given), filler, dtype=values.dtype)
        spread[self.used] = values
        return spread


def sample_of(
    X: Any, y: Any, intercept: bool, any_shape: bool = False, impute: bool = False
) -> Sample:
    """From the arguments of `hpfit.fit`, in which only `impute` allows a missing predictor."""
    if y is not None and getattr(X, "name", None) is not None:
        X = as_table(X)
    elif y is not None and is_categorical(X):
        X = X.to_frame("x1") if hasattr(X, "to_frame") else {"x1": X}
    y = aligned(y, labels_of(X), "y")
    labelled = y if labels_of(X) is None else X
    header, response = header_of(X), None if y is None else _name_of(y)
    if header is None or is_all_numbers(X):
        points = as_points(X, y, missing=impute)
        # A fit answers later questions from these, so they must not be the caller's own.
        points = points.copy() if y is None else points
        encoding = Dummies.none(header, points.shape[1] - (y is not None))
        rows = RowNames.of(labelled, len(points))
        sample = Sample(points, response, intercept, encoding, rows, np.arange(len(points)))
        return _with_gaps(sample) if impute else sample

    read = _as_coordinates if y is None else partial(as_its_type, warn=warn)
    frame = frame_of(X, dict.fromkeys(map(str, header), read))
    require_columns(len(frame.columns), y is not None)
    for at, (name, column) in enumerate(frame.columns.items()):
        for row in () if impute else np.flatnonzero(gaps_in(column))[:1]:
            raise InputError(
                f"X[{row}, {at}] is nan, in column '{name}'. Drop or fill the missing values, or "
                "use fit_formula, which leaves such rows out." + IMPUTE * (y is not None)
            )
    if response is not None:
        while response in frame.columns:
            response += "'"
        y = aligned(y, frame.rows.names, "y")  # A dict has the labels of its columns.
        frame.columns[response] = as_response(y, len(frame.rows))
        if labels_of(y) is not None:
            frame = Frame(frame.columns, RowNames(y.index))
    return sample_of_frame(frame, response, intercept, inform, any_shape, impute)


def _with_gaps(sample: Sample) -> Sample:
    """From one whose predictors have NaN. Their names may repeat, as those of groups do not."""
    labels = list(sample.encoding.groups)
    frame = Frame(dict(zip(labels, sample.X.T, strict=True)), sample.given)
    columns, used, _ = usable_rows(frame, inform, labels, impute=True)
    points = np.column_stack([*columns.values(), sample.points[used, -1]])
    return replace(sample, points=points, used=used, gaps=np.isnan(sample.X[used]))


def _name_of(y: Any) -> str:
    name = (header_of(y) or [getattr(y, "name", None)])[0]
    return "y" if name is None or name == "" else str(name)


def _as_coordinates(values: Any, name: str) -> Floats:
    if is_categorical(values):
        raise only_predictors(name)
    return as_numbers(values, name)


def only_predictors(name: str) -> InputError:
    return InputError(f"'{name}' cannot be categorical: only a regression's predictors can.")


def sample_of_frame(
    frame: Frame,
    response: str | None,
    intercept: bool,
    tell: Tell,
    any_shape: bool = False,
    impute: bool = False,
) -> Sample:
    """The usable rows, with dummies. Every column but the response is a predictor."""
    predictors = frame.columns.keys() - {response} if response is not None else ()
    columns, used, lacking = usable_rows(frame, tell, predictors, impute)
    y = None if response is None else columns.pop(response)
    assert not isinstance(y, Categories)
    encoding = Dummies.of(columns, intercept, tell)
    labels_rows = any(2 * len(levels) > len(used) for levels in encoding.levels.values())
    if labels_rows and len(encoding.names) > len(used) and not any_shape:
        raise ShapeError(
            f"With its dummies the fit has {len(encoding.names):,} predictors, so it needs at "
            f"least {len(encoding.names) + intercept:,} rows, and there are {len(used):,}."
        )
    points = encoding.matrix(columns, y)
    gaps = gaps_of_terms(encoding, lacking, len(used)) if impute else None
    return Sample(points, response, intercept, encoding, frame.rows, used, gaps=gaps)
