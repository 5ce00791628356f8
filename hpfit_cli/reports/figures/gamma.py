"""Whether the least γ also gives a low LTS*: Brooks and Chinneck (2023), section IX."""

from pathlib import Path

from hpfit.core.wording import literal
from hpfit_cli.experiments.records import DatasetRecord
from hpfit_cli.reports.figures.drawing import new_figure
from hpfit_cli.reports.results import GroupResults, Results, Trial
from hpfit_cli.reports.statistics import Estimate, Sample, geometric_mean, mean
from hpfit_cli.reports.tables.table import Column, Panel
from hpfit_cli.support.pictures import save

TURNING_POINT = 0.35


def _ratios(group: GroupResults) -> list[tuple[DatasetRecord, float]]:
    """The heuristics' least LTS*, over the least among the mixed-integer fits of least γ."""
    heuristics: dict[str, list[Trial]] = {}
    searches: dict[str, list[Trial]] = {}
    for method in group.methods:
        for trial in method.successes:
            kind = searches if method.planned.proves else heuristics
            kind.setdefault(trial.dataset.key, []).append(trial)
    pairs = []
    for dataset in (d for d in group.datasets if d.key in heuristics and d.key in searches):
        trials = searches[dataset.key]
        least = min(trial.fit.scores["gamma"] for trial in trials)
        tied = [trial for trial in trials if trial.fit.scores["gamma"] <= least * (1 + 1e-6)]
        lowest = [
            min(trial.fit.scores["lts_star"] for trial in each)
            for each in (heuristics[dataset.key], tied)
        ]
        if (ratio := trials[0].ratio_of(*lowest)) is not None:
            pairs.append((dataset, ratio))
    return pairs


def _outlier_share(dataset: DatasetRecord) -> float:
    return (dataset.rows - dataset.inliers) / dataset.rows


def panels(results: Results) -> list[Panel]:
    pairs = [pair for group in results.groups for pair in _ratios(group)]
    parts = {
        "all": pairs,
        f"outFrac ≤ {TURNING_POINT}": [p for p in pairs if _outlier_share(p[0]) <= TURNING_POINT],
        f"outFrac > {TURNING_POINT}": [p for p in pairs if _outlier_share(p[0]) > TURNING_POINT],
    }
    rows = {
        label: {
            "datasets": Estimate(len(part), len(part)),
            "geo(ratio)": Sample(part).estimate(geometric_mean),
            "heuristic lower (%)": Sample((d, 100 * (ratio < 1)) for d, ratio in part).estimate(
                mean
            ),
        }
        for label, part in parts.items()
    }
    columns = [Column("datasets", 0), Column("geo(ratio)"), Column("heuristic lower (%)", 0)]
    return [Panel("LTS* of the best heuristic over that of the least γ", columns, rows)]


def draw(results: Results, paths: list[Path]) -> None:
    figure, [[axes]] = new_figure(results.plan, 1, 1, (7.5, 4))
    for group in results.groups:
        if pairs := _ratios(group):
            shares = [_outlier_share(dataset) for dataset, _ in pairs]
            ratios = [ratio for _, ratio in pairs]
            axes.plot(shares, ratios, "o", markersize=4, alpha=0.7, label=literal(group.label))
    if axes.lines:
        figure.legend(frameon=False, loc="outside right center")
    axes.axhline(1, color="tab:red", linewidth=0.8)
    axes.axvline(TURNING_POINT, color="tab:red", linewidth=0.8)
    axes.set(xlabel="Outlier fraction", ylabel="Heuristic LTS* / LTS* of the least γ", yscale="log")
    save(figure, paths)
