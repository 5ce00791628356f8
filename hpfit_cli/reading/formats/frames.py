"""Parquet, and the files of Stata, SPSS and SAS."""

import base64
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from hpfit_cli.reading.content import MOST_CELLS, Content, require_shape
from hpfit_cli.reading.formats.libraries import on_disk, optional
from hpfit_cli.reading.formats.typed import of_frame, with_labels
from hpfit_cli.reading.sheet import ReadOptions, Sheet

STATISTICAL = {
    "Stata": "read_dta",
    "SPSS": "read_sav",
    "SAS": "read_sas7bdat",
    "SAS transport": "read_xport",
}


def read_parquet(content: Content, options: ReadOptions) -> Sheet:
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(content.read()))
    require_shape(file.metadata.num_rows, file.metadata.num_columns)
    frame = file.read(use_threads=False).to_pandas(use_threads=False, integer_object_nulls=True)
    # The writer's own schema has all the categories. pyarrow restores only those that hold text.
    if written := (file.metadata.metadata or {}).get(b"ARROW:schema"):
        schema = pyarrow.ipc.read_schema(pyarrow.py_buffer(base64.b64decode(written)))
        declared = {field.name for field in schema if pyarrow.types.is_dictionary(field.type)}
        frame = frame.astype(dict.fromkeys(declared & set(frame.columns), "category"))
    return of_frame(frame)


def read_statistical(content: Content, options: ReadOptions) -> Sheet:
    read = getattr(optional("pyreadstat", content.kind), STATISTICAL[content.kind])
    with on_disk(content) as path:
        about = read(str(path), metadataonly=True, encoding=options.encoding)[1]
        require_shape(about.number_rows or 0, about.number_columns)
        read = partial(read, str(path), encoding=options.encoding)
        frame, about = read() if about.number_rows else _of_unknown_length(read, path, about)
        labels = about.variable_value_labels
        coded = {at: (frame[name], labels[name]) for at, name in enumerate(frame) if name in labels}
        return with_labels(of_frame(frame), coded)


def _of_unknown_length(read: Callable[..., Any], path: Path, about: Any) -> Any:
    """The library makes room for as many rows as it may read, so that number grows from a guess."""
    columns, cells = max(about.number_columns, 1), path.stat().st_size
    while True:
        cells = min(8 * cells, MOST_CELLS)
        frame, about = read(row_limit=cells // columns + 1)
        require_shape(*frame.shape)
        if len(frame) <= cells // columns:
            return frame, about
