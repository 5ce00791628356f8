"""Working out from its first lines how a text table is laid out."""

import csv
import io
from collections import Counter
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from hpfit.errors import InputError
from hpfit_cli.data.cells import decimal_evidence, is_number

WHITESPACE = " "
_DELIMITERS = (";", "\t", "|", ",", WHITESPACE)
_SAMPLE_CHARACTERS = 20_000
_SAMPLE_LINES = 12


@dataclass(frozen=True)
class Layout:
    """Attributes:
    names: One a column, empty where the file gives none. None without a header.
    titles: How many lines of text stand above the table.
    first_line: The line, from 0, where the data begin.
    """

    delimiter: str
    decimal: str | None
    width: int
    names: list[str] | None
    titles: int
    first_line: int


class _Row(NamedTuple):
    line: int
    cells: list[str]


def detect_layout(text: str, decimal: str | None, header: bool | None) -> Layout:
    sample = _first_lines(text)
    by_delimiter = {delimiter: _split(sample, delimiter) for delimiter in _DELIMITERS}
    delimiter = max(_DELIMITERS, key=lambda choice: _plausibility(by_delimiter[choice]))
    rows = by_delimiter[delimiter]
    if not rows:
        raise InputError("the file is empty.")

    width = _usual_width(rows)
    filled = Counter(sum(map(bool, row.cells)) for row in rows[::-1]).most_common(1)[0][0]
    titles = next((i for i, row in enumerate(rows) if not _is_title(row.cells, width, filled)), 0)
    first, *rest = rows[titles:]
    # R writes no name above its column of row names.
    top = [""] * (len(first.cells) == width - 1) + first.cells
    if header is None:
        header = _is_header(top, rest)
    body = rest if header else [first, *rest]
    if not body:
        raise InputError("there is a header but no data.")
    return Layout(
        delimiter,
        decimal or _decimal_mark(body, delimiter),
        max(width, len(top)),
        top if header else None,
        titles,
        body[0].line,
    )


def _first_lines(text: str) -> list[str]:
    end = 0
    for _ in range(_SAMPLE_LINES):
        end = text.find("\n", end) + 1 or len(text)
    end = text.find("\n", max(end, _SAMPLE_CHARACTERS)) + 1 or len(text)
    return list(islice(io.StringIO(text[:end]), 2000))


def _split(lines: list[str], delimiter: str) -> list[_Row]:
    """The rows that are not blank."""
    if delimiter == WHITESPACE:
        lines = [line.replace("\t", " ").strip() + "\n" for line in lines]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 0
    try:
        for cells in reader:
            if any(map(str.strip, cells)):
                rows.append(_Row(line, [" ".join(cell.split()) for cell in cells]))
            line = reader.line_num
    except csv.Error:  # A field too long for a cell: not this delimiter.
        return []
    return rows


def _usual_width(rows: list[_Row]) -> int:
    return Counter(len(row.cells) for row in rows[::-1]).most_common(1)[0][0]


def _plausibility(rows: list[_Row]) -> tuple[bool, float]:
    """The right delimiter makes several columns, and the largest share of numbers."""
    if not rows:
        return False, -1.0
    cells = [cell for row in rows[-20:] for cell in row.cells[:50] if cell]
    return _usual_width(rows) > 1, sum(map(is_number, cells)) / max(len(cells), 1)


def _is_title(cells: list[str], width: int, usually_filled: int) -> bool:
    words = [cell for cell in cells if cell]
    if is_number(words[0]):
        return False
    if words[0].startswith("#") and len(cells) != width:
        return True
    return len(words) == 1 < usually_filled or (
        len(cells) < width - 1 and sum(map(is_number, words)) * 2 <= len(words)
    )


def _is_header(top: list[str], below: list[_Row]) -> bool:
    """Judged on the columns that hold numbers further down."""
    counted = [cell for cell in top if cell]
    if len(counted) > 1 and counted == [str(index) for index in range(len(counted))]:
        return True  # What pandas writes for columns without names.
    cells = [
        cell
        for column, cell in enumerate(top)
        if cell and any(column < len(row.cells) and is_number(row.cells[column]) for row in below)
    ] or counted
    words = [cell for cell in cells if not is_number(cell)]
    if words and len(words) * 2 <= len(cells):
        raise InputError(
            f"the first row mixes numbers with text such as '{words[0]}', so it could be names or "
            "data. Say which with --header or --no-header (in a config, `header:`)."
        )
    return bool(words)


def _decimal_mark(body: list[_Row], delimiter: str) -> str | None:
    decimal, ambiguous = decimal_evidence(cell for row in body for cell in row.cells)
    if decimal is not None:
        return decimal
    if delimiter == ",":
        return "."
    # 1.234 is a plain decimal, except where semicolons suggest a continental spreadsheet.
    doubtful = [cell for cell in ambiguous if "," in cell or delimiter == ";"]
    if doubtful:
        raise InputError(
            f"'{doubtful[0]}' could hold a decimal mark or a thousands separator. "
            "Give the decimal mark with --decimal (in a config, `decimal:`)."
        )
    return None
