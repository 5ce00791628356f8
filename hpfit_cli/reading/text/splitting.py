"""Lines to cells, and the delimiter that does that best.

pyarrow splits only the lines that are plain numbers: it knows no comments and no runs of spaces.
pandas takes "#12" and "#N/A" for comments, gives no row its line, and is slow to import.
"""

import csv
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain

from hpfit.errors import InputError
from hpfit_cli.reading.cells import Gaps, is_number, is_value
from hpfit_cli.reading.text.body import Record
from hpfit_cli.reading.text.shape import COMMENT_MARKS, MOST_CELLS, RowKind, Shape, TextRow

WHITESPACE = " "
_DELIMITERS = (";", "\t", "|", ",", WHITESPACE)
_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": WHITESPACE, "whitespace": WHITESPACE}
_NO_DIGITS = str.maketrans("", "", "0123456789")
PROBE_LINES, PROBE_CHARACTERS = 100, 100_000
# Follows the last line. An open quotation swallows it.
_END = "\0"


def given_delimiter(name: str | None) -> str | None:
    delimiter = _NAMED_DELIMITERS.get(name or "", name)
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"the delimiter must be one character, tab or space, not '{name}'.")
    return delimiter


def records(lines: Iterable[str], delimiter: str, first: int = 0) -> Iterator[Record]:
    """Each line that is not empty. A quotation may run over several, unless it is in a comment."""
    numbered = enumerate(lines, first)
    for line, text in numbered:
        if '"' not in text:
            cells = text.split() if delimiter == WHITESPACE else text.rstrip("\n").split(delimiter)
        elif delimiter == WHITESPACE or text.lstrip().startswith(COMMENT_MARKS):
            cells = _quoted_cells([text.rstrip("\n")], delimiter)
        else:
            cells = _quoted_cells(
                chain([text], (following for _, following in numbered), [_END]), delimiter
            )
            if not cells or _END in cells[-1]:
                raise InputError(f"a quotation mark on line {line + 1} is never closed.")
        if cells:
            yield line, cells, text


def _quoted_cells(lines: Iterable[str], delimiter: str) -> list[str]:
    if delimiter == WHITESPACE:
        lines = (line.replace("\t", " ").strip() for line in lines)
    try:
        return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # The cell is far too long.
        return []


def rows_of(lines: Sequence[str], delimiter: str, first: int = 0) -> list[TextRow]:
    """The rows that are not blank. A quotation that these lines leave open ends with its line."""
    rows: list[TextRow] = []
    done = 0
    while done < len(lines):
        try:
            for line, cells, text in records(lines[done:], delimiter, first + done):
                done = line - first + 1
                rows.append(TextRow(line, cells, text))
            break
        except InputError:
            done = next(at for at in range(done, len(lines)) if '"' in lines[at]) + 1
            text = lines[done - 1]
            rows.append(TextRow(first + done - 1, _quoted_cells([text.strip()], delimiter), text))
    tidied = (row._replace(cells=[" ".join(cell.split()) for cell in row.cells]) for row in rows)
    return [row for row in tidied if any(row.cells)]


def probe(lines: Sequence[str]) -> list[str]:
    """Enough lines to show the table's shape: both ends, and a stretch that is rich in digits."""
    filled = [line for line in lines if line.strip()]
    plain = [line for line in filled if not line.lstrip().startswith(COMMENT_MARKS)]
    plain = plain if len(plain) > 1 else filled
    size = max(min(PROBE_LINES, PROBE_CHARACTERS // max(map(len, plain[-5:]), default=1)), 5)
    if len(plain) <= 2 * size:
        return plain
    starts = (line[:200] for line in plain)
    sums = [0.0, *accumulate(1 - len(start.translate(_NO_DIGITS)) / len(start) for start in starts)]
    riches = [later - earlier for earlier, later in zip(sums, sums[size:], strict=False)]
    first = next(
        at for at, richness in enumerate(riches) if richness >= 0.8 * max(riches[::size], default=0)
    )
    richest = range(first, min(first + 2 * size, len(plain)))
    return [plain[at] for at in sorted({*range(5), *richest, *range(len(plain))[-size // 2 :]})]


def best_delimiter(lines: Sequence[str], decimal: str | None, gaps: Gaps) -> str:
    """The right one makes several columns, of mostly numbers, in a long run under a header."""
    splits = {delimiter: rows_of(lines, delimiter) for delimiter in _DELIMITERS}
    scores = {
        delimiter: _plausibility(rows, delimiter == WHITESPACE, gaps)
        for delimiter, rows in splits.items()
    }
    enough = min(max(count for _, _, count in scores.values()), 5) or 1
    best = max(_DELIMITERS, key=lambda d: (scores[d][0], scores[d][1] * min(scores[d][2], enough)))
    whole = splits[";"]
    ends = [*whole[1:], *whole[-1:]]
    one_column = ends and all(len(row.cells) == 1 and is_number(row.cells[0]) for row in ends)
    if best in (",", WHITESPACE) and one_column:
        # Each line is also one number, as in 1,5 or 1 234. Only a header could tell.
        top = splits[best][0].cells
        if decimal == "," or (len(top) == 1 and decimal is not None):
            return ";"
        if len(top) == 1 and not is_number(top[0]):
            raise InputError(
                f"'{whole[-1].cells[0]}' could be one number or several cells. "
                "Give --decimal if it is one number, or else --delimiter."
            )
    return best


def _plausibility(rows: list[TextRow], spaced: bool, gaps: Gaps) -> tuple[bool, float, int]:
    """Whether there are several columns, a score, and the number of rows that it rests on."""
    if not rows:
        return False, 0.0, 0
    shape = Shape.of(rows, spaced, gaps)
    alike = [at for at, row in enumerate(rows) if len(row.cells) == shape.width]
    data = [at for at in alike if shape.kind(rows[at]) is RowKind.DATA] or alike
    cells = [cell for at in data[-20:] for cell in rows[at].cells[:MOST_CELLS] if cell not in gaps]
    numeric = sum(map(is_value, cells)) / max(len(cells), 1)
    regular = len(data) / (data[-1] - data[0] + 1)
    # Text or decimal commas can make another split look more numeric, but its header is off.
    headed = any(not is_value(rows[at].cells[-1]) for at in alike if at <= data[0])
    score = numeric + regular + headed if shape.numeric else regular / 100
    return shape.width > 1, score, len(data)
