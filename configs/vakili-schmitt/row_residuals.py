"""Each row's standardised residual under each method: section 4."""

import json
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.figures import drawing
from hpfit_cli.reports.study import Study

THRESHOLD = 2.5
_OTHERS = {"marker": "o", "linestyle": "none", "markersize": 2, "color": "0.65"}
_MARKED = {"marker": "^", "linestyle": "none"}
_FIGURES = [
    Summary("kept", "kept", digits=0),
    Summary("flagged", "flagged", digits=0),
    Summary("known outliers kept", "missed", digits=0, best="low"),
    Summary("nearest flagged", "nearest", digits="significant"),
]


def report(study: Study) -> Iterator[Any]:
    fits, datasets = study.fits[~study.fits["_failed"]], {}
    for (data, _), own in fits.groupby(["data", "_part"], observed=True):
        rows, name = [json.loads(each) for each in own["_rows"]], own.dataset.iloc[0]
        flagged = np.array([len(each["flagged"]) for each in rows])
        missed = [len({*r["known"]} - {*r["flagged"]}) if r["known"] else np.nan for r in rows]
        nearest = [min((r["distances"][n - 1] for n in r["flagged"]), default=np.nan) for r in rows]
        own = own.assign(kept=own.m - flagged, flagged=flagged, missed=missed, nearest=nearest)
        is_alone = len(study.groups[data].datasets) == 1
        cells = study.summarise(_FIGURES, [] if is_alone else ["dataset"], own, data=data)
        yield study.panel(title := data if is_alone else name, cells)
        datasets[title] = own
    yield partial(_figures, study, datasets)


def _figures(study: Study, datasets: dict[str, pd.DataFrame]) -> Iterator[drawing.Sheet]:
    """Triangles are the known outliers or, where none are known, the flagged rows."""
    styles = drawing.styles_of(study)
    for title, own in datasets.items():
        for fits in drawing.in_lots([*zip(own.method, own["_rows"], strict=True)], 4):
            figure, grid = drawing.new_sheet(
                title, len(fits), 1, 1.2 + 0.3 / len(fits), sharex=True
            )
            for (label, text), axes in zip(fits, grid.flat, strict=True):
                distances = np.array((rows := json.loads(text))["distances"])
                numbers = np.arange(1, len(distances) + 1)
                marked = np.isin(numbers, rows["known"] or rows["flagged"])
                axes.plot(numbers[~marked], distances[~marked], **_OTHERS)
                axes.plot(
                    numbers[marked], distances[marked], color=styles[label]["color"], **_MARKED
                )
                axes.axhline(THRESHOLD, color="gray", linewidth=0.8)
                axes.set(title=drawing.text(study.shown(label), 44, 1), ylabel="|residual| / scale")
            axes.set(xlabel="Row")
            kind = "known outliers" if rows["known"] else "flagged"
            drawing.legend_below(
                figure, {"other rows": _OTHERS, kind: _MARKED | {"color": "black"}}
            )
            yield figure
