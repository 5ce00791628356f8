"""From a table's columns to the numbers of a fit: roles, dummies, and rows with gaps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.errors import InputError
from hpfit_cli.reading.cells import is_amount, is_date, is_missing, parse_number
from hpfit_cli.reading.content import require_shape
from hpfit_cli.reading.table import Table
from hpfit_cli.support.console import counted, listed, row_ranges

Tell = Callable[[str], None]
MOST_LEVELS = 200
_TRUTH = {"true": 1.0, "false": 0.0}
_SUMMARIES = ("total", "totals", "grand total", "sum", "mean", "average")
_COUNTERS = ("id", "index", "row", "no", "nr", "obs", "#")


@dataclass(frozen=True)
class Roles:
    """What the user said of the columns. `reserved` ones have a use outside the fit."""

    regression: bool
    response: str | None = None
    predictors: Sequence[str] | None = None
    id_column: str | None = None
    categorical: Sequence[str] = ()
    intercept: bool = True
    reserved: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Variables:
    """Attributes:
    names: Of X's columns. A dummy is "column=level".
    rows: For each row of X, its data row in the file, from 0.
    ids: For each data row in the file, its label, if a column gives one.
    """

    X: Floats
    y: Floats | None
    names: list[str]
    response: str | None
    rows: Indices
    ids: list[str] | None
    file_rows: int
    intercept: bool


def variables_of(table: Table, roles: Roles, tell: Tell) -> Variables:
    """`tell` gets a sentence for each thing that was assumed or left out."""
    for line in table.notices:
        tell(line)
    id_column = table.find(roles.id_column) if roles.id_column else table.row_labels
    declared = [table.find(name) for name in roles.categorical]
    response = _response(table, roles, [id_column, *roles.reserved], tell)
    names = _predictors(table, roles, [id_column, response, *roles.reserved], tell)
    for name in (name for name in declared if name not in names or not roles.regression):
        raise InputError(f"'{name}' cannot be categorical: only a regression's predictors can.")

    textual = [n for n in [*names, response] if n and (n in declared or table.columns[n].is_text)]
    texts = table.texts([*textual, *filter(None, [id_column])])
    for name in textual if roles.predictors is None else ():
        if name != response and name not in declared and _identifies_rows(texts[name]):
            names.remove(name)
            use = "it labels the rows" if id_column is None else "it is left out"
            tell(f"'{name}' holds text that differs in nearly every row, so {use}.")
            id_column = id_column or name
    if not names:
        raise InputError(
            f"{table.source} has no column left to fit" + f" '{response}' on" * bool(response) + "."
        )

    numbers: dict[str, Floats] = {}
    gaps: dict[str, Mask] = {}
    for name in [*names, *filter(None, [response])]:
        if name not in textual:
            numbers[name] = table.number_column(name)
        elif name not in declared and (truths := _truth_values(texts[name])) is not None:
            numbers[name] = truths
        else:
            _require_categories(table, name, texts[name], roles, name in declared, name == response)
            absent = {cell for cell in set(texts[name]) if is_missing(cell, among_numbers=False)}
            gaps[name] = np.array([cell in absent for cell in texts[name]])
            continue
        gaps[name] = np.isnan(numbers[name])
    rows = _complete_rows(table, gaps, tell)

    X, labels = _encoded(names, numbers, texts, rows, roles.intercept, tell)
    y = None if response is None else numbers[response][rows]
    ids = texts.get(id_column or "")
    if ids and rows[-1] == table.rows - 1 and ids[-1].casefold().rstrip(":") in _SUMMARIES:
        tell(f"The last row, '{ids[-1]}', is being fitted. Remove it if it sums up the others.")
    return Variables(X, y, labels, response, rows, ids, table.rows, roles.intercept)


def _response(table: Table, roles: Roles, taken: list[str | None], tell: Tell) -> str | None:
    if not roles.regression:
        return None
    if roles.response is not None:
        response = table.find(roles.response)
    else:
        response = ([name for name in table.names if name not in taken] or table.names)[-1]
        tell(
            f"The response is the last column, '{response}'. --response or --general changes that."
        )
    if response in taken:
        raise InputError(f"{table.source}: '{response}' cannot be both label and response.")
    return response


def _predictors(table: Table, roles: Roles, taken: list[str | None], tell: Tell) -> list[str]:
    """The chosen columns, or else all that have values and no other role."""
    if roles.predictors is not None:
        names = [table.find(name) for name in roles.predictors]
        for index, name in enumerate(names):
            if name in (*taken, *names[:index]) and name != table.row_labels:
                raise InputError(f"{table.source}: '{name}' is used twice, once as a predictor.")
        return names
    names = []
    for name in (name for name in table.names if name not in taken):
        column = table.columns[name]
        if not column.words.any() and np.isnan(column.values).all():
            tell(f"'{name}' is empty, so it is left out.")
            continue
        if name.casefold().rstrip(".") in _COUNTERS and not column.is_text:
            tell(f"'{name}' is being fitted. If it only labels the rows, give --id.")
        names.append(name)
    return names


def _identifies_rows(cells: list[str]) -> bool:
    given = [cell for cell in cells if cell]
    distinct = set(given)
    if _truth_values(cells) is not None or _mostly(is_amount, distinct):
        return False
    return len(distinct) > 1 and len(distinct) >= 0.9 * len(given)


def _truth_values(cells: list[str]) -> Floats | None:
    words = {cell: cell.casefold() for cell in set(cells)}
    if not all(word in _TRUTH or is_missing(word) for word in words.values()):
        return None
    if not any(word in _TRUTH for word in words.values()):
        return None
    return np.array([_TRUTH.get(words[cell], np.nan) for cell in cells])


def _mostly(test: Callable[[str], bool], cells: set[str]) -> bool:
    sample = sorted(cells - {""})[:: len(cells) // 200 + 1]
    return 2 * sum(map(test, sample)) > len(sample)


def _require_categories(
    table: Table, name: str, cells: list[str], roles: Roles, declared: bool, is_response: bool
) -> None:
    distinct = set(cells)
    example = next(filter(None, cells), "")[:40]
    others = "Choose the columns with --predictors (--columns to locate), or make it the --id."
    if not (declared or table.columns[name].factor) and _mostly(is_amount, distinct):
        fault = f"holds numbers with other marks, such as '{example}'. Remove the marks"
        fault += (
            ", or if they are categories say so with --categorical." if roles.regression else "."
        )
    elif is_response:
        fault = f"holds no numbers but text such as '{example}'. Choose another --response."
    elif not declared and _mostly(is_date, distinct):
        fault = f"holds dates or times, such as '{example}'. Turn them into numbers. Or: {others}"
    elif not roles.regression:
        fault = f"holds no numbers but text such as '{example}'. {others}"
    elif len(distinct) > MOST_LEVELS:
        fault = f"has {len(distinct):,} categories, and the limit is {MOST_LEVELS}. {others}"
    else:
        return
    raise InputError(f"{table.source}: column '{name}' {fault}")


def _complete_rows(table: Table, gaps: dict[str, Mask], tell: Tell) -> Indices:
    incomplete = np.logical_or.reduce(list(gaps.values()))
    counts = {name: int(np.count_nonzero(own)) for name, own in gaps.items() if own.any()}
    worst = sorted(counts, key=counts.__getitem__, reverse=True)
    where = listed([f"'{name}' ({counts[name]:,})" for name in worst])
    if incomplete.all():
        raise InputError(f"{table.source}: every row has a missing value, in {where}.")
    if incomplete.any():
        dropped = (np.flatnonzero(incomplete) + 1).tolist()
        tell(
            f"Left out {counted(len(dropped), 'row')} of {table.rows:,} with missing values, "
            f"in {where}: {row_ranges(dropped, 10)}."
        )
    return np.flatnonzero(~incomplete)


def _encoded(
    names: list[str],
    numbers: dict[str, Floats],
    texts: dict[str, list[str]],
    rows: Indices,
    intercept: bool,
    tell: Tell,
) -> tuple[Floats, list[str]]:
    """A category gets a dummy for each level but its first, which the intercept stands for."""
    columns: dict[str, tuple[Floats, int | None]] = {}
    for name in names:
        if name in numbers:
            columns[name] = numbers[name], None
            continue
        levels = sorted({texts[name][row] for row in rows.tolist()}, key=_natural_order)
        code_of = {level: float(code) for code, level in enumerate(levels)}
        codes = np.array([code_of.get(cell, np.nan) for cell in texts[name]])
        first = int(intercept and len(levels) > 1)
        for code, level in list(enumerate(levels))[first:]:
            label = f"{name}={level}"
            while label in columns or label in numbers:
                label += "'"
            columns[label] = codes, code
        baseline = f", each against '{levels[0]}'" * first
        tell(f"'{name}' is categorical, with {counted(len(levels), 'level')}{baseline}.")
        if len({level.casefold() for level in levels}) < len(levels):
            tell(f"Some levels of '{name}' differ only in letter case, and are kept apart.")
        intercept = True  # These dummies now add up to one.
    try:
        require_shape(len(rows), len(columns))
    except InputError as error:
        raise InputError(f"With its dummies, {error}") from None
    X = np.empty((len(rows), len(columns)))
    for first in range(0, len(rows), 4096):  # In strips, so that the transposition stays cached.
        part = rows[first : first + 4096]
        for index, (values, level_code) in enumerate(columns.values()):
            own = values[part]
            X[first : first + 4096, index] = own if level_code is None else own == level_code
    return X, list(columns)


def _natural_order(level: str) -> tuple[float, str, str]:
    number = parse_number(level, ".")
    return np.inf if number is None else number, level.casefold(), level
