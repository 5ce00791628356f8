"""A table's content, apart from any format."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import product
from typing import Literal, NamedTuple, Self

from hpfit_cli.reports.statistics import Estimate

MISSING = "–"
# Marks a time that another machine measured.
ELSEWHERE = "†"
# A figure from a smaller share of the datasets than this is never marked as the best.
NEARLY_ALL = 0.9


@dataclass(frozen=True)
class Column:
    """Attributes:
    digits: A number of decimals; "significant" for three significant digits, "precise" for four,
        or "p" for a p-value.
    best: Which end is the better one, if the figures are to be compared.
    league: Along a row, only columns of one league are compared.
    """

    name: str
    digits: int | Literal["significant", "precise", "p"] = 2
    best: Literal["low", "high"] | None = None
    league: Hashable = None

    def format(self, value: float | None) -> str:
        if value is None or math.isnan(value):
            return MISSING
        if math.isinf(value):
            return "∞" if value > 0 else "-∞"
        if self.digits == "p":
            return f"{value:.3f}" if value >= 0.001 else "<0.001"
        magnitude = math.floor(math.log10(abs(value))) if value else 0
        if magnitude > 11 or (isinstance(self.digits, str) and magnitude <= -7):
            return f"{value:.2e}"
        if isinstance(self.digits, int):
            return f"{value:,.{self.digits}f}"
        further = self.digits == "precise" and magnitude >= 0
        return f"{value:,.{max(0, 2 + further - magnitude)}f}"


class Cell(NamedTuple):
    """As it is shown."""

    value: str = ""
    interval: str = ""
    published: str = ""
    is_best: bool = False


@dataclass
class Panel:
    """One grid of a table: row label → column name → our figure.

    Attributes:
        across: Its methods are its columns, so the best is sought along each row.
        by_prefix: Only rows whose labels agree up to a colon are compared.
        unlike: By row and column, where ours rests on far less than the published figure.
        elsewhere: The rows whose times another machine measured.
    """

    title: str
    columns: list[Column]
    rows: dict[str, dict[str, Estimate]]
    across: bool = False
    by_prefix: bool = False
    published: dict[str, dict[str, Decimal]] = field(default_factory=dict)
    unlike: frozenset[tuple[str, str]] = frozenset()
    elsewhere: frozenset[str] = frozenset()

    @classmethod
    def of(cls, title: str, columns: list[Column], rows: Mapping[str, Iterable[Estimate]]) -> Self:
        """From rows that have a figure for each column, in their order."""
        names = [column.name for column in columns]
        return cls(title, columns, {k: dict(zip(names, v, strict=True)) for k, v in rows.items()})

    def beside(self, row: str) -> dict[str, Decimal]:
        """The published figures that may stand beside ours."""
        theirs = self.published.get(row, {})
        return {name: each for name, each in theirs.items() if (row, name) not in self.unlike}

    def lines(self) -> Iterator[tuple[str, list[Cell]]]:
        best = self._best()
        for label, figures in self.rows.items():
            theirs, cells = self.beside(label), []
            for column in self.columns:
                estimate = figures.get(column.name)
                ends = [column.format(end) for end in (estimate and estimate.interval) or ()]
                dagger = ELSEWHERE * (label in self.elsewhere and column.name.endswith("(s)"))
                cell = Cell(
                    column.format(estimate.value) + dagger if estimate else "",
                    (" to " if any(end.startswith("-") for end in ends) else "–").join(ends),
                    f"{theirs[column.name]:,}" if column.name in theirs else "",
                    (label, column.name) in best,
                )
                cells.append(cell)
            yield label, cells

    def grid(self, text: Callable[[str], str], cell: Callable[[Cell], str]) -> list[list[str]]:
        """Its header and its lines, as a format writes a name and a cell."""
        header = ["", *(text(column.name) for column in self.columns)]
        return [header, *([text(label), *map(cell, cells)] for label, cells in self.lines())]

    def _best(self) -> set[tuple[str, str]]:
        """All that show the best figure of their column or row, unless no other figure shows."""
        columns = [column for column in self.columns if column.best]
        if self.elsewhere:  # Times of two machines do not compare.
            columns = [column for column in columns if not column.name.endswith("(s)")]
        contests: dict[Hashable, list[tuple[str, Column]]] = {}
        for row, column in product(self.rows, columns):
            contest = (row.partition(": ")[0] if self.by_prefix else "", column.name)
            contests.setdefault((row, column.league) if self.across else contest, []).append(
                (row, column)
            )
        found = set()
        for rivals in contests.values():
            figures = {at: self.rows[at[0]].get(at[1].name, Estimate(None, 0)) for at in rivals}
            enough = NEARLY_ALL * max(each.datasets for each in figures.values())
            known = {
                at: e.value
                for at, e in figures.items()
                if e.value is not None and e.datasets >= enough
            }
            if len({column.format(value) for (_, column), value in known.items()}) > 1:
                column = rivals[0][1]
                best = column.format((min if column.best == "low" else max)(known.values()))
                found |= {(r, c.name) for (r, c), value in known.items() if c.format(value) == best}
        return found


@dataclass
class Table:
    title: str
    profile: str
    panels: list[Panel]
    notes: list[str]
    picture: str | None = None

    def legend(self, published: str) -> str:
        """What its cells hold. `published` says how a format shows those figures."""
        cells = [cell for panel in self.panels for _, line in panel.lines() for cell in line]
        parts = {
            "In parentheses: 95% intervals.": any(cell.interval for cell in cells),
            f"{published}: published figures.": any(cell.published for cell in cells),
            "Bold: the best of those that rest on nearly all datasets.": any(
                cell.is_best for cell in cells
            ),
        }
        return " ".join(part for part, is_shown in parts.items() if is_shown)
