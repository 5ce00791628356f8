"""Bias and misclassification against the outliers' distance: Vakili and Schmitt, section 3."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, product
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.wording import counted
from hpfit_cli.reports.figures.curves import draw_curve
from hpfit_cli.reports.figures.drawing import (
    Sheet,
    Style,
    all_styles,
    in_lots,
    legend_below,
    new_sheet,
)
from hpfit_cli.reports.results import GroupResults, Results, Trial
from hpfit_cli.reports.statistics import Estimate, Sample, mean, median
from hpfit_cli.reports.tables.common_cells import sample_of
from hpfit_cli.reports.tables.table import Column, Panel

_SCORES = {"bias": "bias", "misclassified": "misclassification"}
# The facts that tell one small multiple from another in its row.
_SETTINGS = {"epsilon": "ε", "dx": "dx"}
# Trials by setting, then by method.
_Cells = dict[str, dict[str, list[Trial]]]


def _upper_quartile(values: Floats) -> Floats:
    return np.percentile(values, 75, axis=-1)


def _cells(group: GroupResults) -> _Cells:
    cells: _Cells = {}
    for method in group.methods:
        for trial in method.successes:
            facts = trial.dataset.facts
            setting = ", ".join(
                f"{sign} = {facts[key]:g}" for key, sign in _SETTINGS.items() if key in facts
            )
            cells.setdefault(setting, {}).setdefault(method.label, []).append(trial)
    return cells


def panels(results: Results) -> list[Panel]:
    """The median, the mean and the 75th percentile, over all distances ν."""

    def score(trials: list[Trial], key: str) -> Sample:
        return sample_of(trials, lambda trial: trial.fit.scores[key])

    def statistics(trials: list[Trial]) -> dict[str, Estimate]:
        cells = {"datasets": Estimate(len(trials), len(trials))}
        for key, name in _SCORES.items():
            sample = score(trials, key)
            cells[f"median {name}"] = sample.estimate(median)
            cells[f"mean {name}"] = sample.estimate(mean)
            cells[f"75% {name}"] = sample.estimate(_upper_quartile)
        return cells

    columns = [
        Column("datasets", 0),
        *(Column(name, best="low") for name in list(statistics([]))[1:]),
    ]
    return [
        Panel(
            group.label,
            columns,
            {
                f"{setting}: {label}".removeprefix(": "): statistics(trials)
                for setting, methods in _cells(group).items()
                for label, trials in methods.items()
            },
            by_prefix=any(_cells(group)),
        )
        for group in results.groups
    ]


def figures(results: Results) -> Iterator[Sheet]:
    """A sheet for each data entry that makes a curve, and a row for each of its settings."""
    swept = [g for g in results.groups if len({each.facts["nu"] for each in g.datasets}) > 1]
    groups = [(group, cells) for group in swept or results.groups if (cells := _cells(group))]
    trials = [t for _, cells in groups for cell in cells.values() for t in chain(*cell.values())]
    distances = [trial.dataset.facts["nu"] for trial in trials]
    styles, highest = all_styles(results), 0.0
    sheets = []
    for group, cells in groups:
        for settings, methods in product(in_lots(list(cells), 4), in_lots(group.methods)):
            title = f"{group.label}, {_draws(group)}"
            figure, grid = new_sheet(
                title, len(settings), 2, 1.05 + 0.3 / len(settings), sharex=True
            )
            shown = {method.label: styles[method.planned.label] for method in methods}
            for setting, row in zip(settings, grid, strict=True):
                for (key, name), axes in zip(_SCORES.items(), row, strict=True):
                    _small_multiple(axes, cells[setting], key, shown)
                    axes.set(ylabel=name if key == "bias" else "misclassified")
                stopped = any(t.fit.status == "time_limit" for t in chain(*cells[setting].values()))
                row[0].set_title(setting + ", cut short by the time limit" * stopped, loc="left")
                highest = max(highest, row[0].dataLim.y1)
            for axes in grid[-1]:
                axes.set_xlabel("ν")
            legend_below(figure, shown, "Medians. Faint: 75th percentiles.")
            sheets.append((figure, grid))
    for figure, grid in sheets:
        margin = 0.05 * (max(distances) - min(distances)) or 0.5
        grid[0, 0].set_xlim(min(distances) - margin, max(distances) + margin)
        for row in grid:
            for axes, top in zip(row, (highest or 1.0, 1.0), strict=True):
                axes.set_ylim(-0.04 * top, 1.04 * top)
                axes.locator_params(axis="x", integer=True, nbins=5)
        yield figure


def _small_multiple(
    axes: Any, methods: dict[str, list[Trial]], key: str, styles: dict[str, Style]
) -> None:
    for label, style in styles.items():
        by_distance: dict[float, list[float]] = {}
        for trial in (t for t in methods.get(label, ()) if t.fit.scores[key] is not None):
            by_distance.setdefault(trial.dataset.facts["nu"], []).append(trial.fit.scores[key])
        distances = sorted(by_distance)
        faint = {"marker": "none", "alpha": 0.4, "linewidth": 0.7}
        for statistic, look in ((median, {"markersize": 2.5}), (_upper_quartile, faint)):
            values = [Estimate(float(statistic(np.array(by_distance[at])))) for at in distances]
            draw_curve(axes, distances, values, style | look)


def _draws(group: GroupResults) -> str:
    """So that a single draw is not taken for a median."""
    settings = Counter(dataset.facts.get("size_class") for dataset in group.datasets)
    return f"{counted(min(settings.values()), 'draw')} a point"
