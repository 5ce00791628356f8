"""Accuracy and effort against the number k of trimmed rows."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import pandas as pd

from hpfit_cli.reports.cells.estimates import MEAN, MEDIAN
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.figures import drawing
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.table import Panel

_CURVES = {"tmae": "tMAE", "nodes": "Nodes", "seconds": "Time (s)", "gap": "Gap (%)"}
# Each with the column that it is made of, and how that is reduced over k.
_FIGURES = {
    Summary("values of k", digits=0): ("k", "size"),
    Summary("optima", digits=0): ("proved", "sum"),
    Summary("least tMAE", digits="significant", best="low"): ("tmae", "min"),
    Summary("most nodes", digits=0, is_cost=True): ("nodes", "max"),
    Summary("mean time (s)", digits="significant", best="low", is_cost=True): ("seconds", "mean"),
    Summary("most time (s)", digits="significant", is_cost=True): ("seconds", "max"),
}
_SPEED_UPS = [
    Summary(k, "speed", v, 2, is_cost=True) for k, v in {"median": MEDIAN, "mean": MEAN}.items()
]


def swept(study: Study) -> pd.DataFrame:
    fits = study.fits[~study.fits["_failed"]]
    gaps = pd.Series([each and each.gap for each in fits["_details"]], fits.index, float)
    return fits.assign(
        k=(fits.m - fits.coverage).astype(int), proved=fits.status == "optimal", gap=100 * gaps
    )


def report(study: Study) -> Iterator[Any]:
    fits, keys = (
        swept(study),
        ["data", "_part", "dataset", "method", "_unit", "_stratum", "_failed"],
    )
    sweeps = (
        fits.groupby(keys, observed=True)
        .agg(**{s.name: v for s, v in _FIGURES.items()})
        .reset_index()
    )
    figures = [replace(each, of=each.name) for each in _FIGURES]
    first, *others = study.methods
    others = [label for label in others if not study.methods[label].ours] or others
    for data, own in sweeps.groupby("data", observed=True):
        is_alone = len(study.groups[data].datasets) == 1
        for _, some in own.groupby("_part"):
            cells = study.summarise(figures, [] if is_alone else ["dataset"], some, data=data)
            yield study.panel(
                data if is_alone else some.dataset.iloc[0].removeprefix(f"{data}_"), cells
            )
        if others:  # On each dataset, a method's mean time over the first method's.
            fast = (
                own["mean time (s)"]
                .where(own.method == first)
                .groupby(own["_part"])
                .transform("min")
            )
            own = own.assign(speed=own["mean time (s)"] / fast)
            cells = study.summarise(_SPEED_UPS, [], own, methods=others, data=data)
            title = f"{data}, speed-up of {study.shown(first)}"
            yield Panel.of(title, cells, lambda cell: f"over {study.shown(cell.method)}")
    yield partial(_figures, study, fits)


def _figures(study: Study, fits: pd.DataFrame) -> Iterator[drawing.Sheet]:
    """A sheet for each dataset."""
    styles = {k: style | {"fillstyle": "none"} for k, style in drawing.styles_of(study).items()}
    for (_, own), labels in product(fits.groupby("_part"), drawing.in_lots([*styles])):
        figure, grid = drawing.new_sheet(own.dataset.iloc[0], 2, 2, 1.35, sharex=True)
        for (column, title), axes in zip(_CURVES.items(), grid.flat, strict=True):
            for label in labels:
                curve = own.loc[own.method == label, ["k", column]].dropna().to_numpy(float)
                axes.plot(*curve.T, **styles[label] | {"markersize": 3})
            axes.set_title(title)
            axes.locator_params(axis="x", integer=True, nbins=4)
        (_, nodes), (times, gaps) = grid
        nodes.set_yscale("symlog", linthresh=1)
        nodes.set_ylim(bottom=-0.2)
        nodes.yaxis.get_major_locator().set_params(numticks=4)
        drawing.log_scale(times.yaxis)
        gaps.set(ylim=(-3, 105), xlabel="k")
        times.set(xlabel="k")
        drawing.legend_below(figure, {study.shown(label): styles[label] for label in labels})
        yield figure
