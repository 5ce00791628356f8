"""Rows that lack a value: which are left out, and what stands in the gaps of the others."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hpfit.core.arrays import Indices, Mask
from hpfit.core.wording import counted, listed, row_ranges
from hpfit.errors import InputError, ShapeError
from hpfit.inputs.frames import Categories, Column, Frame, Tell, gaps_in

# Imputing is worth a mention if it would save this share of the rows, and so many.
MANY_SHARE, MANY_ROWS = 0.1, 5


class Rows(NamedTuple):
    """The rows that can be fitted.

    Attributes:
        columns: Their values, with a stand-in for each that is missing.
        used: Their positions.
        gaps: For each column that has stand-ins, where.
    """

    columns: dict[str, Column]
    used: Indices
    gaps: dict[str, Mask]


def usable_rows(frame: Frame, tell: Tell, fillable: Collection[str], impute: bool) -> Rows:
    """The complete rows; or with `impute`, also those that lack some of the `fillable` columns."""
    if not len(frame.rows):
        raise ShapeError("A hyperplane needs rows to fit, and there are 0.")
    gaps = {name: gaps_in(column) for name, column in frame.columns.items()}
    lost = incomplete = np.logical_or.reduce(list(gaps.values()))
    if fillable and incomplete.any():
        blank = np.logical_and.reduce([gaps[name] for name in fillable])
        lost = np.logical_or.reduce([blank, *(gaps[name] for name in gaps if name not in fillable)])
    left_out = lost if impute else incomplete
    if left_out.any():
        _tell_of(frame, gaps, left_out, int(np.count_nonzero(left_out & ~lost)), tell)
    used = np.flatnonzero(~left_out)
    rows = used if left_out.any() else slice(None)  # Whole columns are not copied.
    columns: dict[str, Column] = {}
    for name, column in frame.columns.items():
        gap = gaps[name][rows]
        if gap.any() and (seen := np.count_nonzero(~gap)) <= len(gaps):
            raise InputError(
                f"'{name}' has {counted(int(seen), 'value')}, and imputing it from the other "
                f"columns needs {len(gaps) + 1:,}. Leave out that column, or others."
            )
        places = with_stand_ins(used, gap) if gap.any() else used
        if isinstance(column, Categories):
            columns[name] = column.among(places)
        else:
            columns[name] = column[rows if places is used else places]
    return Rows(columns, used, {name: gap[rows] for name, gap in gaps.items() if gap[rows].any()})


def with_stand_ins(values: NDArray[Any], gaps: Mask) -> NDArray[Any]:
    """The column's own values, evenly drawn, so that it keeps its range, levels and quantiles."""
    others, filled = values[~gaps], values.copy()
    filled[gaps] = others[np.linspace(0, len(others) - 1, np.count_nonzero(gaps)).astype(np.int64)]
    return filled


def _tell_of(frame: Frame, gaps: dict[str, Mask], left_out: Mask, saved: int, tell: Tell) -> None:
    counts = {name: int(np.count_nonzero(gap & left_out)) for name, gap in gaps.items()}
    worst = sorted(filter(counts.__getitem__, counts), key=counts.__getitem__, reverse=True)
    where = listed([f"'{name}' ({counts[name]:,})" for name in worst])
    remedy = f" With impute=True or --impute, 'auto' keeps {saved:,} of them."
    remedy *= saved >= max(MANY_SHARE * len(left_out), MANY_ROWS)
    if left_out.all():
        raise InputError(
            f"Nothing is left to fit: every row has a missing value, in {where}.{remedy}"
        )
    dropped = frame.rows.at(np.flatnonzero(left_out))
    tell(
        f"Left out {counted(len(dropped), 'row')} of {len(frame.rows):,} with missing values, "
        f"in {where}: {row_ranges(dropped, 10)}.{remedy}"
    )
