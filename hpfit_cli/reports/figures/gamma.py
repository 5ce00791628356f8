"""Whether the least γ also gives a low LTS*: Brooks and Chinneck (2023), section IX."""

from pathlib import Path
from typing import NamedTuple

from hpfit.core.wording import literal
from hpfit_cli.experiments.records import DatasetRecord
from hpfit_cli.reports.figures.drawing import new_figure
from hpfit_cli.reports.results import GroupResults, Results, Trial
from hpfit_cli.reports.statistics import Estimate, Sample, geometric_mean, mean
from hpfit_cli.reports.tables.table import Column, Panel
from hpfit_cli.support.pictures import save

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
    return (dataset.rows - dataset.inliers) / dataset.rows


def panels(results: Results) -> list[Panel]:
    points = [point for group in results.groups for point in _points(group)]
    return [_panel(ALL_PANEL, points), _panel(PROVED_PANEL, [p for p in points if p.settled])]


def _panel(title: str, points: list[_Point]) -> Panel:
    parts = {
        "all": points,
        FEW_OUTLIERS: [p for p in points if _outlier_share(p.dataset) <= TURNING_POINT],
        MANY_OUTLIERS: [p for p in points if _outlier_share(p.dataset) > TURNING_POINT],
    }
    rows = {
        label: {
            "datasets": Estimate(len(part), len(part)),
            "geo(ratio)": Sample((p.dataset, p.ratio) for p in part).estimate(geometric_mean),
            "heuristic lower (%)": Sample((p.dataset, 100 * (p.ratio < 1)) for p in part).estimate(
                mean
            ),
        }
        for label, part in parts.items()
    }
    columns = [Column("datasets", 0), Column("geo(ratio)"), Column("heuristic lower (%)", 0)]
    return Panel(title, columns, rows)


def draw(results: Results, paths: list[Path]) -> None:
    figure, [[axes]] = new_figure(results.plan, 1, 1, (7.5, 4))
    for number, group in enumerate(results.groups):
        points = _points(group)
        for settled in (True, False) if points else ():
            own = [point for point in points if point.settled == settled]
            axes.plot(
                [_outlier_share(point.dataset) for point in own],
                [point.ratio for point in own],
                "o" if settled else "x",
                color=f"C{number % 10}",
                markersize=4,
                alpha=0.7,
                label=literal(group.label) if settled else None,
            )
    axes.set_title("A cross marks a γ that is unproved, or 0", size=9)
    if axes.lines:
        figure.legend(frameon=False, loc="outside right center")
    axes.axhline(1, color="tab:red", linewidth=0.8)
    axes.axvline(TURNING_POINT, color="tab:red", linewidth=0.8)
    axes.set(xlabel="Outlier fraction", ylabel="Heuristic LTS* / LTS* of the least γ", yscale="log")
    save(figure, paths)
