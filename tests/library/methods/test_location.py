from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize

import hpfit
from hpfit.core.deadline import Deadline
from hpfit.methods import LOCATORS
from hpfit.methods.location.shrinkage import by_highs, by_subgradient, project

TRIMMED = [name for name in LOCATORS if "coverage" in LOCATORS[name].options]
seeds = st.integers(0, 10**6)


def cloud(seed, rows, columns, tied=False):
    random = np.random.default_rng(seed)
    if tied:
        return random.integers(0, 4, (rows, columns)).astype(float)
    points = random.normal(size=(rows, columns))
    points[: rows // 4] += 6
    return points


@given(seeds, st.integers(1, 4), st.integers(1, 10), st.booleans())
def test_ltad_equals_enumeration(seed, columns, count, tied):
    points = cloud(seed, 10, columns, tied)
    subsets = points[list(combinations(range(10), count))]
    least = np.abs(subsets - np.median(subsets, axis=1, keepdims=True)).sum(axis=(1, 2)).min()
    location = hpfit.locate(points, coverage=count)
    assert location.objective == pytest.approx(least, abs=1e-12)
    assert location.status == ("optimal" if columns == 1 else "heuristic")


@settings(max_examples=5)
@given(seeds)
def test_lted_equals_enumeration(seed):
    points = cloud(seed, 7, 2)

    def spatial_median_cost(rows):
        cost = lambda centre: np.linalg.norm(points[list(rows)] - centre, axis=1).sum()  # noqa: E731
        options = {"xatol": 1e-8, "fatol": 1e-10}
        return minimize(
            cost, points[list(rows)].mean(axis=0), method="Nelder-Mead", options=options
        ).fun

    least = min(map(spatial_median_cost, combinations(range(7), 5)))
    assert hpfit.locate(points, method="lted", coverage=5).objective == pytest.approx(
        least, rel=1e-5
    )


@pytest.mark.parametrize("method", [name for name in TRIMMED if name != "lp-ltad"])
@pytest.mark.parametrize("shape", [(20, 1), (20, 3), (200, 5), (1500, 2)])
def test_the_centre_moves_with_the_data(method, shape):
    points, shift = cloud(0, *shape), np.array([10, -1e4, 3, 0, 7])[: shape[1]]
    here, there = (hpfit.locate(each, method=method) for each in (points, points + shift))
    np.testing.assert_allclose(there.center - shift, here.center, atol=1e-5)
    assert np.abs(here.center).max() < 0.9
    assert here.outliers[: shape[0] // 4].mean() > 0.7


@pytest.mark.parametrize("method", TRIMMED)
def test_the_contract(method):
    points = cloud(0, 300, 3) + 5
    points.flags.writeable = False
    first, second = (hpfit.locate(points, method=method, coverage=0.6) for _ in range(2))
    assert first.center.tolist() == second.center.tolist()
    distances = np.linalg.norm(points - first.center, ord=2 if method == "lted" else 1, axis=1)
    assert first.objective == pytest.approx(np.sort(distances)[:180].sum())
    assert hpfit.locate(points, method=method, time_limit=1e-9).status == "time_limit"
    for same in (np.full((5, 2), 3.0), np.zeros((1, 2)), np.full((400, 2), 3.0)):
        assert hpfit.locate(same, method=method).center == pytest.approx(same[0], abs=0.01)


def test_one_column_is_exact_beside_wild_values():
    values = np.concatenate([[-1e18, 1e18], cloud(0, 50, 1).ravel()])
    expected = hpfit.locate(values[2:], coverage=26)
    assert hpfit.locate(values, coverage=26).center == pytest.approx(expected.center)


@given(seeds, st.integers(1, 12), st.floats(0.01, 100))
def test_the_projection_is_exact(seed, count, scale):
    random = np.random.default_rng(seed)
    values, rates = random.normal(size=12) * scale, random.uniform(0.2, 5, 12)

    def at(level):
        return np.clip(values - level * rates, 0, 1)

    level = brentq(lambda level: at(level).sum() - count + 1e-13, -1e4, 1e4, xtol=1e-13)
    np.testing.assert_allclose(project(values, count, rates), at(level), atol=1e-9)


def shrunk_cost(points, weights, centre):
    return np.abs(points * weights[:, None] - centre).sum()


@settings(max_examples=30)
@given(
    seeds,
    st.sampled_from([(21, 1), (50, 3), (100, 5)]),
    st.sampled_from([0, 2, 10]),
    st.floats(0.2, 0.8),
)
def test_the_two_lp_solvers_agree(seed, shape, origin, share):
    points, count = cloud(seed, *shape) + origin, int(share * shape[0])
    exact = shrunk_cost(points, *by_highs(points, count))
    weights, centre = by_subgradient(points, count, Deadline())
    assert weights.sum() == pytest.approx(count)
    assert 0 <= weights.min() <= weights.max() <= 1
    start = shrunk_cost(points, np.full(len(points), share), share * np.median(points, axis=0))
    assert exact - 1e-7 <= shrunk_cost(points, weights, centre) <= exact + 0.002 * start


@settings(max_examples=15)
@given(seeds, st.sampled_from([0, 3]))
def test_the_milp_checks_the_lp(seed, origin):
    points = cloud(seed, 9, 2) + origin
    choices = [np.isin(np.arange(9), rows) * 1.0 for rows in combinations(range(9), 4)]
    least = min(shrunk_cost(points, w, np.median(points * w[:, None], axis=0)) for w in choices)
    assert shrunk_cost(points, *by_highs(points, 4, integral=True)) == pytest.approx(least)
    weights, centre = by_highs(points, 4)
    assert shrunk_cost(points, weights, centre) <= least + 1e-7
    if not centre.any():  # The paper's Lemma 1.
        assert shrunk_cost(points, weights, centre) == pytest.approx(least)


@pytest.mark.parametrize("solver", ["highs", "subgradient"])
def test_lp_ltad_depends_on_the_origin(solver):
    def error(origin):
        sets = np.random.default_rng(0).normal(origin, size=(6, 50, 3))
        fits = [hpfit.locate(each, method="lp-ltad", coverage=25, solver=solver) for each in sets]
        assert all(fit.details["converged"] for fit in fits)
        return np.mean([np.square(fit.center - origin).sum() for fit in fits])

    assert error(0) < 0.02 < 0.1 < error(10) < 1


def test_lp_ltad_says_when_it_has_not_arrived(caplog):
    location = hpfit.locate(cloud(0, 100, 1) + 1e9, method="lp-ltad", coverage=2)
    assert (location.details["converged"], location.details["rounds"]) == (False, 200)
    assert "still moving" in caplog.text


@pytest.mark.parametrize(
    ("X", "options", "message"),
    [
        ([], {}, "rows and columns"),
        ([1, np.nan], {}, "nan"),
        ([1, 2], {"fit_intercept": False}, "no option 'fit_intercept'"),
        ([1, 2], {"coverage": 3}, "3 rows, of 2"),
        ([1, 2], {"method": "lp-ltad", "solver": "scip"}, "auto, highs, subgradient"),
    ],
)
def test_bad_input(X, options, message):
    with pytest.raises(hpfit.InputError, match=message):
        hpfit.locate(X, **options)


def test_the_l1_type_estimate_minimises_its_objective():
    points = np.random.default_rng(0).standard_t(2, (40, 2)) @ [[3, 1], [0, 0.2]]

    def objective(values):
        x, y, stretch, shear = values
        root = [[np.exp(stretch), shear], [0, np.exp(-stretch)]]
        return np.linalg.norm((points - (x, y)) @ root, axis=1).sum()

    best, found = minimize(objective, np.zeros(4), tol=1e-8), hpfit.locate(points, method="l1-type")
    assert found.objective == pytest.approx(best.fun, rel=1e-7)
    assert found.center == pytest.approx(best.x[:2], abs=1e-3)
    turn = np.array([[1e6, 2], [-3e6, 5]])
    moved = hpfit.locate(points @ turn + 7, method="l1-type").center
    assert moved == pytest.approx(found.center @ turn + 7, rel=1e-4)


def test_the_l1_type_estimate_of_flat_data():
    values = np.random.default_rng(0).lognormal(size=31)
    for columns in ([values], [values, 2 * values, np.ones(31)]):
        center = hpfit.locate(np.column_stack(columns), method="l1-type").center
        assert center == pytest.approx(np.median(columns, axis=1), rel=1e-6)
    assert hpfit.locate(np.full((5, 2), 3.0), method="l1-type").center.tolist() == [3, 3]
    assert hpfit.locate(values, method="l1-type", time_limit=1e-9).status == "time_limit"
