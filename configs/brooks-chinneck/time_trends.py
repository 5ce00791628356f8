"""Solution time against the number of matrix elements, with a linear trend: Figure 3."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from common_figures import TIMES

from hpfit.core.arrays import Floats
from hpfit_cli.reports.cells.cell import Cell
from hpfit_cli.reports.cells.estimates import Estimate, bootstrapped
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.figures import drawing
from hpfit_cli.reports.study import Study

_SLOPE = Summary("trend (s per million elements)", digits="significant", is_cost=True)
# The power of the size by which time grows. On small data a fixed cost would hide it.
EXPONENT = Summary("exponent, on the larger half", digits=2, is_cost=True)


def report(study: Study) -> Iterator[Any]:
    fits = study.fits.assign(elements=study.fits.m * study.fits.n / 1e6)[~study.fits["_failed"]]
    for (data, label), own in fits.groupby(["data", "method"], observed=False):
        larger = own.sort_values("elements", kind="stable")[len(own) // 2 :]
        trends = {_SLOPE: _trend(own), EXPONENT: _trend(larger, np.log)}
        study.add(Cell(summary, each, data, label) for summary, each in trends.items())
    study.summarise(TIMES)
    for data in study.groups:
        own = (
            cell for cell in study.cells if cell.data == data and cell.summary not in study.figures
        )
        yield study.panel(data, own)
    yield partial(_figures, study, fits)


def _trend(fits: pd.DataFrame, scaled: Any = np.asarray) -> Estimate:
    sizes, times = scaled(fits[["elements", "seconds"]].clip(1e-9).to_numpy().T)
    return bootstrapped(lambda rows: _slope(sizes[rows], times[rows]), fits["_stratum"].to_numpy())


def _slope(sizes: Floats, times: Floats) -> Floats:
    """Zero where all sizes are equal."""
    offsets = sizes - sizes.mean(axis=-1, keepdims=True)
    spread = np.where(np.ptp(sizes, axis=-1) > 0, np.square(offsets).sum(axis=-1), np.inf)
    return (offsets * times).sum(axis=-1) / spread


def _figures(study: Study, fits: pd.DataFrame) -> Iterator[drawing.Sheet]:
    styles, dots = drawing.styles_of(study), {"linestyle": "none", "markersize": 2, "alpha": 0.4}
    for data, of_data in fits.groupby("data", observed=True):
        for methods in drawing.in_lots([*of_data.groupby("method", observed=True)]):
            (figure, [[axes]]), shown = drawing.new_sheet(data, 1, 1, 2.3), {}
            for label, own in methods:
                (sizes, times), style = own[["elements", "seconds"]].to_numpy().T, styles[label]
                axes.plot(sizes, times, rasterized=len(sizes) > 5000, **style | dots)
                ends = np.array([sizes.min(), sizes.max()])
                trend = times.mean() + _slope(sizes, times) * (ends - sizes.mean())
                axes.plot(ends, trend, **style | {"marker": "none"})
                shown[f"{study.shown(label)}: {len(own):,} datasets, with a linear trend"] = style
            axes.set(xlabel="Matrix elements, m × n (millions)", ylabel="Solution time (s)")
            axes.set(xlim=(0, None), ylim=(0, None))
            drawing.legend_below(figure, shown)
            yield figure
