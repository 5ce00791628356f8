from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hpfit.methods.cb.changepoints import abrupt_changes


def total_cost(values, changes):
    cost = float(len(changes))
    for start, end in pairwise([0, *changes, len(values)]):
        if end - start < 2:
            return np.inf
        index = np.arange(end - start) - (end - start - 1) / 2
        centred = values[start:end] - values[start:end].mean()
        cost += np.square(centred - index * (index @ centred) / (index @ index)).sum()
    return cost


def least_cost_without_pruning(values):
    best = np.full(len(values) + 1, np.inf)
    best[0] = -1.0
    count = np.arange(1.0, len(values) + 1)
    middles, spreads = (count + 1) / 2, (count**3 - count)[1:] / 12
    for end in range(2, len(values) + 1):
        backwards = values[:end][::-1] - values[end - 1]
        total = np.cumsum(backwards)
        trend = (np.cumsum(backwards * count[:end]) - total * middles[:end])[1:]
        squares = (np.cumsum(backwards**2) - total**2 / count[:end])[1:]
        best[end] = (best[: end - 1][::-1] + squares - trend**2 / spreads[: end - 1]).min() + 1
    return best[-1]


@given(st.lists(st.integers(0, 40), min_size=2, max_size=10))
def test_equals_enumeration(numbers):
    values = np.sort(np.array(numbers) / 2)
    splits = (c for k in range(5) for c in combinations(range(1, len(values)), k))
    least = min(total_cost(values, changes) for changes in splits)
    assert total_cost(values, abrupt_changes(values)) == pytest.approx(least, abs=1e-9)


CURVES = {
    "smooth": lambda random, count: np.abs(random.normal(size=count)),
    "steep": lambda random, count: random.lognormal(3, 1, count),
    "tied": lambda random, count: random.poisson(3, count).astype(float),
    "two groups": lambda random, count: (
        random.gamma(3, size=count) + 300 * (random.random(count) < 0.3)
    ),
}


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("count", [33, 64, 65, 700, 4000])
def test_pruning_loses_nothing(curve, count):
    values = np.sort(CURVES[curve](np.random.default_rng(count), count))
    found = total_cost(values, abrupt_changes(values))
    assert found == pytest.approx(least_cost_without_pruning(values), abs=1e-5)


@pytest.mark.parametrize("curve", ["smooth", "tied", "two groups"])
def test_the_grid_search_is_nearly_exact(curve):
    values = np.sort(CURVES[curve](np.random.default_rng(1), 20_003))
    exact = total_cost(values, abrupt_changes(values))
    assert (
        exact - 1e-6 <= total_cost(values, abrupt_changes(values, exact_up_to=2000)) <= 1.01 * exact
    )


def test_the_grid_search_finds_a_jump_to_the_row():
    values = np.linspace(0, 1, 200_003)
    values[123_457:] += 50
    assert abrupt_changes(values).tolist() == [123_457]


def test_huge_values_do_not_disturb_the_changes_before_them():
    values = np.sort(np.abs(np.random.default_rng(0).normal(size=2000)))
    expected = abrupt_changes(values).tolist()
    found = abrupt_changes(np.append(values, np.full(10, 1e6)))
    assert found.tolist() == [*expected, 2000]
