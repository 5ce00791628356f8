"""An experiment as a report or a claim sees it: its table of fits, and its table of cells."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hpfit.errors import InputError
from hpfit_cli.experiments.config import functions
from hpfit_cli.experiments.config.comparing import PlannedSummary
from hpfit_cli.experiments.config.report_kinds import kind_of
from hpfit_cli.experiments.store.fit_table import FitTable
from hpfit_cli.experiments.store.records import PlannedMethod
from hpfit_cli.experiments.store.sharing import without_folders
from hpfit_cli.metrics import ALWAYS_MEASURED, MEASURES
from hpfit_cli.reports.cells.cell import Cell, cells_of
from hpfit_cli.reports.cells.estimates import proportion
from hpfit_cli.reports.cells.outcomes import Outcomes
from hpfit_cli.reports.cells.summaries import OwnSummary, Summary
from hpfit_cli.reports.tables.table import Panel
from hpfit_cli.support.faults import reason_of
from hpfit_cli.support.settings import comparable

Setting = dict[str, Any]
_NUMBERS = ("value", "standard_error", "low", "high")
_CELLS = ("method", "figure", *_NUMBERS, "datasets", "failures", "published")


class Study:
    """`home` is the folder of its config, if that is still there.

    Attributes:
        fits: All of them; or, where the report does not average repeats, one a dataset.
        summaries: By name, those of its config and those that its report has used.
        cells: Those of its config's figures, and those that its report has added.
        faults: What is wrong with its config, as far as only its report could tell.
    """

    def __init__(self, table: FitTable, home: Path | None = None, repeat: int = 1) -> None:
        self.table, self.plan, self.home = table, table.plan, home
        self.kind, self.fits = kind_of(self.plan.report), table.fits
        self.datasets = table.datasets[~table.datasets["_failed"]]
        self.groups = {group.label: group for group in self.plan.groups}
        self.methods: dict[str, PlannedMethod] = {m.label: m for m in self.plan.groups[0].methods}
        self.repeats = max((m.repeats for g in self.plan.groups for m in g.methods), default=1)
        if self.repeats > 1 and not self.kind.averages_repeats:
            # A method with fewer repeats starts again from its first.
            counts = np.array([[m.repeats for m in group.methods] for group in self.plan.groups])
            own = counts[self.fits["data"].cat.codes, self.fits.method.cat.codes]
            self.fits = self.fits[self.fits["repeat"] == (repeat - 1) % own + 1]
        self.summaries = {each.name: self.measure(each.name) for each in self.plan.metrics}
        self.figures = [self.summaries[each.name] for each in self.plan.metrics if each.shown]
        self.figures += map(self._summary, self.plan.summaries)
        self.summaries |= {each.name: each for each in self.figures}
        is_drawn = self.datasets.size_class.notna() | self.datasets["_is_part"]
        self._drawn = {*self.datasets["data"][is_drawn].unique()}
        self._drawn |= {label for label, group in self.groups.items() if group.generated}
        self.cells: list[Cell] = []
        self.faults: list[str] = []

    def measure(self, name: str) -> Summary:
        """The mean of a metric, of a built-in measure, or of any column of the table of fits."""
        summary, built_in = Summary(name, name, best="low"), MEASURES.get(name)
        if metric := next((each for each in self.plan.metrics if each.name == name), None):
            aim = metric.model_dump(include={"ratio", "target", "limit"})
            best = metric.best if metric.target is None else None
            summary = Summary(name, self.table.metrics[name], best=best, **aim)
        elif built_in:
            aim = {"best": built_in.best, "ratio": built_in.ratio, "limit": built_in.breakdown}
            summary = Summary(name, str(built_in.column), **aim)
        values = self.fits[summary.of].dropna().to_numpy(float)
        for whole in () if summary.ratio or (built_in and not values.any()) else (100, 1):
            if np.isin(values, (0, whole)).all() and (whole == 1 or values.any()):
                summary = replace(summary, statistic=proportion(whole), whole=whole)
        return replace(summary, is_cost=name == "seconds")

    def has(self, figure: str) -> bool:
        return figure in (*self.summaries, *ALWAYS_MEASURED, *self.fits)

    def _summary(self, entry: PlannedSummary) -> Summary:
        aim = entry.model_dump(include={"best", "target"})
        if entry.is_function:
            metrics = {name: self.measure(name) for name in (*self.table.metrics, *entry.of)}
            return OwnSummary(entry.title, entry=entry, home=self.home, metrics=metrics, **aim)
        aim = aim if entry.best or entry.target is not None else {}
        measure = replace(self.measure(entry.of[0]), **aim)
        return replace(measure.by(entry.summary, entry.title), **aim)

    @cached_property
    def settings(self) -> dict[str, dict[str, list[Any]]]:
        """By data entry, the values that each of its parameters has in this run."""
        columns = {k: c for k, c in self.table.parameters.items() if c in self.table.exported}
        return {
            label: {
                name: sorted(values) if own[column].dtype == float else values
                for name, column in columns.items()
                if (values := own[column].dropna().unique().tolist())
            }
            for label, own in self.table.datasets.groupby("data", observed=False)
        }

    def axes(self, data: str) -> list[str]:
        return [name for name, values in self.settings.get(data, {}).items() if len(values) > 1]

    def left_out(self, data: str) -> dict[str, list[Any]]:
        """The values of an entry's parameters that only another profile has."""
        grid = self.groups[data].grid if data in self.groups else {}
        had = {name: {*map(comparable, own)} for name, own in self.settings.get(data, {}).items()}
        lacking = {k: [v for v in grid[k] if comparable(v) not in had.get(k, ())] for k in grid}
        return {name: values for name, values in lacking.items() if values}

    def is_real(self, data: str) -> bool:
        """Whether an entry's datasets are fixed, and no sample. Without a label, all entries'."""
        return data not in self._drawn if data else not self._drawn

    @cached_property
    def counts(self) -> dict[tuple[str, str], int]:
        return self.table.fits.groupby(["data", "method"], observed=False).size().to_dict()

    def share_run(self, data: str, methods: Iterable[str]) -> float:
        """The least share of an entry's datasets that one of these has fitted, or may not have."""
        shares = [1.0]
        for group in [self.groups[data]] if data in self.groups else self.plan.groups:
            shares.append(len(group.datasets) / group.available)
            for each in (each for each in group.methods if each.label in methods):
                done = self.counts[group.label, each.label] / max(len(each.fits), 1)
                shares.append((each.too_wide + done * each.datasets) / group.available)
        return min(shares)

    def tell_unmatched(self, key: str, what: str) -> None:
        """A fault, unless planning has looked at that key, or the run has left something out."""
        if key in self.plan.unchecked and self.share_run("", self.methods) >= 1:
            self.faults.append(f"{self.plan.name}: {what} matches no cell of its report.")

    def place_of(self, cell: Cell) -> Setting:
        """All that names it, with the parameters that its data do not vary."""
        fixed = {k: v[0] for k, v in self.settings.get(cell.data, {}).items() if len(v) == 1}
        return {"data": cell.data, **fixed, **cell.setting, "method": cell.method}

    def shown(self, method: str) -> str:
        is_ours = self.kind.labels and method in self.methods and self.methods[method].ours
        return method + " (ours)" * is_ours

    def split(
        self, by: Collection[str], fits: pd.DataFrame | None = None, among: Any = slice(None)
    ) -> Iterator[tuple[str, Setting, np.ndarray]]:
        """The rows of each data entry and setting. An entry that has none is given too."""
        fits = self.fits if fits is None else fits
        names = [name for name in by if name != "data"]
        keys = [fits[self.table.parameters.get(name, name)] for name in names]
        chosen, entries = np.arange(len(fits))[among], fits["data"].array.codes
        for number, label in enumerate(self.groups if "data" in by else [""]):
            rows = chosen[entries[chosen] == number] if label else chosen
            if not keys:
                yield label, {}, rows
                continue
            codes = np.array([pd.factorize(key.iloc[rows], sort=True)[0] for key in keys])
            order = np.lexsort(codes[::-1])
            ends = np.flatnonzero(np.diff(codes[:, order]).any(axis=0)) + 1
            for own in np.split(rows[order], ends) if len(rows) else ():
                values = zip(names, (key.iat[own[0]] for key in keys), strict=True)
                yield label, {name: each for name, each in values if each == each}, own

    def estimate(
        self,
        summaries: Sequence[Summary],
        by: Sequence[str] = ("data",),
        fits: pd.DataFrame | None = None,
        among: Any = slice(None),
        methods: Sequence[str] | None = None,
        data: str = "",
        **setting: Any,
    ) -> list[Cell]:
        """The cells that `by` tells apart, of the fits that are `among` these.

        `data` and `setting` say what else the cells have in common.
        """
        fits, found = self.fits if fits is None else fits, list[Cell]()
        columns = dict(fits.items())  # A frame is slow to hand them out, and cells may be many.
        for label, point, rows in self.split(by, fits, among):
            outcomes = Outcomes(columns, rows, methods)
            for summary in summaries:
                found += cells_of(summary, outcomes, label or data, point | setting)
        for cell in found if any(m.shipped for m in self.methods.values()) else ():
            cell.is_best &= not cell.summary.is_cost  # Two machines do not compare.
        return found

    def summarise(self, summaries: Sequence[Summary], *arguments: Any, **keys: Any) -> list[Cell]:
        """As `estimate`, and they join the table of cells."""
        return self.add(self.estimate(summaries, *arguments, **keys))

    def add(self, cells: Iterable[Cell]) -> list[Cell]:
        self.cells += (added := list(cells))
        self.summaries = {cell.figure: cell.summary for cell in added[::-1]} | self.summaries
        return added

    def panel(self, title: str, cells: Iterable[Cell]) -> Panel:
        """With a row for each method, and a column for each figure."""
        return Panel.of(title, cells, lambda cell: self.shown(cell.method))

    def summarise_figures(self) -> None:
        """Its config's figures: pooled over each entry's grid, and at each point."""
        for label, _, rows in self.split(["data"]) if self.figures else ():
            for by in [[], self.axes(label)][: 1 + bool(self.axes(label))]:
                self.summarise(self.figures, by, among=rows, data=label)

    def cell_table(self, cells: Sequence[Cell] | None = None) -> pd.DataFrame:
        parameters, lines = Setting(), []
        for cell in self.cells if cells is None else cells:
            place = self.place_of(cell) if cell.setting or not self.axes(cell.data) else {}
            setting = {apart(k): v for k, v in place.items() if k not in ("data", "method")}
            parameters, estimate = parameters | setting, cell.estimate
            numbers = (estimate.value, estimate.spread.error, *(estimate.interval or [None] * 2))
            counts = estimate.datasets, cell.failures, cell.published
            own = cell.method, cell.figure, *numbers, *counts
            lines.append({"data": cell.data, **setting, **dict(zip(_CELLS, own, strict=True))})
        frame = pd.DataFrame(lines, columns=["data", *parameters, *_CELLS])
        return frame.astype(dict.fromkeys((*_NUMBERS, "published"), float))

    def called(self, reference: str) -> list[Any]:
        """All that a report or a check returns or yields."""
        tables: Setting = {"fits": self.table.public.copy, "cells": self.cell_table}
        tables["study"] = lambda: self
        try:
            with functions.loaded(reference, self.home) as function:
                found = function(**{key: tables[key]() for key in functions.tables_for(function)})
                return list(found) if isinstance(found, Iterator | list) else [found]
        except Exception as error:
            if reference.startswith("@"):  # Our own faults are no user's.
                raise
            raise InputError(without_folders(reason_of(error))) from None


def apart(parameter: str) -> str:
    """Its column in the table of cells."""
    return "data." * (parameter in _CELLS) + parameter
