"""Data frames as CSV. They are written by columns, since they may have millions of cells."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from hpfit_cli.support.escaping import csv_text
from hpfit_cli.support.files import replacing

_ROWS_A_WRITE = 20_000


def write_tidy(path: Path, frames: Mapping[str, pd.DataFrame], named: bool = False) -> None:
    """One under the other. If `named`, the first column has each one's experiment."""
    names = {column: None for frame in frames.values() for column in frame}
    columns = sorted(names, key=lambda column: column == "traceback")
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        file.write(csv_text([["experiment"] * named + columns]))
        for name, frame in frames.items():
            for start in range(0, len(frame), _ROWS_A_WRITE):
                some = frame.iloc[start : start + _ROWS_A_WRITE]
                cells = (_array(some[c]).cast(pa.string()) if c in some else "" for c in columns)
                texts = [_escaped(name)] * named + [*cells]
                lines = pc.binary_join_element_wise(*texts, ",", null_handling="replace")
                file.write("\n".join(lines.to_pylist()) + "\n")


def _array(column: pd.Series) -> Any:
    if column.name == "key" or column.dtype.kind in "if":
        return pa.array(column, from_pandas=True)
    codes, distinct = pd.factorize(column)
    escaped = pa.array([*(_escaped(str(each)) for each in distinct), None], pa.string())
    return escaped.take(codes % len(escaped))


def _escaped(text: str) -> str:
    is_plain = not text or (text.replace("-", "").isalnum() and text[0] != "-")
    return text if is_plain else csv_text([[text]])[:-1]
