"""From an experiment's stored columns to its table, its figures and the checks of its claims."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import chain
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd

from hpfit.errors import InputError
from hpfit_cli.experiments.config.functions import name_of
from hpfit_cli.experiments.store.fit_table import FitTable
from hpfit_cli.experiments.store.sharing import without_folders
from hpfit_cli.reports.cells.cell import Cell
from hpfit_cli.reports.cells.estimates import Estimate
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.comparison.tables import comparison
from hpfit_cli.reports.figures.drawing import text
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.notes import table_notes
from hpfit_cli.reports.tables.numbers import MISSING, number
from hpfit_cli.reports.tables.table import Panel, Table
from hpfit_cli.reports.verdicts import judging, published
from hpfit_cli.reports.verdicts.claims import checks_of


@dataclass
class Built:
    """A report gives its `sheets` drawn, or as functions that draw them only if need be.

    Once it is written, `inputs` is a hash of all that they show and of the code that draws them.
    """

    study: Study
    table: Table
    sheets: list[Any]
    checked: judging.Checked
    agreements: Counter[published.Agreement]
    inputs: str = ""


def build(fits: FitTable, home: Path | None = None) -> Built:
    plan = (study := Study(fits, home)).plan
    parts = _parts(study)
    panels = [each for each in parts if isinstance(each, Panel)]
    if study.repeats > 1 and not study.kind.averages_repeats:
        panels = list(_with_seed_ranges(study, panels))
    agreements, explained = published.compare(study, panels)
    checked = [(claim, checks_of(study, claim)) for claim in plan.claims]
    for panel in panels:
        panel.elsewhere = frozenset(m.label for g in plan.groups for m in g.methods if m.shipped)
    own = {plan.name: [each for each in checked if len(each[0].config) <= 1]}
    claims = judging.grid(chain(*judging.judged(own, named=False)[0].values()))
    notes = table_notes(study, [each for each in parts if isinstance(each, str)]) + explained
    table = Table(plan.title, plan.profile, panels, without_folders(notes), claims, plan.math)
    sheets = [each for each in parts if not isinstance(each, Panel | str)]
    return Built(study, table, sheets, checked, agreements)


def _parts(study: Study) -> list[Any]:
    """Panels, notes and figures. A user's report that fails gives way to a comparison."""
    study.summarise_figures()
    published.attach(study)
    pooled = [cell for cell in study.cells if not cell.setting]
    if study.kind.labels and not len(study.datasets):
        return []
    try:
        parts = [part for each in study.called(study.kind.report) for part in _as_parts(each)]
        if not parts and not study.kind.labels:
            raise InputError("it gave nothing")
    except InputError as error:
        study.faults.append(f"{name_of(study.kind.report)} failed: {str(error).rstrip('.')}.")
        return [study.faults[-1], *comparison(study)]
    for data in study.groups if study.kind.labels and study.figures else ():
        own = (c for c in pooled if c.data == data)
        parts.append(study.panel(f"{data}: the config's figures", own))
    return parts


def _as_parts(given: Any, title: str = "") -> Iterator[Any]:
    if isinstance(given, Mapping | tuple):
        named = given.items() if isinstance(given, Mapping) else (("", each) for each in given)
        yield from (part for key, each in named for part in _as_parts(each, _text(key)))
    elif isinstance(given, pd.DataFrame | pd.Series):
        yield _as_panel(pd.DataFrame(given).convert_dtypes(), title or "table")
    elif isinstance(given, Panel | str | partial):
        yield given
    elif hasattr(getattr(given, "figure", None), "suptitle"):
        if title:
            given.figure.suptitle(text(title))
        yield given.figure
    elif given is not None:
        raise InputError(f"it gave a {type(given).__name__}, and no DataFrame, figure or text")


def _as_panel(frame: pd.DataFrame, title: str) -> Panel:
    if isinstance(frame.index, pd.RangeIndex) and frame.shape[1] > 1 and frame.iloc[:, 0].is_unique:
        frame = frame.set_index(frame.columns[0])
    names = [*map(_text, frame.columns)]
    lines = ((label, map(_as_cell, names, own)) for label, *own in frame.itertuples(name=None))
    rows = {_text(label): dict(zip(names, own, strict=True)) for label, own in lines}
    if len(rows) < len(frame) or len({*names}) < len(names):
        raise InputError("a table has two rows or columns of one name")
    return Panel(title, rows if names else {})


def _text(label: Any) -> str:
    if isinstance(label, tuple):
        return ", ".join(map(_text, label))
    return without_folders(f"{label:.10g}" if isinstance(label, float) else str(label))


def _as_cell(name: str, value: Any) -> Cell | str:
    if not isinstance(value, Real) or isinstance(value, bool):
        return MISSING if value is pd.NA else _text(value)
    summary = Summary(name, digits="precise" if isinstance(value, float) else 0)
    return Cell(summary, Estimate(float(value)))


def _with_seed_ranges(study: Study, panels: list[Panel]) -> Iterator[Panel]:
    """The first seed's panels. Each is followed by the ranges of the figures that change."""
    values: dict[tuple[str, str, str], list[Estimate]] = {}
    later = (_parts(Study(study.table, study.home, each + 2)) for each in range(study.repeats - 1))
    for panel in (p for parts in (panels, *later) for p in parts if isinstance(p, Panel)):
        for row, column, cell in panel.cells():
            if cell.estimate.value is not None and not cell.summary.is_cost:
                alone = Estimate(cell.estimate.value, cell.estimate.datasets)
                values.setdefault((panel.title, row, column), []).append(alone)
    for panel in panels:
        ranges = Panel(f"{panel.title}, over seeds", {})
        for row, column, cell in panel.cells():
            own = sorted(values.get((panel.title, row, column), ()), key=lambda e: e.value or 0)
            if len({number(each.value, cell.summary.digits) for each in own}) > 1:
                cell.seeds = own[0].value or 0.0, own[-1].value or 0.0
                for end, estimate in (("least", own[0]), ("greatest", own[-1])):
                    bare = Cell(cell.summary, estimate, cell.data, cell.method)
                    ranges.rows.setdefault(f"{row}, {end}", {})[column] = bare
        yield from [panel, ranges][: 1 + bool(ranges.rows)]
