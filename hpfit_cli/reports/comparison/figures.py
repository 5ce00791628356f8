"""The comparison's sheets: curves, heat maps and critical-difference diagrams."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from hpfit.core.wording import counted
from hpfit_cli.reports.comparison.inference import critical_difference
from hpfit_cli.reports.comparison.outcomes import (
    Axis,
    Outcomes,
    Series,
    axes_of,
    mean_ranks,
    outcomes_of,
)
from hpfit_cli.reports.comparison.tables import MOST_POINTS, beyond_name
from hpfit_cli.reports.figures.curves import draw_curve, label_numbers, label_values
from hpfit_cli.reports.figures.drawing import (
    Sheet,
    Style,
    all_styles,
    in_lots,
    legend_below,
    log_scale,
    new_sheet,
    text,
)
from hpfit_cli.reports.measures import Measure, metrics_of
from hpfit_cli.reports.results import MethodResults, Results
from hpfit_cli.reports.statistics import Estimate

MOST_RANKED = 30
# A method's series at one value of a parameter, or of each of two; they are given by their places.
Lookup = Callable[..., Series]


class _View(NamedTuple):
    """What is plotted: a measure's mean, or the share of datasets beyond its limit."""

    measure: Measure
    beyond: bool

    @property
    def name(self) -> str:
        metric_name = self.measure.name
        return (
            f"{metric_name} {beyond_name(self.measure)}" if self.beyond else f"mean {metric_name}"
        )

    def __call__(self, series: Series) -> Estimate:
        return series.percent_beyond() if self.beyond else series.mean()


class _Grid(NamedTuple):
    """Parameters, with a lookup for each curve or map. Each takes the measure first."""

    title: str
    axes: Sequence[Axis]
    lookups: dict[str, Lookup]


def figures(results: Results) -> Iterator[Sheet]:
    """If there are too many, each entry's first ones are those that are kept."""
    styles, measures = all_styles(results), metrics_of(results)
    remaining = [_sheets(outcomes_of(group), measures, styles) for group in results.groups]
    while sheets := [sheet for each in remaining if (sheet := next(each, None))]:
        yield from sheets


def _sheets(
    outcomes: Outcomes, measures: list[Measure], styles: dict[str, Style]
) -> Iterator[Sheet]:
    measures = [each for each in measures if outcomes.has_values(each)]
    views = [_View(each, beyond) for each in measures for beyond in (True, False)]
    views = [view for view in views if view.measure.limit is not None or not view.beyond]
    if not views:
        return
    styles = {
        str(m.planned.entry): styles[m.planned.label] for m in outcomes.methods[::-1]
    } | styles
    curves = list(_grids(outcomes, 1))
    for grid in curves:
        for labels in in_lots(list(grid.lookups)):
            for some in in_lots(views, 3):
                yield _curves(grid, some, {label: styles[label] for label in labels})
    for measure in measures if len(outcomes.methods) > 1 else ():
        yield from _ranks(outcomes, measure, styles)
    for grid in _grids(outcomes, 2):
        yield from _heat_maps(grid, views[0])
    if not any(grid.title == outcomes.label for grid in curves):
        for some in in_lots(views, 3):
            yield _intervals(outcomes, some, styles)


def _grids(outcomes: Outcomes, size: int) -> Iterator[_Grid]:
    """For each choice of so many parameters of the data; then with an entry's options."""
    of_data = [axis for axis in outcomes.axes if axis.is_numeric or len(axis.values) <= MOST_POINTS]

    def lookup(rows: Sequence[MethodResults], axes: Sequence[Axis], of_rows: int = 0) -> Lookup:
        def series(measure: Measure, *places: int) -> Series:
            masks = [axis.codes == place for axis, place in zip(axes, places, strict=True)]
            chosen = [row for at, row in enumerate(rows) if all(m[at] for m in masks[:of_rows])]
            among = np.all(masks[of_rows:], axis=0) if masks[of_rows:] else None
            return outcomes.series(measure, chosen, among)

        return series

    for axes in combinations(of_data, size):
        yield _Grid(
            outcomes.label, axes, {m.planned.label: lookup([m], axes) for m in outcomes.methods}
        )
    for entry in dict.fromkeys(str(m.planned.entry) for m in outcomes.methods if m.planned.point):
        rows = [m for m in outcomes.methods if m.planned.entry == entry and m.planned.point]
        options = axes_of([row.planned.point for row in rows])
        for numbers in combinations(range(len(options) + len(of_data)), size):
            axes = tuple([*options, *of_data][number] for number in numbers)
            if of_rows := sum(number < len(options) for number in numbers):
                yield _Grid(
                    f"{outcomes.label}: {entry}", axes, {entry: lookup(rows, axes, of_rows)}
                )


def _curves(grid: _Grid, views: Sequence[_View], styles: dict[str, Style]) -> Sheet:
    [axis] = grid.axes
    figure, plots = new_sheet(grid.title, len(views), 1, 1.55 + 0.4 / len(views), sharex=True)
    places = range(len(axis.values))
    for view, axes in zip(views, plots.flat, strict=True):
        for number, (label, style) in enumerate(styles.items()):
            points = [view(grid.lookups[label](view.measure, place)) for place in places]
            if axis.is_numeric:
                draw_curve(axes, axis.values, points, style)
            else:
                shift = 0.6 * ((number + 0.5) / len(styles) - 0.5)
                draw_curve(
                    axes, [at + shift for at in places], points, style | {"linestyle": "none"}
                )
        _label_view(axes.yaxis, view, 24)
    (label_numbers if axis.is_numeric else label_values)(axes.xaxis, axis.name, axis.values)
    unjoined = {} if axis.is_numeric else {"linestyle": "none"}
    legend_below(
        figure, {k: style | unjoined | {"fillstyle": "none"} for k, style in styles.items()}
    )
    return figure


def _label_view(axis: Any, view: _View, width: int) -> None:
    axis.set_label_text(text(view.name, width, 2))
    low, high = axis.get_data_interval()
    if view.beyond:
        top = min(max(high, 1), 100)
        axis.axes.set(**{f"{axis.axis_name}lim": (-0.04 * top, 1.04 * top)})
    elif view.measure.ratio or high > 100 * low:
        log_scale(axis)


def _intervals(outcomes: Outcomes, views: Sequence[_View], styles: dict[str, Style]) -> Sheet:
    methods = outcomes.methods[:MOST_RANKED]
    figure, plots = new_sheet(outcomes.label, len(views), 1, 0.55 + 0.16 * len(methods))
    for view, axes in zip(views, plots.flat, strict=True):
        for place, method in enumerate(methods):
            estimate, style = (
                view(outcomes.series(view.measure, [method])),
                styles[method.planned.label],
            )
            if estimate.value is not None and np.isfinite(estimate.value):
                axes.plot(estimate.value, place, **style | {"linestyle": "none"})
                if estimate.interval and np.isfinite(estimate.interval).all():
                    axes.plot(estimate.interval, [place, place], color=style["color"])
        axes.set_yticks(range(len(methods)), [text(m.planned.label, 26, 1) for m in methods])
        axes.set_ylim(len(methods) - 0.5, -0.5)
        _label_view(axes.xaxis, view, 32)
    return figure


def _ranks(outcomes: Outcomes, measure: Measure, styles: dict[str, Style]) -> Iterator[Sheet]:
    """A critical-difference diagram, with a line a method so that it stays narrow."""
    ranks = mean_ranks([outcomes.series(measure, [method]) for method in outcomes.methods])
    if not (datasets := ranks[0].datasets):
        return
    critical = critical_difference(len(ranks), datasets)
    labels = (method.planned.label for method in outcomes.methods)
    ranked = sorted(zip((rank.value or 0.0 for rank in ranks), labels, strict=True))[:MOST_RANKED]
    values, bars = np.array([value for value, _ in ranked]), 0
    title = f"{outcomes.label}: ranks by {measure.name}"
    figure, [[axes]] = new_sheet(title, 1, 1, 1.05 + 0.17 * len(ranked))
    reached = -1
    for place, (value, label) in enumerate(ranked):
        axes.plot([1, value], [place, place], color="0.8", linewidth=0.5)
        axes.plot(value, place, markersize=5, **styles[label] | {"linestyle": "none"})
        last = int(np.searchsorted(values, value + critical, side="right")) - 1
        if last > max(place, reached):  # These cannot be told apart, and no earlier bar says so.
            edge = len(ranks) + (len(ranks) - 1) * (0.05 + 0.035 * bars)
            axes.plot([edge, edge], [place - 0.2, last + 0.2], color="black", linewidth=1.6)
            reached, bars = last, bars + 1
    axes.plot([1, min(1 + critical, len(ranks))], [-1, -1], color="black", marker="|")
    names = [f"CD = {critical:.2f}", *(text(label, 26, 1) for _, label in ranked)]
    axes.set_yticks(range(-1, len(ranked)), names)
    axes.set_xticks(range(1, len(ranks) + 1, -(-len(ranks) // 8)))
    axes.set(ylim=(len(ranked) - 0.5, -1.6), xlabel=f"mean rank on {counted(datasets, 'dataset')}")
    figure.supxlabel(
        "Upright bars join methods whose ranks are within the\ncritical difference (CD).", size=7
    )
    yield figure


def _heat_maps(grid: _Grid, view: _View) -> Iterator[Sheet]:
    """All on one scale, which runs from light to dark so that it reads in grey."""
    from matplotlib.colors import LogNorm, Normalize

    across, up = grid.axes
    if max(len(across.values), len(up.values)) > MOST_POINTS:
        return
    cells = [[(x, y) for x in range(len(across.values))] for y in range(len(up.values))]
    maps = {
        label: np.ma.masked_invalid(
            np.array(
                [[view(lookup(view.measure, *at)).value for at in row] for row in cells], float
            )
        )
        for label, lookup in grid.lookups.items()
    }
    known = np.concatenate([each.compressed() for each in maps.values()])
    if not len(known):
        return
    low, high = (0, max(known.max(), 1)) if view.beyond else (known.min(), known.max())
    scale = (LogNorm if low > 0 and high > 30 * low else Normalize)(low, high)
    colours = "YlGnBu" + "_r" * (view.measure.best == "high" and not view.beyond)
    for labels in in_lots(list(maps), 3):
        height = 0.45 + 0.45 / len(labels) + 0.16 * max(min(len(up.values), 12), 4)
        figure, plots = new_sheet(grid.title, len(labels), 1, height, sharex=True)
        for label, axes in zip(labels, plots.flat, strict=True):
            image = axes.imshow(maps[label], colours, scale, aspect="auto", origin="lower")
            axes.set_title(text(label, 36, 1))
            label_values(axes.yaxis, up.name, up.values)
        label_values(axes.xaxis, across.name, across.values)
        figure.colorbar(
            image, ax=plots, label=text(view.name, 16 + 14 * len(labels), 2), format="{x:g}"
        )
        yield figure
