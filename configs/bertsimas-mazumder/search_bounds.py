"""How a search's incumbent and bound moved over time: Figures 1 to 4."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.figures import drawing
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.table import Panel

_FIGURES = [
    Summary("objective", "objective", digits="significant"),
    Summary("lower bound", "lower_bound", digits="significant"),
    Summary("gap (%)", "gap", digits=1, best="low"),
    Summary("nodes", "nodes", digits=0, is_cost=True),
    Summary("best found at (s)", "found", digits="significant", is_cost=True),
    Summary("time (s)", "seconds", digits="significant", is_cost=True),
]


def report(study: Study) -> Iterator[Any]:
    fits = study.fits[[bool(each and each.trace) for each in study.fits["_details"]] or slice(0)]
    details, counts = fits["_details"], study.datasets["data"].value_counts()
    fits = fits.assign(gap=[100 * (d.gap or 0) for d in details], found=[*map(_found, details)])
    for data in study.groups:
        by = ["dataset"] * int(counts[data] > 1)
        cells = study.summarise(_FIGURES, by, fits, fits["data"] == data, data=data)
        yield Panel.of(
            data, cells, lambda c: ", ".join([study.shown(c.method), *c.setting.values()])
        )
    yield partial(_figures, study, fits.assign(several=fits["data"].map(counts).astype(int) > 1))


def _found(details: Any) -> float:
    final = (details.trace[-1][1] or 0.0) * (1 + 1e-6)
    return next(at for at, value, *_ in details.trace if value is not None and value <= final)


def _figures(study: Study, fits: pd.DataFrame) -> Iterator[drawing.Sheet]:
    """A row for each search: its two bounds, then its gap."""
    styles = drawing.styles_of(study)
    for searches in drawing.in_lots(fits.to_dict("records"), 3):
        figure, grid = drawing.new_sheet("Bounds over time", len(searches), 2, 1.45)
        for fit, (left, right) in zip(searches, grid, strict=True):
            seconds, upper, lower, _ = np.array(fit["_details"].trace, dtype=float).T
            colour = styles[fit["method"]]["color"]
            left.step(seconds, upper, where="post", color=colour)
            left.step(seconds, lower, where="post", color=colour, linestyle="--")
            left.plot(seconds[-1], upper[-1], "o", color=colour, markersize=3)
            gaps = np.divide(upper - lower, upper, out=np.zeros(len(upper)), where=upper != 0)
            right.step(seconds, 100 * gaps, where="post", color=colour)
            # A cold start's first incumbents are far off, and would flatten the rest.
            top = 1.05 * min(np.nanmax(upper), 5 * upper[-1]) or 1.0
            left.set(ylim=(-0.03 * top, top), ylabel="Objective")
            right.set(ylim=(-3, 105), ylabel="Gap (%)")
            title = f"{fit['data']}: {study.shown(fit['method'])}"
            left.set_title(
                drawing.text(title + f", {fit['dataset']}" * fit["several"], 46, 1), loc="left"
            )
            for axes in (left, right):
                axes.set(xlim=(0, 1.03 * seconds[-1]), xlabel="Time (s)")
                axes.locator_params(nbins=3)
        lines = {"incumbent": "-", "lower bound": "--"}
        drawing.legend_below(
            figure, {k: {"color": "0.3", "linestyle": v} for k, v in lines.items()}
        )
        yield figure
