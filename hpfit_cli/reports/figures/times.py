"""Solution time against the number of matrix elements, with a linear trend."""

from pathlib import Path

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.wording import literal
from hpfit_cli.reports.figures.drawing import new_figure
from hpfit_cli.reports.results import Results, Trial
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.reports.tables.common_cells import TIME_COLUMNS, sample_of, time_cells
from hpfit_cli.reports.tables.table import Column, Panel
from hpfit_cli.support.pictures import save

_SLOPE = Column("trend (s per million elements)", "significant")


def trends(results: Results) -> list[Panel]:
    return [
        Panel(
            group.label,
            [_SLOPE, *TIME_COLUMNS],
            {method.label: _trend_cells(method.successes) for method in group.methods},
        )
        for group in results.groups
    ]


def _trend_cells(trials: list[Trial]) -> dict[str, Estimate]:
    sizes, times = _sizes_and_times(trials)
    sample = sample_of(trials, lambda trial: trial.fit.seconds)
    slope = sample.estimate_by_rows(lambda rows: _slope(sizes[rows], times[rows]))
    return {_SLOPE.name: slope} | time_cells(trials)


def draw(results: Results, paths: list[Path]) -> None:
    figure, [[axes]] = new_figure(results.plan, 1, 1, (7, 3.8))
    series = [(group, method) for group in results.groups for method in group.methods]
    for group, method in series:
        sizes, times = _sizes_and_times(method.successes)
        if not len(sizes):
            continue
        label = f"{method.label}, {len(sizes):,} datasets of {group.label}"
        dots = axes.plot(sizes, times, "o", markersize=3, alpha=0.5, label=literal(label))[0]
        ends = np.array([sizes.min(), sizes.max()])
        trend = times.mean() + _slope(sizes, times) * (ends - sizes.mean())
        color = "tab:red" if len(series) == 1 else dots.get_color()
        axes.plot(ends, trend, color=color, label=literal(f"{method.label}, linear trend"))
    axes.set(xlabel="Matrix elements, m × n (millions)", ylabel="Solution time (s)")
    axes.set(xlim=(0, None), ylim=(0, None))
    if axes.lines:
        axes.legend(frameon=False, loc="upper left")
    save(figure, paths)


def _sizes_and_times(trials: list[Trial]) -> tuple[Floats, Floats]:
    sizes = [trial.dataset.rows * trial.dataset.columns / 1e6 for trial in trials]
    return np.array(sizes), np.array([trial.fit.seconds for trial in trials], dtype=float)


def _slope(sizes: Floats, times: Floats) -> Floats:
    """Zero where all sizes are equal."""
    offsets = sizes - sizes.mean(axis=-1, keepdims=True)
    varied = np.ptp(sizes, axis=-1) > 0
    spread = np.where(varied, np.square(offsets).sum(axis=-1), np.inf)
    return (offsets * times).sum(axis=-1) / spread
