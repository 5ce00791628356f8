"""The picture of a fit: the data with the line or the centre, and each method's outlier map."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.linalg import null_space

from hpfit.core.arrays import Floats
from hpfit.core.problem import OUTLIER_SCALES
from hpfit.diagnostics.distances import robust_distances
from hpfit.result import Fit
from hpfit_cli.analysis.outcome import Outcome
from hpfit_cli.reading.variables import Variables
from hpfit_cli.support.pictures import literal, save

MOST_POINTS = 10_000
MOST_LABELS = 8
PANELS_A_ROW = 3
_KEPT, _FLAGGED = "#4477aa", "#cc3311"
_LINES = ("#222222", "#228833", "#ee7733", "#aa3377", "#66ccee", "#999933")


def draw(path: Path, title: str, variables: Variables, outcomes: Sequence[Outcome]) -> None:
    plane = variables.X.shape[1] + (variables.y is not None) == 2
    count = plane + len(outcomes)
    rows = -(-count // PANELS_A_ROW)
    columns = -(-count // rows)
    figure = Figure(figsize=(max(4.8 * columns, 6.4), 4.0 * rows + 0.4), layout="constrained")
    figure.suptitle(literal(title), size=11, wrap=True)
    panels = [figure.add_subplot(rows, columns, number + 1) for number in range(count)]
    if plane:
        _draw_data(panels[0], variables, outcomes)
    shared = None if variables.y is None else robust_distances(variables.X)
    for axes, outcome in zip(panels[plane:], outcomes, strict=True):
        if isinstance(outcome.result, Fit):
            distances = shared or robust_distances(
                variables.X @ null_space(outcome.result.coef[None])
            )
            _draw_map(axes, variables, outcome, *distances)
        else:
            numbers = (variables.rows + 1).astype(np.float64)
            _scatter(axes, numbers, outcome.residuals, outcome)
            _label(axes, numbers, outcome.residuals, variables, outcome)
            axes.set(xlabel="data row", ylabel="distance from the centre", title=outcome.method)
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(
            fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=4, frameon=False
        )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # It shows as a box.
        save(figure, [path])


def _draw_data(axes: Any, variables: Variables, outcomes: Sequence[Outcome]) -> None:
    x, y = variables.X[:, 0], variables.X[:, 1] if variables.y is None else variables.y
    _scatter(axes, x, y, outcomes[0], f" by {outcomes[0].method}" * (len(outcomes) > 1))
    axes.autoscale_view()
    axes.set_autoscale_on(False)
    for number, outcome in enumerate(outcomes):
        style = {"color": _LINES[number % len(_LINES)], "label": outcome.method}
        result = outcome.result
        if not isinstance(result, Fit):
            axes.plot(*result.center, "P", markersize=11, markeredgecolor="white", **style)
            continue
        a, b = result.coef if variables.y is None else (result.coef[0], -1.0)
        across, up = np.array(axes.get_xlim()), np.array(axes.get_ylim())
        if abs(b * np.ptp(up)) > abs(a * np.ptp(across)):
            up = -(result.intercept + a * across) / b
        else:
            across = -(result.intercept + b * up) / a
        axes.plot(across, up, linewidth=1.5, linestyle="--" if number else "-", **style)
    names = [*variables.names, variables.response or ""]
    axes.set(xlabel=literal(names[0]), ylabel=literal(names[1]), title="The data")


def _draw_map(
    axes: Any, variables: Variables, outcome: Outcome, distances: Floats, cutoff: float
) -> None:
    errors = outcome.residuals / (outcome.scale or 1.0)
    _scatter(axes, distances, errors, outcome)
    guide = {"color": "0.6", "linewidth": 0.8, "linestyle": ":", "zorder": 0}
    if outcome.scale:
        axes.axhline(OUTLIER_SCALES, **guide)
        axes.axhline(-OUTLIER_SCALES, **guide)
        if np.abs(errors).max() > 50:  # Or gross outliers would flatten the rest.
            axes.set_yscale("symlog", linthresh=10)
    if np.isfinite(cutoff):
        axes.axvline(cutoff, **guide)
        if distances.max() > 20 * cutoff:
            axes.set_xscale("symlog", linthresh=10 ** np.ceil(np.log10(cutoff)))
    axes.autoscale_view()
    axes.set_xlim(left=0 if distances.any() else None)
    _label(axes, distances, errors, variables, outcome)
    within = "within the hyperplane" if variables.y is None else "of the predictors"
    error = "distance" if variables.y is None else "residual"
    axes.set(
        xlabel=f"robust distance {within}" + " (none is continuous)" * (not distances.any()),
        ylabel=f"{error} / scale" if outcome.scale else f"{error} (the scale is 0)",
        title=f"Outlier map of {outcome.method}",
    )


def _scatter(axes: Any, x: Floats, y: Floats, outcome: Outcome, whose: str = "") -> None:
    flagged = outcome.result.outliers
    for mask, colour, marker, name in (
        (~flagged, _KEPT, "o", "kept"),
        (flagged, _FLAGGED, "x", "outliers"),
    ):
        rows = np.flatnonzero(mask)
        label = f"{len(rows):,} {name}{whose}"
        if len(rows) > MOST_POINTS:
            ends = [
                rows[pick(values[rows])] for values in (x, y) for pick in (np.argmin, np.argmax)
            ]
            rows = np.append(np.random.default_rng(0).choice(rows, MOST_POINTS, False), ends)
            label += " (sampled)"
        many = len(flagged) > 2000
        axes.scatter(
            *(x[rows], y[rows], 4 if many else 20, colour),
            marker=marker,
            linewidths=(0.5 if many else 1.2) * (marker == "x"),
            alpha=0.5 if many else 0.85,
            rasterized=many,
            label=label,
        )


def _label(axes: Any, x: Floats, y: Floats, variables: Variables, outcome: Outcome) -> None:
    """Name the worst outliers, except where a name would cover another."""
    flagged = np.flatnonzero(outcome.result.outliers)
    axes.autoscale_view()
    to_panel = axes.transData + axes.transAxes.inverted()
    placed: list[Floats] = []
    for index in flagged[np.argsort(-np.abs(y[flagged]), kind="stable")][:100]:
        place = to_panel.transform((x[index], y[index]))
        if len(placed) < MOST_LABELS and all((abs(place - p) > (0.15, 0.04)).any() for p in placed):
            placed.append(place)
            row, left = variables.rows[index], place[0] > 0.8
            axes.annotate(
                literal(variables.ids[row][:20] if variables.ids else str(row + 1)),
                (x[index], y[index]),
                xytext=(-5 if left else 5, 2),
                textcoords="offset points",
                horizontalalignment="right" if left else "left",
                fontsize=7,
            )
