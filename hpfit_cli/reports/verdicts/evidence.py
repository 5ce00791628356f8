"""Turning the rows of a store's experiments into checks."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from math import prod
from statistics import fmean
from typing import NamedTuple

import numpy as np

from hpfit_cli.experiments.store.records import DatasetRecord
from hpfit_cli.reports.measures import MEASURES, Measure
from hpfit_cli.reports.results import GroupResults, Results, Trial
from hpfit_cli.reports.statistics import Estimate, Sample, Statistic, geometric_mean, mean
from hpfit_cli.reports.tables.table import Table
from hpfit_cli.reports.verdicts.cells import allowance, rounds_to
from hpfit_cli.reports.verdicts.checks import (
    ABSENT,
    Check,
    Side,
    Verdict,
    compared,
    shown,
    verdict_of,
)

# The papers average these, where they take geometric means of the rest.
_AVERAGED = ("time", "squared error")
# By a data entry's label and a dataset's key: that dataset, and a value.
ByDataset = dict[tuple[str, str], tuple[DatasetRecord, float]]


class Built(NamedTuple):
    results: Results
    table: Table


class Where(NamedTuple):
    """An experiment; or one of its data entries; or the datasets there with these facts."""

    name: str
    group: str | None = None
    facts: Mapping[str, Sequence[float]] | None = None

    def __str__(self) -> str:
        signs = {"epsilon": "ε", "nu": "ν", "origin": "location"}
        facts = (
            f"{signs.get(fact, fact)} = {' or '.join(f'{value:g}' for value in values)}"
            for fact, values in (self.facts or {}).items()
        )
        return ", ".join(filter(None, [self.name, self.group, *facts]))

    def holds(self, dataset: DatasetRecord) -> bool:
        return all(
            dataset.facts.get(fact) in allowed for fact, allowed in (self.facts or {}).items()
        )


@dataclass(frozen=True)
class Evidence:
    """The experiments of a store, by name."""

    built: Mapping[str, Built]

    def groups(self, where: Where) -> list[GroupResults]:
        groups = self.built[where.name].results.groups if where.name in self.built else []
        return [group for group in groups if where.group in (None, group.label)]

    def trials(self, where: Where, method: str) -> list[Trial]:
        return [
            t
            for group in self.groups(where)
            for t in group.fitted_by(method)
            if where.holds(t.dataset)
        ]

    def values(self, where: Where, measure: Measure, *methods: str) -> ByDataset:
        """Each dataset's mean over these methods, whose fits to it are not independent."""
        found: dict[tuple[str, str], tuple[DatasetRecord, list[float]]] = {}
        for group, method in product(self.groups(where), methods):
            for trial in group.fitted_by(method):
                if where.holds(dataset := trial.dataset) and (value := measure(trial)) is not None:
                    found.setdefault((group.label, dataset.key), (dataset, []))[1].append(value)
        return {
            key: (dataset, prod(own) ** (1 / len(own)) if measure.ratio else fmean(own))
            for key, (dataset, own) in found.items()
        }

    def gamma_ratios(self, where: Where, method: str) -> list[tuple[DatasetRecord, float]]:
        """R^best on each dataset, against the best of its own data entry."""
        return [
            pair
            for group in self.groups(where)
            for pair in self.values(
                where._replace(group=group.label), Measure("", group.gamma_ratio), method
            ).values()
        ]

    def level(
        self,
        where: Where,
        measure: str,
        statistic: Statistic,
        method: str,
        side: Side,
        limit: float,
    ) -> Check:
        pairs = self.values(where, MEASURES[measure], method).values()
        what = f"{where}: the {statistic.__name__} {measure} of {method}"
        estimate = Sample(pairs).estimate(statistic)
        return compared(what, estimate, side, limit, _are_real(dataset for dataset, _ in pairs))

    def ratio(
        self,
        where: Where,
        measure: str,
        method: str,
        other: str,
        side: Side = "under",
        limit: float = 1.0,
        itself: bool = False,
    ) -> Check:
        """One method's measure over another's, on the datasets that both fitted."""
        above, below = (self.values(where, MEASURES[measure], each) for each in (method, other))
        estimate = paired_ratio(above, below, of_means=measure in _AVERAGED)
        itself = itself or _are_real(dataset for dataset, _ in above.values())
        return compared(
            f"{where}: {measure} of {method} over {other}", estimate, side, limit, itself
        )

    def lowest(self, where: Where, measure: str, method: str, others: Iterable[str]) -> list[Check]:
        return [self.ratio(where, measure, method, other) for other in others]

    def cell(self, name: str, panel: str, row: str, column: str) -> Estimate:
        for candidate in self.built[name].table.panels if name in self.built else ():
            if candidate.title == panel and column in candidate.rows.get(row, {}):
                return candidate.rows[row][column]
        return Estimate(None, 0)

    def figure(self, cell: Sequence[str], side: Side, limit: float, itself: bool = False) -> Check:
        return compared(_named(cell), self.cell(*cell), side, limit, itself)

    def matches(self, cell: Sequence[str], itself: bool = False, tolerance: float = 0.0) -> Check:
        """That a cell has the figure that is published beside it."""
        name, title, row, column = cell
        panels = self.built[name].table.panels if name in self.built else []
        printed = (
            next((p.published for p in panels if p.title == title), {}).get(row, {}).get(column)
        )
        return self.near(name, _named(cell), self.cell(*cell), printed, itself, tolerance)

    def near(
        self,
        name: str,
        what: str,
        estimate: Estimate,
        printed: Decimal | None,
        itself: bool = False,
        tolerance: float = 0.0,
    ) -> Check:
        """That an estimate from this experiment is the printed figure, to within its error."""
        if estimate.value is None or printed is None:
            return Check(f"{what} is {ABSENT}", None)
        text = f"{what} is {shown(estimate, itself)}; published {printed}"
        if not itself and estimate.interval is None:
            return Check(text, None)
        gap = abs(estimate.value - float(printed))
        allowed = tolerance + allowance(
            estimate, printed, None if itself else self.built[name].results
        )
        holds = gap <= allowed or rounds_to(estimate.value, printed)
        return Check(text, holds, (allowed - gap) / (allowed + gap))

    def if_whole(self, where: Where, methods: Iterable[str], check: Check) -> Check:
        """For a figure of the authors' very datasets, which a part or other draws need not have."""
        planned = self.built[where.name].results.plan.groups if where.name in self.built else []
        theirs = {group.label for group in planned if group.authors_draws}
        whole = all(
            (group.label in theirs or _are_real(group.datasets))
            and all(len(group.fitted_by(method)) == group.available for method in methods)
            for group in self.groups(where)
        )
        return check if whole else check.left_open("this run lacks some of the authors' datasets")

    def at_paper_limits(
        self, name: str, checks: Iterable[Check], settled: bool | None = None
    ) -> list[Check]:
        """`settled` is an outcome that more time could not change."""
        full = name in self.built and self.built[name].table.profile == "paper"
        return [
            check
            if full or (settled is not None and check.holds is settled)
            else check.left_open("our time limit is far below the paper's")
            for check in checks
        ]


class Claim(NamedTuple):
    """What a paper says, in our words.

    Attributes:
        key: Names it in the tests.
        section: Where the paper says it.
        ours: What we had to settle to make it a test, such as a threshold.
        languages: For a race between programs, what the paper's were written in. Its checks
            are then only context.
    """

    key: str
    section: str
    text: str
    checks: Callable[[Evidence], list[Check]]
    ours: str = ""
    languages: str = ""

    def verdict(self, checks: Sequence[Check]) -> Verdict:
        return "not comparable" if self.languages else verdict_of(checks)


class Finding(NamedTuple):
    """What we noticed and a paper does not claim. It has no facts if the store lacks their rows."""

    topic: str
    facts: Callable[[Evidence], list[str]]


class Paper(NamedTuple):
    claims: Sequence[Claim]
    findings: Sequence[Finding] = ()


def paired_ratio(above: ByDataset, below: ByDataset, of_means: bool) -> Estimate:
    """The ratio of the means, or else the geometric mean of the ratios that have no zero."""
    keys = [k for k in above if k in below and (of_means or above[k][1] * below[k][1])]
    sample, rivals = Sample(above[key] for key in keys), np.array([below[key][1] for key in keys])
    average = mean if of_means else geometric_mean
    return sample.estimate_by_rows(
        lambda at: average(sample.values[at]) / np.maximum(average(rivals[at]), 1e-300)
    )


def _are_real(datasets: Iterable[DatasetRecord]) -> bool:
    return all("size_class" not in dataset.facts for dataset in datasets)


def _named(cell: Sequence[str]) -> str:
    return f"{cell[0]}, {cell[1]}, {cell[2]}: {cell[3]}"
