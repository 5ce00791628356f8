"""A table's content, apart from any format."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from hpfit_cli.reports.cells.cell import Cell
from hpfit_cli.reports.tables.numbers import between, number

# Marks a time that another machine measured.
ELSEWHERE = "†"
_BOLD = "Bold: the best on the datasets that all fitted, unless another failed less often."


class Shown(NamedTuple):
    """A cell as text."""

    value: str = ""
    interval: str = ""
    failures: str = ""
    published: str = ""
    is_best: bool = False


@dataclass
class Panel:
    """Row label → column name → a cell or a text. `elsewhere` are another machine's methods."""

    title: str
    rows: dict[str, dict[str, Cell | str]]
    elsewhere: frozenset[str] = frozenset()

    @classmethod
    def of(
        cls,
        title: str,
        cells: Iterable[Cell],
        row: Callable[[Cell], str],
        column: Callable[[Cell], str] = lambda cell: cell.figure,
    ) -> Self:
        rows: dict[str, dict[str, Cell | str]] = {}
        for cell in cells:
            rows.setdefault(row(cell), {})[column(cell)] = cell
        return cls(title, rows)

    @property
    def columns(self) -> list[str]:
        """In the order of its longest row."""
        rows = sorted(self.rows.values(), key=len, reverse=True)
        return list({name: None for cells in rows for name in cells})

    def cells(self) -> Iterator[tuple[str, str, Cell]]:
        for row, cells in self.rows.items():
            yield from ((row, name, c) for name, c in cells.items() if isinstance(c, Cell))

    def lines(self) -> Iterator[tuple[str, list[Shown]]]:
        columns = self.columns
        for label, cells in self.rows.items():
            told: set[str] = set()
            yield label, [self._shown(cells.get(name, ""), told) for name in columns]

    def _shown(self, cell: Cell | str, told: set[str]) -> Shown:
        """A method's failures are told once in a line."""
        if isinstance(cell, str):
            return Shown(cell)
        estimate, digits = cell.estimate, cell.summary.digits
        ends = None if cell.summary.is_aside else estimate.interval
        losses = {"failed": cell.failures, "no value": cell.gaps} if cell.method not in told else {}
        news = [f"{count:,} {what}" for what, count in losses.items() if count and digits != 0]
        told.update([cell.method] * bool(news))
        dagger = ELSEWHERE * (cell.summary.is_cost and cell.method in self.elsewhere)
        interval = between(ends, digits) if ends and ends[0] < ends[1] else ""
        published = "" if cell.beside is None else f"{cell.beside:,}"
        value = number(estimate.value, digits) + dagger
        return Shown(value, interval, ", ".join(news), published, cell.is_best)

    def grid(self, text: Callable[[str], str], cell: Callable[[Shown], str]) -> list[list[str]]:
        """Its header and its lines, as a format writes a name and a cell."""
        header = ["", *map(text, self.columns)]
        return [header, *([text(label), *map(cell, cells)] for label, cells in self.lines())]


@dataclass
class Table:
    """`claims` is a grid with a header, and `math` has the mathematics that stands for a label."""

    title: str
    profile: str
    panels: list[Panel]
    notes: list[str]
    claims: list[list[str]] = field(default_factory=list)
    math: Mapping[str, str] = field(default_factory=dict)
    picture: str | None = None

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.profile} profile)"

    @property
    def remarks(self) -> list[str]:
        """Its notes, and then its claims in sentences."""
        verdicts = (f"{text.rstrip('.')}: {word}. {why}" for text, word, why in self.claims[1:])
        return [*self.notes, *verdicts]

    def legend(self, published: str) -> str:
        """What its cells hold. `published` says how a format shows those figures."""
        cells = [cell for panel in self.panels for *_, cell in panel.cells()]
        parts = {
            "In parentheses: 95% intervals.": any(cell.estimate.interval for cell in cells),
            f"{published}: published figures.": any(cell.beside is not None for cell in cells),
            _BOLD: any(cell.is_best for cell in cells),
        }
        return " ".join(part for part, is_shown in parts.items() if is_shown)
