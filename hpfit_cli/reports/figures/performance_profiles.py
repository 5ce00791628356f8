"""Performance profiles (Dolan and Moré 2002), and quality against time."""

from pathlib import Path
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.wording import literal
from hpfit_cli.experiments.records import ReportKind
from hpfit_cli.reports.figures.drawing import new_figure
from hpfit_cli.reports.results import Results
from hpfit_cli.reports.statistics import geometric_mean
from hpfit_cli.reports.verdicts.evidence import MEASURES, Measure
from hpfit_cli.support.pictures import save

QUALITY: dict[ReportKind, tuple[str, Measure]] = {
    "accuracy": ("R", MEASURES["R"]),
    "robustness": ("inlier-error ratio", lambda trial: trial.inlier_ratio),
    "quantile": ("γ", MEASURES["γ"]),
    "relative-accuracy": ("γ", MEASURES["γ"]),
}
CAPTION = (
    "A profile gives the share of a method's datasets on which it is within a factor of the best "
    "method there. A failure is within no factor. Methods may have run on different subsets."
)
# A few nearly exact fits give factors of millions, which would squeeze the rest.
WIDEST_FACTOR = 5000
# On a narrower axis, rounding would look like a difference between methods.
NARROWEST_FACTOR = 1.001
_MARKERS = "osD^vP<X>*ph"


def factors(results: Results, measure: Measure) -> dict[str, Floats]:
    """Each method's measure over the least, on each of its datasets. A failure is infinite."""
    values = [
        (method.label, (group.label, trial.dataset.key), measure(trial) if fitted else np.inf)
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
    return {label: np.sort(own) for label, own in found.items()}


def draw(results: Results, path: Path) -> bool:
    """Whether the experiment compares methods, and so has a picture."""
    if results.plan.report not in QUALITY:
        return False
    name, measure = QUALITY[results.plan.report]
    qualities, times = factors(results, measure), factors(results, MEASURES["time"])
    if len(qualities) < 2:
        return False
    figure, grid = new_figure(results.plan, 1, 3, (3.9, 3.3))
    by_quality, by_time, against = grid[0]
    for number, (label, own) in enumerate(qualities.items()):
        style = {"color": f"C{number % 10}", "linestyle": "--" if number >= 10 else "-"}
        for axes, curves in ((by_quality, qualities), (by_time, times)):
            _draw_curve(axes, curves[label], max(_finite(c).max() for c in curves.values()), style)
        seconds = [
            trial.fit.seconds
            for _, method, trial in results.trials()
            if method.label == label and trial.fit.seconds
        ]
        point: Any = [], []  # A method that always failed still needs its line in the legend.
        if seconds and np.isfinite(own).any():
            point = geometric_mean(np.array(seconds)), geometric_mean(own[np.isfinite(own)])
        marker = _MARKERS[number % len(_MARKERS)]
        against.plot(*point, marker=marker, label=literal(f"{label} ({len(own):,})"), **style)
    for axes, what in ((by_quality, name), (by_time, "time")):
        axes.set(xlabel=f"{what} over the best", ylabel="share of datasets", ylim=(-0.02, 1.02))
    against.set(xlabel="seconds", ylabel=f"{name} over the best", title="Geometric means")
    against.title.set_size(9)
    for axis in (by_quality.xaxis, by_time.xaxis, against.xaxis, against.yaxis):
        _plain_log_scale(axis)
    figure.legend(
        loc="outside right center",
        fontsize=7,
        frameon=False,
        handlelength=4,
        title="method (datasets)",
        title_fontsize=8,
    )
    save(figure, [path])
    return True


def _finite(values: Floats) -> Floats:
    return np.append(values[np.isfinite(values)], 1.0)


def _draw_curve(axes: Any, ascending: Floats, end: float, style: dict[str, str]) -> None:
    end = min(end, WIDEST_FACTOR)
    reached = ascending[ascending <= end]
    shares = np.append(np.arange(len(reached) + 1), len(reached)) / len(ascending)
    axes.step([1, *reached, 1.05 * end], shares, where="post", linewidth=1.3, **style)


def _plain_log_scale(axis: Any) -> None:
    """Labels without mathematics, which is slow to lay out."""
    from matplotlib import ticker

    axis.axes.set(**{f"{axis.axis_name}scale": "log"})
    low, high = axis.get_data_interval()
    if 0 < low <= high < NARROWEST_FACTOR * low:
        axis.axes.set(**{f"{axis.axis_name}lim": (low / NARROWEST_FACTOR, high * NARROWEST_FACTOR)})
    if high < 4 * low:
        axis.set_major_locator(ticker.MaxNLocator(5))
    else:
        steps = (1, 2, 5) if high < 40 * low else (1, 3) if high < 300 * low else (1,)
        axis.set_major_locator(ticker.LogLocator(numticks=6, subs=steps))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_locator(ticker.NullLocator())
