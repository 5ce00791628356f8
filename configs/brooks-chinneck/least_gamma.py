"""Whether the least γ also gives a low LTS*: section IX."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pandas as pd

from hpfit_cli.experiments.store.fit_table import ratio_of
from hpfit_cli.reports.cells.estimates import COUNT, PERCENT
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.figures import drawing
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.table import Panel

TURNING_POINT = 0.35
_TITLES = {
    "any": "LTS* of the best heuristic over that of the least γ",
    "proved": "The same, where that γ is proved the least and is above 0",
}
_FIGURES = [
    Summary("datasets", "ratio", COUNT, 0),
    Summary("geo(ratio)", "ratio", digits=2, ratio=True),
    Summary("heuristic lower (%)", "lower", PERCENT, 0),
]


def report(study: Study) -> Iterator[Any]:
    points = _points(study)
    is_few = points.share <= TURNING_POINT
    parts = {
        "all": True,
        f"outFrac ≤ {TURNING_POINT}": is_few,
        f"outFrac > {TURNING_POINT}": ~is_few,
    }
    for gamma, title in _TITLES.items():
        cells, counts = [], points.settled | (gamma == "any")
        for part, among in parts.items():
            cells += study.summarise(_FIGURES, [], points, among & counts, least=gamma, part=part)
        yield Panel.of(title, cells, lambda cell: cell.setting["part"])
    yield partial(_figures, points)


def _points(study: Study) -> pd.DataFrame:
    """The heuristics' least LTS*, over the least among the searches' fits of least γ.

    With γ = 0 any q rows give an optimum, so no fit is the one of least γ.
    """
    fits, own = study.fits[~study.fits["_failed"]], study.datasets
    is_search = fits.method.isin([label for label, m in study.methods.items() if m.proves])
    least = fits.gamma.where(is_search).groupby(fits["_part"]).transform("min")
    tied = fits[is_search & (fits.gamma <= least * (1 + 1e-6))]
    lowest = (
        each.groupby("_part").lts_star.min().reindex(own.index) for each in (fits[~is_search], tied)
    )
    ratio = ratio_of(next(lowest), next(lowest), own["_zero"])
    settled = own.index.isin(tied["_part"][(tied.status == "optimal") & (tied.gamma > 0)])
    own = own.assign(
        ratio=ratio, lower=ratio < 1, settled=settled, share=(own.m - own.m_in) / own.m
    )
    return own.dropna(subset="ratio")


def _figures(points: pd.DataFrame) -> Iterator[drawing.Sheet]:
    for labels in drawing.in_lots([*points["data"].unique()], 8):
        figure, [[axes]] = drawing.new_sheet("The heuristics against the least γ", 1, 1, 2.5)
        looks = zip(labels, drawing.COLOURS, drawing.MARKERS, strict=False)
        styles = {
            k: {"color": colour, "marker": mark, "linestyle": "none"} for k, colour, mark in looks
        }
        some = points[points["data"].isin(labels)]
        for (label, settled), own in some.groupby(["data", "settled"], observed=True):
            filling = "full" if settled else "none"
            axes.plot(own.share, own.ratio, fillstyle=filling, alpha=0.7, **styles[label])
        axes.axhline(1, color="0.4", linewidth=0.7)
        axes.axvline(TURNING_POINT, color="0.4", linewidth=0.7)
        axes.set(xlabel="Outlier fraction", ylabel="Heuristic LTS* / LTS* of the least γ")
        drawing.log_scale(axes.yaxis)
        drawing.legend_below(figure, styles, "Hollow: a γ that is unproved, or 0")
        yield figure
