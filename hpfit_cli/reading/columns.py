"""A sheet's cells as numbers, wherever they can be."""

import sys
from dataclasses import dataclass
from itertools import compress

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.errors import InputError
from hpfit_cli.reading.cells import FOOTNOTE, FORTRAN, Gaps, is_missing, parse_cells, parse_marked
from hpfit_cli.reading.sheet import Sheet

_PLAIN_GAPS = frozenset(("", "na", "nan", "n/a"))


@dataclass(frozen=True, eq=False)
class ParsedColumn:
    """`values` is NaN where a cell is missing, or is one of the `words`.

    Attributes:
        marks: What was dropped from its numbers, such as "%".
        odd_gaps: The less usual signs that were taken for missing values.
    """

    position: int
    values: Floats
    words: Mask
    factor: bool
    marks: frozenset[str]
    odd_gaps: frozenset[str]

    @property
    def is_text(self) -> bool:
        return self.factor or (bool(self.words.any()) and bool(np.isnan(self.values).all()))

    @property
    def is_empty(self) -> bool:
        return not self.words.any() and bool(np.isnan(self.values).all())


def parsed_columns(sheet: Sheet, gaps: Gaps) -> list[ParsedColumn]:
    numbers: list[list[Floats]] = [[] for _ in range(sheet.width)]
    unread: list[list[str]] = [[] for _ in range(sheet.width)]
    for chunk in (sheet.quick_chunks or sheet.chunks)():
        for at, cells in enumerate(chunk):
            if isinstance(cells, np.ndarray):
                values = cells
                unread[at] += [""] * int(np.isnan(values).sum())
            else:
                values = parse_cells(cells, sheet.decimal)
                unread[at] += map(sys.intern, compress(cells, np.isnan(values).tolist()))
            numbers[at].append(values)
    if not any(numbers):
        raise InputError("there is no data.")
    return [
        _column(sheet, at, np.concatenate(numbers.pop(0)), cells, gaps)
        for at, cells in enumerate(unread)
    ]


def _column(sheet: Sheet, at: int, values: Floats, unread: list[str], gaps: Gaps) -> ParsedColumn:
    """`unread` has the cell for each NaN among the `values`."""
    signs = {cell for cell in set(unread) if not gaps.names(cell)}
    # A level is a word, even one that is spelled like a gap.
    levels = set(sheet.factors.get(at, ())) - {""}
    worded = {cell for cell in signs if cell in levels or not is_missing(cell)}
    words = np.isnan(values)
    words[np.isnan(values)] = [cell in worded for cell in unread]

    marked: dict[str, tuple[float, str]] = {}
    for cell in worded:
        if (parsed := parse_marked(cell, sheet.decimal)) is None:
            break
        marked[cell] = parsed
    marks = frozenset(mark for _, mark in marked.values())
    # 5% beside 0.05, or dollars beside euros, have no common unit.
    units = marks - {FOOTNOTE, FORTRAN}
    mixed = len(units) > 1 or ("%" in units and np.nan_to_num(values).any())
    if len(marked) < len(worded) or mixed or at in sheet.factors:
        marks = frozenset()
    else:
        values[words] = [marked[cell][0] for cell in unread if cell in marked]
        words[:] = False
    with np.errstate(over="ignore"):
        for code in gaps.numbers:  # A file may have kept it in single precision.
            values[(values == code) | (values == float(np.float32(code)))] = np.nan
    odd = frozenset(s for s in map(str.strip, signs - worded) if s.casefold() not in _PLAIN_GAPS)
    return ParsedColumn(at, values, words, at in sheet.factors, marks, odd)
