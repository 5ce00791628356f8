"""A sheet's cells as numbers, wherever they can be."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.errors import InputError
from hpfit_cli.reading.cells import FOOTNOTE, FORTRAN, Gaps, parse_cells, parse_marked
from hpfit_cli.reading.sheet import Cells, Sheet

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
    parsers = [_Parser(sheet.decimal, gaps, sheet.factors.get(at, ())) for at in range(sheet.width)]
    rows = 0
    for chunk in (sheet.quick_chunks or sheet.chunks)():
        rows += len(chunk[0])
        for parser, cells in zip(parsers, chunk, strict=True):
            parser.take(cells)
    if not rows:
        raise InputError("there is no data.")
    return [parser.column(at, at in sheet.factors) for at, parser in enumerate(parsers)]


class _Parser:
    def __init__(self, decimal: str, gaps: Gaps, levels: Sequence[str]) -> None:
        self._decimal, self._gaps, self._levels = decimal, gaps, set(levels) - {""}
        self._values: list[Floats] = []
        self._words: list[Mask] = []
        # The words' values, for as long as each is a number with a mark.
        self._marked: list[float] | None = []
        self._marks: set[str] = set()
        self._odd_gaps: set[str] = set()

    def take(self, cells: Cells) -> None:
        if isinstance(cells, np.ndarray):
            values, words = cells, np.zeros(len(cells), dtype=bool)
        else:
            values, words = parse_cells(cells, self._decimal)
            if len(lacking := np.flatnonzero(np.isnan(values))):
                signs = {cells[row] for row in lacking.tolist()}
                if levels := signs & self._levels:  # Even one that is spelled like a gap.
                    words |= np.array([cell in levels for cell in cells])
                if named := {sign for sign in signs if self._gaps.names(sign)}:
                    words &= np.array([cell not in named for cell in cells])
                self._odd_gaps |= {cells[row].strip() for row in lacking[~words[lacking]].tolist()}
                self._take_marked([cells[row] for row in np.flatnonzero(words).tolist()])
        self._values.append(values)
        self._words.append(words)

    def _take_marked(self, words: list[str]) -> None:
        for word in words:
            if self._marked is None or (parsed := parse_marked(word, self._decimal)) is None:
                self._marked = None
                return
            self._marked.append(parsed[0])
            self._marks.add(parsed[1])

    def column(self, position: int, factor: bool) -> ParsedColumn:
        values, words = np.concatenate(self._values), np.concatenate(self._words)
        self._values, self._words, marks = [], [], frozenset[str]()
        # 5% beside 0.05, or dollars beside euros, have no common unit.
        units = self._marks - {FOOTNOTE, FORTRAN}
        mixed = len(units) > 1 or ("%" in units and np.nan_to_num(values).any())
        if self._marked and not mixed and not factor:
            values[words], marks = self._marked, frozenset(self._marks)
            words[:] = False
        with np.errstate(over="ignore"):
            for code in self._gaps.numbers:  # A file may have kept it in single precision.
                values[(values == code) | (values == float(np.float32(code)))] = np.nan
        odd = (sign for sign in self._odd_gaps if not self._gaps.names(sign))
        odd_gaps = frozenset(sign for sign in odd if sign.casefold() not in _PLAIN_GAPS)
        return ParsedColumn(position, values, words, factor, marks, odd_gaps)
