"""A summary says how one figure of a cell is made of the cell's fits, and what is best."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit_cli.experiments.config import functions
from hpfit_cli.experiments.config.comparing import PlannedSummary
from hpfit_cli.reports.cells import estimates
from hpfit_cli.reports.cells.estimates import MEAN, Estimate, Statistic, bootstrapped
from hpfit_cli.reports.cells.outcomes import TIE, Outcomes, gaps
from hpfit_cli.reports.tables.numbers import Digits
from hpfit_cli.support.faults import reason_of

# Enough for a standard error to within 5% (Efron and Tibshirani 1993, section 6.4).
FUNCTION_RESAMPLES = 200


class Paired(NamedTuple):
    """One method against another, dataset by dataset.

    Attributes:
        effect: The mean difference or ratio, over the datasets where both have a value.
        changes: Those differences, of logarithms for a ratio.
        losses: By how much the first is worse, which is infinite where it alone failed.
    """

    effect: Estimate
    changes: Floats
    losses: Floats


@dataclass(frozen=True, eq=False)
class Summary:
    """Attributes:
    of: A column of the table of fits.
    ratio: The statistic is that of its logarithms. A zero has none, so it counts only by order.
    target: The nearest figure is best.
    limit: A dataset with a worse value has broken down; or one further from the target.
    whole: What a value is divided by, to be a share.
    is_cost: It depends on the machine or the program, as a time does.
    is_context: So does the published figure, which is shown whatever the profile.
    is_aside: Tables print it without its interval.
    """

    name: str
    of: str = ""
    statistic: Statistic = MEAN
    digits: Digits = "precise"
    best: Literal["low", "high"] | None = None
    ratio: bool = False
    target: float | None = None
    limit: float | None = None
    whole: float = 1.0
    is_cost: bool = False
    is_context: bool = False
    is_aside: bool = False

    def by(self, statistic: str, name: str) -> "Summary":
        """Another statistic of the same values, by its name in a config."""
        if statistic == "sd":
            return Summary(name, self.of, estimates.SD, best="low", ratio=self.ratio)
        worst = estimates.exact(self._worst)
        named = {"median": estimates.MEDIAN, "trimmed-mean": estimates.TRIMMED_MEAN, "worst": worst}
        own = replace(self, name=name, limit=None)
        return replace(own, statistic=named[statistic], whole=1) if statistic in named else own

    def _worst(self, scaled: Floats, axis: int) -> Floats:
        places = self.badness(np.exp(scaled) if self.ratio else scaled).argmax(axis)
        return np.take_along_axis(scaled, places[..., None], axis)[..., 0]

    def values(self, outcomes: Outcomes) -> Floats:
        return outcomes.values(self.of, self.ratio)

    def known(self, outcomes: Outcomes, method: int) -> Mask:
        """The datasets that its figure rests on."""
        values = self.values(outcomes)[method]
        drops_zeros = self.ratio and not self.statistic.by_order and (values > 0).any()
        return values > 0 if drops_zeros else ~np.isnan(values)

    @property
    def has_best(self) -> bool:
        return bool(self.best) or self.target is not None

    def lost(self, outcomes: Outcomes) -> Mask:
        """Where each method failed, or lacks a value that another has, or its worst is left out."""
        values = self.values(outcomes) if self.of else np.zeros(outcomes.run.shape)
        lacks = np.isnan(values) | ((values == 0) & self.ratio & (self.best == "high"))
        return outcomes.failed | (outcomes.run & lacks & ~lacks.all(axis=0))

    def estimate(self, outcomes: Outcomes, method: int, among: Mask | None = None) -> Estimate:
        among = self.known(outcomes, method) if among is None else among
        found = self.statistic(self._scaled(outcomes, method, among), outcomes.strata[among])
        return found.exp() if self.ratio else found

    def figure(self, outcomes: Outcomes, method: int, among: Mask) -> Callable[[Indices], Floats]:
        """As a function of positions among those datasets."""
        values, restored = self._scaled(outcomes, method, among), np.exp if self.ratio else np.array
        return lambda rows: restored(self.statistic.reduce(values[rows]))

    def _scaled(self, outcomes: Outcomes, method: int, among: Mask) -> Floats:
        values = self.values(outcomes)[method, among]
        with np.errstate(divide="ignore"):
            return np.log(values) if self.ratio else values / self.whole

    def badness(self, values: Any) -> Any:
        if self.target is not None:
            return abs(values - self.target)
        return -values if self.best == "high" else values

    def standings(self, outcomes: Outcomes) -> Floats:
        """Each dataset's badness, which is finite unless it failed."""
        largest = np.finfo(float).max / 4
        badness = np.clip(self.badness(self.values(outcomes)), -largest, largest)
        return np.where(outcomes.failed, np.inf, badness)

    def against(self, outcomes: Outcomes, method: int, other: int) -> Paired:
        values = self.values(outcomes)[[method, other]]
        standings = self.standings(outcomes)[[method, other]]
        both = (values > 0 if self.ratio else ~np.isnan(values)).all(axis=0)
        judged = standings[:, ~np.isnan(standings).any(axis=0)]
        changes, losses = (gaps(pair[0], pair[1], self.ratio) for pair in (values[:, both], judged))
        effect = estimates.MEAN_CHANGE(changes, outcomes.strata[both])
        return Paired(effect.exp() if self.ratio else effect, changes, losses)

    def over(self, outcomes: Outcomes, method: int, other: int) -> Estimate:
        """One method's figure over another's, on the datasets that both have."""
        both = self.known(outcomes, method) & self.known(outcomes, other)
        is_geometric = self.ratio and self.statistic is MEAN
        if is_geometric and self.values(outcomes)[[method, other]][:, both].all():
            return self.against(outcomes, method, other).effect
        above, below = (self.figure(outcomes, each, both) for each in (method, other))
        most = estimates.MOST_RESAMPLES if self.of else FUNCTION_RESAMPLES

        def ratio(rows: Indices) -> Floats:
            """Between negative figures it would turn their order round."""
            return above(rows) / np.where((divisor := below(rows)) < 0, np.nan, divisor)

        return bootstrapped(ratio, outcomes.strata[both], most)


@dataclass(frozen=True, eq=False, kw_only=True)
class Breakdowns(Summary):
    """The share of the datasets that are beyond a metric's limit, as one that failed is."""

    metric: Summary

    @classmethod
    def of_(cls, metric: Summary) -> "Breakdowns":
        side = {"low": "over", "high": "under", None: "off by"}[metric.best]
        name = f"{metric.name} {side} {metric.limit:g} (%)"
        return cls(name, metric.of, estimates.PERCENT, 1, "low", metric=metric)

    @property
    def limit_name(self) -> str:
        return self.name[len(self.metric.name) + 1 :]

    def values(self, outcomes: Outcomes) -> Floats:
        standings = self.metric.standings(outcomes)
        limit = (self.metric.limit or 0.0) * (-1 if self.metric.best == "high" else 1)
        return np.where(np.isnan(standings), np.nan, standings > limit + TIE * abs(limit))


@dataclass(frozen=True, eq=False, kw_only=True)
class OwnSummary(Summary):
    """A user's function of a cell's `metrics`. `faults` gathers why it gave no number."""

    entry: PlannedSummary
    home: Path | None
    metrics: Mapping[str, Summary]
    faults: dict[str, None] = field(default_factory=dict)

    def known(self, outcomes: Outcomes, method: int) -> Mask:
        known: Any = outcomes.run & ~outcomes.failed
        for name in self.entry.of:
            known = known & ~np.isnan(self.metrics[name].values(outcomes))
        return known[self._sides(outcomes, method)].all(axis=0)

    def estimate(self, outcomes: Outcomes, method: int, among: Mask | None = None) -> Estimate:
        among = self.known(outcomes, method) if among is None else among
        figure = self.figure(outcomes, method, among)
        found = bootstrapped(figure, strata := outcomes.strata[among], FUNCTION_RESAMPLES)
        is_share = found.value in (0, 1) and outcomes.methods[method] != self.entry.baseline
        if is_share and found.spread.error == 0:  # No resample can show what no dataset did.
            return estimates.proportion()(np.full(len(strata), found.value), strata)
        return found

    def figure(self, outcomes: Outcomes, method: int, among: Mask) -> Callable[[Indices], Floats]:
        names, sides = pd.Index(self.metrics), self._sides(outcomes, method)
        tables = np.stack([m.values(outcomes)[sides][:, among] for m in self.metrics.values()], 1)

        def one(function: Callable[..., Any], rows: Indices) -> float:
            frames = [pd.DataFrame(own[:, rows].T, columns=names, copy=False) for own in tables]
            baseline = {"baseline": frames[1]} if self.entry.baseline else {}
            value = function(frames[0], **baseline, **self.entry.options)
            if not isinstance(value, Real | np.bool_) or value != value:
                raise TypeError(f"it returned {str(value)[:40]}, and not a number")
            return float(value)

        def of_rows(rows: Indices) -> Floats:
            try:
                with functions.loaded(self.entry.summary, self.home) as function:
                    warnings.simplefilter("ignore")  # It would warn at every resample.
                    values = [one(function, each) for each in np.atleast_2d(rows)]
                return np.reshape(values, rows.shape[:-1])
            except Exception as error:
                self.faults["on a resample, " * (rows.ndim > 1) + reason_of(error)] = None
                return np.full(rows.shape[:-1], np.nan)

        return of_rows

    def _sides(self, outcomes: Outcomes, method: int) -> list[int]:
        return [method, *map(outcomes.methods.index, filter(None, [self.entry.baseline]))]
