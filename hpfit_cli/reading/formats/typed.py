"""Columns that have types, as a sheet."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hpfit.errors import InputError
from hpfit_cli.reading.content import require_shape
from hpfit_cli.reading.sheet import CHUNK_CELLS, Cells, Sheet

# Larger integers, such as some identifiers, have no exact float.
_EXACT_INTEGERS = 2**53


def of_array(array: Any) -> Sheet:
    if array.dtype.names and array.ndim == 1:
        return of_columns(list(array.dtype.names), [array[name] for name in array.dtype.names])
    if array.ndim not in (1, 2) or not array.size:
        raise InputError(f"its array has shape {array.shape}, and is no table.")
    require_shape(len(array), array.size // len(array))
    return of_columns(None, list(array.reshape(len(array), -1).T))


def of_frame(frame: Any) -> Sheet:
    """An index that is more than a count becomes the unnamed first column, as in a text file."""
    names, columns = [], []
    labels = frame.index.to_flat_index().astype(str).to_numpy(dtype=object)
    if not any(np.array_equal(labels, (np.arange(len(frame)) + at).astype(str)) for at in (0, 1)):
        names, columns = [""], [labels]
    factors = {}
    for name, column in frame.items():
        names.append(" ".join(str(name).split()))
        if column.dtype.name == "category":
            levels = factors[len(columns)] = list(map(_code, column.cat.categories))
            columns.append(np.array([*levels, ""], dtype=object)[column.cat.codes])
        elif column.dtype.kind in "fb":
            columns.append(column.to_numpy(dtype=float, na_value=np.nan))
        elif column.dtype.kind in "iu" and not column.hasnans:
            columns.append(np.asarray(column, dtype=getattr(column.dtype, "numpy_dtype", None)))
        else:
            columns.append(column.astype(object).where(column.notna(), "").to_numpy())
    return of_columns(names, columns, factors)


def of_columns(
    names: list[str] | None,
    columns: Sequence[Any],
    factors: Mapping[int, Sequence[str]] | None = None,
) -> Sheet:
    rows = len(columns[0]) if columns else 0
    require_shape(rows, len(columns))
    if any(column.ndim != 1 for column in columns):
        raise InputError("a column holds whole arrays, not single values.")
    if any(len(column) != rows for column in columns):
        raise InputError("its columns differ in length, so it is damaged.")

    def chunks() -> Iterator[Sequence[Cells]]:
        step = max(CHUNK_CELLS // max(len(columns), 1), 1000)
        for first in range(0, rows, step):
            yield [_cells(column[first : first + step]) for column in columns]

    return Sheet(names, len(columns), chunks, factors=factors or {})


def with_labels(sheet: Sheet, coded: Mapping[int, tuple[Any, Mapping[Any, str]]]) -> Sheet:
    """Given its values and its codes' labels, a column is categorical if each value has one."""
    labels = {}
    for at, (values, by_code) in coded.items():
        codes = {value for value in set(values) if value == value and value not in ("", None)}
        if codes and codes <= set(by_code):
            labels[at] = {
                _code(code): " ".join(by_code[code].split()) or _code(code)
                for code in sorted(codes)
            }
    factors = {at: list(named.values()) for at, named in labels.items()}
    return replace(sheet, factors={**sheet.factors, **factors}, labels=labels)


def _code(value: Any) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _cells(values: Any) -> Cells:
    kind = values.dtype.kind
    if kind in "fb" or (kind in "iu" and np.abs(values.astype(float)).max() < _EXACT_INTEGERS):
        with np.errstate(all="ignore"):
            return np.ma.filled(values.astype(np.float64), np.nan)
    return [each.decode(errors="replace") if kind == "S" else str(each) for each in values]
