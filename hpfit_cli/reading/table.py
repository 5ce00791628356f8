"""A file as named columns, each read as numbers where it can be."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.wording import listed
from hpfit.errors import InputError, suggestion
from hpfit.inputs.validation import LARGEST_VALUE
from hpfit_cli.reading.cells import FOOTNOTE, FORTRAN, Gaps, is_number, parse_marked, parse_number
from hpfit_cli.reading.columns import ParsedColumn, parsed_columns
from hpfit_cli.reading.content import STANDARD_INPUT, Content
from hpfit_cli.reading.formats import read_sheet
from hpfit_cli.reading.formats.libraries import LibraryError
from hpfit_cli.reading.sheet import Cells, ReadOptions, Sheet

_MARKS = {
    FOOTNOTE: "marks such as * after a number are dropped",
    FORTRAN: "D is read as Fortran's exponent",
}
_FLAGS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
_CONTROLS = re.compile(r"\x1b\[[0-9;]*[A-Za-z]|[\x00-\x1f\x7f-\x9f\u200b\u202a-\u202e\ufeff]")
# What R's archives and pandas call a column of row labels that had no name.
_ROW_LABELS = ("", "rownames", "row.names", "Unnamed: 0")


@dataclass(frozen=True, eq=False)
class InputTable:
    """Errors count data rows from 1, leaving out the header and blank rows.

    Attributes:
        row_labels: The name of the file's own column of row labels, which is not among `names`.
    """

    source: str
    sheet: Sheet
    columns: dict[str, ParsedColumn]
    row_labels: str | None
    notices: list[str]
    gaps: Gaps

    @cached_property
    def names(self) -> list[str]:
        return [name for name in self.columns if name != self.row_labels]

    @cached_property
    def usual_names(self) -> list[str]:
        """Those that are used unless others are asked for."""
        return [name for name in self.names if self.columns[name].position not in self.sheet.aside]

    @property
    def rows(self) -> int:
        return len(next(iter(self.columns.values())).values)

    def find(self, name: str) -> str:
        """The column of this name, in any letter case."""
        if name in self.columns:
            return name
        wanted = tidy(name).casefold()
        matches = [candidate for candidate in self.columns if candidate.casefold() == wanted]
        if not matches and self.sheet.is_cloud:  # As in any other file without a header.
            matches = [
                candidate for at, candidate in enumerate(self.names, 1) if wanted == f"x{at}"
            ]
        if len(matches) != 1:
            hint = suggestion(name, self.names[:100])
            raise InputError(f"{self.source} has no column '{name}'. {hint}")
        return matches[0]

    def text_chunks(self, names: Sequence[str]) -> Iterator[list[list[str]]]:
        """The cells as written, which takes another pass over the file."""
        with naming(self.source):
            for chunk in self.sheet.chunks():
                yield [_as_text(chunk[self.columns[name].position]) for name in names]

    def texts(self, names: Sequence[str]) -> dict[str, list[str]]:
        """Tidied, and empty where the user's list of missing values says so."""
        texts: dict[str, list[str]] = {name: [] for name in names}
        shared: dict[str, str] = {}
        for chunk in self.text_chunks(list(texts)) if names else ():
            for column_texts, cells in zip(texts.values(), chunk, strict=True):
                shared |= {cell: self._text(cell) for cell in set(cells) if cell not in shared}
                column_texts += map(shared.__getitem__, cells)
        return texts

    def _text(self, cell: str) -> str:
        is_code = self.gaps.numbers and parse_number(cell, self.sheet.decimal) in self.gaps.numbers
        return "" if is_code or self.gaps.names(cell) else tidy(cell)

    def number_column(self, name: str) -> Floats:
        """NaN where a value is missing. Any other cell that is no usable number is an error."""
        column = self.columns[name]
        if column.words.any():
            cells, rows = self.texts([name])[name], np.flatnonzero(column.words)
            # Numbers with marks are a fault only if nothing else is.
            unmarked = (row for row in rows if not parse_marked(cells[row], self.sheet.decimal))
            row = int(next(unmarked, rows[0]))
            cell = cells[row]
            complaint = "is not a number"
            if is_number(cell):
                complaint = "has another decimal mark than most cells. --decimal sets the mark"
            elif parse_marked(cell, self.sheet.decimal):
                complaint = "has a mark that other cells lack, so their units may differ"
            else:
                complaint += ". If it stands for a missing value, name it with --missing"
                if 4 * len(rows) > self.rows:
                    complaint += ". If the column holds categories, say so with --categorical"
            raise self.bad_cell(row, name, cell, complaint)
        if (huge := np.abs(column.values) > LARGEST_VALUE).any():
            row = int(huge.argmax())
            cell = self.texts([name])[name][row]
            raise self.bad_cell(row, name, cell, f"is not finite and within ±{LARGEST_VALUE:g}")
        return column.values

    def numbers(self, names: Sequence[str]) -> Floats:
        """For files that may lack nothing."""
        matrix = np.column_stack([self.number_column(name) for name in names])
        for row, column in np.argwhere(np.isnan(matrix))[:1]:
            raise self.bad_cell(row, names[column], "", "is missing")
        return matrix

    def flags(self, name: str) -> Mask:
        cells = self.texts([name])[name]
        words = [cell.casefold().removesuffix(".0").removesuffix(",0") for cell in cells]
        for row, word in enumerate(words):
            if word not in _FLAGS:
                complaint = "is not one of 1, 0, true, false, yes or no"
                raise self.bad_cell(row, name, cells[row], complaint)
        return np.array([_FLAGS[word] for word in words])

    def bad_cell(self, row: int, name: str, cell: str, complaint: str) -> InputError:
        what = f"'{cell[:40]}' {complaint}" if cell else "the cell is empty"
        return InputError(f"{self.source}, data row {row + 1}, column '{name}': {what}.")


def read_table(
    path: Path, options: ReadOptions | None = None, borrowed: bool = False
) -> InputTable:
    """Read any supported format, which is told by its content. "-" is standard input.

    `borrowed` options were given for another file, so those that do not suit this one are ignored.
    """
    source = "Standard input" if path == STANDARD_INPUT else str(path)
    with naming(source):
        options = options or ReadOptions()
        sheet, gaps = (
            read_sheet(Content.of(path), options, borrowed),
            Gaps(options.missing, options.keep),
        )
        return _named(source, sheet, parsed_columns(sheet, gaps), gaps)


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Errors begin with the file that they are about."""
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot read {source}: {error.strerror or error}.") from None
    except LibraryError as error:
        raise LibraryError(f"{source}: {error}") from None
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def _named(source: str, sheet: Sheet, columns: list[ParsedColumn], gaps: Gaps) -> InputTable:
    """Name the columns, leave out unnamed empty ones, and say what was assumed."""
    given = [tidy(name) for name in sheet.names or [""] * sheet.width]
    notices = [tidy(line) for line in sheet.notices]
    columns = [column for column in columns if given[column.position] or not column.is_empty]
    if not columns:
        raise InputError("there is no data.")
    first = given[columns[0].position]
    labelled = sheet.names is not None and first in _ROW_LABELS and len(columns) > 1
    labelled = labelled and (sheet.has_row_labels or _holds_row_labels(columns[0]))
    if sheet.names is None:
        notices.append("There is no header, so the columns are named x1, x2, ...")
    elif labelled:
        notices.append("The first column holds row labels, so it is not fitted.")

    by_name = {first or "(row label)": columns.pop(0)} if labelled else {}
    taken, renamed = {*given, *by_name}, []
    for number, column in enumerate(columns, 1):
        name = base_name = given[column.position] or f"x{number}"
        if base_name in by_name or (base_name in taken and not given[column.position]):
            name = next(new for turn in count(2) if (new := f"{base_name}.{turn}") not in taken)
            renamed.append(f"'{name}'")
        by_name[name] = column
        taken.add(name)
    if renamed:
        notices.append(f"Repeated names are told apart, as {listed(renamed)}.")
    notices += _assumptions(by_name)
    return InputTable(
        source, sheet, by_name, next(iter(by_name)) if labelled else None, notices, gaps
    )


def _assumptions(columns: dict[str, ParsedColumn]) -> Iterator[str]:
    for mark in sorted({mark for column in columns.values() for mark in column.marks}):
        names = listed([f"'{name}'" for name, column in columns.items() if mark in column.marks])
        meaning = _MARKS.get(
            mark, f"the sign {mark} is dropped, and the number is read as it stands"
        )
        yield f"In {names}, {meaning}."
    numeric = [column for column in columns.values() if not column.is_text]
    if signs := sorted({f"'{sign}'" for column in numeric for sign in column.odd_gaps}):
        yield f"Read {listed(signs)} as missing."


def _holds_row_labels(column: ParsedColumn) -> bool:
    """R and pandas write labels that are text, or distinct whole numbers."""
    values = column.values
    if column.words.any():
        return True
    return bool((values == np.floor(values)).all()) and len(np.unique(values)) == len(values)


def _as_text(cells: Cells) -> list[str]:
    if not isinstance(cells, np.ndarray):
        return list(cells)
    return ["" if value != value else repr(value).removesuffix(".0") for value in cells.tolist()]


def tidy(text: str) -> str:
    """Without padding, line breaks, or characters that would steer a terminal."""
    text = " ".join(text.split())
    return text if text.isprintable() else _CONTROLS.sub("", text)
