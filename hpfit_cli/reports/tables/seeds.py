"""How far a table's figures move with the seeds of the methods that have `repeats`."""

from collections.abc import Callable

from hpfit_cli.reports.results import Results
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.reports.tables.table import Column, Panel

_ENDS = {"least": min, "greatest": max}
_OVER_SEEDS = ", over seeds"


def with_seed_ranges(results: Results, panels_of: Callable[[Results], list[Panel]]) -> list[Panel]:
    """The first seed's panels. Each is followed by the ranges of its figures that vary."""
    first, *later = (panels_of(results.at_repeat(each + 1)) for each in range(results.repeats))
    panels = []
    for panel in first:
        alike = [panel, *(each for others in later for each in others if each.title == panel.title)]
        rows: dict[str, dict[str, Estimate]] = {}
        for label, figures in panel.rows.items():
            for name in (name for name in figures if not name.endswith("(s)")):
                cells = (each.rows.get(label, {}).get(name) for each in alike)
                values = [cell.value for cell in cells if cell and cell.value is not None]
                for end, pick in _ENDS.items() if len(set(values)) > 1 else ():
                    estimate = Estimate(pick(values), figures[name].datasets)
                    rows.setdefault(f"{label}, {end}", {})[name] = estimate
        shown = [c for c in panel.columns if any(c.name in row for row in rows.values())]
        columns = [Column(each.name, each.digits) for each in shown]
        panels += [panel, *[Panel(panel.title + _OVER_SEEDS, columns, rows)] * bool(rows)]
    return panels


def seed_range(panels: dict[str, Panel], title: str, row: str, column: str) -> list[float]:
    """The least and the greatest, or nothing if that figure does not vary."""
    rows = ranges.rows if (ranges := panels.get(title + _OVER_SEEDS)) else {}
    ends = (rows.get(f"{row}, {end}", {}).get(column) for end in _ENDS)
    return [end.value for end in ends if end and end.value is not None]
