"""R's rda and rds files, which rdata parses.

Its converter drops the labels of codes, and fails on a column that is a matrix, so it is not used.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hpfit_cli.reading.content import Content, require_shape
from hpfit_cli.reading.formats.libraries import chosen, optional
from hpfit_cli.reading.formats.typed import of_array, of_columns, with_labels
from hpfit_cli.reading.sheet import ReadOptions, Sheet

_ATOMIC = ("LGL", "INT", "REAL", "STR")
# Each class of times, with the unit that it counts from 1970.
_TIME_UNITS = {"Date": "D", "POSIXct": "s"}


class _Column(NamedTuple):
    """A factor has `levels`. A labelled column has `labels`, by their codes."""

    name: str
    values: Any
    levels: Sequence[str] = ()
    labels: Mapping[Any, str] | None = None


def read_r(content: Content, options: ReadOptions) -> Sheet:
    rdata = optional("rdata", content.kind)
    data = content.read()
    top = rdata.parser.parse_data(data, extension=f".{content.kind}").object
    objects = {"its object": top} if content.kind == "rds" else _pairs(top)
    if content.kind == "rds" and not _is_table(top) and top.info.type.name == "VEC":
        objects = dict(zip(_texts(_attribute(top, "names")), top.value, strict=False))
    tables = {name: node for name, node in objects.items() if _is_table(node)}
    return _sheet(chosen(tables, options.sheet, "table"))


def _sheet(table: Any) -> Sheet:
    if table.info.type.name == "VEC":
        rows, names = _attribute(table, "row.names"), _texts(_attribute(table, "names"))
        # Unnamed rows are stored as a missing value and minus their number.
        labels = _texts(rows)
        length = abs(int(labels[1])) if len(labels) == 2 and not labels[0] else len(labels)
        require_shape(length, len(names))
        parts = [
            part
            for name, column in zip(names, table.value, strict=True)
            for part in _parts(name, column, length)
        ]
    else:
        rows, names = _dimension_names(table)
        if not names:
            return of_array(_values(table).reshape(_shape(table), order="F"))
        labels, length = _texts(rows), _shape(table)[0]
        parts = list(_parts("", table, length))
    counted = all(label == str(row) for row, label in enumerate(labels, 1))
    if labelled := len(labels) == length and not counted and bool(labels[0]):
        parts.insert(0, _Column("", np.array(labels, dtype=object)))
    factors = {at: part.levels for at, part in enumerate(parts) if part.levels}
    coded = {at: (part.values, part.labels) for at, part in enumerate(parts) if part.labels}
    sheet = of_columns([part.name for part in parts], [part.values for part in parts], factors)
    return replace(with_labels(sheet, coded), has_row_labels=labelled)


def _parts(name: str, column: Any, rows: int) -> Iterator[_Column]:
    """One, or one for each column of a matrix."""
    if column.info.type.name not in _ATOMIC:  # A list, or complex numbers. It can only be left out.
        yield _Column(name, np.array([f"<{name} {row + 1}>" for row in range(rows)], dtype=object))
        return
    values, classes = _without_declared_gaps(column), _texts(_attribute(column, "class"))
    levels = _texts(_attribute(column, "levels")) if "factor" in classes else []
    if levels:
        values = np.array(["", *levels], dtype=object)[np.nan_to_num(values).astype(int)]
    elif "integer64" in classes:
        whole_numbers = values.view(np.int64)
        values = np.where(whole_numbers == np.iinfo(np.int64).min, "", whole_numbers.astype(str))
    for unit in (_TIME_UNITS[r_class] for r_class in classes if r_class in _TIME_UNITS):
        known = np.isfinite(values)
        times = np.where(known, values, 0).astype(np.int64).astype(f"datetime64[{unit}]")
        values = np.where(known, np.char.replace(times.astype(str), "T", " "), "")
    if len(shape := _shape(column)) < 2:
        yield _Column(name, values, levels, None if levels else _labels(column))
        return
    column_names = _dimension_names(column)[1]
    for at, vector in enumerate(values.reshape((shape[0], math.prod(shape[1:])), order="F").T):
        ending = column_names[at] if column_names else str(at + 1)
        whole_name = name if name and shape[1:] == [1] else ".".join(filter(None, [name, ending]))
        yield _Column(whole_name, vector)


def _without_declared_gaps(column: Any) -> Any:
    """haven keeps SPSS's codes for missing values among the values, and lists them."""
    values = _values(column)
    gap = "" if values.dtype == object else np.nan
    if (codes := _attribute(column, "na_values")) is not None:
        values[np.isin(values, _values(codes))] = gap
    if (ends := _attribute(column, "na_range")) is not None:
        low, high = _values(ends)
        values[(low <= values) & (values <= high)] = gap
    return values


def _labels(column: Any) -> dict[Any, str]:
    """As the packages haven and foreign store them."""
    codes = _attribute(column, "labels") or _attribute(column, "value.labels")
    if codes is None or codes.info.type.name not in _ATOMIC:
        return {}
    return dict(zip(_values(codes), _texts(_attribute(codes, "names")), strict=False))


def _is_table(node: Any) -> bool:
    if node.info.type.name in _ATOMIC:
        return len(_shape(node)) == 2
    return node.info.type.name == "VEC" and "data.frame" in _texts(_attribute(node, "class"))


def _pairs(node: Any) -> dict[str, Any]:
    """A linked list of named objects."""
    pairs = {}
    while node is not None and node.info.type.name == "LIST":
        symbol = node.tag.referenced_object or node.tag
        pairs[_text(symbol.value)], node = node.value
    return pairs


def _attribute(node: Any, name: str) -> Any:
    return _pairs(node.attributes).get(name)


def _shape(node: Any) -> list[int]:
    return [int(size) for size in _texts(_attribute(node, "dim"))]


def _dimension_names(matrix: Any) -> tuple[Any, list[str]]:
    names = _attribute(matrix, "dimnames")
    return (None, []) if names is None else (names.value[0], _texts(names.value[1]))


def _values(vector: Any) -> Any:
    if vector.info.type.name == "STR":
        return np.array(_texts(vector), dtype=object)
    return np.ma.filled(vector.value.astype(np.float64), np.nan)


def _texts(vector: Any) -> list[str]:
    if vector is None or vector.value is None:
        return []
    if vector.info.type.name == "STR":
        return [_text(each) for each in vector.value]
    return ["" if each is None else str(each) for each in vector.value.tolist()]


def _text(characters: Any) -> str:
    data = characters.value or b""
    try:
        return data.decode()
    except UnicodeDecodeError:  # R marks it as Latin-1, or it was saved on an older Windows.
        return data.decode("cp1252", "replace")
