"""A table's columns in their roles, as numbers and categories for the library."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.wording import listed
from hpfit.errors import InputError
from hpfit.inputs.encoding import Encoding, require_room
from hpfit.inputs.formula_text import FormulaText
from hpfit.inputs.frames import (
    MOST_LEVELS,
    Categories,
    Column,
    Frame,
    RowNames,
    Tell,
    tell_of_lookalikes,
)
from hpfit.inputs.sample import Sample, only_predictors, sample_of_frame
from hpfit.inputs.weights import with_weights
from hpfit_cli.reading.cells import is_amount, is_date, is_missing, is_missing_label, is_summary
from hpfit_cli.reading.codes import likely_code
from hpfit_cli.reading.content import require_cells
from hpfit_cli.reading.labels import day_number_in, labels_in, require_distinct_numbers
from hpfit_cli.reading.table import InputTable, naming

_TRUTH = {"true": 1.0, "false": 0.0}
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
    formula: str | None = None
    weights: str | None = None
    clusters: str | None = None
    order: str | Literal[False] | None = None
    by: str | None = None
    impute: bool = False


class Variables:
    """The columns that have a role, from which a sample of any rows can be made.

    Attributes:
        by, groups: The column that splits the rows into groups, and each row's label.
    """

    def __init__(self, table: InputTable, roles: Roles, tell: Tell) -> None:
        for line in table.notices:
            tell(line)
        weights, clusters, by = (
            None if name is None else table.find(name)
            for name in (roles.weights, roles.clusters, roles.by)
        )
        reserved = list(roles.reserved)
        reserved += [] if by is None else [by]
        order = roles.order and table.find(roles.order)
        roles = replace(roles, weights=weights, clusters=clusters, order=order, reserved=reserved)
        with naming(table.source):
            formula = None if roles.formula is None else FormulaText.of(roles.formula, table.names)
            for name in set(reserved) & set(formula.named if formula else ()):
                raise InputError(f"'{name}' has another use, so the formula cannot name it.")
        self._frame, self._response = _frame(table, roles, formula, tell)
        self._weights = None if weights is None else table.number_column(weights)
        self._clusters = None if clusters is None else labels_in(table, clusters, tell)
        self._times = _times_in(table, order) if order else None
        self.by, self.groups = by, None if by is None else labels_in(table, by, tell)
        self._roles, self._formula = roles, formula
        labels = {clusters: self._clusters, by: self.groups}
        for label, column in (labels | self._frame.columns).items():
            if label and isinstance(column, Categories):
                tell_of_lookalikes(label, column.levels, tell)

    def sample(self, tell: Tell, rows: Indices | None = None) -> Sample:
        frame = self._frame if rows is None else self._frame.among(rows)
        intercept, impute = self._roles.intercept, self._roles.impute
        if self._formula is None:
            sample = sample_of_frame(frame, self._response, intercept, tell, impute=impute)
        else:
            from hpfit.inputs.formulas import sample_of_formula  # It needs pandas, which is slow.

            sample = sample_of_formula(self._formula, frame, {}, tell, impute)
        chosen = slice(None) if rows is None else rows
        if self._weights is not None:
            sample = with_weights(sample, self._weights[chosen], tell)
        ids = sample.given.ids
        if ids and sample.used[-1] == len(ids) - 1 and is_summary(ids[-1]):
            tell(f"The last row, '{ids[-1]}', is being fitted. Remove it if it sums up the others.")
        return sample

    def cluster_labels(self, rows: Indices | None = None) -> Floats | None:
        if self._clusters is None:
            return None
        codes = self._clusters.codes if rows is None else self._clusters.codes[rows]
        return np.where(codes < 0, np.nan, codes)

    def order(self, rows: Indices | None = None) -> Any:
        """As `Fit.intervals` takes it."""
        if self._times is None:
            return self._roles.order
        return self._times if rows is None else self._times.iloc[rows]

    def new_weights(self, new: InputTable) -> Floats | None:
        """Those of another file's rows, if it has the column of weights."""
        name = (self._roles.weights or "").casefold()
        for found in (each for each in new.names if each.casefold() == name):
            return new.number_column(found)
        return None


def sample_of(table: InputTable, roles: Roles, tell: Tell) -> Sample:
    """`tell` gets a sentence for each thing that was assumed or left out."""
    variables = Variables(table, roles, tell)
    with naming(table.source):
        return variables.sample(tell)


def _times_in(table: InputTable, name: str) -> Any:
    import pandas as pd

    if not table.columns[name].is_text:
        return pd.Series(table.number_column(name), name=name)
    codes, levels = labels_in(table, name)
    return pd.Series(pd.Categorical.from_codes(codes, levels), name=name)


def new_rows(table: InputTable, encoding: Encoding) -> Frame:
    """The columns that a fit needs in order to predict, each read as it was for the fit."""
    names_in_table = {name: table.find(name) for name in encoding.sources}
    columns: dict[str, Column] = {}
    for name, in_table in names_in_table.items():
        cells = (
            table.texts([in_table])[in_table]
            if name in encoding.levels or table.columns[in_table].is_text
            else []
        )
        if name in encoding.levels:
            columns[name] = labels_in(table, in_table, cells=cells)
        else:
            columns[name] = (
                table.number_column(in_table)
                if (as_truths := _truth_values(cells)) is None
                else as_truths
            )
    return Frame(columns, RowNames(range(1, table.rows + 1)))


def _frame(
    table: InputTable, roles: Roles, formula: FormulaText | None, tell: Tell
) -> tuple[Frame, str | None]:
    """The columns to fit, and the response among them. A formula picks its own."""
    id_column = table.find(roles.id_column) if roles.id_column else table.row_labels
    declared = [table.find(name) for name in roles.categorical]
    # The weights and the clusters are fitted only if they are asked for by name.
    unasked = [id_column, *roles.reserved, roles.weights, roles.clusters]
    # An order of numbers stays a predictor, so that stating it does not change the fit.
    if order := roles.order or None:
        is_text = table.columns[order].is_text or bool(day_number_in(table, order))
        unasked, id_column = unasked + [order] * is_text, id_column or (order if is_text else None)
    if formula is None:
        taken = [id_column, *roles.reserved]
        barred = [*unasked, order] if roles.response is None else taken
        response = _response(table, roles, barred, tell)
        taken = unasked if roles.predictors is None else taken
        names = _predictors(table, roles, [response, *taken], tell)
        chosen = [*declared, response] if roles.predictors is None else [*names, response]
    else:
        others = (
            _predictors(table, roles, [*unasked, *formula.named], tell) if formula.has_dot else []
        )
        wanted = {*formula.named, *others}
        response, names = None, [name for name in table.names if name in wanted]
        declared += formula.labels
        for name in formula.categorical:
            if name not in declared and not table.columns[name].is_text:
                require_distinct_numbers(table, name)
        # A formula can turn text into numbers, in a general fit too.
        chosen, roles = [*declared, *formula.named], replace(roles, regression=True)
    for name in (name for name in declared if name not in names or not roles.regression):
        raise only_predictors(name)

    for name in names:
        if name not in chosen and (example := day_number_in(table, name)):
            raise InputError(
                f"{table.source}: column '{name}' seems to hold dates, as a spreadsheet's day "
                f"numbers: {example}. Make it the --id, or to fit it name it in --predictors "
                "(--columns to locate) or in the formula."
            )

    textual = [n for n in [*names, response] if n and (n in declared or table.columns[n].is_text)]
    if response in textual and table.columns[response].position in table.sheet.labels:
        textual.remove(response)  # Its codes are numbers.
    texts = table.texts([*textual, *filter(None, [id_column])])
    for name in textual:
        if name not in chosen and _identifies_rows(texts[name]):
            names.remove(name)
            use = "it labels the rows" if id_column is None else "it is left out"
            tell(f"'{name}' holds text that differs in nearly every row, so {use}.")
            id_column = id_column or name
    if not names and formula is None:
        raise InputError(
            f"{table.source} has no column left to fit" + f" '{response}' on" * bool(response) + "."
        )

    columns: dict[str, Column] = {}
    for name in [*names, *filter(None, [response])]:
        if name not in textual:
            columns[name] = table.number_column(name)
        elif name not in declared and (truths := _as_truths(table, name, texts[name])) is not None:
            columns[name] = truths
        else:
            _require_categories(table, name, texts[name], roles, name in declared, name == response)
            columns[name] = labels_in(table, name, tell, texts[name])
    _tell_of_codes(columns, tell)
    dummies = sum(
        len(column.levels) - 2 for column in columns.values() if isinstance(column, Categories)
    )
    with naming(table.source):
        require_room(table.rows, dummies + sum(name in textual for name in names))
    with naming(f"{table.source}, with its dummies"):
        require_cells(table.rows * (len(names) + dummies))
    return Frame(columns, RowNames(range(1, table.rows + 1), texts.get(id_column or ""))), response


def _tell_of_codes(columns: dict[str, Column], tell: Tell) -> None:
    found: dict[str, list[str]] = {}
    for name, values in columns.items():
        if not isinstance(values, Categories) and (code := likely_code(values)):
            found.setdefault(code[0], []).append(f"'{name}' ({code[1]:,})")
    for text, where in found.items():
        tell(
            f"{text} looks like a code for a missing value, in {listed(where)}, and is being "
            f"fitted. If it is one, give --missing={text}."
        )


def _response(table: InputTable, roles: Roles, taken: list[str | None], tell: Tell) -> str | None:
    if not roles.regression:
        return None
    if roles.response is not None:
        response = table.find(roles.response)
    else:
        response = ([name for name in table.usual_names if name not in taken] or table.names)[-1]
        tell(
            f"The response is the last column, '{response}'. --response or --general changes that."
        )
    if response in taken:
        raise InputError(
            f"{table.source}: '{response}' has another use, so it cannot be the response."
        )
    return response


def _predictors(table: InputTable, roles: Roles, taken: list[str | None], tell: Tell) -> list[str]:
    """The chosen columns, or else all that have values and no other role."""
    if roles.predictors is not None:
        names = [table.find(name) for name in roles.predictors]
        for index, name in enumerate(names):
            if name in (*taken, *names[:index]) and name != table.row_labels:
                raise InputError(f"{table.source}: '{name}' is used twice, once as a predictor.")
        return names
    names = []
    known = {*taken, *table.usual_names}
    if aside := [f"'{n}'" for n in table.names if n not in known]:
        tell(f"Left out {listed(aside)}. Only a column that is asked for by name is added.")
    for name in (name for name in table.usual_names if name not in taken):
        column = table.columns[name]
        if column.is_empty:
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


def _as_truths(table: InputTable, name: str, cells: list[str]) -> Floats | None:
    """A declared level beside true and false is no gap, however it is spelled."""
    levels = table.sheet.factors.get(table.columns[name].position, ())
    return _truth_values(cells) if all(each.casefold() in _TRUTH for each in levels) else None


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
    table: InputTable, name: str, cells: list[str], roles: Roles, declared: bool, is_response: bool
) -> None:
    distinct = set(cells)
    example = next(filter(None, cells), "")[:40]
    others = "Choose the columns with --predictors (--columns to locate), or make it the --id."
    factor = table.columns[name].factor
    if factor and is_response:
        fault = "holds categories, as the file declares. Choose another --response."
    elif factor and not roles.regression:
        fault = f"holds categories, as the file declares. {others}"
    elif not (declared or factor) and _mostly(is_amount, distinct):
        fault = f"holds numbers with other marks, such as '{example}'. Remove the marks"
        fault += (
            ", or if they are categories say so with --categorical." if roles.regression else "."
        )
    elif is_response:
        fault = f"holds no numbers but text such as '{example}'. Choose another --response."
    elif not (declared or factor) and _mostly(is_date, distinct):
        fault = f"holds dates or times, such as '{example}'. Turn them into numbers. Or: {others}"
    elif not roles.regression:
        fault = f"holds no numbers but text such as '{example}'. {others}"
    elif (levels := sum(not is_missing_label(cell) for cell in distinct)) > MOST_LEVELS:
        fault = f"has {levels:,} categories, and the limit is {MOST_LEVELS:,}. {others}"
    else:
        return
    raise InputError(f"{table.source}: column '{name}' {fault}")
