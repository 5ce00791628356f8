"""How each published figure compares with ours."""

import math
from collections import Counter
from decimal import Decimal
from typing import Literal

from hpfit_cli.reports.results import Results
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.reports.tables.table import Panel, Table

Agreement = Literal["equal to the printed digit", "within sampling error", "different", "not run"]
# A mean of other draws has a sampling error like ours, which widens a fair difference by this.
OTHER_DRAWS = math.sqrt(2)
CELL_RULES = (
    "Times and counts of nodes depend on the machine and the program, and are left out. A figure "
    "is not run if this store lacks it, if it rests on a solver below the paper profile, or if it "
    "is a count or an extreme of datasets that were not all run. One without an interval, such as "
    "a single run of a randomised method, can only be equal or different."
)
_COSTS = ("(s)", "nodes")


def _half_digit(printed: Decimal) -> float:
    return 0.5 * 10.0 ** int(printed.as_tuple().exponent)


def rounds_to(value: float, printed: Decimal) -> bool:
    return abs(value - float(printed)) <= _half_digit(printed) * (1 + 1e-9)


def allowance(estimate: Estimate, printed: Decimal, results: Results | None) -> float:
    """How far towards the printed figure rounding, and the sampling of these results, can reach."""
    if results is None or estimate.interval is None or estimate.value is None:
        return _half_digit(printed)
    widening = 1.0 if any(group.authors_draws for group in results.plan.groups) else OTHER_DRAWS
    return _half_digit(printed) + widening * abs(
        estimate.interval[printed > estimate.value] - estimate.value
    )


def agreements(results: Results, table: Table) -> Counter[Agreement]:
    published = results.plan.published
    counts: Counter[Agreement] = Counter()
    panels = {panel.title: panel for panel in table.panels}
    for title, rows in published.figures.items() if published and published.compared else ():
        for row, cells in rows.items():
            for column, printed in cells.items():
                if not (column.endswith(_COSTS) or "speed-up" in title):
                    counts[_agreement(results, panels.get(title), row, column, printed)] += 1
    return counts


def _agreement(
    results: Results, panel: Panel | None, row: str, column: str, printed: Decimal
) -> Agreement:
    estimate = panel.rows.get(row, {}).get(column) if panel else None
    if panel is None or estimate is None or estimate.value is None:
        return "not run"
    named = (row, panel.title, panel.title.partition(", ")[0])
    groups = [group for group in results.groups if group.label in named] or results.groups
    methods = [(group, each) for group in groups for each in group.methods]
    # A row that is no method's rests on those that its panel names, or else on all.
    methods = (
        [pair for pair in methods if pair[1].label == row]
        or [pair for pair in methods if panel.title.endswith(f" of {pair[1].label}")]
        or methods
    )
    if results.plan.profile != "paper" and any(each.planned.uses_solver for _, each in methods):
        return "not run"
    partial = any(len(group.datasets) < group.available for group in groups) or any(
        each.planned.datasets + each.planned.too_wide < group.available for group, each in methods
    )
    is_count = any(each.name == column and each.digits == 0 for each in panel.columns)
    if partial and (is_count or estimate.interval is None):
        return "not run"
    if rounds_to(estimate.value, printed):
        return "equal to the printed digit"
    near = abs(estimate.value - float(printed)) <= allowance(estimate, printed, results)
    return "within sampling error" if near else "different"
