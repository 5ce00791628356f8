"""How each published figure compares with ours."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, Literal

from hpfit.core.wording import counted, listed
from hpfit_cli.experiments.config.published import Cause, Published
from hpfit_cli.reports.cells.cell import Cell
from hpfit_cli.reports.cells.estimates import LEVEL
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.table import Panel
from hpfit_cli.support.settings import comparable, shown_setting

Agreement = Literal["equal to the printed digit", "within sampling error", "different", "not run"]
# A sample under this share of the paper's is no basis for a comparison.
LEAST_SHARE = 0.25
CELL_RULES = (
    "Times and counts of nodes depend on the machine and the program, and are left out. A figure "
    "is not run if this store lacks it, if it rests on a solver below the paper profile or on "
    "under a quarter of the datasets, or if it is a count or an extreme of datasets that were not "
    "all run. Sampling error is that of both studies' datasets, or the range over a random "
    "method's seeds. Except on the authors' own draws, it allows for the number of figures in a "
    "table, so that chance marks one in only one table of twenty. The notes under each table give "
    "the cause of every figure that is different, or say that it is unknown."
)


def is_at(place: Mapping[str, Any], where: Mapping[str, Sequence[Any]]) -> bool:
    return all(comparable(place.get(k, "")) in map(comparable, own) for k, own in where.items())


def described(place: Mapping[str, Any]) -> str:
    setting = shown_setting({k: v for k, v in place.items() if k not in ("data", "method")})
    return ", ".join(filter(None, [place.get("method"), place.get("data"), setting]))


def attach(study: Study, panels: Sequence[Panel] = ()) -> list[dict[str, str]]:
    """Sets the published figures beside ours. It gives the places of those that have no cell."""
    published, missing = study.plan.published or Published(), []
    index: dict[Any, list[Cell]] = {}
    for cell in study.cells if published.lines else ():
        point = map(comparable, cell.setting.values())
        index.setdefault((cell.method, cell.figure, *point), []).append(cell)
    shapes = {(*cell.setting,) for cell in study.cells}
    for key, figure, printed in ((k.key, *f) for k in published.lines for f in k.figures.items()):
        method = key.get("method", "")
        points = {(method, figure, *map(comparable, map(key.get, names))) for names in shapes}
        where = {name: [value] for name, value in key.items()}
        found = [c for at in points for c in index.get(at, ()) if is_at(study.place_of(c), where)]
        missing += [] if found else [key | {"figure": figure}]
        for cell in found:
            cell.published, cell.is_unlike = printed, _is_unlike(study, cell, key)
    shown = {(p.title, row, column): cell for p in panels for row, column, cell in p.cells()}
    for title, rows in published.figures.items():
        for row, column, printed in ((r, *each) for r, own in rows.items() for each in own.items()):
            if (at := shown.get((title, row, column))) is None:
                missing.append({"data": title, "method": row, "figure": column})
            else:
                at.published, at.is_unlike = printed, _is_unlike(study, at, at.setting)
    return missing


def _is_unlike(study: Study, cell: Cell, key: Mapping[str, Any]) -> bool:
    """Whether our figure rests on far less than the published one."""
    if cell.summary.is_context:
        return False
    labels = cell.rests_on or ([cell.method] if cell.method in study.methods else study.methods)
    if study.plan.profile != "paper" and any(study.methods[each].uses_solver for each in labels):
        return True
    if study.left_out(cell.data).keys() - {*key}:  # It pools a smaller grid.
        return True
    is_count = cell.summary.digits == 0 or cell.estimate.interval is None
    return study.share_run(cell.data, labels) < (1 if is_count else LEAST_SHARE)


def half_digit(printed: Decimal) -> float:
    return 0.5 * 10.0 ** int(printed.as_tuple().exponent) * (1 + 1e-9)


def allowance(study: Study, cell: Cell, printed: Decimal, level: float) -> float:
    """How far towards the printed figure its rounding, and both studies' sampling, can reach."""
    estimate, group = cell.estimate, study.groups.get(cell.data, study.plan.groups[0])
    if estimate.value is None or estimate.interval is None or study.is_real(cell.data):
        return half_digit(printed)
    # On the very same datasets, a 95% interval is already far more than chance can do.
    ends = estimate.spread.at(LEVEL if group.authors_draws else level) or (-math.inf, math.inf)
    reach = abs(ends[printed > estimate.value] - estimate.value)
    points = 1 if cell.setting else math.prod(map(len, study.settings.get(cell.data, {}).values()))
    theirs = points * ((study.plan.published or Published()).datasets or 0) or estimate.datasets
    widening = 1.0 if group.authors_draws else math.sqrt(1 + estimate.datasets / theirs)
    return half_digit(printed) + widening * reach


def compare(study: Study, panels: Sequence[Panel]) -> tuple[Counter[Agreement], list[str]]:
    """How many figures agree in each way, and the notes that explain the gaps."""
    missing, published = attach(study, panels), study.plan.published or Published()
    headings = {cell: (p.title, row, column) for p in panels for row, column, cell in p.cells()}
    cells = [cell for cell in dict.fromkeys(study.cells) | headings if cell.published is not None]
    notes, counts = [], Counter[Agreement]()
    if unlike := sum(cell.is_unlike for cell in cells):
        notes.append(
            f"Published figures not shown: {unlike:,}. They rest on more datasets or a far longer "
            "time limit than this run's, so they do not compare. The paper profile shows them."
        )
    if missing:
        count, first = counted(len(missing), "published figure"), described(missing[0])
        notes.append(f"This run has no cell for {count}, such as {first}.")
        study.tell_unmatched("published", f"The published figure for {first}")
    if not published.compared:
        return counts, notes
    cells = [cell for cell in cells if not cell.summary.is_cost]
    tests = sum(not cell.is_unlike and bool(cell.estimate.spread.error) for cell in cells)
    by_cause: dict[str, dict[str, list[str]]] = {}
    for cell in cells:
        counts[agreement := _agreement(study, cell, 1 - (1 - LEVEL) / max(tests, 1))] += 1
        if agreement == "different":
            place = study.place_of(cell) | {"figure": cell.figure}
            causes = (c for c in published.causes if _covers(c, place, headings.get(cell)))
            why = next((c.cause + f" See {c.shown_by}." * bool(c.shown_by) for c in causes), None)
            named = {"data": cell.data * (len(study.groups) > 1), "method": cell.method}
            places = by_cause.setdefault(why or "The cause is unknown.", {})
            places.setdefault(described({**cell.setting, **named}), []).append(cell.figure)
    costs = {name for name, summary in study.summaries.items() if summary.is_cost}
    counts["not run"] += sum(each["figure"] not in costs for each in missing)
    if +counts:
        tally = listed([f"{number:,} {name}" for name, number in sorted((+counts).items())])
        notes.append(f"Of the published figures, times apart: {tally}.")
    for why, places in by_cause.items():
        each = "; ".join(f"{place} ({', '.join(names)})" for place, names in places.items())
        notes.append(f"Different from the published figure: {each.strip()}. {why}")
    return +counts, notes


def _agreement(study: Study, cell: Cell, level: float) -> Agreement:
    if (value := cell.estimate.value) is None or (printed := cell.beside) is None:
        return "not run"
    if (gap := abs(value - float(printed))) <= half_digit(printed):
        return "equal to the printed digit"
    low, high = cell.seeds or (value, value)
    in_range = low - half_digit(printed) <= printed <= high + half_digit(printed)
    if in_range or gap <= allowance(study, cell, printed, level):
        return "within sampling error"
    is_drawn = cell.data in study.groups and study.groups[cell.data].generated
    return "not run" if is_drawn and cell.estimate.interval is None else "different"


def _covers(cause: Cause, place: Mapping[str, Any], heading: tuple[str, str, str] | None) -> bool:
    title, row, column = heading or ("", "", "")
    narrowed = {"panel": cause.panels, "row": cause.rows, "column": cause.columns}
    shown = {"panel": title.partition(", ")[0], "row": row, "column": column}
    return is_at(place, cause.where) and is_at(shown, {k: v for k, v in narrowed.items() if v})
