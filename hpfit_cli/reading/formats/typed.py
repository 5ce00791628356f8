"""The formats whose columns have types: NumPy's, Parquet and R's."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from hpfit.errors import InputError
from hpfit_cli.reading.binary import Format, chosen, library_errors, optional, whole
from hpfit_cli.reading.content import Content, require_shape
from hpfit_cli.reading.sheet import CHUNK_CELLS, Cells, Sheet

# Larger integers, such as some identifiers, have no exact float.
_EXACT_INTEGERS = 2**53


def read_npy(content: Content) -> Sheet:
    with library_errors("npy"):
        stream = whole(content)
        np.lib.format.read_magic(stream)
        if stream.getbuffer()[6] == 1:
            shape = np.lib.format.read_array_header_1_0(stream)[0]
            require_shape(shape[0] if shape else 1, int(np.prod(shape[1:], dtype=float)))
        stream.seek(0)
        return _of_array(np.load(stream, allow_pickle=False))


def read_npz(content: Content, name: str | None) -> Sheet:
    """One array; or X with y; or vectors of one length, as columns."""
    with library_errors("npz"), np.load(whole(content), allow_pickle=False) as archive:
        if name is not None or len(archive) == 1:
            return _of_array(archive[chosen({own: own for own in archive}, name, "array")])
        arrays = dict(archive)
    matrices = {own: array for own, array in arrays.items() if array.ndim == 2}
    pair = {own.casefold(): array for own, array in arrays.items()}
    X, y = pair.get("x"), pair.get("y")
    if X is not None and y is not None and X.ndim == 2 and y.size == len(X):
        names = [*(f"x{number + 1}" for number in range(X.shape[1])), "y"]
        return _of_columns(names, [*X.T, y.ravel()])
    shapes = {array.shape for array in arrays.values()}
    if len(shapes) == 1 and len(shapes.pop()) == 1:
        return _of_columns(list(arrays), list(arrays.values()))
    sheet = _of_array(chosen(matrices or arrays, None, "array"))
    sheet.notices.append(f"Read '{next(iter(matrices))}', the only matrix. --sheet picks another.")
    return sheet


def read_parquet(content: Content) -> Sheet:
    parquet = optional("pyarrow.parquet", "Parquet")
    with library_errors("Parquet"):
        file = parquet.ParquetFile(whole(content))
        require_shape(file.metadata.num_rows, file.metadata.num_columns)
        return _of_frame(file.read(use_threads=False).to_pandas(use_threads=False))


def read_r(content: Content, kind: Format, name: str | None) -> Sheet:
    rdata = optional("rdata", kind)
    with library_errors(kind):
        parsed = rdata.parser.parse_data(whole(content).getvalue(), extension=f".{kind}")
        found = rdata.conversion.convert(parsed, default_encoding="utf-8")
        objects = found if isinstance(found, Mapping) else {"its object": found}
        tables = {str(own): each for own, each in objects.items() if getattr(each, "ndim", 0) == 2}
        table = chosen(tables, name, "table")
        if hasattr(table, "to_pandas"):  # A matrix with names.
            named = table.dims[1] in table.coords
            table = table.to_pandas() if named else table.to_numpy()
        return _of_frame(table) if hasattr(table, "columns") else _of_array(table)


def _of_array(array: Any) -> Sheet:
    if array.dtype.names and array.ndim == 1:
        return _of_columns(list(array.dtype.names), [array[name] for name in array.dtype.names])
    if array.ndim not in (1, 2) or not array.size:
        raise InputError(f"its array has shape {array.shape}, and is no table.")
    require_shape(len(array), array.size // len(array))
    return _of_columns(None, list(array.reshape(len(array), -1).T))


def _of_frame(frame: Any) -> Sheet:
    """An index that is more than a count becomes the unnamed first column, as in a text file."""
    names, columns = [], []
    labels = frame.index.to_flat_index().astype(str).to_numpy(dtype=object)
    if not any(np.array_equal(labels, (np.arange(len(frame)) + at).astype(str)) for at in (0, 1)):
        names, columns = [""], [labels]
    factors = set()
    for name, column in frame.items():
        if column.dtype.name == "category":
            factors.add(len(columns))
        names.append(" ".join(str(name).split()))
        if column.dtype.kind in "iufb" and (column.dtype.kind in "fb" or column.hasnans):
            columns.append(column.to_numpy(dtype=float, na_value=np.nan))
        elif column.dtype.kind in "iu":
            columns.append(np.asarray(column, dtype=getattr(column.dtype, "numpy_dtype", None)))
        else:
            columns.append(column.astype(object).where(column.notna(), "").to_numpy())
    return _of_columns(names, columns, frozenset(factors))


def _of_columns(
    names: list[str] | None, columns: Sequence[Any], factors: frozenset[int] = frozenset()
) -> Sheet:
    rows = len(columns[0]) if columns else 0
    require_shape(rows, len(columns))
    if any(column.ndim != 1 for column in columns):
        raise InputError("a column holds whole arrays, not single values.")

    def chunks() -> Iterator[Sequence[Cells]]:
        step = max(CHUNK_CELLS // max(len(columns), 1), 1000)
        for first in range(0, rows, step):
            yield [_cells(column[first : first + step]) for column in columns]

    return Sheet(names, len(columns), chunks, factors=factors)


def _cells(values: Any) -> Cells:
    kind = values.dtype.kind
    if kind in "fb" or (kind in "iu" and np.abs(values.astype(float)).max() < _EXACT_INTEGERS):
        with np.errstate(all="ignore"):
            return np.ma.filled(values.astype(np.float64), np.nan)
    return [each.decode(errors="replace") if kind == "S" else str(each) for each in values]
