"""Accuracy and effort against the number k of trimmed rows: Sudermann-Merx and Rebennack (2021)."""

from collections.abc import Callable
from itertools import cycle
from pathlib import Path
from statistics import fmean

import numpy as np

from hpfit.core.wording import literal
from hpfit_cli.experiments.records import DatasetRecord
from hpfit_cli.reports.figures.drawing import legend_below, new_figure
from hpfit_cli.reports.results import GroupResults, MethodResults, Results, Trial
from hpfit_cli.reports.statistics import Estimate, Sample, mean, median
from hpfit_cli.reports.tables.common_cells import proved
from hpfit_cli.reports.tables.table import Column, Panel
from hpfit_cli.support.pictures import save

_MEASURES: dict[str, Callable[[Trial], float | None]] = {
    "tMAE": lambda trial: trial.fit.scores["tmae"],
    "Nodes": lambda trial: trial.search.get("nodes"),
    "Time (s)": lambda trial: trial.fit.seconds,
    "Gap (%)": lambda trial: 100 * trial.search["gap"] if "gap" in trial.search else None,
}
_COLUMNS = [
    Column("values of k", 0),
    Column("optima", 0),
    Column("least tMAE", "significant"),
    Column("most nodes", 0),
    Column("mean time (s)", "significant"),
    Column("most time (s)", "significant"),
]


def _trials(method: MethodResults, dataset: DatasetRecord) -> list[Trial]:
    return [trial for trial in method.successes if trial.dataset.key == dataset.key]


def _curve(trials: list[Trial], measure: str) -> tuple[list[int], list[float]]:
    points = [(t.dataset.rows - t.fit.options["coverage"], _MEASURES[measure](t)) for t in trials]
    known = [(k, value) for k, value in points if value is not None]
    return [k for k, _ in known], [value for _, value in known]


def _cells(trials: list[Trial]) -> dict[str, Estimate]:
    def over(measure: str, reduce: Callable[[list[float]], float]) -> Estimate:
        values = _curve(trials, measure)[1]
        return Estimate(float(reduce(values)) if values else None)

    figures = (
        *(Estimate(len(trials)), proved(trials), over("tMAE", min), over("Nodes", max)),
        *(over("Time (s)", fmean), over("Time (s)", max)),
    )
    return {column.name: figure for column, figure in zip(_COLUMNS, figures, strict=True)}


def panels(results: Results) -> list[Panel]:
    found = []
    for group in results.groups:
        for dataset in group.datasets:
            rows = {method.label: _cells(_trials(method, dataset)) for method in group.methods}
            title = group.label if len(group.datasets) == 1 else group.short_names()[dataset.key]
            found.append(Panel(title, _COLUMNS, rows))
        if len(group.methods) > 1:
            found.append(_speed_ups(group))
    return found


def _speed_ups(group: GroupResults) -> Panel:
    """On each dataset, a method's mean time over the first method's; then over the datasets."""
    first, *others = group.methods
    others = [each for each in others if not each.planned.ours] or others

    def speed_up(method: MethodResults, dataset: DatasetRecord) -> float | None:
        slow, fast = (_curve(_trials(each, dataset), "Time (s)")[1] for each in (method, first))
        return fmean(slow) / fmean(fast) if slow and fast else None

    rows = {}
    for method in others:
        sample = Sample((dataset, speed_up(method, dataset)) for dataset in group.datasets)
        rows[f"over {method.label}"] = {
            "median": sample.estimate(median),
            "mean": sample.estimate(mean),
        }
    return Panel(
        f"{group.label}, speed-up of {first.label}", [Column("median"), Column("mean")], rows
    )


def draw(results: Results, paths: list[Path]) -> None:
    """A row for each dataset."""
    shown = [(group, dataset) for group in results.groups for dataset in group.datasets][:24]
    figure, grid = new_figure(
        results.plan, len(shown), len(_MEASURES), (2.9, 2.0 if len(shown) > 1 else 3.0)
    )
    for (group, dataset), row in zip(shown, grid, strict=True):
        row[0].set_title(literal(dataset.name), size=9, loc="left", weight="bold")
        for measure, axes in zip(_MEASURES, row, strict=True):
            for method, marker in zip(group.methods, cycle("os^dv")):
                curve = _curve(_trials(method, dataset), measure)
                axes.plot(
                    *curve,
                    marker=marker,
                    markersize=4,
                    fillstyle="none",
                    linewidth=1,
                    label=literal(method.label),
                )
            axes.set(xlabel="k", ylabel=measure)
            axes.locator_params(axis="x", integer=True)
        row[1].set_yscale("symlog", linthresh=1)
        row[1].set_ylim(bottom=-0.2)
        if any(len(line.get_xdata()) for line in row[2].lines):
            row[2].set_yscale("log")
            row[2].set_ylim(10 ** np.floor(np.log10(row[2].dataLim.y0)), None)
            row[2].tick_params(axis="y", which="minor", labelleft=False)
        row[3].set_ylim(-3, 105)
    legend_below(figure)
    save(figure, paths)
