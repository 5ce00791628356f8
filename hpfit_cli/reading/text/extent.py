"""Which rows are the table: the long run of one shape, and the runs that continue it."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from hpfit.errors import InputError
from hpfit_cli.reading.cells import is_summary
from hpfit_cli.reading.text.header import could_be_names
from hpfit_cli.reading.text.shape import RowKind, Shape, TextRow, weight

# A run with fewer rows, and text between it and the table, is a note that has numbers.
FEWEST_ROWS = 3
# A run under its own header is a table too, if it is this large beside the largest.
RIVAL_SHARE = 0.25


class Run(NamedTuple):
    """The places of its first and last rows of data, with no text between them."""

    first: int
    last: int
    size: int
    weight: int


class Extent:
    def __init__(self, rows: Sequence[TextRow], shape: Shape) -> None:
        self.rows, self.shape, self.kinds = rows, shape, [shape.kind(row) for row in rows]
        self._runs: list[Run] = []
        broken = True
        for at, kind in enumerate(self.kinds):
            if kind is RowKind.DATA:
                run = Run(at, at, 0, 0) if broken else self._runs.pop()
                self._runs.append(Run(run.first, at, run.size + 1, run.weight + weight(rows[at])))
            broken = kind is RowKind.TEXT or (broken and kind is not RowKind.DATA)

    def table(self, take_first: bool) -> Run:
        """Of several tables, the first if `take_first`; else that is an error."""
        tables = self._tables()
        if not tables:
            raise InputError("there is a header but no data.")
        largest = max(tables[::-1], key=lambda run: run.weight)
        rivals = [
            run
            for run in tables
            if run is largest
            or self._have_one_header(run, largest)
            or (run.size > 1 and run.weight >= RIVAL_SHARE * largest.weight and self._names(run))
        ]
        if len(rivals) > 1 and not take_first:
            skips = [0, *((self._names(run) or self.rows[run.first]).line for run in rivals[1:])]
            flags = " or ".join(f"--skip {skip}" for skip in skips[:5])
            raise InputError(f"it holds {len(rivals)} tables. Choose one with {flags}.")
        return rivals[0]

    def last_table(self) -> Run | None:
        """For the end of a long file."""
        return next((run for run in self._tables()[::-1] if run.size >= FEWEST_ROWS), None)

    def end(self, table: Run) -> int:
        """The place after the table's last row."""
        rows, end = self.rows, table.last + 1
        while end < len(rows) and self._may_be_data(end) and not self._is_set_off(end):
            end += 1
        for at in range(end - 1, max(end - 10, table.first), -1):
            has_words = self.shape.counts(rows[at].cells)[1]
            if self._sums_up(at) or (has_words and self._is_set_off(at)):
                end = at
            elif not has_words:
                break
        return end

    def _sums_up(self, at: int) -> bool:
        """A row such as "Total", unless that is a level which other rows have too."""
        label = next(filter(None, self.rows[at].cells))
        return is_summary(label) and not any(label in row.cells for row in self.rows[1:at])

    def _may_be_data(self, at: int) -> bool:
        """A damaged row is an error to be named, not a note to be skipped."""
        row, shape = self.rows[at], self.shape
        is_damaged = row.filled == len(row.cells) == shape.width and shape.counts(row.cells)[0]
        return self.kinds[at] is RowKind.DOUBTFUL or (
            self.kinds[at] is RowKind.TEXT and bool(is_damaged)
        )

    def _is_set_off(self, at: int) -> bool:
        return self.rows[at].line > self.rows[at - 1].line + 1

    def _tables(self) -> list[Run]:
        tables = self._runs[:1]
        for before, run in pairwise(self._runs):
            if self._continues(tables[-1], before, run):
                earlier = tables.pop()
                run = Run(
                    earlier.first, run.last, earlier.size + run.size, earlier.weight + run.weight
                )
            tables.append(run)
        return tables

    def _continues(self, table: Run, before: Run, run: Run) -> bool:
        """If so, any text between them is an error. A header may repeat, but not under a title."""
        between = range(before.last + 1, run.first + 1)
        if (names := self._names(run)) is not None:
            above = [row.cells for row in self.rows[max(table.first - 5, 0) : table.first]]
            texts = [self.rows[at] for at in between if self.kinds[at] is RowKind.TEXT]
            return names.cells in above and all(row.cells in above for row in texts)
        if len(between) == 2 and not any(map(self._is_set_off, between)):
            return True
        return run.size >= FEWEST_ROWS and (table.size >= FEWEST_ROWS or bool(self._names(table)))

    def _have_one_header(self, run: Run, other: Run) -> bool:
        names, others = self._names(run), self._names(other)
        return names is not None and others is not None and names.cells == others.cells

    def _names(self, run: Run) -> TextRow | None:
        for at in range(run.first - 1, max(run.first - 4, -1), -1):
            if self.kinds[at] is RowKind.DATA:
                break
            if self.kinds[at] is RowKind.TEXT and could_be_names(self.rows[at], self.shape):
                return self.rows[at]
        return None
