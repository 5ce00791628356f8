"""Bias and misclassification against the outliers' distance: section 3."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import pandas as pd

from hpfit.core.wording import counted
from hpfit_cli.reports.cells.cell import Cell
from hpfit_cli.reports.cells.estimates import COUNT, MEAN, MEDIAN, quantile
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.figures import drawing
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.table import Panel

_SCORES = {"bias": "bias", "misclassified": "misclassification"}
# The facts that tell one small multiple from another in its row.
_SIGNS = {"epsilon": "ε", "dx": "dx"}
_FIGURES = [Summary("datasets", "seconds", COUNT, 0)] + [
    Summary(f"{word} {name}", column, statistic, 2, "low")
    for column, name in _SCORES.items()
    for word, statistic in (("median", MEDIAN), ("mean", MEAN), ("75%", quantile(0.75)))
]


def _title(setting: Any) -> str:
    return ", ".join(f"{sign} = {setting[key]:g}" for key, sign in _SIGNS.items() if key in setting)


def report(study: Study) -> Iterator[Any]:
    """The table pools all distances ν."""

    def row(cell: Cell) -> str:
        return f"{_title(cell.setting)}: {study.shown(cell.method)}".removeprefix(": ")

    cells = study.summarise(_FIGURES, ["data", *(key for key in _SIGNS if key in study.fits)])
    yield from (Panel.of(data, (c for c in cells if c.data == data), row) for data in study.groups)
    yield partial(figures, study)


def figures(study: Study) -> Iterator[drawing.Sheet]:
    """A sheet for each data entry that makes a curve, and a row for each of its settings."""
    fits = study.fits[~study.fits["_failed"]]
    swept = fits[fits.groupby("data", observed=True).nu.transform("nunique") > 1]
    fits, styles, sheets = swept if len(swept) else fits, drawing.styles_of(study), []
    fits = fits.assign(title=[*map(_title, fits.filter(_SIGNS).to_dict("records"))] or "")
    for data, own in fits.groupby("data", observed=True):
        # So that a single draw is not taken for a median.
        draws = counted(own.groupby("_stratum")["_unit"].nunique().min(), "draw")
        lots = drawing.in_lots([*own.groupby("title", sort=False)], 4), drawing.in_lots([*styles])
        for settings, labels in product(*lots):
            shape = len(settings), 2, 1.05 + 0.3 / len(settings)
            figure, grid = drawing.new_sheet(f"{data}, {draws} a point", *shape, sharex=True)
            for (title, some), row in zip(settings, grid, strict=True):
                for column, axes in zip(_SCORES, row, strict=True):
                    _small_multiple(axes, some[some.method.isin(labels)], column, styles)
                stopped = bool((some.status == "time_limit").any())
                row[0].set_title(title + ", cut short by the time limit" * stopped, loc="left")
            for axes in grid[-1]:
                axes.set_xlabel("ν")
            shown = {study.shown(label): styles[label] for label in labels}
            drawing.legend_below(figure, shown, "Medians. Faint: 75th percentiles.")
            sheets.append((figure, grid))
    highest = max((row[0].dataLim.y1 for _, grid in sheets for row in grid), default=0)
    for figure, grid in sheets:
        margin = 0.05 * (fits.nu.max() - fits.nu.min()) or 0.5
        grid[0, 0].set_xlim(fits.nu.min() - margin, fits.nu.max() + margin)
        for row in grid:
            for axes, top in zip(row, (max(highest, 0) or 1.0, 1.0), strict=True):
                axes.set_ylim(-0.04 * top, 1.04 * top)
        yield figure


def _small_multiple(axes: Any, fits: pd.DataFrame, column: str, styles: dict[str, Any]) -> None:
    faint = {"marker": "none", "alpha": 0.4, "linewidth": 0.7}
    for label, own in fits.groupby("method", observed=True):
        for share, look in ((0.5, {"markersize": 2.5}), (0.75, faint)):
            curve = own.groupby("nu")[column].quantile(share)
            axes.plot(curve, fillstyle="none", **styles[label] | look)
    axes.set(ylabel=column)
    axes.locator_params(axis="x", integer=True, nbins=5)
