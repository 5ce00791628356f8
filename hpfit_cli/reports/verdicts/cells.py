"""How each published figure compares with ours."""

import math
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Literal

from hpfit_cli.experiments.config.published import Cause
from hpfit_cli.reports.results import MethodResults, Results
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.reports.tables.seeds import seed_range
from hpfit_cli.reports.tables.table import Panel, Table

Agreement = Literal["equal to the printed digit", "within sampling error", "different", "not run"]
# A mean of other draws has a sampling error like ours, which widens a fair difference by this.
OTHER_DRAWS = math.sqrt(2)
# A sample under this share of the paper's is no basis for a comparison.
LEAST_SHARE = 0.25
CELL_RULES = (
    "Times and counts of nodes depend on the machine and the program, and are left out. A figure "
    "is not run if this store lacks it, if it rests on a solver below the paper profile or on "
    "under a quarter of the datasets, or if it is a count or an extreme of datasets that were not "
    "all run. Sampling error is that of our datasets, or the range over a random method's seeds. "
    "The notes under each table give the cause of every figure that is different, or say that it "
    "is unknown."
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


def compare_with_published(results: Results, table: Table) -> None:
    """Set the published figures beside those of ours that are like them, and explain the gaps."""
    if (published := results.plan.published) is None:
        return
    for panel in table.panels:
        panel.published = published.figures.get(panel.title, {})
        cells = [(row, column) for row, columns in panel.published.items() for column in columns]
        panel.unlike = frozenset(cell for cell in cells if _is_unlike(results, panel, *cell))
    if count := sum(len(panel.unlike) for panel in table.panels):
        table.notes.append(
            f"Published figures not shown: {count:,}. They rest on more datasets or a far longer "
            "time limit than this run's, so they do not compare. The paper profile shows them."
        )
    table.notes += _causes(results, table, published.causes)


def agreements(results: Results, table: Table) -> Counter[Agreement]:
    return Counter(agreement for _, agreement in _compared(results, table))


def _causes(results: Results, table: Table, known: list[Cause]) -> list[str]:
    several = sum(bool(panel.published) for panel in table.panels) > 1
    by_cause: dict[str, dict[str, list[str]]] = {}
    for (title, row, column), agreement in _compared(results, table):
        if agreement == "different":
            cause = next((each for each in known if each.covers(title, row, column)), None)
            text = f"{cause.cause} See {cause.shown_by}." if cause else "The cause is unknown."
            by_cause.setdefault(text, {}).setdefault(row + f" in {title}" * several, []).append(
                column
            )
    return [
        "Different from the published figure: "
        + "; ".join(f"{row} ({', '.join(columns)})" for row, columns in rows.items())
        + f". {text}"
        for text, rows in by_cause.items()
    ]


def _compared(results: Results, table: Table) -> Iterator[tuple[tuple[str, str, str], Agreement]]:
    published = results.plan.published
    panels = {panel.title: panel for panel in table.panels}
    for title, rows in published.figures.items() if published and published.compared else ():
        for row, cells in rows.items():
            for column, printed in cells.items():
                if not (column.endswith(_COSTS) or "speed-up" in title):
                    cell = title, row, column
                    yield cell, _agreement(results, panels, *cell, printed)


def _agreement(
    results: Results, panels: dict[str, Panel], title: str, row: str, column: str, printed: Decimal
) -> Agreement:
    estimate = panels[title].rows.get(row, {}).get(column) if title in panels else None
    if estimate is None or estimate.value is None or (row, column) in panels[title].unlike:
        return "not run"
    if rounds_to(estimate.value, printed):
        return "equal to the printed digit"
    near = abs(estimate.value - float(printed)) <= allowance(estimate, printed, results)
    if ends := seed_range(panels, title, row, column):
        near |= rounds_to(min(max(float(printed), ends[0]), ends[1]), printed)
    return "within sampling error" if near else "different"


def _covered(method: MethodResults) -> float:
    """The datasets that it has fitted, or that the paper would not have given it."""
    planned = method.planned
    return planned.too_wide + planned.datasets * len(method.trials) / max(len(planned.fits), 1)


def _is_unlike(results: Results, panel: Panel, row: str, column: str) -> bool:
    """Whether our figure rests on far less than the published one."""
    if (estimate := panel.rows.get(row, {}).get(column)) is None:
        return False
    named = (row, panel.title, panel.title.partition(", ")[0])
    groups = [group for group in results.groups if group.label in named] or results.groups
    methods = [(group, each) for group in groups for each in group.methods]
    # A row that is no method's rests on its contest, on those that its panel names, or on all.
    rivals = results.plan.contests.get(row, ()) if panel.title.endswith("lowest LTS*") else ()
    methods = (
        [pair for pair in methods if pair[1].planned.label in rivals]
        or [pair for pair in methods if pair[1].label == row]
        or [pair for pair in methods if panel.title.endswith(f" of {pair[1].label}")]
        or methods
    )
    if results.plan.profile != "paper" and any(each.planned.uses_solver for _, each in methods):
        return True
    share = min(
        *(len(group.datasets) / group.available for group in groups),
        *(_covered(method) / group.available for group, method in methods),
        1.0,
    )
    is_count = any(each.name == column and each.digits == 0 for each in panel.columns)
    return share < (1 if is_count or estimate.interval is None else LEAST_SHARE)
