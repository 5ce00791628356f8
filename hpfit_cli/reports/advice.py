"""Which method to use on which data, worked out from the rows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from hpfit.core.wording import listed
from hpfit_cli.reports.comparison.outcomes import Series, outcomes_of
from hpfit_cli.reports.figures.drawing import (
    Sheet,
    Style,
    all_styles,
    legend_below,
    log_scale,
    new_sheet,
    text,
)
from hpfit_cli.reports.kinds import KINDS
from hpfit_cli.reports.measures import MEASURES, Measure
from hpfit_cli.reports.results import GroupResults, Results
from hpfit_cli.reports.tables.table import Column

MOST_LINES, MOST_PLOTS, MOST_POINTS = 10, 2, 10
# A method is about as good as the best within this share of its mean, and of its datasets.
NEAR_MEAN, NEAR_BREAKDOWNS = 0.02, 0.01
RULE = (
    f"The choice is the fastest method whose mean is within {NEAR_MEAN:.0%} of the best, among "
    f"those that fail or break down on at most {NEAR_BREAKDOWNS:.0%} more of the datasets than "
    "the most reliable one. Only datasets that all were run on count, and no method that is told "
    "the truth."
)
_TASKS = {"regression": "Regression", "general": "General fit", "location": "Centre"}
# R favours a method that trims, since it counts whichever rows lie nearest.
_UNBIASED = {MEASURES["R"]: MEASURES["inlier-error ratio"]}
_SECONDS = replace(MEASURES["time"], ratio=True)


class Standing(NamedTuple):
    """`broken` is the share of the datasets on which it fails, or is beyond the limit."""

    label: str
    mean: float
    broken: float
    seconds: float


@dataclass(frozen=True)
class Advice:
    experiment: str
    task: str
    data: str
    sizes: str
    measure: Measure
    datasets: int
    standings: list[Standing]
    styles: dict[str, Style]

    @property
    def choice(self) -> Standing:
        sign = 1 if self.measure.best == "low" else -1
        least = min(each.broken for each in self.standings)
        sound = [each for each in self.standings if each.broken <= least + NEAR_BREAKDOWNS]
        best = min(sign * each.mean for each in sound)
        near = [each for each in sound if sign * each.mean <= best + NEAR_MEAN * abs(best)]
        return min(near or sound, key=lambda each: each.seconds)

    def cells(self) -> list[str]:
        choice, number = self.choice, Column("", "significant").format
        return [
            f"{self.task}: {self.data}",
            choice.label,
            f"{self.measure.name} {number(choice.mean)}",
            f"{choice.broken:.0%} of {self.datasets:,}",
            number(choice.seconds),
            self.sizes,
            self.experiment,
        ]


HEADER = ["Data", "Use", "Mean", "Breaks on", "Seconds", "Rows × columns; outliers", "Config"]


def advice_from(experiments: Mapping[str, Results]) -> list[Advice]:
    """A line for each data entry, or for each experiment if that would be too many.

    Measures that have no limit speak only if there are no others.
    """
    judged = {
        name: (results, _UNBIASED.get(measures[0], measures[0]))
        for name, results in experiments.items()
        if (measures := KINDS[results.plan.report].measures(results))
    }
    general = {k: (r, m) for k, (r, m) in judged.items() if m.limit is not None or r.plan.metrics}
    judged = general or judged
    apart = sum(len(results.groups) for results, _ in judged.values()) <= MOST_LINES
    found = [
        advice
        for name, (results, measure) in judged.items()
        for groups in ([[group] for group in results.groups] if apart else [results.groups])
        if (advice := _advice(name, results, groups, measure))
    ]
    return found[:MOST_LINES]


def _advice(
    name: str, results: Results, groups: Sequence[GroupResults], measure: Measure
) -> Advice | None:
    each_group = [outcomes_of(group) for group in groups]

    def pooled(of: Measure, place: int) -> Series:
        parts = [outcomes.series(of, [outcomes.methods[place]]) for outcomes in each_group]
        arrays = ([getattr(part, key) for part in parts] for key in ("values", "failed", "run"))
        return Series(of, *map(np.concatenate, arrays))

    methods = enumerate(method.planned for method in groups[0].methods)
    blind = {m.label: at for at, m in methods if not _is_told(m.uses_truth, groups)}
    series = {
        label: measured
        for label, at in blind.items()
        if (measured := pooled(measure, at)).known.any()
    }
    if len(series) < 2:
        return None
    common = np.all([each.known | each.failed for each in series.values()], axis=0)
    standings = []
    for label, measured in series.items():
        mean, seconds = (
            measured.mean(common).value,
            pooled(_SECONDS, blind[label]).mean(common).value,
        )
        if mean is not None and seconds is not None:
            standings.append(Standing(label, mean, float(measured.beyond[common].mean()), seconds))
    if not standings:
        return None
    datasets = [dataset for group in groups for dataset in group.datasets]
    tasks = {_TASKS[dataset.task]: None for dataset in datasets}
    sizes = f"{_span([d.rows for d in datasets])} × {_span([d.columns for d in datasets])}"
    if shares := [round(100 * d.outliers / d.rows) for d in datasets if d.inliers is not None]:
        sizes += f"; {_span(shares)}%"
    labels = [group.label for group in groups]
    data = listed(labels, len(labels) if sum(map(len, labels)) <= 40 else 1)
    return Advice(
        name,
        listed(list(tasks)),
        data,
        sizes,
        measure,
        int(common.sum()),
        standings,
        all_styles(results),
    )


def _is_told(uses_truth: Sequence[str], groups: Sequence[GroupResults]) -> bool:
    """A regression has no response to pick."""
    general = any(dataset.task == "general" for group in groups for dataset in group.datasets)
    return any(general or use.startswith("cover-") for use in uses_truth)


def _span(values: Sequence[int]) -> str:
    return "–".join(f"{value:,}" for value in sorted({min(values), max(values)}))


def figures(lines: Sequence[Advice]) -> Iterator[Sheet]:
    """Quality against time, for the lines with the most fits; of different tasks if possible."""
    by_size = sorted(lines, key=lambda each: -each.datasets * len(each.standings))
    firsts = list({each.task: each for each in by_size[::-1]}.values())[::-1]
    for advice in [*firsts, *(each for each in by_size if each not in firsts)][:MOST_PLOTS]:
        figure, [[axes]] = new_sheet(f"{advice.task}: {advice.data}", 1, 1, 1.85)
        standings = sorted(advice.standings, key=lambda each: each != advice.choice)[:MOST_POINTS]
        dots = {
            s.label: advice.styles[s.label] | {"linestyle": "none", "markersize": 5}
            for s in standings
        }
        for each in (each for each in standings if np.isfinite(each.mean)):
            axes.plot(each.seconds, each.mean, **dots[each.label])
        ring = {
            "marker": "o",
            "markersize": 10,
            "fillstyle": "none",
            "color": "0.3",
            "linestyle": "none",
        }
        axes.plot(advice.choice.seconds, advice.choice.mean, **ring)
        better = "lower" if advice.measure.best == "low" else "higher"
        axes.set(
            xlabel="seconds a fit",
            ylabel=f"{text(advice.measure.name, 24, 1)}\n({better} is better)",
        )
        axes.margins(0.12)
        log_scale(axes.xaxis)
        if advice.measure.ratio:
            log_scale(axes.yaxis)
        legend_below(figure, dots | {"the choice": ring | {"markersize": 7}})
        yield figure
