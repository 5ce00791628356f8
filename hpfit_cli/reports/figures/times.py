"""Solution time against the number of matrix elements, with a linear trend."""

from collections.abc import Iterator

import numpy as np

from hpfit.core.arrays import Floats
from hpfit_cli.reports.figures.drawing import Sheet, all_styles, in_lots, legend_below, new_sheet
from hpfit_cli.reports.results import Results, Trial
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.reports.tables.common_cells import TIME_COLUMNS, sample_of, time_cells
from hpfit_cli.reports.tables.table import Column, Panel

_SLOPE = Column("trend (s per million elements)", "significant", "low")
EXPONENT = Column("exponent, on the larger half")


def trends(results: Results) -> list[Panel]:
    return [
        Panel(
            group.label,
            [_SLOPE, EXPONENT, *TIME_COLUMNS],
            {method.label: _trend_cells(method.successes) for method in group.methods},
        )
        for group in results.groups
    ]


def _trend_cells(trials: list[Trial]) -> dict[str, Estimate]:
    sizes, times = _sizes_and_times(trials)
    sample = sample_of(trials, lambda trial: trial.fit.seconds)
    slope = sample.estimate_by_rows(lambda rows: _slope(sizes[rows], times[rows]))
    return {_SLOPE.name: slope, EXPONENT.name: _exponent(trials)} | time_cells(trials)


def _exponent(trials: list[Trial]) -> Estimate:
    """The power of the size by which time grows. On small data a fixed cost would hide it."""
    larger = sorted(trials, key=lambda t: t.dataset.rows * t.dataset.columns)[len(trials) // 2 :]
    sizes, times = (np.log(np.maximum(each, 1e-9)) for each in _sizes_and_times(larger))
    sample = sample_of(larger, lambda trial: trial.fit.seconds)
    return sample.estimate_by_rows(lambda rows: _slope(sizes[rows], times[rows]))


def figures(results: Results) -> Iterator[Sheet]:
    styles = all_styles(results)
    for group in results.groups:
        for methods in in_lots([method for method in group.methods if method.successes]):
            figure, [[axes]] = new_sheet(group.label, 1, 1, 2.3)
            shown = {}
            for method in methods:
                sizes, times = _sizes_and_times(method.successes)
                style = styles[method.planned.label]
                dots = {"linestyle": "none", "markersize": 2, "alpha": 0.4}
                axes.plot(sizes, times, rasterized=len(sizes) > 5000, **style | dots)
                ends = np.array([sizes.min(), sizes.max()])
                trend = times.mean() + _slope(sizes, times) * (ends - sizes.mean())
                axes.plot(ends, trend, **style | {"marker": "none"})
                shown[f"{method.label}: {len(sizes):,} datasets, with a linear trend"] = style
            axes.set(xlabel="Matrix elements, m × n (millions)", ylabel="Solution time (s)")
            axes.set(xlim=(0, None), ylim=(0, None))
            legend_below(figure, shown)
            yield figure


def _sizes_and_times(trials: list[Trial]) -> tuple[Floats, Floats]:
    sizes = [trial.dataset.rows * trial.dataset.columns / 1e6 for trial in trials]
    return np.array(sizes), np.array([trial.fit.seconds for trial in trials], dtype=float)


def _slope(sizes: Floats, times: Floats) -> Floats:
    """Zero where all sizes are equal."""
    offsets = sizes - sizes.mean(axis=-1, keepdims=True)
    varied = np.ptp(sizes, axis=-1) > 0
    spread = np.where(varied, np.square(offsets).sum(axis=-1), np.inf)
    return (offsets * times).sum(axis=-1) / spread
