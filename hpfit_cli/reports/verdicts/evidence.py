"""The rules that turn an experiment's rows into a verdict on a claim."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from hpfit_cli.experiments.records import DatasetRecord
from hpfit_cli.reports.results import GroupResults, Results, Trial
from hpfit_cli.reports.statistics import Estimate, Sample, geometric_mean
from hpfit_cli.reports.tables.table import Column, Table

Verdict = Literal["reproduced", "differs", "undecided"]
# A mean of fewer random datasets decides nothing.
FEWEST_DATASETS = 10
# A published mean has a sampling error like ours, which widens a fair difference by √2.
OTHER_DRAWS = math.sqrt(2)

RULES = (
    "A claim is reproduced if all of its checks hold, and differs if any fails.",
    "A check on random data holds or fails only if its whole 95% interval lies on one side, and it "
    f"needs {FEWEST_DATASETS} datasets. A check on real data compares the figure itself.",
    "A ratio of two methods is a geometric mean over the datasets that both fitted.",
    "A figure matches if the published one lies within √2 times its interval, or within rounding.",
    "Claims that rest on the papers' time limits are undecided below the paper profile.",
    "Times compare hpfit's own implementations on one machine. Published times are context only.",
)


class Check(NamedTuple):
    """`holds` is None if the evidence cannot tell."""

    text: str
    holds: bool | None


class Built(NamedTuple):
    results: Results
    table: Table


Measure = Callable[[Trial], float | None]
MEASURES: dict[str, Measure] = {
    "R": lambda trial: trial.ratio,
    "γ": lambda trial: trial.fit.scores.get("gamma"),
    "time": lambda trial: trial.fit.seconds,
    "bias": lambda trial: trial.fit.scores.get("bias"),
    "tMAE": lambda trial: trial.fit.scores.get("tmae"),
}


def verdict_of(checks: Sequence[Check]) -> Verdict:
    if any(check.holds is False for check in checks):
        return "differs"
    return "reproduced" if checks and all(check.holds for check in checks) else "undecided"


@dataclass(frozen=True)
class Evidence:
    """The experiments of a store, by name."""

    built: Mapping[str, Built]

    def ratios(
        self,
        name: str,
        measure: str,
        method: str,
        others: Iterable[str],
        under: float = 1.0,
        groups: Sequence[str] | None = None,
        keep: Callable[[DatasetRecord], bool] = lambda _: True,
    ) -> list[Check]:
        """That the method's measure, over each other's on the same datasets, is under a limit."""
        checks = []
        for other in others:
            pairs = [
                pair
                for group in (self.built[name].results.groups if name in self.built else ())
                if groups is None or group.label in groups
                for pair in _paired(group, MEASURES[measure], method, other)
                if keep(pair[0])
            ]
            where = f"{name}, {', '.join(groups)}" if groups else name
            ratio = Sample(pairs).estimate(geometric_mean)
            checks.append(_compared(f"{where}: {measure} of {method} over {other}", ratio, under))
        return checks

    def under(self, cell: Sequence[str], limit: float, real: bool = False) -> Check:
        return _compared(_named(cell), self._cell(cell), limit, real)

    def over(self, cell: Sequence[str], limit: float, real: bool = False) -> Check:
        check = _compared(_named(cell), self._cell(cell), limit, real, "over")
        return check._replace(holds=None if check.holds is None else not check.holds)

    def lower(self, cell: Sequence[str], column: str, real: bool = False) -> Check:
        """That a figure is lower than the one in another column of its row."""
        own, other = self._cell(cell), self._cell([*cell[:3], column])
        text = f"{_named(cell)} is {_shown(own)}, and {column} is {_shown(other)}"
        ends, others = _ends(own, real), _ends(other, real)
        if ends is None or others is None or (ends[1] >= others[0] and ends[0] <= others[1]):
            return Check(text, None)
        return Check(text, ends[1] < others[0])

    def matches(self, cell: Sequence[str], real: bool = False, tolerance: float = 0.0) -> Check:
        own, panels = (
            self._cell(cell),
            self.built[cell[0]].table.panels if cell[0] in self.built else [],
        )
        published = next((p.published for p in panels if p.title == cell[1]), {})
        printed = published.get(cell[2], {}).get(cell[3])
        text = f"{_named(cell)} is {_shown(own)}" + f"; published {printed}" * (printed is not None)
        ends = _ends(own, real)
        if ends is None or printed is None or own.value is None:
            return Check(text, None)
        margin = tolerance + 0.5 * 10.0 ** int(printed.as_tuple().exponent)
        low, high = (own.value + OTHER_DRAWS * (end - own.value) for end in ends)
        return Check(text, low - margin <= float(printed) <= high + margin)

    def at_paper_limits(self, name: str, checks: Iterable[Check]) -> list[Check]:
        full = name in self.built and self.built[name].table.profile == "paper"
        short = "; but our time limit is far below the paper's"
        return [check if full else Check(check.text + short, None) for check in checks]

    def _cell(self, cell: Sequence[str]) -> Estimate:
        name, title, row, column = cell
        for panel in self.built[name].table.panels if name in self.built else ():
            if panel.title == title and column in panel.rows.get(row, {}):
                return panel.rows[row][column]
        return Estimate(None, 0)


def _paired(
    group: GroupResults, measure: Measure, first: str, second: str
) -> list[tuple[DatasetRecord, float]]:
    """One ratio a dataset. In a sweep it is the geometric mean over the coverages of both."""

    def figures(label: str) -> dict[tuple[str, object], float]:
        trials = (
            t for each in group.methods if each.planned.label == label for t in each.successes
        )
        swept = any(len(each.planned.fits) > each.planned.datasets for each in group.methods)
        return {
            (trial.dataset.key, trial.fit.options.get("coverage") if swept else None): value
            for trial in trials
            if (value := measure(trial))
        }

    own, theirs = figures(first), figures(second)
    logs: dict[str, list[float]] = {}
    for key in (key for key in own if key in theirs):
        logs.setdefault(key[0], []).append(math.log(own[key] / theirs[key]))
    return [
        (each, math.exp(np.mean(logs[each.key]))) for each in group.datasets if each.key in logs
    ]


def _ends(estimate: Estimate, real: bool) -> tuple[float, float] | None:
    if estimate.value is None or not (real or estimate.datasets >= FEWEST_DATASETS):
        return None
    return (estimate.value, estimate.value) if real or not estimate.interval else estimate.interval


def _compared(
    what: str, estimate: Estimate, limit: float, real: bool = False, side: str = "under"
) -> Check:
    ends = _ends(estimate, real)
    holds = None if ends is None or ends[0] < limit <= ends[1] else ends[1] < limit
    return Check(f"{what} is {_shown(estimate)}; claimed {side} {limit:g}", holds)


def _named(cell: Sequence[str]) -> str:
    return f"{cell[0]}, {cell[1]}, {cell[2]}: {cell[3]}"


def _shown(estimate: Estimate) -> str:
    if estimate.value is None:
        return "not in this store"
    if estimate.interval is None:
        return f"{estimate.value:.3g} (one dataset)"
    value, low, high = map(Column("", "significant").format, (estimate.value, *estimate.interval))
    return f"{value} ({low}–{high}, {estimate.datasets:,} datasets)"
