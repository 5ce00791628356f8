"""Starts, each settled and priced, in the order in which they are worth trying."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import bdtrc

from hpfit.core.arrays import Mask
from hpfit.core.problem import Problem
from hpfit.core.resolution import explained_by_rounding
from hpfit.methods.auto import pools
from hpfit.methods.auto.constants import (
    FEW,
    GROSS,
    LEVEL,
    NEARLY_AS_GOOD,
    OUTLIER_SHARE,
    QUICK_EFFORT,
    ROWS_A_PARAMETER,
    START_BUDGET,
    TIGHT,
)
from hpfit.methods.auto.criterion import cost
from hpfit.methods.auto.settling import concentrate, settle, studentised
from hpfit.methods.auto.subsets import SubsetFit, SubsetTable
from hpfit.methods.concentration.search import GROUP_ROWS, MOST_EFFORT, STARTS, STARTS_A_TASK


class Candidate(NamedTuple):
    cost: float
    start: str
    fit: SubsetFit


class PoolSearch:
    def __init__(self, problem: Problem, table: SubsetTable) -> None:
        self._problem, self._table = problem, table
        self._random = np.random.default_rng(problem.seed)
        self._shape = pools.continuous(table)
        self._everything = np.ones(table.rows, dtype=bool)
        self._majority = min(max(table.rows // 2, table.parameters) + 1, table.rows)
        trimmed = (table.rows + table.parameters + 1) // 2
        self._by_errors = max(self._majority, min(trimmed, ROWS_A_PARAMETER * table.parameters))
        self._least_cluster = max(self._majority, 2 * table.parameters)
        self._candidates: dict[tuple[SubsetFit, bytes], Candidate] = {}
        self.starts: list[str] = []

    @property
    def best(self) -> Candidate:
        return min(self._candidates.values(), key=lambda candidate: candidate.cost)

    def steps(self) -> Iterator[None]:
        """Yields whenever there is a candidate, and more to do."""
        table, core = self._table, pools.peeled(self._shape, self._table.regression)
        for concentrated in (False, True):
            self._try("peeled", core, concentrated)
            yield
        if self._is_plain():
            first = self.best.fit
            if first.freedom < table.parameters:  # Too few rows for a split to challenge it.
                self._try("cb", pools.by_cb(table, self._problem))
            for pool in self._splits()[:1]:
                self._try("split", pool)
            yield from self._try_random(effort=QUICK_EFFORT)
            if self.best.fit is first:
                return
        for name, rows in (
            ("all rows", lambda: self._everything),
            ("central", lambda: pools.central(self._shape, self._by_errors)),
            ("cb", lambda: pools.by_cb(table, self._problem)),
        ):
            yield
            self._try_both(name, rows())
        yield from self._try_random(effort=1.0)
        predictors = pools.continuous_predictors(table)
        for _ in range(FEW):
            challenged = self.best.fit
            for pool in self._splits()[:FEW]:
                yield
                self._try_both("split", pool)
                if predictors.shape[1] > 1:
                    self._try("split", pools.flattest(predictors, pool, self._least_cluster))
            if self.best.fit is challenged:
                break

    def _try_both(self, name: str, pool: Mask) -> None:
        self._try(name, pool)
        self._try(name, pool, concentrated=True)

    def _try(self, name: str, pool: Mask, concentrated: bool = False, chosen: bool = False) -> None:
        """Settle from a pool. A `chosen` pool was picked by its errors."""
        table, deadline = self._table, self._problem.deadline
        floor = max(self._majority, min(self._by_errors, int(np.count_nonzero(pool))))
        fit = concentrate(table, pool) if concentrated else table.fit(pool)
        origin = self._everything if chosen else pool
        if name not in self.starts:
            self.starts.append(name)
        fit = settle(table, fit, floor, deadline)
        if (key := (fit, origin.tobytes())) not in self._candidates:
            self._candidates[key] = Candidate(cost(table, fit, origin), name, fit)

    def _splits(self) -> list[Mask]:
        """Challenges to the best set: does it hold a cluster that its other rows reject?"""
        kept = self.best.fit.kept
        return pools.larger_clusters(self._shape, kept, self._least_cluster, self._random)

    def _try_random(self, effort: float) -> Iterator[None]:
        table = self._table
        # So many starts miss a clean one as rarely as a good row is rejected.
        needed = -math.log(LEVEL) / pools.clean_chance(table, OUTLIER_SHARE)
        affordable = START_BUDGET / (min(table.rows, GROUP_ROWS) * (table.parameters + 10))
        starts = math.ceil(
            effort * min(max(needed, STARTS_A_TASK), affordable, MOST_EFFORT * STARTS)
        )
        # With many parameters, no start would be clean even at half that share of outliers.
        if starts * pools.clean_chance(table, OUTLIER_SHARE / 2) < 1:
            return
        responses = [-1]
        if not table.regression:
            ranked = np.argsort(np.abs(self.best.fit.vector[int(table.intercept) :]))
            responses = [ranked[-1], ranked[0]]
        for response in responses:
            yield
            rows = pools.by_random_starts(table, self._problem, response, self._by_errors, starts)
            self._try("random", rows, chosen=True)
        # Many rejected rows that fit about as well may be the better half.
        fit = self.best.fit
        many = table.rows - fit.count >= max(2 * table.parameters, self._majority / 2)
        if many and table.fit(~fit.kept).scale < TIGHT * fit.scale:
            self._try("rejected rows", ~fit.kept, chosen=True)

    def _is_plain(self) -> bool:
        """Whether the best set is exact, or its outliers are gross but for a chance few."""
        fit = self.best.fit
        gross = int(np.count_nonzero(studentised(fit) > GROSS * fit.scale))
        doubtful = self._table.rows - fit.count - gross
        exact = fit.is_exact and not self._table.step(fit.vector)
        return exact or (gross > 0 and bdtrc(doubtful - 1, self._table.rows, LEVEL) > LEVEL)

    def exact(self) -> Candidate | None:
        """The best candidate that fits its rows exactly, and not just because of rounding."""
        for candidate in self._ranked():
            fit = candidate.fit
            errors = np.where(fit.kept, 0.0, np.abs(fit.residuals))
            if fit.is_exact and not explained_by_rounding(errors, self._table.step(fit.vector)):
                return candidate
        return None

    def _ranked(self) -> list[Candidate]:
        return sorted(self._candidates.values(), key=lambda candidate: candidate.cost)

    def rival(self, best: Candidate) -> Candidate | None:
        """The best candidate that is nearly as good as the winner, and quite another hyperplane."""
        highest = best.cost + NEARLY_AS_GOOD + 1 / math.sqrt(best.fit.freedom)
        scale = max(best.fit.scale, self._table.step(best.fit.vector))
        for other in self._ranked():
            either = best.fit.kept | other.fit.kept
            gaps = np.abs(other.fit.residuals[either]) - np.abs(best.fit.residuals[either])
            if other.cost <= highest and np.mean(gaps**2) > scale**2:
                return other
        return None
