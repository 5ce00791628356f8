"""Telling a row of names from a title, a comment or a row of units."""

import re
from collections.abc import Sequence

from hpfit_cli.reading.cells import is_value
from hpfit_cli.reading.text.shape import Shape, TextRow

_LITTLE_WORDS = frozenset(
    ["and", "are", "at", "by", "for", "from", "is", "of", "on", "the", "was", "were", "with"]
)
_UNIT = re.compile(
    r"|-+|[(\[].*[)\]]|.*[/°%²³^µμΩ].*|\d+[sdn]|[kmnc]?(m|g|s|l|n|v|a|w|j|pa|hz|bar|mol)"
    r"|k|c|f|h|hpa|deg\w?|rad|sec|min|hr|days?|mo|yr|years?|ft|in|lbs?|pp[mb]|rpm|psi|db|units?"
    r"|volts?|avg|smp|tot|ts|rn|usd|eur|percent|hours?",
    re.IGNORECASE,
)

# What stands in a row of units under a column that has none, or holds dates. nA is no gap there.
_NO_UNIT = re.compile(
    r"|[-\u2010-\u2015\u2212]+|[(\[].*[)\]]|nA"
    r"|(?i:units?:?|text|[ymdhs]{2,4}([-/.: T][ymdhs]{2,4})+)"
)


def names_in(row: TextRow, shape: Shape) -> list[str]:
    """Its cells. Between spaces, wider gaps or brackets may show names of several words."""
    cells = row.cells
    if not shape.spaced or len(cells) <= shape.width:
        return cells
    text = row.text.strip()
    readings = [
        re.split(r"\s{2,}|\t", text),
        re.split(r"\s+(?![(\[\s])(?![^(\[]*[)\]])", text),
        cells[cells[0].endswith(":") :],
    ]
    return next((reading for reading in readings if len(reading) == shape.width), cells)


def could_be_names(row: TextRow, shape: Shape) -> bool:
    names = names_in(row, shape)
    filled = [name for name in names if name]
    if not filled or (filled[0].endswith(":") and not all(n.endswith(":") for n in filled)):
        return False
    if len(names) < shape.width - 1 or (shape.spaced and len(names) > shape.width):
        return False
    if len(filled) == 1:
        return shape.width == 1 or (len(names) == 2 and not names[0] and len(shape.numeric) <= 2)
    return len(names) == shape.width or not reads_as_prose(row, shape)


def reads_as_prose(row: TextRow, shape: Shape) -> bool:
    """Names are alike in their capitals, and are not joined by words such as "of"."""
    words = row.text.split()
    if not shape.spaced:
        return len(words) > len(row.cells) == row.text.count(", ") + 1 > 1
    if len(words) < 2 or len(words) != len(row.cells):
        return False
    plain = all(len(word) > 2 and word.isalpha() and word.islower() for word in words[1:])
    sentence = plain and words[0].istitle() and len(words[0]) > 2
    return sentence or any(word in _LITTLE_WORDS for word in words[1:-1])


def are_units(row: TextRow, above: TextRow, shape: Shape) -> bool:
    """Whether `row` only says more about the names in the row above it."""
    if row.line != above.line + 1 or not could_be_names(above, shape):
        return False
    names = names_in(above, shape)
    if reads_as_prose(above, shape) or sum(map(bool, names)) < max(row.filled, shape.width - 1):
        return False
    if 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in row.cells) > len(row.cells):
        return True
    # Two columns of words could be a preamble's keys and values.
    alike = (", " in above.text) == (", " in row.text)
    return alike and not shape.spaced and len(set(names)) == len(names) == len(row.cells) > 2


def are_blank_units(row: TextRow) -> bool:
    """For a row just under the names, which would else pass for data with every number missing."""
    return all(_NO_UNIT.fullmatch(cell) for cell in row.cells)


def uncommented(row: TextRow, keep_percent: bool) -> TextRow:
    """A comment as a row of names. One of those may begin with a percent sign."""
    cells = row.cells
    if keep_percent and cells[0].startswith("%"):
        return row
    first = cells[0].lstrip("#%/ ")
    text = row.text.lstrip().lstrip("#%/ ")
    if not first and text[:1] in ",;|\t":  # The mark is itself the first name.
        return row
    return TextRow(row.line, [first, *cells[1:]] if first else list(cells[1:]), text)


def is_count(row: TextRow) -> bool:
    return row.filled == 1 and row.cells[0].isdecimal()


def is_mostly_words(cells: Sequence[str]) -> bool:
    return 2 * sum(map(is_value, cells)) < len(cells)
