"""A column's cells as labels, and columns of numbers that are labels or dates."""

import re
from datetime import date, timedelta
from functools import partial

import numpy as np

from hpfit.core.wording import listed
from hpfit.errors import InputError
from hpfit.inputs.frames import Categories, Tell
from hpfit_cli.reading.cells import is_missing_label, parse_number
from hpfit_cli.reading.table import InputTable, tidy

_DATE_NAME = re.compile(r".*\b(dates?|datetime|timestamp|datum|fecha)\b.*|day|week|month|time")
# Spreadsheets count days from here. These are the numbers of 1950 and 2100.
_DAY_ZERO, _FIRST_DAY, _LAST_DAY = date(1899, 12, 30), 18_264, 73_051


def labels_in(
    table: InputTable, name: str, tell: Tell | None = None, cells: list[str] | None = None
) -> Categories:
    """`cells` are its texts, if they have been read."""
    cells = table.texts([name])[name] if cells is None else cells
    position = table.columns[name].position
    order, labels = table.sheet.factors.get(position), table.sheet.labels.get(position)
    cells = cells if labels is None else [labels.get(cell, cell) for cell in cells]
    places = {tidy(level): float(at) for at, level in enumerate(order or ()) if tidy(level)}
    distinct = set(cells)
    absent = set(filter(is_missing_label, distinct - set(places) - (table.gaps.kept - {""})))
    for word in absent & {"NA", "na"}:
        _require_no_code(table, name, word, distinct - absent)
    if tell and table.columns[name].is_text and (words := sorted(filter(str.isalpha, absent))):
        tell(
            f"Read {listed([repr(word) for word in words])} in '{name}' as missing. "
            f"--keep {words[0]} makes it a label."
        )
    values = [None if cell in absent else cell for cell in cells] if absent else cells
    by_size = partial(parse_number, decimal=table.sheet.decimal)
    return Categories.of(values, places.get if places else by_size)


def _require_no_code(table: InputTable, name: str, word: str, others: set[str]) -> None:
    """NA is also Namibia and North America."""
    pattern = "[A-Z]{2}" if word.isupper() else "[a-z]{2}"
    codes = sorted(each for each in others if re.fullmatch(pattern, each))
    if 2 * len(codes) > len(others):
        raise InputError(
            f"{table.source}: in column '{name}', '{word}' could be a missing value or a code like "
            f"'{codes[0]}'. Say which with --missing {word} or --keep {word}."
        )


def require_distinct_numbers(table: InputTable, name: str) -> None:
    """For labels that a formula also computes with."""
    values = table.number_column(name)
    if len(labels_in(table, name).levels) > len(np.unique(values[~np.isnan(values)])):
        raise InputError(
            f"{table.source}: the formula takes '{name}' both as labels and as numbers, and some "
            "labels that differ are the same number. Use it only in C(), or copy the column."
        )


def day_number_in(table: InputTable, name: str) -> str | None:
    """An example, if the column is named as a date and holds only a spreadsheet's day numbers."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[_\d]", " ", name).casefold().strip()
    if not _DATE_NAME.fullmatch(words):
        return None
    values = table.columns[name].values
    days = values[~np.isnan(values)]
    if not len(days) or days.min() < _FIRST_DAY or days.max() >= _LAST_DAY:
        return None
    return f"{days[0]:.10g} is {_DAY_ZERO + timedelta(int(days[0]))}"
