"""The one reader of text tables, for commands and configs alike."""

import io
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hpfit.arrays import Floats, Mask
from hpfit.errors import InputError, suggestion
from hpfit.validation import LARGEST_VALUE
from hpfit_cli.data.cells import is_number, parse_number
from hpfit_cli.data.layout import WHITESPACE, Layout, detect_layout
from hpfit_cli.files import read_text

_FLAGS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


@dataclass(frozen=True, eq=False)
class Table:
    """A file's columns. Errors count data rows from 1, leaving out the header and blank rows."""

    path: Path
    frame: pd.DataFrame
    decimal: str | None
    notices: list[str]

    @property
    def names(self) -> list[str]:
        return list(self.frame.columns)

    def find(self, name: str) -> str:
        """The column of this name, in any letter case."""
        if name in self.names:
            return name
        matches = [own for own in self.names if own.casefold() == name.strip().casefold()]
        if len(matches) != 1:
            raise InputError(f"{self.path} has no column '{name}'. {suggestion(name, self.names)}")
        return matches[0]

    def predictors(self, chosen: Sequence[str] | None, taken: Sequence[str | None]) -> list[str]:
        """The chosen columns, or else all that are not taken for another role."""
        if chosen is None:
            return [name for name in self.names if name not in taken]
        names = [self.find(name) for name in chosen]
        for index, name in enumerate(names):
            if name in (*taken, *names[:index]):
                raise InputError(f"{self.path}: '{name}' is used twice, once as a predictor.")
        return names

    def numbers(self, names: Sequence[str]) -> Floats:
        matrix = np.empty((len(self.frame), len(names)))
        for index, name in enumerate(names):
            matrix[:, index] = self._number_column(name)
        return matrix

    def flags(self, name: str) -> Mask:
        words = [str(cell).strip().casefold().removesuffix(".0") for cell in self.frame[name]]
        for row, word in enumerate(words):
            if word not in _FLAGS:
                raise self._bad_cell(row, name, "is not one of 1, 0, true, false, yes or no")
        return np.array([_FLAGS[word] for word in words])

    def _number_column(self, name: str) -> Floats:
        column = self.frame[name]
        if pd.api.types.is_numeric_dtype(column):
            values = column.to_numpy(dtype=np.float64)
        else:
            values = np.array([parse_number(str(cell), self.decimal) for cell in column], float)
        unusable = ~(np.abs(values) <= LARGEST_VALUE)
        if unusable.any():
            row = int(np.argmax(unusable))
            if not np.isnan(values[row]):
                raise self._bad_cell(row, name, f"is not within ±{LARGEST_VALUE:g}")
            if is_number(str(column.iloc[row])):
                raise self._bad_cell(row, name, "has another decimal mark than the first rows")
            if unusable.all():
                raise InputError(
                    f"{self.path}: column '{name}' holds no numbers. Choose the columns to use "
                    "with --response and --predictors (as keys in a config; --columns to locate)."
                )
            raise self._bad_cell(row, name, "is not a number")
        return values

    def _bad_cell(self, row: int, name: str, complaint: str) -> InputError:
        cell = self.frame[name].iloc[row]
        what = "the cell is empty" if pd.isna(cell) else f"'{str(cell)[:40]}' {complaint}"
        return InputError(f"{self.path}, data row {row + 1}, column '{name}': {what}.")


def read_table(path: Path, decimal: str | None = None, header: bool | None = None) -> Table:
    """Read a delimited text file. The decimal mark and the header are detected unless given."""
    text = read_text(path)
    try:
        layout = detect_layout(text, decimal, header)
        frame = _parse(text, layout)
        notices = _name_columns(frame, layout)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return Table(path, frame, layout.decimal, notices)


def _parse(text: str, layout: Layout) -> pd.DataFrame:
    stream = io.BytesIO(text.encode())
    for _ in range(layout.first_line):
        stream.readline()
    try:
        with warnings.catch_warnings():
            # pandas only warns when the first row is too long, and drops its extra cells.
            warnings.simplefilter("error", pd.errors.ParserWarning)
            frame = pd.read_csv(
                stream,
                sep=r"\s+" if layout.delimiter == WHITESPACE else layout.delimiter,
                decimal=layout.decimal or ".",
                names=range(layout.width),
                index_col=False,
                skipinitialspace=True,
                keep_default_na=False,
                na_values=[""],
                low_memory=False,
            )
    except (pd.errors.ParserError, pd.errors.ParserWarning) as error:
        if "EOF inside string" in str(error):
            raise InputError("a quotation mark is never closed.") from None
        place = re.search(r"in line (\d+)", str(error))
        line = layout.first_line + (int(place[1]) if place else 1)
        raise InputError(f"line {line} has more cells than the {layout.width} expected.") from None
    return frame.dropna(how="all")


def _name_columns(frame: pd.DataFrame, layout: Layout) -> list[str]:
    """Name the columns in place, drop those that hold no data, and say what was assumed."""
    notices = [f"Skipped {layout.titles} line(s) of text above the table."] * bool(layout.titles)
    given = dict(enumerate(layout.names or []))
    for column in list(frame.columns):
        if not given.get(column) and frame[column].isna().all():
            del frame[column]
    if frame.empty:
        raise InputError("there is no data.")

    first = frame.columns[0]
    if layout.names is None:
        notices.append("There is no header, so the columns are named x1, x2, ...")
    elif not given.get(first) and _holds_row_names(frame[first]):
        del frame[first]
        notices.append("Left out the first column, which has no name and holds row labels.")

    names = [given.get(column) or f"x{index + 1}" for index, column in enumerate(frame.columns)]
    for index, name in enumerate(names):
        if name in names[:index]:
            raise InputError(f"two columns are named '{name}'. Rename one.")
    frame.columns = names
    return notices


def _holds_row_names(column: pd.Series) -> bool:
    """R and pandas write labels that are distinct, and either text or whole numbers."""
    if pd.api.types.is_numeric_dtype(column):
        return bool(column.is_unique and (column % 1 == 0).all())
    return bool(column.is_unique and not all(is_number(str(cell)) for cell in column.iloc[:5]))
