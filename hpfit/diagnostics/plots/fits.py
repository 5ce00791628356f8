"""The picture of a fit: the data with the line or the centre, and each method's outlier map."""

import io
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from scipy.linalg import null_space

from hpfit.core.arrays import Floats
from hpfit.core.problem import OUTLIER_SCALES
from hpfit.core.stated import StatedErrors
from hpfit.core.wording import literal
from hpfit.diagnostics.agreement import require_two_assays
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.located import Located
from hpfit.diagnostics.plots.cells import draw_cells, has_cells, ring_mended
from hpfit.diagnostics.plots.distances import robust_distances
from hpfit.diagnostics.plots.path import draw_path
from hpfit.diagnostics.summary.text import task_of, title_of
from hpfit.errors import InputError
from hpfit.inputs.encoding import encoded
from hpfit.inputs.sample import Sample

Outcome = Assessment | Located

# More would hide the points.
MOST_ERROR_BARS = 2000
MOST_PANELS = 36
CURVE_POINTS = 300
MOST_POINTS = 10_000
MOST_LABELS = 8
PANELS_A_ROW = 3
_KEPT, _FLAGGED = "#4477aa", "#cc3311"
_LINES = ("#222222", "#228833", "#ee7733", "#aa3377", "#66ccee", "#999933")


class Picture(Figure):
    """A figure that pyplot does not hold, so that it is freed like any object and shown once."""

    def show(self, warn: bool = True) -> None:
        from matplotlib import pyplot

        if self.canvas.manager is None:
            pyplot.figure(FigureClass=lambda *_, **__: self)  # type: ignore[arg-type]
        pyplot.show()

    def _repr_png_(self) -> bytes:
        self.savefig(image := io.BytesIO(), format="png")
        return image.getvalue()


def picture(outcomes: Sequence[Outcome], agreement: bool = False) -> Figure:
    """For results on one sample."""
    sample = outcomes[0].sample
    if agreement:
        require_two_assays(sample)
    plane = _is_flat(sample) + agreement
    with_cells = [each for each in outcomes if isinstance(each, Assessment) and has_cells(each)]
    paths = [each for each in outcomes if isinstance(each, Assessment) and each.offers.penalised]
    count = plane + 2 * len(paths) + len(outcomes) + len(with_cells)
    rows = -(-count // PANELS_A_ROW)
    columns = -(-count // rows)
    figure = Picture(figsize=(max(4.8 * columns, 6.4), 4.0 * rows + 0.4), layout="constrained")
    task = task_of(sample.response, isinstance(outcomes[0], Located))
    title = title_of(task, [outcome.method for outcome in outcomes], len(sample.used))
    figure.suptitle(literal(title), size=11, wrap=True)
    panels = [figure.add_subplot(rows, columns, number + 1) for number in range(count)]
    if plane:
        _draw_data(panels[0], outcomes)
    if agreement:
        _draw_agreement(panels[0], panels[1], outcomes)
    for fit in reversed(with_cells):
        draw_cells(panels.pop(), fit)
    for number, fit in enumerate(paths):
        draw_path(panels[plane + 2 * number], panels[plane + 2 * number + 1], fit)
    for axes, outcome in zip(panels[-len(outcomes) :], outcomes, strict=True):
        if isinstance(outcome, Located):
            numbers = (sample.used + 1).astype(np.float64)
            _scatter(axes, numbers, outcome.residuals, outcome)
            _label(axes, numbers, outcome.residuals, outcome)
            axes.set(xlabel="data row", ylabel="distance from the centre", title=outcome.method)
        else:
            _draw_outliers(axes, outcome)
    return _finished(figure)


def groups_picture(fits: Mapping[str, Assessment], title: str) -> Figure:
    """A panel for each group: its data with the line, or else its outlier map."""
    shown = dict(list(fits.items())[:MOST_PANELS])
    columns = math.ceil(math.sqrt(len(shown)))
    rows = -(-len(shown) // columns)
    figure = Picture(figsize=(max(4.2 * columns, 6.4), 3.6 * rows + 0.4), layout="constrained")
    title += f". The first {MOST_PANELS} are shown" * (len(fits) > MOST_PANELS)
    figure.suptitle(literal(title), size=11, wrap=True)
    for number, (name, fit) in enumerate(shown.items(), 1):
        axes = figure.add_subplot(rows, columns, number)
        if _is_flat(fit.sample):
            _draw_data(axes, [fit])
        else:
            _draw_outliers(axes, fit)
        axes.set_title(literal(name))
    return _finished(figure)


def _is_flat(sample: Sample) -> bool:
    return sample.points.shape[1] == 2 or sample.along is not None


def _draw_outliers(axes: Any, fit: Assessment) -> None:
    if fit.offers.penalised:
        _draw_held_out(axes, fit)
    else:
        _draw_map(axes, fit, *_distances(fit))


def _distances(fit: Assessment) -> tuple[Floats, float]:
    X = fit.sample.X
    if (gaps := fit.sample.gaps) is not None:  # A dummy that was filled in looks continuous.
        X = X[:, ~((X == 0) | (X == 1) | gaps).all(axis=0)]
    return robust_distances(X if fit.sample.regression else X @ null_space(fit.result.coef[None]))


def _finished(figure: Figure) -> Figure:
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        columns = 4 if len("".join(axes.get_legend_handles_labels()[1])) < 60 else 2
        axes.legend(
            fontsize=8,
            loc="upper center",
            bbox_to_anchor=(0.5, -0.15),
            ncols=columns,
            frameon=False,
        )
    return figure


def _draw_data(axes: Any, outcomes: Sequence[Outcome]) -> None:
    sample = outcomes[0].sample
    x, y = sample.points[:, 0] if sample.along is None else sample.along, sample.points[:, -1]
    _scatter(axes, x, y, outcomes[0], f" by {outcomes[0].method}" * (len(outcomes) > 1))
    ring_mended(axes, x, y, outcomes[0])
    if sample.errors is not None and len(x) <= MOST_ERROR_BARS:
        deviations = sample.errors.deviations
        # The errors of a term such as log(x) are not those of the column on this axis.
        sideways = deviations[:, 0] if np.array_equal(x, sample.points[:, 0]) else None
        faint: dict[str, Any] = {"color": "0.7", "lw": 0.6, "zorder": 0.5}
        if sideways is not None and deviations.shape[1] == 2 and sample.errors.correlations:
            rims = sample.points[:, np.newaxis] + _ellipses(sample.errors)
            axes.add_collection(LineCollection(list(rims), label="1σ errors", **faint))
        else:
            axes.errorbar(x, y, deviations[:, -1], sideways, "none", **faint)
    axes.autoscale_view()
    axes.set_autoscale_on(False)
    for number, outcome in enumerate(outcomes):
        style = {"color": _LINES[number % len(_LINES)], "label": outcome.method}
        if isinstance(outcome, Located):
            axes.plot(*outcome.result.coef, "P", markersize=11, markeredgecolor="white", **style)
            continue
        path = _line(axes, outcome) if sample.along is None else _curve(outcome, x)
        axes.plot(*path, linewidth=1.5, linestyle="--" if number else "-", **style)
    across = sample.names[0] if sample.along is None else sample.encoding.sources[0]
    up = sample.response or sample.names[1]
    axes.set(xlabel=literal(across), ylabel=literal(up), title="The data")


def _ellipses(errors: StatedErrors) -> Floats:
    """For each row, points about the origin that are one standard deviation from it."""
    turn, lag = np.linspace(0, 2 * np.pi, 49), np.arccos(errors.correlations[0][2])
    phases = np.column_stack([np.zeros(len(lag)), lag])[:, np.newaxis]
    return errors.deviations[:, np.newaxis] * np.cos(turn[:, np.newaxis] + phases)


def _draw_agreement(data: Any, axes: Any, outcomes: Sequence[Outcome]) -> None:
    """The line of identity on the data, and the difference plot of Bland and Altman (1986)."""
    first, sample = outcomes[0], outcomes[0].sample
    old, new = sample.points.T
    guide = {"color": "0.5", "linewidth": 1, "zorder": 0.5}
    data.axline((old[0], old[0]), slope=1, label="identity", **guide)
    means, differences = (old + new) / 2, new - old
    _scatter(axes, means, differences, first, f" by {first.method}" * (len(outcomes) > 1))
    axes.axhline(0, **guide)
    if len(kept := differences[~first.result.outliers]) > 1:
        for side, label in ((-1, "mean ± 1.96 SD of the kept"), (1, None)):
            limit = kept.mean() + side * 1.96 * kept.std(ddof=1)
            axes.axhline(limit, linestyle=":", label=label, **guide)
    ends = np.array([old.min(), old.max()])
    for number, outcome in enumerate(outcomes):
        fitted = outcome.result.intercept + outcome.result.coef[0] * ends
        style = {"color": _LINES[number % len(_LINES)], "linestyle": "--" if number else "-"}
        axes.plot((ends + fitted) / 2, fitted - ends, linewidth=1.5, **style)
    _label(axes, means, differences, first)
    names = str(sample.response), sample.names[0]
    axes.set(
        xlabel=literal(f"mean of {' and '.join(names)}"),
        ylabel=literal(" - ".join(names)),
        title="The differences",
    )


def _line(axes: Any, fitted: Assessment) -> tuple[Floats, Floats]:
    coef, intercept = fitted.result.coef, fitted.result.intercept
    a, b = (coef[0], -1.0) if fitted.sample.regression else coef
    across, up = np.array(axes.get_xlim()), np.array(axes.get_ylim())
    if abs(b * np.ptp(up)) > abs(a * np.ptp(across)):
        return across, -(intercept + a * across) / b
    return -(intercept + b * up) / a, up


def _curve(fitted: Assessment, x: Floats) -> tuple[Floats, Floats]:
    grid = np.linspace(x.min(), x.max(), CURVE_POINTS)
    with suppress(InputError):  # A formula need not be defined between the rows.
        terms = encoded(fitted.sample.encoding, grid)[0]
        return grid, fitted.result.intercept + terms @ fitted.result.coef
    order = np.argsort(x)
    return x[order], (fitted.sample.points[:, -1] - fitted.residuals)[order]


def _draw_map(axes: Any, outcome: Assessment, distances: Floats, cutoff: float) -> None:
    errors = outcome.weighted_residuals / (outcome.scale or 1.0)
    _scatter(axes, distances, errors, outcome)
    guide = {"color": "0.6", "linewidth": 0.8, "linestyle": ":", "zorder": 0}
    if outcome.scale:
        ends = [-OUTLIER_SCALES, OUTLIER_SCALES]
        if outcome.details.shape or outcome.details.curved:  # Their natural tails are longer.
            ends = [errors[outcome.kept].min(), errors[outcome.kept].max()]
        for end in ends:
            axes.axhline(end, **guide)
        if np.abs(errors).max() > 50:  # Or gross outliers would flatten the rest.
            axes.set_yscale("symlog", linthresh=10)
    if np.isfinite(cutoff):
        axes.axvline(cutoff, **guide)
        if distances.max() > 20 * cutoff:
            axes.set_xscale("symlog", linthresh=10 ** np.ceil(np.log10(cutoff)))
    axes.autoscale_view()
    axes.set_xlim(left=0 if distances.any() else None)
    _label(axes, distances, errors, outcome)
    within = "of the predictors" if outcome.sample.regression else "within the hyperplane"
    error = "residual" if outcome.sample.regression else "distance"
    error = error if outcome.weights is None else f"weighted {error}"
    axes.set(
        xlabel=f"robust distance {within}" + " (none is continuous)" * (not distances.any()),
        ylabel=f"{error} / scale" if outcome.scale else f"{error} (the scale is 0)",
        title=f"Outlier map of {outcome.method}",
    )


def _draw_held_out(axes: Any, fit: Assessment) -> None:
    """In place of the outlier map: wide data have no robust distances."""
    assert fit.details.held_out is not None
    values, errors = fit.sample.points[:, -1] - fit.residuals, fit.details.held_out
    _scatter(axes, values, errors, fit)
    axes.axhline(0, color="0.6", linewidth=0.8, linestyle=":", zorder=0)
    if fit.scale and np.abs(errors).max() > 50 * fit.scale:
        axes.set_yscale("symlog", linthresh=10 ** np.round(np.log10(3 * fit.scale)))
    _label(axes, values, errors, fit)
    error = f"{'weighted ' * (fit.weights is not None)}held-out residual"
    axes.set(xlabel="fitted value", ylabel=error, title=f"Outliers of {fit.method}")


def _scatter(axes: Any, x: Floats, y: Floats, outcome: Outcome, whose: str = "") -> None:
    flagged = outcome.result.outliers
    for mask, colour, marker, name in (
        (~flagged, _KEPT, "o", "kept"),
        (flagged, _FLAGGED, "x", "outlier" if flagged.sum() == 1 else "outliers"),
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


def _label(axes: Any, x: Floats, y: Floats, outcome: Outcome) -> None:
    """Name the worst outliers, except where a name would cover another."""
    flagged = np.flatnonzero(outcome.result.outliers)
    axes.autoscale_view()
    to_panel = axes.transData + axes.transAxes.inverted()
    placed: list[Floats] = []
    for index in flagged[np.argsort(-np.abs(y[flagged]), kind="stable")][:100]:
        place = to_panel.transform((x[index], y[index]))
        if len(placed) < MOST_LABELS and all((abs(place - p) > (0.15, 0.04)).any() for p in placed):
            placed.append(place)
            row, left = outcome.sample.used[index], place[0] > 0.8
            axes.annotate(
                literal(outcome.sample.given.label(row)[:20]),
                (x[index], y[index]),
                xytext=(-5 if left else 5, 2),
                textcoords="offset points",
                horizontalalignment="right" if left else "left",
                fontsize=7,
            )
