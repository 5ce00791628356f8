"""The steps of `auto`. docs/auto.md gives the reasons for them."""

import logging
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hpfit.core.arrays import Mask
from hpfit.core.order import median
from hpfit.core.problem import Problem
from hpfit.methods.auto import pools
from hpfit.methods.auto.criterion import cost, crowding_weights
from hpfit.methods.auto.settling import concentrate, settle, studentised, without_self_supporting
from hpfit.methods.auto.subsets import SubsetFit, Table
from hpfit.result import Fit

# The search runs on a sample of larger data.
SAMPLE_ROWS = 1500
SAMPLE_ROWS_A_PARAMETER = 10
SPLITS = 3
# Random starts aim for a 99% chance of a clean one at this share of outliers, within a budget.
OUTLIER_SHARE = 0.45
START_BUDGET = 2_000_000
# Scales: rejected rows within this many get a second hearing, and beyond it they are plain.
GROSS = 9.0
# A rival's scale, with its charge, is within this share of the winner's, plus sampling error.
NEARLY_AS_GOOD = 0.1


class Candidate(NamedTuple):
    cost: float
    start: str
    fit: SubsetFit


def fit_auto(problem: Problem) -> Fit:
    fit = best_settled_fit(problem)
    if rival := fit.details.get("rival"):
        logging.getLogger("hpfit").warning(
            "A quite different hyperplane is nearly as good. It has %s outliers and a scale of "
            "%.4g, against %s and %.4g. The data may hold two groups.",
            f"{np.count_nonzero(rival['outliers']):,}",
            rival["scale"],
            f"{np.count_nonzero(fit.outliers):,}",
            fit.objective,
        )
    return fit


def best_settled_fit(problem: Problem) -> Fit:
    """Least squares on the settled majority of least scale, where crowded rows count less."""
    whole = Table.of(problem)
    random = np.random.default_rng(problem.seed)
    size = max(SAMPLE_ROWS, SAMPLE_ROWS_A_PARAMETER * whole.parameters)
    table = whole
    if whole.rows > size:
        table = whole.sample(np.sort(random.choice(whole.rows, size, replace=False)))

    search = _Search(problem, table, random)
    for _ in search.steps():
        if problem.deadline.reached():
            break

    def kept_by(candidate: Candidate) -> Mask:
        if table is whole:
            return candidate.fit.kept
        reach = np.abs(candidate.fit.residuals[candidate.fit.kept]).max()
        near = np.abs(whole.values @ candidate.fit.vector) <= max(reach, candidate.fit.scale)
        floor = whole.rows // 2 + 1
        return settle(whole, whole.fit(near), floor, problem.deadline).kept

    winner, rival = search.best, search.rival()
    kept = kept_by(winner)
    plane = problem.least_squares(kept)
    scale = problem.residual_scale(plane, kept)
    details: dict[str, Any] = {"start": winner.start, "starts": search.starts, "scale": scale}
    if rival is not None:
        details["rival"] = _described(problem, rival.start, kept_by(rival))
    outliers = ~kept & (problem.errors(plane) > 0)
    return problem.result(plane, scale, outliers=outliers, details=details)


class _Search:
    def __init__(self, problem: Problem, table: Table, random: np.random.Generator) -> None:
        self._problem, self._table, self._random = problem, table, random
        self._shape = pools.continuous(table)
        positions = pools.positions(table)
        table.weights = crowding_weights(positions[:, : -1 if table.regression else None], random)
        self._everything = np.ones(table.rows, dtype=bool)
        self._majority = min(max(table.rows // 2, table.parameters) + 1, table.rows)
        # Errors alone can single out any half of a small sample, so they must keep more.
        trimmed = (table.rows + table.parameters + 1) // 2
        self._by_errors = max(self._majority, min(trimmed, 3 * table.parameters))
        self._candidates: dict[tuple[SubsetFit, bytes], Candidate] = {}
        self._split: set[SubsetFit] = set()
        self.starts: list[str] = []

    @property
    def best(self) -> Candidate:
        return min(self._candidates.values(), key=lambda candidate: candidate.cost)

    def steps(self) -> Iterator[None]:
        """Yields whenever there is a candidate, and more to do."""
        table, core = self._table, pools.peeled(self._shape, self._table.regression)
        concentrated = not _looks_normal(table.fit(core))
        self._try("peeled", core, concentrated)
        yield
        if not self._is_plain():
            self._try("peeled", core, not concentrated)
            yield
        if self._is_plain():
            first = self.best.fit
            self._try_splits(1)
            if self.best.fit is first:
                yield from self._try_random(effort=0.1)
                if self.best.fit is first:
                    return
        for name, pool in (
            ("all rows", lambda: self._everything),
            ("central", lambda: pools.central(self._shape, self._by_errors)),
            ("cb", lambda: pools.by_cb(table, self._problem)),
        ):
            yield
            self._try(name, rows := pool())
            self._try(name, rows, concentrated=True)
        yield from self._try_random(effort=1.0)
        for _ in range(SPLITS):
            if self.best.fit not in self._split:
                yield
                self._try_splits(SPLITS)
        fit = self.best.fit
        self._try(self.best.start, fit.kept | (studentised(fit) < GROSS * fit.scale), chosen=True)

    def _try(self, name: str, pool: Mask, concentrated: bool = False, chosen: bool = False) -> None:
        """Settle from a pool. A `chosen` pool was picked by its errors."""
        table, deadline = self._table, self._problem.deadline
        floor = max(self._majority, min(self._by_errors, int(np.count_nonzero(pool))))
        fit = concentrate(table, pool) if concentrated else table.fit(pool)
        if concentrated or chosen:
            fit = without_self_supporting(table, fit)
        origin = self._everything if chosen else pool
        if name not in self.starts:
            self.starts.append(name)
        fit = settle(table, fit, floor, deadline)
        if (key := (fit, origin.tobytes())) not in self._candidates:
            self._candidates[key] = Candidate(cost(table, fit, origin), name, fit)

    def _try_splits(self, count: int) -> None:
        """Challenge the best set: does it hold a cluster that its other rows reject?"""
        fit = self.best.fit
        if count == SPLITS:
            self._split.add(fit)
        least = max(self._majority, 2 * self._table.parameters)
        for pool in pools.larger_clusters(self._shape, fit.kept, least, self._random)[:count]:
            self._try("split", pool)
            if count == SPLITS:
                self._try("split", pool, concentrated=True)

    def _try_random(self, effort: float) -> Iterator[None]:
        table = self._table
        chance = pools.clean_chance(table.rows, table.parameters, OUTLIER_SHARE)
        affordable = START_BUDGET / (min(table.rows, 300) * (table.parameters + 10))
        starts = math.ceil(effort * min(max(4.6 / max(chance, 1e-9), 50), affordable, 2000))
        # With many parameters, no start would be clean even at a fifth of outliers.
        if starts * pools.clean_chance(table.rows, table.parameters, 0.2) < 1:
            return
        responses = [-1]
        if not table.regression:
            ranked = np.argsort(np.abs(self.best.fit.vector[int(table.intercept) :]))
            responses = [ranked[-1], ranked[0]]
        for response in responses:
            yield
            rows = pools.by_random_starts(table, self._problem, response, self._by_errors, starts)
            self._try("random", rows, chosen=True)
        self._try_rejected()

    def _try_rejected(self) -> None:
        """Many rejected rows that fit about as well may be the better half."""
        table, fit = self._table, self.best.fit
        many = table.rows - fit.count >= max(2 * table.parameters, table.rows / 4)
        if many and table.fit(~fit.kept).scale < 2 * fit.scale:
            self._try("rejected rows", ~fit.kept, chosen=True)

    def _is_plain(self) -> bool:
        """Whether the best set has normal-looking errors, and gross ones set it apart."""
        fit = self.best.fit
        gross = int(np.count_nonzero(studentised(fit) > GROSS * fit.scale))
        doubtful = self._table.rows - fit.count - gross
        apart = gross > 0 and doubtful <= 0.01 * fit.count + 1
        return fit.scale == fit.least_scale or (apart and _looks_normal(fit))

    def rival(self) -> Candidate | None:
        """The best candidate that is nearly as good as the winner, and quite another hyperplane."""
        best = self.best
        highest = best.cost + NEARLY_AS_GOOD + 1 / math.sqrt(best.fit.freedom)
        for other in sorted(self._candidates.values(), key=lambda candidate: candidate.cost):
            either = best.fit.kept | other.fit.kept
            gaps = np.abs(other.fit.residuals[either]) - np.abs(best.fit.residuals[either])
            if other.cost <= highest and np.mean(gaps**2) > best.fit.scale**2:
                return other
        return None


def _looks_normal(fit: SubsetFit) -> bool:
    typical = median(studentised(fit)[fit.kept]) / fit.scale
    return abs(typical - 0.6745) < 0.08 + 1 / math.sqrt(fit.freedom)


def _described(problem: Problem, start: str, kept: Mask) -> dict[str, Any]:
    plane = problem.least_squares(kept)
    coef, intercept = problem.coefficients(plane)
    scale = problem.residual_scale(plane, kept)
    return {"start": start, "coef": coef, "intercept": intercept, "outliers": ~kept, "scale": scale}
