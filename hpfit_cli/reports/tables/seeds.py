"""How far a table's figures move with the seeds of the methods that have `repeats`."""

from collections.abc import Callable
from itertools import product

from hpfit_cli.reports.results import Results
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.reports.tables.table import Column, Panel

_ENDS = {"least": min, "greatest": max}
_OVER_SEEDS = ", over seeds"


def with_seed_ranges(results: Results, panels_of: Callable[[Results], list[Panel]]) -> list[Panel]:
    """The first seed's panels. Each is followed by the ranges of the figures that change."""
    first, *later = (panels_of(results.at_repeat(each + 1)) for each in range(results.repeats))
    panels = []
    for panel in first:
        alike = [panel, *(each for others in later for each in others if each.title == panel.title)]
        rows: dict[str, dict[str, Estimate]] = {}
        for label, column in product(panel.rows, panel.columns):
            cells = (each.rows.get(label, {}).get(column.name) for each in alike)
            known = {cell.value: cell.datasets for cell in cells if cell and cell.value is not None}
            if len({*map(column.format, known)}) > 1 and not column.name.endswith("(s)"):
                for end, pick in _ENDS.items():
                    estimate = Estimate(value := pick(known), known[value])
                    rows.setdefault(f"{label}, {end}", {})[column.name] = estimate
        shown = [c for c in panel.columns if any(c.name in row for row in rows.values())]
        columns = [Column(each.name, each.digits) for each in shown]
        panels += [panel, *[Panel(panel.title + _OVER_SEEDS, columns, rows)] * bool(rows)]
    return panels


def seed_range(panels: dict[str, Panel], title: str, row: str, column: str) -> list[float]:
    """The least and the greatest, or nothing if that figure does not vary."""
    rows = ranges.rows if (ranges := panels.get(title + _OVER_SEEDS)) else {}
    ends = (rows.get(f"{row}, {end}", {}).get(column) for end in _ENDS)
    return [end.value for end in ends if end and end.value is not None]
