"""Tables of estimated centres: section 6."""

import json
from collections.abc import Iterator

import numpy as np

from hpfit_cli.reports.cells.cell import Cell
from hpfit_cli.reports.cells.estimates import Estimate
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.table import Panel

_SIGNS = {"epsilon": "ε", "rho": "ρ"}


def squared_error(study: Study) -> Panel:
    return _panel(study, Summary("mean squared error", "squared_error", digits=4, best="low"))


def bias(study: Study) -> list[Panel]:
    errors = [np.mean(json.loads(text)) if text else np.nan for text in study.fits["_error"]]
    study.fits = study.fits.assign(mean_error=errors)
    return [_panel(study, Summary("mean error", "mean_error", digits=4)), squared_error(study)]


def _panel(study: Study, figure: Summary) -> Panel:
    """A row for each setting, and a column for each method at each true location."""

    def row(cell: Cell) -> str:
        own = [f"{_SIGNS.get(k, k)} = {v:g}" for k, v in cell.setting.items() if k != "origin"]
        return ", ".join([cell.data] * (len(study.groups) > 1 or not own) + own)

    def column(cell: Cell) -> str:
        return f"{study.shown(cell.method)} at {cell.setting.get('origin', 0):g}"

    cells = []
    for data, own in study.datasets.groupby("data", observed=True):
        facts = {k: own[c] for k, c in study.table.parameters.items() if k != "size_class"}
        by = [
            k for k, v in facts.items() if k == "origin" or (v.dtype == float and v.nunique() > 1)
        ]
        cells += study.summarise([figure], by, among=study.fits["data"] == data, data=data)
    return Panel.of(figure.name, cells, row, column)


def centres(study: Study) -> Iterator[Panel]:
    for part, dataset in study.datasets.iterrows():
        means = dataset.filter(regex="^mean of ").dropna()
        names = [name.removeprefix("mean of ") for name in means.index]
        figures = [
            Summary(name, digits=2)
            for name in names or [f"x{n + 1}" for n in range(int(dataset.n))]
        ]
        fits = study.fits[study.fits["_part"] == part].dropna(subset="_center")
        rows = {"mean": [*means]} if names else {}
        rows |= zip(fits.method, map(json.loads, fits["_center"]), strict=True)
        is_alone = len(study.groups[data := dataset["data"]].datasets) == 1
        cells = (
            Cell(
                figure,
                Estimate(value),
                data,
                label,
                {} if is_alone else {"dataset": dataset.dataset},
            )
            for label, values in rows.items()
            for figure, value in zip(figures, values, strict=True)
        )
        yield study.panel(data if is_alone else dataset.dataset, study.add(cells))
