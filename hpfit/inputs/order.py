"""The order of the rows in time: as a caller states it, or as the table shows it."""

import re
import warnings
from typing import Any, NamedTuple

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.wording import row_ranges
from hpfit.errors import InputError
from hpfit.inputs.frames import as_categories, is_categorical
from hpfit.inputs.sample import Sample

# A sorted column with fewer values, such as a dummy or a dose, only groups the rows.
FEWEST_TIMES = 10
# Labels are read as dates only if the first has a year, or is a short date or a time of day.
_DATED = re.compile(r"(?<!\d)(1[89]|20)\d\d(?!\d)|^\d\d?([-/.])\w{1,3}\2\d\d\b|^\d\d?:\d\d")


class Order(NamedTuple):
    """`places` has each fitted row's in the series. `name` says what orders them, for people."""

    places: Indices
    name: str
    stated: bool


def stated_order(sample: Sample, given: Any) -> Order:
    """Rows of one time keep their order in the table."""
    import pandas as pd

    if isinstance(given, str):
        raise InputError(f"order needs a time for each row, such as data[{given!r}].")
    given = sample.aligned(given, "order")
    rows, shape = (
        len(sample.given),
        getattr(given, "shape", None) or np.asarray(given, object).shape,
    )
    if shape not in ((rows,), (rows, 1)):
        raise InputError(
            f"order needs False, or a number or a date for each of the {rows} rows, but its shape "
            f"is {shape}."
        )
    column = pd.Series(np.asarray(given).ravel() if shape[1:] else given).iloc[sample.used]
    if (lacking := column.isna().to_numpy()).any():
        names = row_ranges(sample.given.at(sample.used[lacking]))
        raise InputError(f"Every row needs a place in the order, and these have none: {names}.")
    times = _times(column)
    if 2 * len(np.unique(times)) <= len(times) and not (_is_monotone(times) and np.ptp(times)):
        raise InputError(
            "Most rows share their place in the order with others, so they are not one series. "
            "If the rows of one subject or one time share their errors, give those as clusters."
        )
    places = np.arange(len(times))
    if not _is_monotone(times):
        places[np.argsort(times, kind="stable")] = places.copy()
    name = getattr(given, "name", None)
    return Order(places, f"'{name}'" if name else "the given times", True)


def _times(column: Any) -> Indices:
    """The rank of each distinct time."""
    import pandas as pd

    if is_categorical(column) and column.cat.ordered:
        return as_categories(column, "order").codes
    column = pd.Series(np.asarray(column)) if is_categorical(column) else column
    if not isinstance(column.iloc[0], str):
        try:
            return np.unique(column.rank(method="dense"), return_inverse=True)[1]
        except TypeError:
            raise InputError("order needs numbers or dates, all of one kind.") from None
    if (numbers := pd.to_numeric(column, errors="coerce")).notna().all():
        return _times(numbers)
    readings = _as_dates(column)
    if not readings:
        raise InputError(
            f"order needs numbers or dates of one format, and cannot read those that start with "
            f"'{column.iloc[0][:40]}'."
        )
    for times in readings:
        if _is_monotone(times) or np.array_equal(readings[0], readings[-1]):
            return times
    raise InputError("The dates of the order may have the day or the month first. Use YYYY-MM-DD.")


def _as_dates(texts: Any) -> list[Indices]:
    """Their ranks with the month first, and with the day first, if they can all be read so."""
    import pandas as pd

    readings = []
    for day_first in (False,) if re.match(r"\d{4}", texts.iloc[0]) else (False, True):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of a format that pandas had to guess.
            try:
                dates = pd.to_datetime(texts, dayfirst=day_first, utc=True)
            except (ValueError, TypeError, OverflowError):
                continue
        readings += [_times(dates)] if dates.notna().all() else []
    return readings


def apparent_order(sample: Sample, among: Indices) -> Order | None:
    """The table's own, if a predictor or the dates of these rows rise or fall along it."""
    y, glimpse = sample.points[among, -1], among[:: len(among) // 50 + 1]
    named = [(sample.encoding.sources[0], sample.along)] if sample.along is not None else []
    for name, values in [*named, *zip(sample.names, sample.X.T, strict=True)]:
        if _is_monotone(values[glimpse]) and _passes_for_time(values[among], y):
            return Order(np.arange(len(sample.used)), f"'{name}'", False)
    if any(_passes_for_time(times, y) for times in _label_times(sample, sample.used[among])):
        return Order(np.arange(len(sample.used)), "their dates", False)
    return None


def _label_times(sample: Sample, rows: Indices) -> list[Indices]:
    labels = sample.given.ids or sample.given.names
    first = labels[rows[0]]
    is_time = hasattr(first, "isoformat") or hasattr(first, "to_timestamp")
    if not (is_time or (isinstance(first, str) and _DATED.search(first))):
        return []
    import pandas as pd

    column = pd.Series(labels).iloc[rows]
    try:
        return [] if column.isna().any() else [_times(column)]
    except InputError:
        return []


def _passes_for_time(values: Floats | Indices, y: Floats) -> bool:
    """Rows that were sorted by the response as well agree with their neighbours for that reason."""
    moves = values[1:] != values[:-1]
    rises = np.diff(y)[~moves]
    sorted_by_y = np.count_nonzero(rises) >= FEWEST_TIMES and rises.min() * rises.max() >= 0
    return _is_monotone(values) and int(moves.sum()) + 1 >= FEWEST_TIMES and not sorted_by_y


def _is_monotone(values: Floats | Indices) -> bool:
    return bool((values[1:] >= values[:-1]).all() or (values[1:] <= values[:-1]).all())
