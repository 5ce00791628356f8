"""The comparison's sheets: curves, heat maps, intervals and critical-difference diagrams."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from hpfit.core.wording import counted
from hpfit_cli.reports.cells.cell import Cell
from hpfit_cli.reports.cells.outcomes import Outcomes
from hpfit_cli.reports.cells.significance import critical_difference, mean_ranks
from hpfit_cli.reports.cells.summaries import Breakdowns, Summary
from hpfit_cli.reports.figures import drawing
from hpfit_cli.reports.figures.drawing import Sheet, in_lots, new_sheet
from hpfit_cli.reports.study import Study, apart
from hpfit_cli.support.settings import shown_value

MOST_POINTS, MOST_RANKED, MOST_FACETS, LEAST_MAP = 40, 30, 3, 4
_MARKS = {
    "published": {"marker": ".", "markersize": 4, "linestyle": "none"},
    "some failed": {"marker": "x", "markersize": 8, "linestyle": "none"},
}
_TARGET = {"color": "0.5", "linewidth": 0.6, "zorder": 0}


def figures(study: Study, shares: Sequence[Cell]) -> Iterator[Sheet]:
    """`shares` are of breakdowns. If there are too many sheets, each entry's first are kept."""
    views: dict[tuple[str, Summary], list[Cell]] = {}
    for cell in (*shares, *study.cells):
        is_point = len(cell.setting) == len(study.axes(cell.data))
        if is_point and cell.estimate.value is not None and np.isfinite(cell.estimate.value):
            views.setdefault((cell.data, cell.summary), []).append(cell)
    plots = [_Plots(study, cells) for cells in views.values()]
    remaining = [_sheets([p for p in plots if p.data == data]) for data in study.groups]
    while sheets := [sheet for each in remaining if (sheet := next(each, None))]:
        yield from sheets


def _sheets(plots: list["_Plots"]) -> Iterator[Sheet]:
    for kind in (_Plots.by_parameters, _Plots.by_options, _Plots.ranks):
        yield from (sheet for each in plots for sheet in kind(each))
    yield from plots[0].heat_maps() if plots else ()


class _Plots:
    """Those of one figure on one entry's data."""

    def __init__(self, study: Study, cells: list[Cell]) -> None:
        self.data, self._summary, self._study = cells[0].data, cells[0].summary, study
        self._cells = study.cell_table(cells).assign(published=[c.beside for c in cells])
        self._cells = self._cells.replace([np.inf, -np.inf], np.nan).astype({"published": float})
        self._axes, self._styles = [*map(apart, study.axes(self.data))], drawing.styles_of(study)

    def _text(self, words: Any, width: int = 40, lines: int = 1) -> str:
        label = shown_value(words).removeprefix("data.").strip()
        return drawing.text(label, width, lines, self._study.plan.math)

    def by_parameters(self) -> Iterator[Sheet]:
        yield from self._curves(self._cells, self._axes, []) if self._axes else [self._intervals()]

    def by_options(self) -> Iterator[Sheet]:
        """The rows of a method's grid make one curve."""
        rows = [self._study.methods[label] for label in self._cells.method.unique()]
        for entry in dict.fromkeys(str(m.entry) for m in rows if m.point):
            own = {m.label: m.point for m in rows if m.point and m.entry == entry}
            points = pd.DataFrame(own, dtype=object).T
            points = points.map(lambda v: v if type(v) in (int, float) else shown_value(v))
            # A space keeps an option apart from a parameter of its name.
            points = points.infer_objects().loc[:, points.nunique() > 1].add_suffix(" ")
            self._styles.setdefault(entry, self._styles[points.index[0]])
            cells = self._cells.join(points, "method", "inner").assign(method=entry)
            yield from self._curves(cells, [*points], self._axes) if len(points.columns) else ()

    def _curves(self, cells: pd.DataFrame, along: list[str], others: list[str]) -> Iterator[Sheet]:
        """Along the parameter of most numbers. Each setting of the others gets axes of its own."""
        x = max(along, key=lambda name: (cells[name].dtype.kind in "if", cells[name].nunique()))
        rest = sorted((k for k in (*along, *others) if k != x), key=lambda k: -cells[k].nunique())
        titles = {k: f"{self._text(k, 14)} = " + cells[k].apply(self._text, width=14) for k in rest}
        cells = cells.assign(_across=titles[rest[0]] if rest else "", _down="")
        for name in rest[1:]:
            cells["_down"] += titles[name] + "\n"
        places = (in_lots(cells[name].unique(), MOST_FACETS) for name in ("_down", "_across"))
        values, is_numeric = _values(cells[x]), cells[x].dtype.kind in "if"
        cells["_x"] = cells[x] if is_numeric else cells[x].map(values.index)
        for labels, downs, acrosses in product(in_lots(cells.method.unique()), *places):
            height = (1.9 if len(acrosses) == 1 else 1.3) + 0.3 / len(downs)
            shape = len(downs), len(acrosses), height
            figure, plots = new_sheet(self.data, *shape, sharex=True, sharey="row")
            unjoined = {"fillstyle": "none"} | ({} if is_numeric else {"linestyle": "none"})
            looks = {label: self._styles[label] | unjoined for label in labels}
            for axes, (down, across) in zip(plots.flat, product(downs, acrosses), strict=True):
                axes.set_title(down + across, size=7)
                own = cells[(cells["_down"] == down) & (cells["_across"] == across)]
                self._draw(axes, own, looks)
            for axes, down in zip(plots[:, 0], downs, strict=True):
                self._label_figure(axes.yaxis, cells[cells["_down"] == down], 22)
            for axes in plots[-1]:
                self._label_parameter(axes.xaxis, x, values, len(acrosses), is_numeric)
            looks |= {name: _MARKS[name] | {"color": "0.3"} for name in _marks(cells)}
            drawing.legend_below(figure, looks, math=self._study.plan.math)
            yield figure

    def _draw(self, axes: Any, cells: pd.DataFrame, looks: dict[str, drawing.Style]) -> None:
        for number, (label, look) in enumerate(looks.items()):
            own = cells[cells.method == label].sort_values("_x")
            is_joined = look["linestyle"] != "none"
            at = own["_x"] + (0 if is_joined else 0.6 * ((number + 0.5) / len(looks) - 0.5))
            axes.plot(at, own.value, **look)
            if is_joined:
                axes.fill_between(at, own.low, own.high, color=look["color"], alpha=0.13, lw=0)
            else:
                axes.vlines(at, own.low, own.high, color=look["color"], linewidth=0.7)
            for name, marks in _marks(own).items():
                axes.plot(at, marks, color=look["color"], **_MARKS[name])
        if self._summary.target is not None:
            axes.axhline(self._summary.target, **_TARGET)

    def _label_figure(self, axis: Any, cells: pd.DataFrame, width: int) -> None:
        axis.set_label_text(self._text(self._summary.name, width, 2))
        low, high = cells[["value", "low"]].min(axis=None), cells[["value", "high"]].max(axis=None)
        if isinstance(self._summary, Breakdowns):
            axis.axes.set(**{f"{axis.axis_name}lim": np.array([-0.04, 1.04]) * max(high, 1)})
        elif self._summary.ratio or high > max(100 * low, 1):
            drawing.log_scale(axis, (low, high))

    def _label_parameter(
        self, axis: Any, name: str, values: Any, facets: int, numeric: bool
    ) -> None:
        axis.set_label_text(self._text(name, 40 // facets))
        if not numeric:
            shown = range(0, len(values), -(-len(values) * facets // 12))
            labels = [self._text(values[at], 18) for at in shown]
            slanted = axis.axis_name == "x" and max(map(len, labels)) * len(labels) * facets > 40
            axis.axes.set(**{f"{axis.axis_name}lim": (-0.5, len(values) - 0.5)})
            axis.set_ticks(shown, labels, **({"rotation": 40, "ha": "right"} if slanted else {}))
        elif values[0] > 0 and values[-1] > 20 * values[0]:
            drawing.log_scale(axis, (values[0], values[-1]))
        else:
            ticks = {"integer": not np.mod(values, 1).any(), "nbins": (8, 4, 3)[facets - 1]}
            axis.axes.locator_params("x", steps=[1, 2, 5], **ticks)
            axis.set_major_formatter("{x:g}")

    def _intervals(self) -> Sheet:
        cells = self._cells[:MOST_RANKED]
        figure, [[axes]] = new_sheet(self.data, 1, 1, 0.55 + 0.16 * len(cells))
        for place, cell in enumerate(cells.itertuples()):
            axes.plot(cell.value, place, **self._styles[cell.method] | {"linestyle": "none"})
            axes.plot([cell.low, cell.high], [place] * 2, color=self._styles[cell.method]["color"])
        if self._summary.target is not None:
            axes.axvline(self._summary.target, **_TARGET)
        failed = cells.failures.map(lambda count: f" ({count:,} failed)" * bool(count))
        axes.set_yticks(range(len(cells)), cells.method.apply(self._text, width=26) + failed)
        axes.set_ylim(len(cells) - 0.5, -0.5)
        self._label_figure(axes.xaxis, cells, 32)
        return figure

    def ranks(self) -> Iterator[Sheet]:
        """A critical-difference diagram, with a line a method so that it stays narrow."""
        metric, fits, count = self._summary, self._study.fits, len(self._study.methods)
        if metric.name not in self._study.table.metrics or metric.target is not None or count < 2:
            return
        ranks, datasets = mean_ranks(metric.standings(Outcomes(fits, fits["data"] == self.data)))
        if not datasets:
            return
        ranked = pd.Series(ranks, [*self._study.methods]).sort_values()[:MOST_RANKED]
        critical, bars, reached = critical_difference(count, datasets), 0, -1
        title = f"{self.data}: ranks by {metric.name}"
        figure, [[axes]] = new_sheet(title, 1, 1, 1.05 + 0.17 * len(ranked))
        for place, (label, value) in enumerate(ranked.items()):
            axes.plot([1, value], [place, place], color="0.8", linewidth=0.5)
            axes.plot(value, place, markersize=5, **self._styles[label] | {"linestyle": "none"})
            # These cannot be told apart, and no earlier bar says so.
            if (last := (ranked <= value + critical).sum() - 1) > max(place, reached):
                edge = count + (count - 1) * (0.05 + 0.035 * bars)
                axes.plot([edge, edge], [place - 0.2, last + 0.2], color="black", linewidth=1.6)
                reached, bars = last, bars + 1
        axes.plot([1, min(1 + critical, count)], [-1, -1], color="black", marker="|")
        names = [f"CD = {critical:.2f}", *(self._text(label, 26) for label in ranked.index)]
        axes.set_yticks(range(-1, len(ranked)), names)
        axes.set(xticks=range(1, count + 1, -(-count // 8)), ylim=(len(ranked) - 0.5, -1.6))
        axes.set_xlabel(f"mean rank on {counted(datasets, 'dataset')}")
        hint = "Upright bars join methods whose ranks are within the\ncritical difference (CD)."
        figure.supxlabel(hint, size=7)
        yield figure

    def heat_maps(self) -> Iterator[Sheet]:
        """All on one scale, which runs from light to dark so that it reads in grey."""
        cells, values = self._cells, [_values(self._cells[name]) for name in self._axes]
        if len(values) != 2 or not all(LEAST_MAP <= len(each) <= MOST_POINTS for each in values):
            return
        (across, up), low, high = self._axes, cells.value.min(), cells.value.max()
        scale = {"norm": "log" if 0 < 30 * low < high else "linear", "vmin": low, "vmax": high}
        colours = "YlGnBu" + "_r" * (self._summary.best == "high")
        for labels in in_lots(cells.method.unique(), 3):
            height = 0.45 + 0.45 / len(labels) + 0.16 * min(len(values[1]), 12)
            figure, plots = new_sheet(self.data, len(labels), 1, height, sharex=True)
            for label, axes in zip(labels, plots.flat, strict=True):
                own = cells[cells.method == label].pivot(index=up, columns=across, values="value")
                own = own.reindex(index=values[1], columns=values[0])
                image = axes.imshow(own, colours, aspect="auto", origin="lower", **scale)
                axes.set_title(self._text(label, 36))
                self._label_parameter(axes.yaxis, up, values[1], 1, numeric=False)
            self._label_parameter(axes.xaxis, across, values[0], 1, numeric=False)
            name = self._text(self._summary.name, 16 + 14 * len(labels), 2)
            figure.colorbar(image, ax=plots, label=name, format="{x:g}")
            yield figure


def _marks(cells: pd.DataFrame) -> dict[str, pd.Series]:
    marks = {"published": cells.published, "some failed": cells.value.where(cells.failures > 0)}
    return {name: own for name, own in marks.items() if own.count()}


def _values(column: pd.Series) -> list[Any]:
    return sorted(column.unique().tolist()) if column.dtype.kind in "if" else [*column.unique()]
