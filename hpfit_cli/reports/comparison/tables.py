"""The comparison's panels and notes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from hpfit.core.wording import counted
from hpfit_cli.reports.comparison import inference
from hpfit_cli.reports.comparison.outcomes import Axis, Outcomes, Series, mean_ranks, outcomes_of
from hpfit_cli.reports.measures import Measure, metrics_of
from hpfit_cli.reports.results import Results
from hpfit_cli.reports.statistics import Estimate
from hpfit_cli.reports.tables.table import Column, Panel
from hpfit_cli.support.settings import shown_setting, shown_value

# A grid with more points gets a panel for each parameter that has no more values than this.
MOST_POINTS = 40
WORST_SHOWN = 3
KEY_LENGTH = 10
_COMMON = "mean where all fit"


def panels(results: Results) -> list[Panel]:
    found: list[Panel] = []
    for outcomes in map(outcomes_of, results.groups):
        measures = [each for each in metrics_of(results) if outcomes.has_values(each)]
        for measure in measures or metrics_of(results)[:1]:
            title = f"{outcomes.label}: {measure.name}"
            series = {m.planned.label: outcomes.series(measure, [m]) for m in outcomes.methods}
            found.append(_summary(title, series))
            if results.plan.baseline in series and len(series) > 1:
                found.append(_against(title, series, str(results.plan.baseline)))
            found += _by_parameters(title, outcomes, measure)
        found += [_worst(outcomes, measure) for measure in measures[:1]]
    return found


def beyond_name(measure: Measure) -> str:
    return f"{'over' if measure.best == 'low' else 'under'} {measure.limit:g} (%)"


def _summary(title: str, series: dict[str, Series]) -> Panel:
    first = next(iter(series.values()))
    measure, common = first.measure, np.all([each.known for each in series.values()], axis=0)
    value = Column("", "precise", measure.best)
    statistics: dict[Column, Callable[[Series], Estimate]] = {
        Column("datasets", 0): lambda each: Estimate(int(each.run.sum()), int(each.run.sum())),
        Column("failed (%)", 1): lambda each: replace(each.percent_failed(), interval=None),
        replace(value, name="mean"): Series.mean,
        replace(value, name=_COMMON): lambda each: each.mean(common),
        replace(value, name="median"): Series.median,
        replace(value, name="worst"): Series.worst,
    }
    if all(np.array_equal(each.known, common) for each in series.values()):
        del statistics[replace(value, name=_COMMON)]
    if measure.limit is not None:
        statistics[Column(beyond_name(measure), 1, "low")] = Series.percent_beyond
    rows = {
        label: {column.name: statistic(each) for column, statistic in statistics.items()}
        for label, each in series.items()
    }
    if len(series) == 1:
        return Panel(title, list(statistics), rows)
    for cells, rank in zip(rows.values(), mean_ranks(list(series.values())), strict=True):
        cells["mean rank"] = replace(rank, interval=None)
    return Panel(title, [*statistics, Column("mean rank", 2, "low")], rows)


def _against(title: str, series: dict[str, Series], baseline: str) -> Panel:
    measure = series[baseline].measure
    pairs = {label: s.against(series[baseline]) for label, s in series.items() if label != baseline}
    p_values = inference.holm([inference.signed_rank_p(pair.losses) for pair in pairs.values()])
    columns = [Column("ratio" if measure.ratio else "difference", "precise")]
    columns += [*(Column(name, 0) for name in ("wins", "ties", "losses")), Column("p (Holm)", "p")]
    rows = {}
    for (label, pair), p in zip(pairs.items(), p_values, strict=True):
        counts = (int((np.sign(pair.losses) == sign).sum()) for sign in (-1, 0, 1))
        rows[label] = [pair.effect, *(Estimate(value, len(pair.losses)) for value in (*counts, p))]
    return Panel.of(f"{title}, against {baseline}", columns, rows)


def _by_parameters(title: str, outcomes: Outcomes, measure: Measure) -> Iterator[Panel]:
    axes = outcomes.axes
    whole = axes and np.prod([float(len(axis.values)) for axis in axes]) <= MOST_POINTS
    for crossed in (
        [axes] if whole else [[axis] for axis in axes if len(axis.values) <= MOST_POINTS]
    ):
        grid = {
            label: {m.planned.label: outcomes.series(measure, [m], among) for m in outcomes.methods}
            for label, among in _points(crossed)
        }
        by = f"by {' and '.join(axis.name for axis in crossed)}"
        yield across(f"{title}, mean {by}", grid, Series.mean, Column("", "precise", measure.best))
        if measure.limit is not None:
            name = f"{title}, {beyond_name(measure)} {by}"
            yield across(name, grid, Series.percent_beyond, Column("", 1, "low"))


def _points(axes: Sequence[Axis]) -> Iterator[tuple[str, np.ndarray]]:
    codes = np.column_stack([axis.codes for axis in axes])
    for point in np.unique(codes, axis=0):
        setting = {axis.name: axis.values[code] for axis, code in zip(axes, point, strict=True)}
        yield shown_setting(setting), (codes == point).all(axis=1)


def across(
    title: str,
    grid: dict[str, dict[str, Series]],
    statistic: Callable[[Series], Estimate],
    column: Column,
) -> Panel:
    """A panel whose columns are the methods, each in the form of `column`."""
    rows = {row: {name: statistic(s) for name, s in cells.items()} for row, cells in grid.items()}
    columns = [replace(column, name=name) for name in next(iter(rows.values()))]
    return Panel(title, columns, rows, across=True)


def _worst(outcomes: Outcomes, measure: Measure) -> Panel:
    rows = {}
    for method in outcomes.methods:
        series = outcomes.series(measure, [method])
        order = np.argsort(-series.badness, kind="stable")[:WORST_SHOWN]
        for unit in order[~np.isnan(series.badness[order])]:
            trial = outcomes.worst_trial(measure, method, unit)
            setting = (
                f"{axis.name}={shown_value(trial.dataset.parameters.get(axis.name))}"
                for axis in outcomes.axes
            )
            ending = [trial.fit.outcome.replace("_", " ")] * (trial.fit.outcome != "fitted")
            key = [f"key {trial.fit.key[:KEY_LENGTH]}"] * bool(trial.fit.key)
            parts = [trial.dataset.name, *setting, *ending, *key]
            rows[f"{method.planned.label}: {', '.join(parts)}"] = {measure.name: series.at(unit)}
    title = f"{outcomes.label}: the worst datasets, for hpfit replay KEY"
    return Panel(title, [Column(measure.name, "precise")], rows)


def notes(results: Results) -> list[str]:
    ratios = [metric.name for metric in results.plan.metrics if metric.ratio]
    higher = [metric.name for metric in results.plan.metrics if metric.best == "high"]
    lines = [
        "A dataset's repeats and folds are averaged first. If one of them gave no hyperplane, the "
        "dataset has failed: it has no value, ranks last, loses, and is beyond any limit.",
        f"Means are geometric for {', '.join(ratios)}." * bool(ratios),
        f"Higher is better for {', '.join(higher)}." * bool(higher),
        "p is that of Wilcoxon's signed-rank test, with Holm's correction within its panel."
        * bool(results.plan.baseline),
    ]
    for metric in (each for each in metrics_of(results) if each.ratio):
        if negative := sum((metric(trial) or 0) < 0 for *_, trial in results.trials()):
            fits = counted(negative, "fit")
            lines.append(f"{metric.name} is no ratio: it is negative for {fits}, left out.")
    return [line for line in lines if line]
