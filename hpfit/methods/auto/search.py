"""Starts, each improved and priced, in the order in which they are worth trying."""

from bisect import insort
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.special import bdtrc, stdtrit

from hpfit.core.arrays import Mask
from hpfit.core.clouds import peeled
from hpfit.core.problem import Problem
from hpfit.methods.auto import pools
from hpfit.methods.auto.constants import (
    CROWD,
    CUTOFF,
    FEW,
    GROSS,
    GROUP,
    LEVEL,
    OTHER_FIT,
    UNDETERMINED,
)
from hpfit.methods.auto.criterion import cost
from hpfit.methods.auto.mixture import majorities
from hpfit.methods.auto.settling import concentrate, settle, without_lone_rows
from hpfit.methods.auto.subsets import SubsetFit, SubsetTable


class Candidate(NamedTuple):
    cost: float
    start: str
    fit: SubsetFit


class PoolSearch:
    """`found` has every set, best first. `cautious` is the best of those that took no search."""

    def __init__(self, problem: Problem, table: SubsetTable) -> None:
        self._problem, self._table = problem, table
        self._unsearched: dict[float, Candidate] = {}
        self.found: list[Candidate] = []
        for candidate in chain(self._starts(), self._rejected_rows()):
            insort(self.found, candidate, key=lambda each: each.cost)
            if problem.deadline.reached():
                break
        self.cautious = self._unsearched[min(self._unsearched)]

    def _starts(self) -> Iterator[Candidate]:
        table, problem = self._table, self._problem
        core, everything = peeled(table.shape, table.regression), np.ones(table.rows, bool)
        # In many columns concentration is dear, and a general fit seldom needs it.
        yield self._cautiously(
            "peeled", concentrate(table, core) if table.regression else core, core
        )
        # With so few rows to spare, a hyperplane can bend through clusters and still look plain.
        if self._is_plain(first := self.found[0].fit) and 2 * first.freedom > table.parameters:
            for pool in pools.splits(table, first.kept, 1):
                if OTHER_FIT * table.fit(pool).scale < first.scale:
                    yield self._priced("split", self._settled(pool))
            if self.found[0].fit is first:
                return
        if table.rows < FEW * table.parameters:  # Too few for a split, or a clean random start.
            yield self._cautiously("cb", by_cb := pools.by_cb(table, problem), by_cb)
            if self._is_plain(self.found[0].fit):
                return
        yield self._cautiously("all rows", concentrate(table, everything, 3 / 4, 1), everything)
        uncrowded = table.weights > 1 / CROWD  # A crowd fits itself, so trimming would keep it.
        if table.majority <= np.count_nonzero(uncrowded) < (1 - GROUP) * table.rows:
            yield self._cautiously("uncrowded", uncrowded, uncrowded)

        splits = pools.splits(table, everything, 2)
        starts = [("peeled", concentrate(table, core))]
        starts += [("flattest", pool) for pool in pools.flattest(table, splits[:1])]
        starts += [("split", concentrate(table, pool, steps=1)) for pool in splits]
        starts += [("random", pool) for pool in pools.by_random_starts(table, problem, first)]
        found = majorities(table, np.array([pool for _, pool in starts]))
        for (name, pool), kept in zip(starts, found, strict=True):
            fit = without_lone_rows(table, table.fit(kept))
            if fit.count < table.majority:
                fit = self._settled(pool)
            elif (lost := fit.leverages > UNDETERMINED).any():  # A vote brings back such a level.
                fit = table.fit(fit.kept | (lost & self._settled(fit.kept).kept))
            yield self._priced(name, fit)

    def _rejected_rows(self) -> Iterator[Candidate]:
        """If they are many, and fit a hyperplane about as well, they may be a rival."""
        table, best = self._table, self.found[0].fit
        many = table.rows - best.count > max(table.majority / 2, 2 * table.parameters)
        if many and table.fit(~best.kept).scale < OTHER_FIT * best.scale:
            yield self._priced("rejected rows", self._settled(~best.kept))

    def _settled(self, pool: Mask) -> SubsetFit:
        return settle(self._table, pool, self._problem.deadline)

    def _cautiously(self, name: str, pool: Mask, position: Mask) -> Candidate:
        candidate = self._priced(name, fit := self._settled(pool), position)
        self._unsearched[cost(self._table, fit, position, True)] = candidate
        return candidate

    def _priced(self, name: str, fit: SubsetFit, position: Mask | None = None) -> Candidate:
        return Candidate(cost(self._table, fit, position, False), name, fit)

    def _is_plain(self, fit: SubsetFit) -> bool:
        """Whether a set is exact, or its outliers are gross but for a chance few."""
        widening = -stdtrit(fit.freedom, LEVEL / 2) / CUTOFF  # Few rows can agree by luck.
        gross = int(np.count_nonzero(fit.studentised > GROSS * widening * fit.scale))
        doubtful = self._table.rows - fit.count - gross
        exact = fit.is_exact and not self._table.step(fit.vector)
        return exact or (gross > 0 and bdtrc(doubtful - 1, self._table.rows, LEVEL) > LEVEL)
