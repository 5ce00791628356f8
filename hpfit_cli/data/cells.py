"""Numbers as people write them in the cells of a text table."""

import re
from collections.abc import Iterable

_GROUP_SPACES = " '\u2019\u00a0\u202f\u2009"


def _pattern(decimal: str, group_marks: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{group_marks}]\d{{3}})+|\d+)"
    mark = re.escape(decimal)
    return re.compile(rf"[+-]?(?:{whole}(?:{mark}\d*)?|{mark}\d+)(?:[eE][+-]?\d+)?", re.ASCII)


# Without a known decimal mark, a comma could be either mark, so it is not accepted.
_PATTERNS = {
    ".": _pattern(".", "," + _GROUP_SPACES),
    ",": _pattern(",", "." + _GROUP_SPACES),
    None: _pattern(".", _GROUP_SPACES),
}
_TO_PYTHON = {
    ".": str.maketrans("", "", "," + _GROUP_SPACES),
    ",": str.maketrans(",", ".", "." + _GROUP_SPACES),
    None: str.maketrans("", "", _GROUP_SPACES),
}


def parse_number(cell: str, decimal: str | None) -> float | None:
    text = cell.strip().replace("\u2212", "-")
    if _PATTERNS[decimal].fullmatch(text):
        return float(text.translate(_TO_PYTHON[decimal]))
    return None


def is_number(cell: str) -> bool:
    """Under either decimal mark."""
    return any(parse_number(cell, decimal) is not None for decimal in ".,")


def decimal_evidence(cells: Iterable[str]) -> tuple[str | None, list[str]]:
    """The decimal mark that most cells demand, if any, and the cells that either mark can read."""
    votes = {".": 0, ",": 0}
    ambiguous = []
    for cell in cells:
        by_point, by_comma = parse_number(cell, "."), parse_number(cell, ",")
        if by_point == by_comma:
            continue
        if by_point is None or by_comma is None:
            votes["," if by_point is None else "."] += 1
        else:
            ambiguous.append(cell.strip())
    return (max(votes, key=votes.__getitem__) if any(votes.values()) else None), ambiguous
