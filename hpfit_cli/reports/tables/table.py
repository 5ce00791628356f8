"""A table's content, apart from any format."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from hpfit_cli.experiments.records import Published
from hpfit_cli.reports.statistics import Estimate

MISSING = "–"


@dataclass(frozen=True)
class Column:
    """`digits` is a number of decimals, or "significant" for three significant digits."""

    name: str
    digits: int | Literal["significant"] = 2

    def format(self, value: float | None) -> str:
        if value is None:
            return MISSING
        if self.digits != "significant":
            return f"{value:,.{self.digits}f}"
        magnitude = math.floor(math.log10(abs(value))) if value else 0
        return f"{value:,.{max(0, 2 - magnitude)}f}" if magnitude > -7 else f"{value:.2e}"


@dataclass
class Panel:
    """One grid of a table: row label → column name → our figure."""

    title: str
    columns: list[Column]
    rows: dict[str, dict[str, Estimate]]
    published: dict[str, dict[str, Decimal]] = field(default_factory=dict)

    def header(self) -> list[str]:
        return ["", "", *(column.name for column in self.columns)]

    def blocks(self) -> Iterator[list[list[str]]]:
        """For each row: our figures, with their intervals and the published ones beneath."""
        for label, cells in self.rows.items():
            theirs = self.published.get(label, {})
            lines = [[label, "ours"], ["", "95% interval"], ["", "published"]]
            for column in self.columns:
                cell = cells.get(column.name)
                lines[0].append(column.format(cell.value) if cell else "")
                ends = cell.interval if cell and cell.interval else ()
                lines[1].append("–".join(map(column.format, ends)))
                lines[2].append(f"{theirs[column.name]:,}" if column.name in theirs else "")
            yield [lines[0], *(line for line in lines[1:] if any(line[2:]))]


@dataclass
class Table:
    title: str
    profile: str
    panels: list[Panel]
    notes: list[str]
    picture: str | None = None

    def compare_with(self, published: Published) -> None:
        for panel in self.panels:
            panel.published = published.figures.get(panel.title, {})
