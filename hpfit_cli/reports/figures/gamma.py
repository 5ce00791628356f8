"""Whether the least γ also gives a low LTS*: Brooks and Chinneck (2023), section IX."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from hpfit_cli.experiments.store.records import DatasetRecord
from hpfit_cli.reports.figures.drawing import Sheet, in_lots, legend_below, log_scale, new_sheet
from hpfit_cli.reports.results import GroupResults, Results, Trial
from hpfit_cli.reports.statistics import Estimate, Sample, geometric_mean, mean
from hpfit_cli.reports.tables.table import Column, Panel

_MARKERS = "os^DvPX<"
TURNING_POINT = 0.35
FEW_OUTLIERS, MANY_OUTLIERS = f"outFrac ≤ {TURNING_POINT}", f"outFrac > {TURNING_POINT}"
ALL_PANEL = "LTS* of the best heuristic over that of the least γ"
PROVED_PANEL = "The same, where that γ is proved the least and is above 0"


class _Point(NamedTuple):
    """With γ = 0 any q rows give an optimum, so no fit is the one of least γ."""

    dataset: DatasetRecord
    ratio: float
    settled: bool


def _points(group: GroupResults) -> list[_Point]:
    """The heuristics' least LTS*, over the least among the searches' fits of least γ."""
    heuristics: dict[str, list[Trial]] = {}
    searches: dict[str, list[Trial]] = {}
    for method in group.methods:
        for trial in method.successes:
            kind = searches if method.planned.proves else heuristics
            kind.setdefault(trial.dataset.key, []).append(trial)
    points = []
    for dataset in (d for d in group.datasets if d.key in heuristics and d.key in searches):
        trials = searches[dataset.key]
        least = min(trial.fit.scores["gamma"] for trial in trials)
        tied = [trial for trial in trials if trial.fit.scores["gamma"] <= least * (1 + 1e-6)]
        lowest = [
            min(trial.fit.scores["lts_star"] for trial in each)
            for each in (heuristics[dataset.key], tied)
        ]
        if (ratio := trials[0].ratio_of(*lowest)) is not None:
            points.append(_Point(dataset, ratio, least > 0 and any(t.proved for t in tied)))
    return points


def _outlier_share(dataset: DatasetRecord) -> float:
    return dataset.outliers / dataset.rows


def panels(results: Results) -> list[Panel]:
    points = [point for group in results.groups for point in _points(group)]
    return [_panel(ALL_PANEL, points), _panel(PROVED_PANEL, [p for p in points if p.settled])]


def _panel(title: str, points: list[_Point]) -> Panel:
    parts = {
        "all": points,
        FEW_OUTLIERS: [p for p in points if _outlier_share(p.dataset) <= TURNING_POINT],
        MANY_OUTLIERS: [p for p in points if _outlier_share(p.dataset) > TURNING_POINT],
    }
    rows = {}
    for label, part in parts.items():
        ratio = Sample((p.dataset, p.ratio) for p in part).estimate(geometric_mean)
        lower = Sample((p.dataset, 100 * (p.ratio < 1)) for p in part).estimate(mean)
        rows[label] = Estimate(len(part), len(part)), ratio, lower
    columns = [Column("datasets", 0), Column("geo(ratio)"), Column("heuristic lower (%)", 0)]
    return Panel.of(title, columns, rows)


def figures(results: Results) -> Iterator[Sheet]:
    found = {group.label: points for group in results.groups if (points := _points(group))}
    for labels in in_lots(list(found), len(_MARKERS)):
        figure, [[axes]] = new_sheet("The heuristics against the least γ", 1, 1, 2.5)
        styles = {
            label: {"color": f"C{number}", "marker": _MARKERS[number], "linestyle": "none"}
            for number, label in enumerate(labels)
        }
        for label, settled in product(labels, (True, False)):
            alike = [point for point in found[label] if point.settled == settled]
            shares, ratios = [_outlier_share(p.dataset) for p in alike], [p.ratio for p in alike]
            axes.plot(
                shares, ratios, fillstyle="full" if settled else "none", alpha=0.7, **styles[label]
            )
        axes.axhline(1, color="0.4", linewidth=0.7)
        axes.axvline(TURNING_POINT, color="0.4", linewidth=0.7)
        axes.set(xlabel="Outlier fraction", ylabel="Heuristic LTS* / LTS* of the least γ")
        log_scale(axes.yaxis)
        legend_below(figure, styles, "Hollow: a γ that is unproved, or 0")
        yield figure
