"""Tables that compare fits with the bound bnd2."""

from collections.abc import Callable
from typing import Any

from hpfit_cli.experiments.store.records import DatasetRecord
from hpfit_cli.reports.comparison.outcomes import Series, outcomes_of
from hpfit_cli.reports.comparison.tables import across
from hpfit_cli.reports.measures import MEASURES
from hpfit_cli.reports.results import GroupResults, Results, Trial
from hpfit_cli.reports.statistics import (
    Estimate,
    geometric_deviation,
    geometric_mean,
    mean,
)
from hpfit_cli.reports.tables.common_cells import (
    COUNT_COLUMNS,
    TIME_COLUMNS,
    count_cells,
    sample_of,
    time_cells,
)
from hpfit_cli.reports.tables.contests import lowest_panel
from hpfit_cli.reports.tables.table import Column, Panel

RATIO_COLUMNS = [Column("geo(R)", best="low"), Column("gsd")]
_FLAGGED_COLUMNS = [Column("inliers flagged (%)", 1), Column("outliers flagged (%)", 1)]


def _ratio_cells(successes: list[Trial]) -> dict[str, Estimate]:
    ratios = sample_of(successes, lambda trial: trial.ratio)
    return {"geo(R)": ratios.estimate(geometric_mean), "gsd": ratios.estimate(geometric_deviation)}


def _is_tall(dataset: DatasetRecord) -> bool:
    return dataset.rows >= 2 * dataset.columns


def accuracy(results: Results) -> list[Panel]:
    panels = []
    for group in results.groups:
        panels.append(_accuracy_panel(group, group.label, lambda _: True))
        if len({_is_tall(dataset) for dataset in group.datasets}) == 2:
            panels.append(_accuracy_panel(group, f"{group.label}, m/n ≥ 2", _is_tall))
        for method in group.methods:
            if staged := _with_all_stages(method.successes):
                panels.append(_stages_panel(f"{group.label}, stages of {method.label}", staged))
        if results.plan.contests:
            panels.append(lowest_panel(group, results.plan.contests))
    return panels


def _accuracy_panel(
    group: GroupResults, title: str, keep: Callable[[DatasetRecord], bool]
) -> Panel:
    rows = {}
    for method in group.methods:
        trials = [trial for trial in method.trials if keep(trial.dataset)]
        successes = [trial for trial in method.successes if keep(trial.dataset)]
        rows[method.label] = (
            _ratio_cells(successes) | count_cells(trials, successes) | time_cells(successes)
        )
    return Panel(title, RATIO_COLUMNS + COUNT_COLUMNS + TIME_COLUMNS, rows)


def _with_all_stages(successes: list[Trial]) -> list[Trial]:
    return [trial for trial in successes if len(trial.fit.scores.get("stages") or ()) == 3]


def _stages_panel(title: str, trials: list[Trial]) -> Panel:
    """Each stage's geo(R), its geometric-mean gain on the stage before, and the rows it drops."""

    def cells(index: int) -> dict[str, Estimate]:
        def stage(trial: Trial, back: int = 0) -> dict[str, Any]:
            return trial.fit.scores["stages"][index - back]

        measures: dict[str, Callable[[Trial], float | None]] = {
            "geo(R)": lambda t: t.ratio_of(stage(t)["lts_star"], t.dataset.bnd2)
        }
        if index > 0:
            measures["LTS* ratio"] = lambda t: t.ratio_of(
                stage(t)["lts_star"], stage(t, 1)["lts_star"]
            )
            measures["ABM ratio"] = lambda t: _positive_ratio(stage(t)["abm"], stage(t, 1)["abm"])
        means = {
            name: sample_of(trials, measure).estimate(geometric_mean)
            for name, measure in measures.items()
        }
        if index == 0:
            return means
        everything = sample_of(
            trials,
            lambda t: 100 * (stage(t)["dropped_outliers"] == t.dataset.outliers),
        )
        return (
            means | _flagged_cells(trials, index) | {"all flagged (%)": everything.estimate(mean)}
        )

    columns = [Column("geo(R)"), Column("LTS* ratio", 3), Column("ABM ratio"), *_FLAGGED_COLUMNS]
    columns.append(Column("all flagged (%)", 1))
    names = ("initial", "predictor", "corrector")
    return Panel(title, columns, {name: cells(index) for index, name in enumerate(names)})


def _positive_ratio(count: int, reference: int) -> float | None:
    return count / reference if count and reference else None


def _flagged_cells(trials: list[Trial], stage: int) -> dict[str, Estimate]:
    def percent(trial: Trial, key: str, among: int | None) -> float | None:
        return 100 * trial.fit.scores["stages"][stage][key] / among if among else None

    inliers = sample_of(trials, lambda t: percent(t, "dropped_inliers", t.dataset.inliers))
    outliers = sample_of(trials, lambda t: percent(t, "dropped_outliers", t.dataset.outliers))
    return {
        column.name: sample.estimate(mean)
        for column, sample in zip(_FLAGGED_COLUMNS, (inliers, outliers), strict=True)
    }


def flagged(results: Results) -> list[Panel]:
    """What CB's outlier finder drops before the predictor fit."""
    rows = {}
    for group in results.groups:
        trials = _with_all_stages(group.methods[0].successes)
        count = Estimate(len(trials), len(trials))
        rows[group.label] = {"datasets": count} | _flagged_cells(trials, stage=1)
    return [Panel("outlier finder", [Column("datasets", 0), *_FLAGGED_COLUMNS], rows)]


def ratios(results: Results) -> list[Panel]:
    """R on each dataset."""
    panels = []
    for group in results.groups:
        names = group.short_names()
        columns = [Column(name, best="low") for name in names.values()]
        rows = {
            method.label: {name: Estimate(None, 0) for name in names.values()}
            | {names[trial.dataset.key]: Estimate(trial.ratio) for trial in method.successes}
            | _ratio_cells(method.successes)
            for method in group.methods
        }
        panels.append(Panel(group.label, [*columns, *RATIO_COLUMNS], rows))
    return panels


def robustness(results: Results) -> list[Panel]:
    """A comparison's means, with a row for each entry of the data."""
    groups = [outcomes_of(group) for group in results.groups]

    def panel(name: str, column: Column) -> Panel:
        grid = {
            each.label: {m.label: each.series(MEASURES[name], [m]) for m in each.methods}
            for each in groups
        }
        return across(column.name, grid, Series.mean, column)

    return [
        panel("inlier-error ratio", Column("inlier-error ratio", 2, "low")),
        panel("inliers flagged (%)", Column("inliers flagged (%)", 1, "low")),
        panel("time", Column("time (s)", "significant", "low")),
    ]
