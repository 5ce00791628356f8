"""Where a table begins and ends, what its columns are called, and what lies around it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median

from hpfit.core.wording import counted
from hpfit.errors import InputError
from hpfit_cli.reading.cells import is_number, parse_number
from hpfit_cli.reading.sheet import ReadOptions
from hpfit_cli.reading.text.extent import Extent, Run
from hpfit_cli.reading.text.header import (
    are_blank_units,
    are_units,
    could_be_names,
    is_count,
    is_mostly_words,
    names_in,
    reads_as_prose,
    uncommented,
)
from hpfit_cli.reading.text.shape import RowKind, Shape, TextRow

_LABEL_NAMES = ("id", "name", "label", "sample", "subject")
# A first row is odd if it lies this many ranges outside the other rows.
ODD_RANGES, FEWEST_TO_JUDGE = 3, 5


@dataclass
class Layout:
    """Attributes:
    names, aside: As in a Sheet.
    first_line, end_line: From 0, the table's first row, and what follows its last, if anything.
    headers: The rows of names and units, which may be repeated further down.
    """

    shape: Shape
    width: int
    first_line: int
    end_line: int | None = None
    names: list[str] | None = None
    aside: frozenset[int] = frozenset()
    headers: list[list[str]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def find_layout(
    head: Sequence[TextRow], tail: Sequence[TextRow] | None, shape: Shape, options: ReadOptions
) -> Layout:
    """From a file's first rows, and its last ones unless those are all of them."""
    extent = Extent(head, shape)
    table = extent.table(take_first=options.skip is not None)
    layout = _Top(extent, table, options).layout()
    if tail is not None:
        extent = Extent(tail, shape)
    last = table if tail is None else extent.last_table()
    if last and (below := extent.rows[extent.end(last) :]):
        layout.end_line = below[0].line
        layout.notices.append(_skipped(below, "below"))
    return layout


def _skipped(rows: Sequence[TextRow], where: str) -> str:
    start = ", from" if len(rows) > 1 else ":"
    return f"Skipped {counted(len(rows), 'line')} {where} the table{start} {rows[0].quoted()}."


class _Top:
    """The rows above a table's first row of data, and that row itself."""

    def __init__(self, extent: Extent, table: Run, options: ReadOptions) -> None:
        self._rows, self._kinds, self._shape = extent.rows, extent.kinds, extent.shape
        self._first, self._options = table.first, options
        places = range(table.first, table.last + 1)
        self._data = [self._rows[at] for at in places if self._kinds[at] is RowKind.DATA]
        self._notices: list[str] = []

    def layout(self) -> Layout:
        rows, shape, first = self._rows, self._shape, self._first
        block = [] if self._options.header is False else self._names_above()
        units: list[TextRow] = []
        if block:
            below = [at for at in range(first) if rows[at].line > block[-1].line]
            early = [at for at in below if self._is_early_data(at)]
            while early and are_blank_units(rows[early[0]]):
                units.append(rows[early.pop(0)])
            first = next(iter(early), first)
        elif self._first_row_is_names():
            block, first = [self._data.pop(0)], first + 1
        elif self._first_row_is_a_count():
            first += 1
        else:
            while first and self._is_early_data(first - 1) and not self._is_ragged(first - 1):
                first -= 1
            self._doubt_the_first_row()
        if first == len(rows) or not self._data:
            raise InputError("there is a header but no data.")
        layout = Layout(shape, shape.width, rows[first].line, notices=self._notices)
        if block:
            self._name_columns(layout, block)
        for row in [*block[1:], *units]:
            layout.notices.append(f"Skipped line {row.line + 1} as units: {row.quoted()}.")
        used = {row.line for row in [*block, *units]}
        if skipped := [row for row in rows[:first] if row.line not in used]:
            layout.notices.insert(0, _skipped(skipped, "above"))
        if marked := next((row for row in self._data if row.is_marked), None):
            layout.notices.append(
                f"Line {marked.line + 1}, {marked.quoted()}, is read as data. A space after its "
                "first character would make it a comment."
            )
        return layout

    def _is_early_data(self, at: int) -> bool:
        row = self._rows[at]
        return self._kinds[at] is RowKind.DOUBTFUL and not (is_count(row) and self._is_ragged(at))

    def _is_ragged(self, at: int) -> bool:
        return len(self._rows[at].cells) != self._shape.width

    def _names_above(self) -> list[TextRow]:
        """The names, then any rows of units. A comment counts only where no plain row does."""
        rows, kinds, shape = self._rows[: self._first], self._kinds, self._shape
        plain = [row for at, row in enumerate(rows) if kinds[at] in (RowKind.TEXT, RowKind.DATA)]
        block = self._block(plain)
        if block and self._states_the_count(block[0], len(self._data)):
            return []
        if block:
            if reads_as_prose(block[0], shape) and self._options.header is None:
                self._notices.append(
                    f"Line {block[0].line + 1}, {block[0].quoted()}, is taken for the columns' "
                    f"names. If it is a title, give --skip {block[0].line + 1}."
                )
            return block
        comments = [row for at, row in enumerate(rows) if kinds[at] is RowKind.COMMENT]
        comments = [row for row in comments if not plain or row.line > plain[-1].line]
        alone = len(comments) == 1 and not shape.spaced
        comments = [uncommented(row, keep_percent=alone) for row in comments[-8:]]
        block = self._block([row for row in comments if any(map(str.isalnum, row.text))])
        if not block or len(names_in(block[0], shape)) != shape.width:
            return []
        if not self._options.header and reads_as_prose(block[0], shape):
            return []
        self._notices.append(
            f"The comment on line {block[0].line + 1} is taken for the columns' names. "
            "--no-header changes that."
        )
        return block

    def _block(self, rows: list[TextRow]) -> list[TextRow]:
        shape = self._shape
        # Units may be given for only some columns.
        for at in range(len(rows) - 1, max(len(rows) - 3, -1), -1):
            if could_be_names(rows[at], shape) or (at and are_units(rows[at], rows[at - 1], shape)):
                break
            if shape.spaced or rows[at].filled > 1:
                return []
        else:
            return []
        top = at
        while top > max(at - 2, 0) and are_units(rows[top], rows[top - 1], shape):
            top -= 1
        numbers, words = shape.counts(names_in(rows[top], shape))
        return rows[top : at + 1] if words > numbers or is_mostly_words(rows[top].cells) else []

    def _first_row_is_names(self) -> bool:
        if self._options.header is not None:
            return self._options.header
        cells = self._data[0].cells
        filled = [cell for cell in cells if cell]
        if len(filled) > 1 and filled == [str(index) for index in range(len(filled))]:
            return True  # What pandas writes for columns without names.
        if not self._shape.numeric:
            return True
        if self._shape.counts(cells)[1] and not self._first_row_is_a_count():
            raise InputError(
                f"the first row, {self._data[0].quoted()}, mixes numbers with text, so it could be "
                f"names or a note. Say which with --header or --skip {self._data[0].line + 1}."
            )
        return False

    def _first_row_is_a_count(self) -> bool:
        first = self._data[0]
        has_words = bool(self._shape.counts(first.cells)[1])
        return has_words and self._states_the_count(first, len(self._data) - 1)

    def _states_the_count(self, row: TextRow, rows: int) -> bool:
        """As the first line of scikit-learn's own files does."""
        return rows >= FEWEST_TO_JUDGE and row.cells[0] == str(rows) and not self._options.header

    def _doubt_the_first_row(self) -> None:
        first, *others = self._data
        if len(others) < FEWEST_TO_JUDGE or self._options.header is not None:
            return
        odd = 0
        for column in self._shape.numeric:
            first_value, *rest = (
                parse_number(row.cells[column], ".") for row in (first, *others[:200])
            )
            if (
                first_value is not None
                and len(known := [each for each in rest if each is not None]) > 1
            ):
                odd += abs(first_value - median(known)) > ODD_RANGES * (max(known) - min(known))
        if 2 * odd > len(self._shape.numeric):
            self._notices.append(
                f"Line {first.line + 1}, {first.quoted()}, is unlike the other rows, and is read "
                f"as data. If it is not, give --skip {first.line + 1}, or --header for names."
            )

    def _name_columns(self, layout: Layout, block: list[TextRow]) -> None:
        names, width = list(names_in(block[0], self._shape)), self._shape.width
        layout.headers = [row.cells for row in block]
        if len(names) == width - 1 and any(row.cells[width - 1] for row in self._data):
            if self._unnamed(names, block[0]) == "first":
                names.insert(0, "")
            else:
                layout.aside = frozenset([width - 1])
        layout.width = max(width, len(names))
        layout.names = names + [""] * (layout.width - len(names))

    def _unnamed(self, names: list[str], row: TextRow) -> str:
        """Which column a header that is one name short leaves out. R's leaves out its row names."""
        if self._options.unnamed is not None:
            return self._options.unnamed
        first, second = ([row.cells[at] for row in self._data] for at in (0, 1))
        counts = all(cell.isdecimal() for cell in first)
        if len(set(first)) < len(first) or not (counts or not any(map(is_number, first))):
            raise InputError(
                f"line {row.line + 1} has {counted(len(names), 'name')} for {len(names) + 1} "
                "columns. Say which has none with --unnamed first or --unnamed last, or if the "
                f"line is a title give --skip {row.line + 1}."
            )
        measured = any(is_number(cell) and not cell.isdecimal() for cell in second)
        unnamed, other = "first", "last"
        if names[0].casefold() in _LABEL_NAMES and measured:
            unnamed, other = other, unnamed
        self._notices.append(
            f"The header is one name short. The {unnamed} column is taken to have none, so "
            f"'{names[0]}' is the one that begins with {(second, first)[unnamed == 'last'][0]}. "
            f"--unnamed {other} changes that."
        )
        return unnamed
