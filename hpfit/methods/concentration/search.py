"""The search that FAST-LTS and Fast-S share: many cheap starts, of which a few are finished."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.design import Design
from hpfit.core.kernels.elemental import elemental_vectors
from hpfit.core.problem import Hyperplane, Problem
from hpfit.core.threads import Mapper, threaded_map
from hpfit.methods.concentration.kernels.reweighting import Improved

STARTS = 500
FIRST_STEPS = 2
MOST_STEPS = 500
SURVIVORS = 10
# Small data have the most local minima and cost least, so they get up to 4 times the effort.
MOST_EFFORT = 4
GROUPS = 5
GROUP_ROWS = 300
# On data larger than their merged samples, local minima differ little. So this many finalists
# remain after this many steps.
HALVING = ((4, 1), (2, 3), (1, 6))
# The most pairwise products of predictors that are worth storing.
PRODUCT_VALUES = 1 << 20
STARTS_A_TASK = 50
# Multiplications: those worth starting threads for, and those between two looks at the clock.
THREADED_WORK = 1e7
TURN_WORK = 2e8


class ConcentrationCriterion(NamedTuple):
    """A kernel that improves candidates, and the target that it takes for so many rows."""

    improve: Callable[[Floats, Floats, Floats, float, int, bool], Improved]
    target: Callable[[int], float]


def search(problem: Problem, criterion: ConcentrationCriterion, n_starts: int | None) -> Hyperplane:
    """Rousseeuw and Van Driessen (2006): selective iteration, on nested samples of large data."""
    design = Design(problem)
    table, random = design.table, np.random.default_rng(problem.seed)
    effort = min(max(200 // problem.rows, 1), MOST_EFFORT)
    n_starts, survivors = n_starts or STARTS * effort, SURVIVORS * effort
    group_rows = max(GROUP_ROWS, 5 * design.parameters)
    merged, groups = table, [table]
    if problem.rows > 2 * group_rows:
        size = min(problem.rows, GROUPS * group_rows)
        merged = table[random.choice(problem.rows, size, replace=False)]
        groups = np.array_split(merged, size // group_rows)

    with threaded_map(n_starts * _work(groups[0]) > THREADED_WORK) as mapper:
        run = _Run(problem, criterion, mapper)
        pool = run.best_starts(table, groups, n_starts, survivors, random)
        if problem.deadline.reached():
            return design.hyperplane(run.best_after(merged, pool, 1, 1)[0])
        if len(groups) > 1:
            pool = run.best_after(merged, pool, FIRST_STEPS, survivors)
        for count, steps in HALVING if len(merged) < len(table) else ():
            pool = run.best_after(table, pool, steps, count)
        return design.hyperplane(run.best_after(table, pool, MOST_STEPS, 1)[0])


def _work(table: Floats) -> float:
    """The multiplications of one step for one candidate."""
    rows, width = table.shape
    return (rows + width / 3) * (width + 4) ** 2 / 2


class _Run:
    """Tasks are cut the same way for any number of threads, so the result is the same too."""

    def __init__(self, problem: Problem, criterion: ConcentrationCriterion, mapper: Mapper) -> None:
        self._deadline, self._criterion, self._mapper = problem.deadline, criterion, mapper

    def best_starts(
        self,
        table: Floats,
        groups: list[Floats],
        n_starts: int,
        count: int,
        random: np.random.Generator,
    ) -> Floats:
        """The `count` best of each group's share of the starts."""
        share = -(-n_starts // len(groups))
        size = min(max(int(TURN_WORK / 4 / _work(groups[0])), 1), STARTS_A_TASK)
        wave = max(int(TURN_WORK / size / _work(groups[0])), 2)
        best = [(table[:0], np.empty(0))] * len(groups)
        tasks = len(groups) * -(-share // size)
        # Tied residuals that always resolved by row order could hide the optimum.
        jitter = 1e-12 * random.standard_normal((size, table.shape[1] - 1))

        def begin(task: tuple[int, int]) -> Improved:
            (turn, group), seed = divmod(task[0], len(groups)), task[1]
            draws = np.empty((min(size, share - turn * size), 0), dtype=np.int64)
            # Drawn from all rows, since a sample may lack a dummy's rare level.
            starts = elemental_vectors(table, draws, True, seed)
            starts[:, :-1] += jitter[: len(starts)]
            return self._improved(groups[group], FIRST_STEPS, (starts, np.zeros(len(starts))))

        for first in range(0, tasks, wave):
            if first and self._deadline.reached():
                break
            numbers = range(first, min(first + wave, tasks))
            seeds = random.integers(2**32, size=len(numbers)).tolist()
            found = list(self._mapper(begin, zip(numbers, seeds, strict=True)))
            for group, earlier in enumerate(best):
                group_found = [
                    (v, values)
                    for v, _, values, _ in found[(group - first) % len(groups) :: len(groups)]
                ]
                best[group] = _best_distinct([earlier, *group_found], count)
        return np.vstack([vectors for vectors, _ in best])

    def best_after(self, table: Floats, vectors: Floats, steps: int, count: int) -> Floats:
        """The `count` best distinct candidates after up to `steps` steps each, best first."""
        halves = np.array_split(vectors, min(len(vectors), 2))
        moving, done = [(half, np.zeros(len(half))) for half in halves], []
        turn = min(max(int(TURN_WORK / len(halves[0]) / _work(table)), 1), steps)
        for taken in range(turn, steps + turn, turn):
            found = list(self._mapper(partial(self._improved, table, turn), moving))
            last = taken >= steps or self._deadline.reached()
            done += [
                (half, values) for half, _, values, unsettled in found if last or not unsettled
            ]
            moving = [(half, scales) for half, scales, _, unsettled in found if unsettled]
            if last or not moving:
                break
        return _best_distinct(done, count)[0]

    def _improved(self, table: Floats, steps: int, task: tuple[Floats, Floats]) -> Improved:
        rows, width = table.shape
        together = len(task[0]) > 2 and rows * width**2 <= 2 * PRODUCT_VALUES
        return self._criterion.improve(table, *task, self._criterion.target(rows), steps, together)


def _best_distinct(parts: list[tuple[Floats, Floats]], count: int) -> tuple[Floats, Floats]:
    """Starts that have met would only crowd the others out."""
    vectors, values = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(values, kind="stable")
    ranked = values[order]
    order = order[np.append(True, ranked[1:] > (1 + 1e-10) * ranked[:-1])[: len(order)]][:count]
    return vectors[order], values[order]
