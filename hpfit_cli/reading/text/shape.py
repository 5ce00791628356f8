"""The shape that a table's rows share, and how any row relates to it."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple, Self

from hpfit_cli.reading.cells import Gaps, is_spreadsheet_error, is_value

COMMENT_MARKS = ("#", "%", "//")
# Only so many cells of a row are looked at.
MOST_CELLS = 60
_RULE = re.compile(r"[-=_+|:,;\s]*(---|===|___)[-=_+|:,;\s]*")


class TextRow(NamedTuple):
    """A row that is not blank. `line` counts from 0, and `text` is as it was written."""

    line: int
    cells: list[str]
    text: str

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))

    @property
    def is_marked(self) -> bool:
        marked = self.text.lstrip().startswith(COMMENT_MARKS)
        return marked and not is_spreadsheet_error(self.cells[0])

    def quoted(self) -> str:
        text = " ".join(self.text.split()).rstrip(",; ")
        return f"'{text[:40]}{'...' * (len(text) > 40)}'"


class RowKind(Enum):
    DATA = auto()
    # Nothing speaks against its being data, but it lacks numbers or has another width.
    DOUBTFUL = auto()
    COMMENT = auto()
    RULE = auto()
    TEXT = auto()


@dataclass(frozen=True)
class Shape:
    """Attributes:
    numeric: The columns that hold numbers in most rows.
    spaced: Whitespace separates the cells, so a short row does not show which it lacks.
    """

    width: int
    numeric: tuple[int, ...]
    spaced: bool
    gaps: Gaps

    @classmethod
    def of(cls, rows: Sequence[TextRow], spaced: bool, gaps: Gaps) -> Self:
        """Rows vote by their numbers, so a long preamble loses to a short table."""
        plain = [row for row in rows if not row.is_marked]
        voters = [row for row in plain if weight(row)] or [row for row in rows if weight(row)]
        widths: Counter[int] = Counter()
        for row in (voters or plain or rows)[::-1]:
            widths[len(row.cells)] += weight(row) or 1
        width = widths.most_common(1)[0][0]
        votes: Counter[int] = Counter()
        for row in (row for row in voters if len(row.cells) == width):
            row_weight = weight(row)
            for at in (at for at in _looked_at(width) if row.cells[at] not in gaps):
                votes[at] += row_weight if is_value(row.cells[at]) else -row_weight
        numeric = [at for at in votes if votes[at] > 0] or [
            max(votes, key=votes.__getitem__, default=0)
        ]
        return cls(width, tuple(sorted(numeric)) if votes else (), spaced, gaps)

    def counts(self, cells: Sequence[str]) -> tuple[int, int]:
        """The numbers and the words in the numeric columns."""
        numeric_cells = [cells[at] for at in self.numeric if at < len(cells)]
        numbers = sum(map(is_value, numeric_cells))
        return numbers, sum(not is_value(cell) and cell not in self.gaps for cell in numeric_cells)

    def kind(self, row: TextRow) -> RowKind:
        cells = row.cells
        numbers, words = self.counts(cells)
        fits = len(cells) >= self.width and all(cell in self.gaps for cell in cells[self.width :])
        is_data = fits and numbers >= max(words, 1) if self.numeric else fits
        if row.is_marked:
            # A label may begin with a mark, as #12 does.
            is_label = min(self.numeric, default=0) > 0 and not re.match(
                r"\W+\s", row.text.lstrip()
            )
            return RowKind.DATA if is_data and is_label else RowKind.COMMENT
        if is_data:
            return RowKind.DATA
        if _RULE.fullmatch(row.text) and not any(cell == "---" for cell in cells[1:]):
            return RowKind.RULE
        if self.spaced and not fits:
            return RowKind.DOUBTFUL if 2 * sum(map(is_value, cells)) > len(cells) else RowKind.TEXT
        if len(cells) > self.width and numbers > words:
            return RowKind.DOUBTFUL
        return RowKind.TEXT if words or (not numbers and row.filled == 1) else RowKind.DOUBTFUL


def weight(row: TextRow) -> int:
    """One number, as in "Year: 2024", says far less than two. So do a few among many words."""
    values = [is_value(row.cells[at]) for at in _looked_at(len(row.cells)) if row.cells[at]]
    numbers = sum(values)
    return max(20 * numbers - 19, 0) if 3 * numbers >= len(values) else min(numbers, 1)


def _looked_at(width: int) -> Iterable[int]:
    """The first and the last, since columns of text tend to come together."""
    if width <= MOST_CELLS:
        return range(width)
    return [*range(MOST_CELLS // 2), *range(width - MOST_CELLS // 2, width)]
