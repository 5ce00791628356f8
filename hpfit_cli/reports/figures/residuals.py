"""Each row's standardised residual under each method: Vakili and Schmitt, section 4."""

from pathlib import Path

import numpy as np

from hpfit.core.wording import literal
from hpfit_cli.reports.figures.drawing import legend_below, new_figure
from hpfit_cli.reports.results import Results, Trial
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.reports.tables.table import Column, Panel
from hpfit_cli.support.pictures import save

THRESHOLD = 2.5
_COLUMNS = [
    Column("kept", 0),
    Column("flagged", 0),
    Column("known outliers kept", 0),
    Column("nearest flagged", "significant"),
]


def _cells(trial: Trial) -> dict[str, Estimate]:
    rows = trial.fit.scores["rows"]
    flagged, known = set(rows["flagged"]), set(rows["known"])
    nearest = min((rows["distances"][row - 1] for row in flagged), default=None)
    values = (
        trial.dataset.rows - len(flagged),
        len(flagged),
        len(known - flagged) if known else None,
        nearest,
    )
    return {column.name: Estimate(value) for column, value in zip(_COLUMNS, values, strict=True)}


def _by_dataset(results: Results) -> dict[str, dict[str, Trial]]:
    found: dict[str, dict[str, Trial]] = {}
    for group, method, trial in results.trials():
        if trial.fit.outcome == "fitted":
            title = group.label if len(group.datasets) == 1 else trial.dataset.name
            found.setdefault(title, {})[method.label] = trial
    return found


def panels(results: Results) -> list[Panel]:
    return [
        Panel(title, _COLUMNS, {label: _cells(trial) for label, trial in trials.items()})
        for title, trials in _by_dataset(results).items()
    ]


def draw(results: Results, paths: list[Path]) -> None:
    """Triangles are the known outliers or, where none are known, the flagged rows."""
    shown = list(_by_dataset(results).items())[:12]
    figure, grid = new_figure(
        results.plan, max(len(shown), 1), len(results.groups[0].methods), (3.2, 3)
    )
    for (title, trials), row in zip(shown, grid, strict=False):
        row[0].set_ylabel(literal(f"{title}: |residual| / scale"))
        for (label, trial), axes in zip(trials.items(), row, strict=False):
            rows = trial.fit.scores["rows"]
            distances = np.array(rows["distances"])
            numbers = np.arange(1, len(distances) + 1)
            marked = np.isin(numbers, rows["known"] or rows["flagged"])
            kind = "known outliers" if rows["known"] else "flagged"
            axes.plot(numbers[~marked], distances[~marked], "o", markersize=3, label="other rows")
            axes.plot(numbers[marked], distances[marked], "^", markersize=4, label=kind)
            axes.axhline(THRESHOLD, color="gray", linewidth=0.8)
            axes.set(title=literal(label), xlabel="Row")
    legend_below(figure)
    save(figure, paths)
