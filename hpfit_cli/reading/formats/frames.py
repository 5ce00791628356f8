"""Parquet, and the files of Stata, SPSS and SAS."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from hpfit_cli.reading.content import MOST_CELLS, Content, require_shape
from hpfit_cli.reading.formats.libraries import library_errors, optional, whole
from hpfit_cli.reading.formats.typed import of_frame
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
        return of_frame(file.read(use_threads=False).to_pandas(use_threads=False))


def read_statistical(content: Content, options: ReadOptions) -> Sheet:
    """A column is categorical if each of its values has a label."""
    read = getattr(optional("pyreadstat", content.kind), STATISTICAL[content.kind])
    with library_errors(content.kind), tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "table")).write_bytes(whole(content).getbuffer())
        about = read(str(path), metadataonly=True, encoding=options.encoding)[1]
        require_shape(about.number_rows or 0, about.number_columns)
        read = partial(read, str(path), encoding=options.encoding)
        frame, about = read() if about.number_rows else _of_unknown_length(read, path, about)
        sheet = of_frame(frame)
        labels = {}
        for at, name in enumerate(frame.columns):
            by_code = about.variable_value_labels.get(name, {})
            if by_code and (codes := set(frame[name].dropna())) <= set(by_code):
                labels[at] = {
                    _code(code): " ".join(by_code[code].split()) for code in sorted(codes)
                }
    factors = {at: list(named.values()) for at, named in labels.items()}
    return replace(sheet, factors=factors, labels=labels)


def _of_unknown_length(read: Callable[..., Any], path: Path, about: Any) -> Any:
    """The library makes room for as many rows as it may read, so that number grows from a guess."""
    columns, cells = max(about.number_columns, 1), path.stat().st_size
    while True:
        cells = min(8 * cells, MOST_CELLS)
        frame, about = read(row_limit=cells // columns + 1)
        require_shape(*frame.shape)
        if len(frame) <= cells // columns:
            return frame, about


def _code(value: Any) -> str:
    return value if isinstance(value, str) else repr(float(value)).removesuffix(".0")
