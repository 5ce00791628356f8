"""Accuracy and effort against the number k of trimmed rows: Sudermann-Merx and Rebennack (2021)."""

from collections.abc import Callable, Iterator
from itertools import product
from statistics import fmean

from hpfit_cli.experiments.store.records import DatasetRecord
from hpfit_cli.reports.figures.drawing import (
    Sheet,
    all_styles,
    in_lots,
    legend_below,
    log_scale,
    new_sheet,
)
from hpfit_cli.reports.results import GroupResults, MethodResults, Results, Trial
from hpfit_cli.reports.statistics import Estimate, Sample, mean, median
from hpfit_cli.reports.tables.common_cells import proved
from hpfit_cli.reports.tables.table import Column, Panel

_MEASURES: dict[str, Callable[[Trial], float | None]] = {
    "tMAE": lambda trial: trial.fit.scores["tmae"],
    "Nodes": lambda trial: trial.details.nodes,
    "Time (s)": lambda trial: trial.fit.seconds,
    "Gap (%)": lambda trial: None if trial.details.gap is None else 100 * trial.details.gap,
}
_COLUMNS = [
    Column("values of k", 0),
    Column("optima", 0),
    Column("least tMAE", "significant", "low"),
    Column("most nodes", 0),
    Column("mean time (s)", "significant", "low"),
    Column("most time (s)", "significant"),
]


def _trials(method: MethodResults, dataset: DatasetRecord) -> list[Trial]:
    return [trial for trial in method.successes if trial.dataset.key == dataset.key]


def _curve(trials: list[Trial], measure: str) -> tuple[list[int], list[float]]:
    points = [(t.dataset.rows - t.fit.options["coverage"], _MEASURES[measure](t)) for t in trials]
    known = [(k, value) for k, value in points if value is not None]
    return [k for k, _ in known], [value for _, value in known]


def _cells(trials: list[Trial]) -> tuple[Estimate, ...]:
    def over(measure: str, reduce: Callable[[list[float]], float]) -> Estimate:
        values = _curve(trials, measure)[1]
        return Estimate(float(reduce(values)) if values else None)

    return (
        *(Estimate(len(trials)), proved(trials), over("tMAE", min), over("Nodes", max)),
        *(over("Time (s)", fmean), over("Time (s)", max)),
    )


def panels(results: Results) -> list[Panel]:
    found = []
    for group in results.groups:
        for dataset in group.datasets:
            rows = {method.label: _cells(_trials(method, dataset)) for method in group.methods}
            title = group.label if len(group.datasets) == 1 else group.short_names()[dataset.key]
            found.append(Panel.of(title, _COLUMNS, rows))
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
        rows[f"over {method.label}"] = sample.estimate(median), sample.estimate(mean)
    columns = [Column("median"), Column("mean")]
    return Panel.of(f"{group.label}, speed-up of {first.label}", columns, rows)


def figures(results: Results) -> Iterator[Sheet]:
    """A sheet for each dataset."""
    styles = {label: style | {"fillstyle": "none"} for label, style in all_styles(results).items()}
    for group in results.groups:
        for dataset, methods in product(group.datasets, in_lots(group.methods)):
            figure, grid = new_sheet(dataset.name, 2, 2, 1.35, sharex=True)
            for measure, axes in zip(_MEASURES, grid.flat, strict=True):
                for method in methods:
                    curve = _curve(_trials(method, dataset), measure)
                    axes.plot(*curve, **styles[method.planned.label] | {"markersize": 3})
                axes.set_title(measure)
                axes.locator_params(axis="x", integer=True, nbins=4)
            (_, nodes), (times, gaps) = grid
            nodes.set_yscale("symlog", linthresh=1)
            nodes.set_ylim(bottom=-0.2)
            nodes.yaxis.get_major_locator().set_params(numticks=4)
            log_scale(times.yaxis)
            gaps.set(ylim=(-3, 105), xlabel="k")
            times.set(xlabel="k")
            legend_below(figure, {method.label: styles[method.planned.label] for method in methods})
            yield figure
