"""The bounds from blocks and from slopes, against enumeration and the whole search."""

from functools import partial
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpfit
from hpfit.core.deadline import Deadline
from hpfit.methods.exact import blocks, lqs, slopes
from hpfit.methods.exact.block_plans import TrimmedPlanner, quantile_plan
from hpfit.methods.exact.kernels.tableau import FIRST
from hpfit.methods.exact.kernels.trimmed_tree import explore_trimmed
from hpfit.methods.exact.lts import WORK_POWERS as POWERS
from hpfit.methods.exact.steps import Context, Step


def table_of(seed, rows, predictors, kind):
    random = np.random.default_rng(seed)
    points = random.normal(size=(rows, predictors + 1))
    if kind == "integers":
        points = np.round(2 * points)
    elif kind == "outliers":
        points[: rows // 3] += random.normal(0, 100, predictors + 1)
    elif kind == "steep":
        points[:, -1] += 1000 * points[:, 0]
    return np.column_stack([np.ones(rows), points])


def tables(rows, most_predictors):
    kinds = st.sampled_from(["normal", "integers", "outliers", "steep"])
    return st.builds(table_of, st.integers(0, 10**6), rows, st.integers(1, most_predictors), kinds)


def context_of(table, method, count):
    """From least squares, a poor incumbent, so that no bound can simply be the incumbent's."""
    residuals = hpfit.fit(table[:, 1:-1], table[:, -1], method="ols").residuals
    covered = np.sort(np.abs(residuals))[:count]
    value = covered[-1] if method == "exact-lqs" else np.linalg.norm(covered)
    return Context(table, lambda: residuals, lambda: value, map, Deadline())


def optimum(table, method, count):
    fit = hpfit.fit(table[:, 1:-1], table[:, -1], method=method, coverage=count)
    assert fit.status == "optimal"
    return fit.objective ** (1 if method == "exact-lqs" else 0.5)


@settings(max_examples=60)
@given(tables(st.integers(4, 9), 2), st.floats(0.01, 3), st.sampled_from([2, 10**6]))
def test_the_penalised_search_equals_enumeration(table, penalty, budget):
    def total(rows):
        own = table[list(rows)]
        residuals = own[:, -1] - own[:, :-1] @ np.linalg.lstsq(own[:, :-1], own[:, -1])[0]
        return residuals @ residuals + penalty * (len(table) - len(rows))

    rows = len(table)
    bound, branches = np.sqrt((rows - 0.5) * penalty), FIRST * np.eye(rows, dtype=np.int8)
    while len(branches):
        bound, _, branches, *_ = explore_trimmed(rows, penalty, table, bound, branches, budget)
    subsets = (own for size in range(1, rows + 1) for own in combinations(range(rows), size))
    assert bound**2 == pytest.approx(min(map(total, subsets)), rel=1e-7, abs=1e-9)


@pytest.mark.parametrize("method", ["exact-lqs", "exact-lts"])
@settings(max_examples=40)
@given(table=tables(st.integers(24, 44), 2), share=st.floats(0.4, 1))
def test_blocks_never_pass_the_optimum(method, table, share):
    count = int(share * len(table))
    planner = partial(quantile_plan, lqs._explorer, count)
    if method == "exact-lts":
        planner = TrimmedPlanner(lambda cost, rows: partial(explore_trimmed, rows, cost), count)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "LEAST_ROWS", 4)
        steps = list(
            blocks.block_steps(context_of(table, method, count), count, planner, 1, POWERS)
        )
    assert steps
    assert max(step.bound for step in steps) <= optimum(table, method, count) * (1 + 1e-6) + 1e-9


@settings(max_examples=30)
@given(table=tables(st.integers(12, 40), 2))
def test_slopes_never_pass_the_optimum(table):
    count = len(table) // 2 + 2
    steps = slopes.slope_steps(context_of(table, "exact-lqs", count), count)
    bound = max(step.bound for step, _ in zip(steps, range(14), strict=False))
    assert bound <= optimum(table, "exact-lqs", count) * (1 + 1e-6) + 1e-9


@pytest.mark.parametrize("kind", ["normal", "outliers", "steep"])
def test_slopes_prove_what_the_rotation_rule_does(kind, monkeypatch):
    table = table_of(0, 700, 1, kind)
    by_slopes = optimum(table, "exact-lqs", 351)
    monkeypatch.setattr(slopes, "suits", lambda table: False)
    assert by_slopes == pytest.approx(optimum(table, "exact-lqs", 351), rel=1e-6)


@pytest.mark.parametrize("method", ["exact-lqs", "exact-lts"])
def test_a_large_problem_gets_a_bound_in_words_and_a_trace(method, monkeypatch):
    """The clock runs out after two partitions, so that nothing here depends on speed."""
    made, begin = [], blocks.Partition.__init__
    monkeypatch.setattr(blocks.Partition, "__init__", lambda *own: made.append(begin(*own)))
    monkeypatch.setattr(Deadline, "elapsed", lambda self: 1e9 * (len(made) > 2))
    table = table_of(0, 1001, 4, "outliers")
    fit = hpfit.fit(table[:, 1:-1], table[:, -1], method=method)
    _, highs, lows, _ = np.transpose(fit.details["trace"])
    assert fit.status == "time_limit"
    assert 0.05 < fit.lower_bound / fit.objective < 1
    assert (highs[-1], lows[-1]) == pytest.approx((fit.objective, fit.lower_bound))
    assert (np.diff(highs) <= 0).all()
    assert (np.diff(lows) >= 0).all()
    assert "no fit's objective is under" in " ".join(str(fit.summary()).split())


def test_a_first_partition_that_lags_gives_way_to_the_smallest_blocks(monkeypatch):
    table, counts = table_of(0, 400, 5, "normal"), []

    def planner(partition):
        counts.append(partition.count)
        return quantile_plan(lqs._explorer, 200, partition)

    monkeypatch.setattr(blocks, "PROBATION", -2.0)
    context = context_of(table, "exact-lqs", 200)._replace(deadline=Deadline(1e6))
    steps = blocks.block_steps(context, 200, planner, 3, POWERS)
    next(steps)
    assert 0 < next(step.bound for step in steps if step.bound) < context.bound()
    assert counts == [11, 20]


@pytest.mark.parametrize("speed", np.geomspace(1, 16, 9))
def test_a_partition_of_a_fair_share_of_the_time_always_finishes(speed, monkeypatch):
    """The clock is made up, and the work grows exponentially with the blocks' size."""
    clock, finished = [0.0], []

    def steps(context, count, weight):
        seconds = np.exp(0.065 * (2000 / count - 32)) / speed
        for _ in range(100):
            clock[0] += seconds / 100
            yield Step(int(1e8 * seconds), 1, 0.0, weight), count / 100
        finished.append(seconds)

    monkeypatch.setattr(Deadline, "elapsed", lambda self: clock[0])
    monkeypatch.setattr(blocks, "_steps", steps)
    context = context_of(table_of(0, 2000, 8, "normal"), "exact-lts", 1000)
    context = context._replace(deadline=Deadline(60))
    for _ in blocks.block_steps(context, 1000, lambda each: each.count, blocks.LEAST_DEPTH, POWERS):
        if clock[0] > 60:
            break
    assert max(finished) > 12


@pytest.mark.parametrize("method", ["exact-lqs", "exact-lts"])
def test_a_partition_that_would_outlast_the_time_settles_for_less(method, monkeypatch):
    """The clock counts nodes, and allows two thirds of what the blocks' own optima need."""
    table, count, clock = table_of(0, 300, 3, "normal"), 152, [0]
    monkeypatch.setattr(Deadline, "elapsed", lambda self: clock[0])
    monkeypatch.setattr(blocks, "turn_nodes", lambda table: 10)

    def first_bound(limit):
        clock[0], context = 0, context_of(table, method, count)._replace(deadline=Deadline(limit))
        planner = partial(quantile_plan, lqs._explorer, count)
        if method == "exact-lts":
            planner = TrimmedPlanner(lambda cost, rows: partial(explore_trimmed, rows, cost), count)
        for step, _ in blocks._steps(context, planner(blocks.Partition(context, 4)), 1):
            clock[0] += step.nodes
            if step.bound:
                break
        return step.bound, clock[0]

    whole, needed = first_bound(1e12)
    hurried, taken = first_bound(needed * 2 / 3)
    assert taken < needed * 2 / 3
    assert 0.7 * whole < hurried <= whole
