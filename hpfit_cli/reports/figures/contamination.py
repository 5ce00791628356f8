"""Bias and misclassification against the outliers' distance: Vakili and Schmitt, section 3."""

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.wording import counted, literal
from hpfit_cli.reports.figures.drawing import legend_below, new_figure
from hpfit_cli.reports.results import GroupResults, Results, Trial
from hpfit_cli.reports.statistics import Estimate, Sample, mean, median
from hpfit_cli.reports.tables.common_cells import sample_of
from hpfit_cli.reports.tables.table import Column, Panel
from hpfit_cli.support.pictures import save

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

    def figures(trials: list[Trial]) -> dict[str, Estimate]:
        cells = {"datasets": Estimate(len(trials), len(trials))}
        for key, name in _SCORES.items():
            sample = score(trials, key)
            cells[f"median {name}"] = sample.estimate(median)
            cells[f"mean {name}"] = sample.estimate(mean)
            cells[f"75% {name}"] = sample.estimate(_upper_quartile)
        return cells

    columns = [Column(name, 0 if name == "datasets" else 2) for name in figures([])]
    return [
        Panel(
            group.label,
            columns,
            {
                f"{setting}: {label}".removeprefix(": "): figures(trials)
                for setting, methods in _cells(group).items()
                for label, trials in methods.items()
            },
        )
        for group in results.groups
    ]


def draw(results: Results, paths: list[Path]) -> None:
    """A row for each data entry that makes a curve: bias on the left, then misclassification."""
    swept = [
        group
        for group in results.groups
        if len({dataset.facts.get("nu") for dataset in group.datasets}) > 1
    ]
    rows = [(group, _cells(group)) for group in swept or results.groups]
    widest = max((list(cells) for _, cells in rows), key=len)
    width = max(len(widest), 1)
    distances = [t.dataset.facts.get("nu", 0) for _, cells in rows for t in _trials(cells)]
    figure, grid = new_figure(results.plan, len(rows), 2 * width, (1.75 if width > 2 else 2.4, 1.7))
    order = [method.label for method in results.groups[0].methods]
    for side, (key, name) in enumerate(_SCORES.items()):
        half = grid[:, side * width : (side + 1) * width]
        for (group, cells), row in zip(rows, half, strict=True):
            heading = [group.label, _draws(group)] if side == 0 else []
            row[0].set_ylabel(literal("\n".join([*heading, name])), size=8)
            settings = widest if set(cells) <= set(widest) else cells
            for setting, axes in zip(settings, row, strict=False):
                _small_multiple(axes, setting, cells.get(setting, {}), key, order)
        top = 1.0 if key == "misclassified" else max(axes.dataLim.y1 for axes in half.flat)
        for axes in half.flat:
            if top > 0:
                axes.set_ylim(-0.04 * top, 1.04 * top)
            if len(set(distances)) > 1:
                margin = 0.05 * (max(distances) - min(distances))
                axes.set_xlim(min(distances) - margin, max(distances) + margin)
            axes.tick_params(labelsize=7)
            axes.locator_params(axis="x", integer=True)
    for axes in grid[-1]:
        axes.set_xlabel("ν")
    legend_below(figure, "Solid: median. Dotted: 75th percentile.")
    save(figure, paths)


def _trials(cells: _Cells) -> list[Trial]:
    return [trial for methods in cells.values() for own in methods.values() for trial in own]


def _small_multiple(
    axes: Any, setting: str, methods: dict[str, list[Trial]], key: str, order: list[str]
) -> None:
    stopped = any(t.fit.status == "time_limit" for own in methods.values() for t in own)
    axes.set_title(setting + "\n(cut short by the time limit)" * stopped, size=7)
    if not methods:
        axes.text(0.5, 0.5, "not run", size=7, ha="center", color="0.4", transform=axes.transAxes)
    for label, trials in methods.items():
        _curves(axes, trials, key, label, order.index(label))


def _draws(group: GroupResults) -> str:
    """So that a single draw is not taken for a median."""
    settings = Counter(dataset.facts.get("size_class") for dataset in group.datasets)
    return f"{counted(min(settings.values()), 'draw')} a point"


def _curves(axes: Any, trials: list[Trial], key: str, label: str, rank: int) -> None:
    by_distance: dict[float, list[float]] = {}
    for trial in (trial for trial in trials if trial.fit.scores[key] is not None):
        by_distance.setdefault(trial.dataset.facts.get("nu", 0), []).append(trial.fit.scores[key])
    distances = sorted(by_distance)
    width = max(2.4 - 0.7 * rank, 1.0)  # So that curves which coincide all show.
    for percent, style in (
        (50, {"label": literal(label), "marker": "."}),
        (75, {"linestyle": ":"}),
    ):
        values = [np.percentile(by_distance[distance], percent) for distance in distances]
        axes.plot(distances, values, color=f"C{rank}", linewidth=width, markersize=3, **style)
