"""Tables of estimated centres: Zioutas and others, section 6."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from hpfit_cli.reports.measures import MEASURES
from hpfit_cli.reports.results import GroupResults, Results, Trial
from hpfit_cli.reports.statistics import Estimate, mean
from hpfit_cli.reports.tables.common_cells import sample_of
from hpfit_cli.reports.tables.table import Column, Panel

_SIGNS = {"epsilon": "ε", "rho": "ρ"}


def squared_error(results: Results) -> list[Panel]:
    return [_panel(results, "mean squared error", MEASURES["squared error"])]


def bias(results: Results) -> list[Panel]:
    panel = _panel(results, "mean error", lambda trial: np.mean(trial.fit.scores["error"]))
    return [panel, *squared_error(results)]


def _panel(results: Results, title: str, measure: Callable[[Trial], float | None]) -> Panel:
    """A row for each setting, and a column for each method at each true location."""
    cells: dict[str, dict[str, list[Trial]]] = {}
    places: dict[str, tuple[float, int]] = {}
    for group in results.groups:
        varying = _varying(group)
        for order, method in enumerate(group.methods):
            for trial in (trial for trial in method.successes if trial.fit.scores["error"]):
                facts = trial.dataset.facts
                parts = [group.label] * (len(results.groups) > 1 or not varying)
                parts += [f"{_SIGNS.get(name, name)} = {facts[name]:g}" for name in varying]
                column = f"{method.label} at {facts.get('origin', 0):g}"
                places[column] = (facts.get("origin", 0), order)
                cells.setdefault(", ".join(parts), {}).setdefault(column, []).append(trial)
    rows = {
        label: {name: sample_of(trials, measure).estimate(mean) for name, trials in row.items()}
        for label, row in cells.items()
    }
    names = sorted(places, key=places.__getitem__)
    best: Literal["low"] | None = "low" if "squared" in title else None
    return Panel(
        title, [Column(name, 4, best, places[name][0]) for name in names], rows, across=True
    )


def _varying(group: GroupResults) -> list[str]:
    facts = group.datasets[0].facts if group.datasets else {}
    names = [name for name in facts if name not in ("size_class", "origin")]
    return [name for name in names if len({d.facts.get(name) for d in group.datasets}) > 1]


def centres(results: Results) -> list[Panel]:
    panels = []
    for group in results.groups:
        for dataset in group.datasets:
            means = {
                name.removeprefix("mean of "): value
                for name, value in dataset.facts.items()
                if name.startswith("mean of ")
            }
            names = list(means) or [f"x{index + 1}" for index in range(dataset.columns)]
            rows = {"mean": list(means.values())} if means else {}
            for method in group.methods:
                for trial in (t for t in method.successes if t.dataset.key == dataset.key):
                    rows[method.label] = trial.fit.scores["center"]
            cells = {label: map(Estimate, values) for label, values in rows.items()}
            title = group.label if len(group.datasets) == 1 else dataset.name
            panels.append(Panel.of(title, list(map(Column, names)), cells))
    return panels
