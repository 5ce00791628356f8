"""Each row's standardised residual under each method: Vakili and Schmitt, section 4."""

from collections.abc import Iterator

import numpy as np

from hpfit_cli.reports.figures.drawing import (
    Sheet,
    Style,
    all_styles,
    in_lots,
    legend_below,
    new_sheet,
    text,
)
from hpfit_cli.reports.results import Results, Trial
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.reports.tables.table import Column, Panel

THRESHOLD = 2.5
_OTHERS: Style = {"marker": "o", "linestyle": "none", "markersize": 2, "color": "0.65"}
_MARKED: Style = {"marker": "^", "linestyle": "none"}
_COLUMNS = [
    Column("kept", 0),
    Column("flagged", 0),
    Column("known outliers kept", 0, "low"),
    Column("nearest flagged", "significant"),
]


def _cells(trial: Trial) -> list[Estimate]:
    rows = trial.fit.scores["rows"]
    flagged, known = set(rows["flagged"]), set(rows["known"])
    nearest = min((rows["distances"][row - 1] for row in flagged), default=None)
    counts = trial.dataset.rows - len(flagged), len(flagged)
    return [*map(Estimate, (*counts, len(known - flagged) if known else None, nearest))]


def _by_dataset(results: Results) -> dict[str, dict[str, Trial]]:
    found: dict[str, dict[str, Trial]] = {}
    for group, method, trial in results.trials():
        if trial.fit.outcome == "fitted":
            title = group.label if len(group.datasets) == 1 else trial.dataset.name
            found.setdefault(title, {})[method.label] = trial
    return found


def panels(results: Results) -> list[Panel]:
    return [
        Panel.of(title, _COLUMNS, {label: _cells(trial) for label, trial in trials.items()})
        for title, trials in _by_dataset(results).items()
    ]


def figures(results: Results) -> Iterator[Sheet]:
    """Triangles are the known outliers or, where none are known, the flagged rows."""
    styles = all_styles(results)
    colours = {m.label: styles[m.planned.label]["color"] for m in results.groups[0].methods}
    for title, trials in _by_dataset(results).items():
        for labels in in_lots(list(trials), 4):
            figure, grid = new_sheet(title, len(labels), 1, 1.2 + 0.3 / len(labels), sharex=True)
            for label, axes in zip(labels, grid.flat, strict=True):
                rows = trials[label].fit.scores["rows"]
                distances = np.array(rows["distances"])
                numbers = np.arange(1, len(distances) + 1)
                marked = np.isin(numbers, rows["known"] or rows["flagged"])
                axes.plot(numbers[~marked], distances[~marked], **_OTHERS)
                axes.plot(numbers[marked], distances[marked], color=colours[label], **_MARKED)
                axes.axhline(THRESHOLD, color="gray", linewidth=0.8)
                axes.set(title=text(label, 44, 1), ylabel="|residual| / scale")
            axes.set(xlabel="Row")
            kind = "known outliers" if rows["known"] else "flagged"
            legend_below(figure, {"other rows": _OTHERS, kind: _MARKED | {"color": "black"}})
            yield figure
