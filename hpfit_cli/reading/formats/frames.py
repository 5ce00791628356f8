"""Parquet, and the files of Stata, SPSS and SAS."""

import base64
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from hpfit_cli.reading.content import MOST_CELLS, Content, require_shape
from hpfit_cli.reading.formats.libraries import library_errors, optional, whole
from hpfit_cli.reading.formats.typed import of_frame, with_labels
from hpfit_cli.reading.sheet import ReadOptions, Sheet

STATISTICAL = {
    "Stata": "read_dta",
    "SPSS": "read_sav",
    "SAS": "read_sas7bdat",
    "SAS transport": "read_xport",
}


def read_parquet(content: Content, options: ReadOptions) -> Sheet:
    parquet = optional("pyarrow.parquet", "Parquet")
    with library_errors("Parquet"):
        file = parquet.ParquetFile(whole(content))
        require_shape(file.metadata.num_rows, file.metadata.num_columns)
        frame = file.read(use_threads=False).to_pandas(use_threads=False)
        declared = _dictionary_columns(file.metadata.metadata or {}) & set(frame.columns)
        return of_frame(frame.astype(dict.fromkeys(declared, "category")))


def _dictionary_columns(metadata: dict[bytes, bytes]) -> set[str]:
    """The writer's own schema has them all. pyarrow restores only those that hold text."""
    if b"ARROW:schema" not in metadata:
        return set()
    arrow = optional("pyarrow", "Parquet")
    schema = arrow.ipc.read_schema(arrow.py_buffer(base64.b64decode(metadata[b"ARROW:schema"])))
    return {field.name for field in schema if arrow.types.is_dictionary(field.type)}


def read_statistical(content: Content, options: ReadOptions) -> Sheet:
    read = getattr(optional("pyreadstat", content.kind), STATISTICAL[content.kind])
    otherwise = ", or its text may need another --encoding"
    with library_errors(content.kind, otherwise), tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "table")).write_bytes(whole(content).getbuffer())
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
