"""Performance profiles (Dolan and Moré 2002), and quality against time."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit_cli.reports.figures.drawing import (
    Sheet,
    Style,
    all_styles,
    in_lots,
    legend_below,
    log_scale,
    new_sheet,
)
from hpfit_cli.reports.measures import MEASURES, Measure
from hpfit_cli.reports.results import Results
from hpfit_cli.reports.statistics import geometric_mean

CAPTION = (
    "A profile gives the share of a method's datasets on which it is within a factor of the best "
    "method there. A failure is within no factor. Methods may have run on different subsets."
)
# A few nearly exact fits give factors of millions, which would squeeze the rest.
WIDEST_FACTOR = 5000
MOST_STEPS = 1000


def factors(results: Results, measure: Measure) -> dict[str, Floats]:
    """Each method's measure over the least, on each of its datasets. A failure is infinite."""
    values = [
        (
            method.planned.label,
            (group.label, trial.dataset.key),
            measure(trial) if fitted else np.inf,
        )
        for group, method, trial in results.trials()
        if (fitted := trial.fit.outcome == "fitted") or trial.fit.outcome != "unsupported"
    ]
    least: dict[tuple[str, str], float] = {}
    for _, dataset, value in values:
        if value is not None:
            least[dataset] = min(value, least.get(dataset, np.inf))
    found: dict[str, list[float]] = {}
    for label, dataset, value in values:
        if value is not None and 0 < least[dataset] < np.inf:
            found.setdefault(label, []).append(value / least[dataset])
    return {label: np.sort(method_factors) for label, method_factors in found.items()}


def figures(results: Results, measure: Measure) -> Iterator[Sheet]:
    """None unless the experiment compares methods."""
    qualities, times = factors(results, measure), factors(results, MEASURES["time"])
    if len(qualities) < 2:
        return
    styles = all_styles(results)
    ends = [
        min(max(_finite(c).max() for c in profile.values()), WIDEST_FACTOR)
        for profile in (qualities, times)
    ]
    for labels in in_lots(list(qualities)):
        figure, grid = new_sheet("Performance profiles", 2, 1, 1.45)
        for axes, curves, end, name in zip(
            grid.flat, (qualities, times), ends, (measure.name, "time"), strict=True
        ):
            for label in (label for label in labels if label in curves):
                _draw_curve(axes, curves[label], end, styles[label])
            axes.set(xlabel=f"{name} over the best", ylabel="share of datasets", ylim=(-0.03, 1.03))
            log_scale(axes.xaxis)
        legend_below(
            figure, {f"{k} ({len(qualities[k]):,})": styles[k] for k in labels}, "method (datasets)"
        )
        yield figure
    seconds: dict[str, list[float]] = {}
    for _, method, trial in results.trials():
        seconds.setdefault(method.planned.label, []).extend(filter(None, [trial.fit.seconds]))
    figure, [[axes]] = new_sheet("Quality against time: geometric means", 1, 1, 2.2)
    dots = {label: styles[label] | {"linestyle": "none", "markersize": 5} for label in qualities}
    for label, method_factors in qualities.items():
        if seconds[label] and np.isfinite(method_factors).any():
            point = (
                geometric_mean(np.array(seconds[label])),
                geometric_mean(method_factors[np.isfinite(method_factors)]),
            )
            axes.plot(*point, **dots[label])
    axes.set(xlabel="seconds", ylabel=f"{measure.name} over the best")
    log_scale(axes.xaxis)
    log_scale(axes.yaxis)
    legend_below(figure, dots)
    yield figure


def _finite(values: Floats) -> Floats:
    return np.append(values[np.isfinite(values)], 1.0)


def _draw_curve(axes: Any, ascending: Floats, end: float, style: Style) -> None:
    reached = ascending[ascending <= end]
    kept = np.unique(np.linspace(0, len(reached) - 1, min(len(reached), MOST_STEPS)).astype(int))
    shares = np.concatenate([[0], kept + 1, [len(reached)]]) / len(ascending)
    axes.step([1, *reached[kept], 1.05 * end], shares, where="post", markevery=[-1], **style)
