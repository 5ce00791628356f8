"""Numbers as people write them in the cells of a text table."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import compress, islice
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.errors import InputError

_GROUP_SPACES = " '\u2019\u00a0\u202f\u2009"
_NO_VALUE = frozenset(("", "na", "n/a", "#n/a", "<na>", "nan", "null", "?"))
# These are missing values among numbers, but may be levels of a category.
_NO_NUMBER = _NO_VALUE | {"none", "missing", ".", "..", "...", ":", "-", "--", "\u2013", "\u2014"}
# Fortran fills a field with stars when the value does not fit.
_FILLER = re.compile(r"\*{3,}|-{3,}")
_SPREADSHEET_ERROR = re.compile(
    r"#(N/A|NV|NAME\?|(DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC|WERT|ZAHL|BEZUG)!)|Err:\d{3}",
    re.IGNORECASE,
)
_SUMMARIES = ("total", "totals", "grand total", "sum", "mean", "average")
_INFINITE = ("inf", "infinity", "∞")
_FEW_CELLS = 400
_LONGEST_NUMBER = 400
_MOST_EVIDENCE = 5000
_CURRENCY = "$€£¥₹"
_AMOUNT = re.compile(
    rf"[-+(<>~]*\s*(?:[{_CURRENCY}]\s*)?-?(?=[.,]?\d)[\d.,{_GROUP_SPACES}]+\)?\s*[^\d\s]{{0,5}}"
)
_MARKED = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+]?)(?P<before>[{_CURRENCY}]?)\s*(?P<number>[-+]?[\d.,][\d.,{_GROUP_SPACES}]*?)"
    rf"(?P<power>[dD][-+]\d+)?\s*(?P<after>[%{_CURRENCY}]|[*#†]+)?(?(open)\))"
)
FORTRAN, FOOTNOTE = "D", "*"
_DATE = re.compile(r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}\b.*|\d{1,2}:\d\d\b.*")


def _pattern(decimal: str, group_marks: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group_marks}]\d{{3}})+|\d+)"
    mark = re.escape(decimal)
    return re.compile(rf"[+-]?(?:{whole}(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {
    ".": _pattern(".", "," + _GROUP_SPACES),
    ",": _pattern(",", "." + _GROUP_SPACES),
}
_TO_PYTHON = {
    ".": str.maketrans("", "", "," + _GROUP_SPACES),
    ",": str.maketrans(",", ".", "." + _GROUP_SPACES),
}


def _bare(cell: str) -> str:
    return cell.strip().replace("\u2212", "-").replace("\u2013", "-")


def parse_number(cell: str, decimal: str) -> float | None:
    text = _bare(cell)
    if _PATTERNS[decimal].fullmatch(text):
        return float(text.translate(_TO_PYTHON[decimal]))
    return None


def parse_marked(cell: str, decimal: str) -> tuple[float, str] | None:
    """A number and its one mark: %, a currency, FOOTNOTE, or FORTRAN for its exponent."""
    if not (parts := _MARKED.fullmatch(_bare(cell))):
        return None
    power, after = parts["power"] or "", parts["after"] or ""
    marks = [
        parts["before"],
        FOOTNOTE if after[:1] in ("*", "#", "†") else after,
        power and FORTRAN,
    ]
    marks = list(filter(None, marks))
    if (
        len(marks) != 1
        or (power and "." not in cell)
        or (parts["open"] and marks[0] not in _CURRENCY)
    ):
        return None
    number = parse_number(parts["sign"] + parts["number"] + (power and f"e{power[1:]}"), decimal)
    # Accountants put a loss in brackets.
    return None if number is None else (-number if parts["open"] else number, marks[0])


def is_number(cell: str) -> bool:
    """Under either decimal mark."""
    return any(parse_number(cell, decimal) is not None for decimal in ".,")


@lru_cache(maxsize=1 << 14)
def is_value(cell: str) -> bool:
    """A number, perhaps with a mark, or a bound such as <0.1."""
    if len(cell) > _LONGEST_NUMBER:
        return False
    return is_number(cell.lstrip("<>~")) or any(parse_marked(cell, decimal) for decimal in ".,")


def is_spreadsheet_error(cell: str) -> bool:
    return bool(_SPREADSHEET_ERROR.fullmatch(cell.strip()))


def is_missing(cell: str) -> bool:
    """Among numbers."""
    text = cell.strip()
    return (
        text.casefold() in _NO_NUMBER or is_spreadsheet_error(text) or bool(_FILLER.fullmatch(text))
    )


def is_missing_label(cell: str) -> bool:
    """Programs write a gap in one letter case, or as NaN. Na is sodium, and Nan a name."""
    if cell.isalpha() and not (cell.isupper() or cell.islower() or cell == "NaN"):
        return False
    return cell.casefold() in _NO_VALUE or is_spreadsheet_error(cell)


class Gaps:
    """The cells that are missing values among numbers, with those that the user `named`.

    Attributes:
        kept: What the user says are labels, though they are spelled like gaps.
    """

    def __init__(self, named: Iterable[str] | None, kept: Iterable[str] | None = None) -> None:
        self.kept = {each.strip() for each in kept or ()}
        self._named = {each.strip() for each in named or ()}
        self._texts = {each.casefold() for each in self._named}
        numbers = (parse_number(each, ".") for each in self._texts)
        self.numbers = [each for each in numbers if each is not None]

    def __contains__(self, cell: str) -> bool:
        return is_missing(cell) or self.names(cell)

    def names(self, cell: str) -> bool:
        text = cell.strip()
        if not self._texts or text in self.kept:
            return False
        # Naming NA must not take sodium with it.
        is_label = text.casefold() in _NO_VALUE and not is_missing_label(text)
        return text in self._named if is_label else text.casefold() in self._texts


def is_summary(label: str) -> bool:
    return label.casefold().rstrip(":") in _SUMMARIES


def is_date(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell))


def is_amount(cell: str) -> bool:
    """A number with a unit or some other mark, such as 12% or $5."""
    return bool(_AMOUNT.fullmatch(cell)) and not is_date(cell)


def parse_cells(cells: Sequence[str], decimal: str) -> Floats:
    """NaN for a cell that is no number."""
    lines = "\n".join(cells) + "\n"
    plain = len(cells) > _FEW_CELLS and plain_columns(lines, len(cells), [True], ";", decimal)
    values = plain[0] if plain else np.full(len(cells), np.nan)
    others = np.flatnonzero(~np.isfinite(values)).tolist()
    numbers = {
        cell: np.inf if cell.strip(" +-").casefold() in _INFINITE else parse_number(cell, decimal)
        for cell in {cells[row] for row in others}
    }
    values[others] = [numbers[cells[row]] for row in others]
    return values


def plain_columns(
    text: str, rows: int, numeric: Sequence[bool], delimiter: str, decimal: str
) -> list[Any] | None:
    """The fast way, for lines without quotes whose `numeric` cells are bare numbers or gaps."""
    from pyarrow import BufferReader, csv  # Importing it takes longer than reading a small file.

    types = {str(at): "float64" if each else "string" for at, each in enumerate(numeric)}
    try:
        table = csv.read_csv(
            BufferReader(text.encode()),
            csv.ReadOptions(column_names=list(types), use_threads=False),
            csv.ParseOptions(delimiter=delimiter, quote_char=False, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=types, decimal_point=decimal),
        )
    except ValueError:
        return None
    if len(table) != rows or '"' in text:
        return None
    # By way of a tensor, since `to_numpy` imports pandas.
    batches = table.select(list(compress(types, numeric))).to_batches()
    numbers = iter(np.vstack([batch.to_tensor(null_to_nan=True) for batch in batches]).T)
    return [next(numbers).copy() if n else table[at].to_pylist() for at, n in enumerate(numeric)]


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """The mark that most cells demand. If none does, the usual one, unless that could misread."""
    votes = {".": 0, ",": 0}
    doubtful = None
    for cell in islice((cell for cell in cells if "." in cell or "," in cell), _MOST_EVIDENCE):
        cell = cell.strip().strip(f"()%*#†{_CURRENCY}")
        by_point, by_comma = parse_number(cell, "."), parse_number(cell, ",")
        if (by_point is None) != (by_comma is None):
            votes["," if by_point is None else "."] += 1
            if max(votes.values()) > 50:
                break
        # 1.234 is a plain decimal, except where semicolons suggest a continental spreadsheet.
        elif by_point is not None and ("," in cell or delimiter == ";"):
            doubtful = doubtful or cell.strip()
    if doubtful and delimiter != "," and not any(votes.values()):
        raise InputError(
            f"'{doubtful}' could hold a decimal mark or a thousands separator. "
            "Give the decimal mark with --decimal."
        )
    return max(votes, key=votes.__getitem__)
