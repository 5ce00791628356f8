"""Which method to use on which data, worked out from the rows."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hpfit.core.wording import listed
from hpfit_cli.experiments.config.truth_rules import is_told
from hpfit_cli.reports.cells.cell import FEW_FAILURES
from hpfit_cli.reports.cells.estimates import FEWEST_DATASETS
from hpfit_cli.reports.cells.outcomes import Outcomes
from hpfit_cli.reports.cells.summaries import Breakdowns, Summary
from hpfit_cli.reports.figures import drawing
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.numbers import number

MOST_LINES, MOST_PLOTS, MOST_POINTS = 10, 2, 10
# A method is about as good as the best within this share of its figure.
NEAR_FIGURE = 0.02
RULE = (
    f"Of the methods that fail or break down on at most {FEW_FAILURES:.0%} more datasets than the "
    "most reliable one, those count that fail least often. The choice is the fastest of them "
    f"whose figure is within {NEAR_FIGURE:.0%} of the best, on the datasets that they all fitted. "
    f"There must be {FEWEST_DATASETS}. No method counts that is told the truth."
)
HEADER = ["Data", "Use", "Figure", "Breaks on", "Seconds", "Rows × columns; outliers", "Config"]
_TASKS = {"regression": "Regression", "general": "General fit", "location": "Centre"}


class Advice(NamedTuple):
    """`standings` has each method's figure, time and breakdowns, with the choice first."""

    study: Study
    measure: Summary
    datasets: pd.DataFrame
    standings: pd.DataFrame

    @property
    def title(self) -> str:
        labels, tasks = [*self.datasets["data"].unique()], self.datasets.task.unique()
        data = listed(labels, len(labels) if sum(map(len, labels)) <= 40 else 1)
        return f"{listed([_TASKS[task] for task in tasks])}: {data}"

    def cells(self) -> list[str]:
        choice, own = self.standings.iloc[0], self.datasets
        sizes = f"{_span(own.m)} × {_span(own.n)}"
        if len(shares := (100 - 100 * own.m_in / own.m).dropna()):
            sizes += f"; {_span(shares)}%"
        figures = [f"{self.measure.name} {number(choice.figure)}"]
        figures += [f"{choice.broken:.0%} of {own['_unit'].nunique():,}", number(choice.seconds)]
        return [self.title, choice.name, *figures, sizes, self.study.plan.name]


def _span(values: Any) -> str:
    return "–".join(f"{end:,}" for end in sorted({round(values.min()), round(values.max())}))


def advice_from(studies: Sequence[Study]) -> list[Advice]:
    """A line for each data entry, or for each experiment if that would be too many.

    A paper's measure that has no limit speaks only if there are no others.
    """
    judged = [(study, measure) for study in studies if (measure := _measure(study))]
    judged = [(s, measure) for s, measure in judged if measure.limit or s.figures] or judged
    by = ["data"] * (sum(len(study.groups) for study, _ in judged) <= MOST_LINES)
    found = (_advice(s, measure, rows) for s, measure in judged for *_, rows in s.split(by))
    return [each for each in found if each][:MOST_LINES]


def _measure(study: Study) -> Summary | None:
    """R favours a method that trims, since it counts whichever rows lie nearest.

    A figure with a target can be right on average over a grid, and wrong at every point.
    """
    if quality := study.kind.quality:
        return study.measure("inlier-error" if quality == "R" else quality)
    figures = [each for each in study.figures if each.has_best]
    return min(figures, key=lambda each: (each.is_cost, each.target is not None), default=None)


def _advice(study: Study, measure: Summary, rows: np.ndarray) -> Advice | None:
    outcomes, is_general = Outcomes(study.fits, rows), "general" in {*study.fits.task.iloc[rows]}
    blind = (not is_told(each.uses_truth, is_general) for each in study.methods.values())
    found = {at: measure.estimate(outcomes, at) for at, counts in enumerate(blind) if counts}
    places = [at for at, each in found.items() if each.value is not None]
    offered, lost = outcomes.run[places].all(axis=0), measure.lost(outcomes)
    if len(places) < 2 or not offered.any():
        return None
    broken = lost | (measure.limit is not None and Breakdowns.of_(measure).values(outcomes) == 1)
    columns = {"lost": lost[:, offered].sum(axis=1), "broken": broken[:, offered].mean(axis=1)}
    standings = pd.DataFrame(columns).loc[places]
    sound = standings[standings.broken <= standings.broken.min() + FEW_FAILURES]
    sound = sound[sound.lost == sound.lost.min()]
    fitted = offered & np.all([measure.known(outcomes, at) for at in sound.index], axis=0)
    if fitted.sum() < FEWEST_DATASETS:
        return None
    for name, summary in {"figure": measure, "seconds": Summary("", "seconds", ratio=True)}.items():
        own = [summary.estimate(outcomes, m, fitted & summary.known(outcomes, m)) for m in places]
        standings[name] = np.array([each.value for each in own], float)
    badness = measure.badness((sound := standings.loc[sound.index]).figure)
    near = sound[~(badness > (badness + NEAR_FIGURE * sound.figure.abs()).min())]
    standings = standings.loc[[*dict.fromkeys([near.seconds.idxmin(), *places])]]
    datasets = study.datasets[study.datasets["_unit"].isin(outcomes.units[offered])]
    return Advice(study, measure, datasets, standings.rename(outcomes.methods.__getitem__))


def figures(lines: Sequence[Advice]) -> Iterator[drawing.Sheet]:
    """Quality against time, for the lines with the most fits; of different tasks if possible."""
    by_size = sorted(lines, key=lambda each: -len(each.datasets) * len(each.standings))
    tasks = [each.title.partition(":")[0] for each in by_size]
    for at in sorted(range(len(tasks)), key=lambda at: tasks[at] in tasks[:at])[:MOST_PLOTS]:
        study, measure, _, standings = by_size[at]
        better = f"{measure.best}er" if measure.target is None else f"nearer {measure.target:g}"
        name = f"{drawing.text(measure.name, 24, 1, study.plan.math)}\n({better} is better)"
        points = standings[:MOST_POINTS]
        yield drawing.against_time(study, by_size[at].title, points, name, measure.ratio, True)
