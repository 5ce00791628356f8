from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtri

import hpfit
from hpfit.core.pair_slopes import PairSlopes


def ranked_by_definition(x, y):
    """On whole numbers, so that ties are exact. Slopes under −1 come after the vertical."""
    steps = [(a - b, c - d) for (a, c), (b, d) in combinations(zip(x, y, strict=True), 2)]
    slopes = [Fraction(dy, dx) if dx else np.inf for dx, dy in steps if dx + dy]
    return np.sort([float(each) if each > -1 else np.inf for each in slopes])


def assays(seed, rows, steps):
    rng = np.random.default_rng(seed)
    truth = rng.uniform(0.1, 1, rows) * steps
    return np.rint(truth * (1 + 0.1 * rng.standard_normal((2, rows)))).astype(int)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.sampled_from([5, 40, 180]), st.sampled_from([4, 30, 10**6]))
def test_every_rank_is_that_of_the_definition(seed, rows, steps):
    x, y = assays(seed, rows, steps)
    expected = ranked_by_definition(x.tolist(), y.tolist())
    slopes = PairSlopes(x / 10, y / 10)  # Tenths are not exact in binary.
    assert slopes.count == len(expected)
    for rank in np.unique(np.linspace(0, len(expected) - 1, 9).astype(int)) if slopes.count else ():
        assert slopes.at(rank) == pytest.approx(expected[rank], rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("rows", [30, 151])
def test_the_line_and_its_intervals_are_those_of_the_definition(rows):
    x, y = assays(rows, rows, 300)
    slopes = ranked_by_definition(x.tolist(), y.tolist())
    reach = ndtri(0.975) * np.sqrt(rows * (rows - 1) * (2 * rows + 5) / 18)
    first = round((len(slopes) - reach) / 2)
    slope, low, high = np.median(slopes), slopes[first - 1], slopes[-first]
    expected = [[np.median(y - each * x) for each in (slope, high, low)], [slope, low, high]]
    line = hpfit.fit(x, y, method="passing-bablok")
    general = hpfit.fit(np.column_stack([x, y]), method="passing-bablok")
    for table in (line.intervals(), general.intervals(solve_for="x2")):
        np.testing.assert_allclose(table[["estimate", "low", "high"]], expected, atol=1e-9)
    swapped = np.mean(1 / slopes[[(len(slopes) - 1) // 2, len(slopes) // 2]])
    assert hpfit.fit(y, x, method="passing-bablok").coef[0] == pytest.approx(swapped)
    twice = hpfit.fit(np.column_stack([x, 2 * x]), y, method="passing-bablok")
    np.testing.assert_allclose(twice.intervals()[:2], line.intervals())
    assert hpfit.fit(x, -y, method="passing-bablok").coef[0] == pytest.approx(-slope)
    assert general.intervals().attrs["angle"] < 5


def test_rows_are_flagged_in_proportion_to_their_level_if_the_errors_are():
    rng = np.random.default_rng(0)
    truth = np.exp(rng.uniform(0, 6, 200))
    x, y = truth * (1 + 0.05 * rng.standard_normal((2, 200)))
    y[:8] *= 1.6
    flagged = hpfit.fit(x, y, method="passing-bablok").outliers
    assert flagged[:8].all()
    assert flagged[8:].sum() <= 6


@pytest.mark.parametrize(
    ("X", "options", "message"),
    [
        (np.eye(6)[:, :2], {}, "fits 2 columns"),
        (np.arange(6), {"fit_intercept": False}, "always fits an intercept"),
        ([1, 1, 1, 1, 1, 2], {}, "finds no slope"),
    ],
)
def test_what_it_cannot_fit_is_refused(X, options, message):
    with pytest.raises(hpfit.InputError, match=message):
        hpfit.fit(X, np.arange(6), method="passing-bablok", **options)
