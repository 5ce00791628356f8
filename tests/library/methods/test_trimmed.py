"""Sampled LTS and LQS, FAST-LTS and Fast-S."""

from itertools import combinations

import numba
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view

import hpfit
from hpfit.core.kernels.elemental import elemental_vectors
from hpfit.methods.concentration.fast_s import tuning_constant
from hpfit.methods.concentration.kernels.trimming import concentrate
from hpfit.methods.sampled.kernels import may_hold

seeds = st.integers(0, 10**6)


def small_points(seed, rows, columns, tied):
    random = np.random.default_rng(seed)
    if tied:
        return random.integers(0, 4, (rows, columns)).astype(float)
    return random.standard_t(2, (rows, columns))


def best_over_subsets(X, y, count, method):
    design = np.column_stack([X, np.ones(len(X))])
    rank = np.linalg.matrix_rank(design)
    subsets = np.array(list(combinations(range(len(X)), rank)))
    subsets = subsets[np.linalg.matrix_rank(design[subsets]) == rank]
    betas = np.linalg.pinv(design[subsets], 1e-12) @ y[subsets, np.newaxis]
    windows = sliding_window_view(np.sort(y - betas[..., 0] @ design.T), count, axis=1)
    return (np.ptp(windows, axis=2) / 2 if "lqs" in method else windows.var(axis=2) * count).min()


@pytest.mark.parametrize("method", ["lts-sampled", "lqs-sampled"])
@given(seeds, st.integers(2, 3), st.integers(3, 13), st.booleans())
def test_sampling_every_subset_equals_enumeration(method, seed, columns, count, tied):
    points = small_points(seed, 13, columns, tied)
    X, y = points[:, :-1], points[:, -1]
    fit = hpfit.fit(X, y, method=method, coverage=count)
    assert fit.objective == pytest.approx(best_over_subsets(X, y, count, method), abs=1e-9)


@pytest.mark.parametrize("method", ["lts-sampled", "lqs-sampled"])
def test_shared_draws_give_each_response_its_own_best(method):
    points = small_points(1, 20, 3, tied=False) * [1, 20, 0.1]
    candidates = hpfit.fit(points, method=method).details["candidates"]
    for response, candidate in enumerate(candidates):
        own = hpfit.fit(np.delete(points, response, axis=1), points[:, response], method=method)
        scaled = np.delete(candidate / -candidate[response], response)
        np.testing.assert_allclose(scaled, [*own.coef, own.intercept])


@given(seeds, st.floats(1e-3, 10), st.integers(2, 300))
def test_no_candidate_that_could_win_is_abandoned(seed, width, needed):
    residuals = np.random.default_rng(seed).standard_cauchy((5, 300)) * width
    shortest = np.ptp(sliding_window_view(np.sort(residuals), needed, axis=1), axis=2).min(axis=1)
    assert may_hold(residuals, shortest * 1.0005, needed).all()


def test_hopeless_candidates_are_abandoned():
    residuals = np.random.default_rng(0).normal(size=(5, 1000))
    assert not may_hold(residuals, np.full(5, 0.7), 500).any()


def test_singular_subsets_are_repaired():
    random = np.random.default_rng(0)
    table = np.column_stack([np.ones(200), np.eye(200)[:, :3], random.normal(size=(200, 2))])
    vectors = elemental_vectors(table, np.empty((50, 0), dtype=np.int64), True, 0)
    touched = np.abs(vectors @ table.T) < 1e-9
    assert (touched.sum(axis=1) == 5).all()
    assert touched[:, :3].all()


@given(seeds, st.integers(2, 3), st.integers(6, 10), st.booleans())
@example(350, 2, 6, True)
def test_fast_lts_equals_enumeration(seed, columns, count, tied):
    points = small_points(seed, 10, columns, tied)
    design, y = np.column_stack([points[:, :-1], np.ones(10)]), points[:, -1]
    least = min(
        np.square(y[rows] - design[rows] @ np.linalg.lstsq(design[rows], y[rows])[0]).sum()
        for rows in map(list, combinations(range(10), count))
    )
    fit = hpfit.fit(points[:, :-1], y, method="fast-lts", coverage=count)
    assert fit.objective == pytest.approx(least, abs=1e-9)


def with_bad_leverage(rows, predictors):
    random = np.random.default_rng(0)
    X = random.normal(0, 10, (rows, predictors))
    y = X.sum(axis=1) + random.normal(size=rows)
    X[: rows // 4, 0] += random.normal(100, 10, rows // 4)
    return X, y


@pytest.mark.parametrize("method", ["fast-lts", "fast-s"])
@pytest.mark.parametrize("rows", [700, 5000])
def test_nested_samples_keep_a_rare_level(method, rows):
    X, y = with_bad_leverage(rows, 3)
    rare = np.arange(rows) >= rows - 3
    fit = hpfit.fit(np.column_stack([X, rare]), y + 500 * rare, method=method)
    np.testing.assert_allclose(fit.coef[:3], 1, atol=0.05)
    assert fit.coef[3] == pytest.approx(500, abs=3)
    assert fit.outliers[: rows // 4].all()
    assert fit.outliers[rows // 4 :].mean() < 0.03


@pytest.mark.parametrize("method", ["fast-lts", "fast-s"])
def test_both_routes_to_the_gram_matrices_agree(method, monkeypatch):
    X, y = with_bad_leverage(300, 4)
    expected = hpfit.fit(X, y, method=method, n_starts=50)
    monkeypatch.setattr("hpfit.methods.concentration.search.PRODUCT_VALUES", 0)
    np.testing.assert_allclose(hpfit.fit(X, y, method=method, n_starts=50).coef, expected.coef)


def test_reweighting_is_nearly_least_squares_on_the_inliers():
    X, y = with_bad_leverage(2000, 3)
    ideal = hpfit.fit(X[500:], y[500:], method="ols")
    raw, fit = (hpfit.fit(X, y, method="fast-lts", reweight=flag) for flag in (False, True))
    assert np.abs(fit.coef - ideal.coef).max() < np.abs(raw.coef - ideal.coef).max() / 3
    assert fit.details["raw_objective"] == raw.objective < fit.objective
    assert fit.details["scale"] == pytest.approx(1, abs=0.06)


@pytest.mark.parametrize("method", ["fast-lts", "fast-s", "lts-sampled", "lqs-sampled"])
@pytest.mark.parametrize("regression", [True, False])
def test_a_missing_value_code_in_several_columns(method, regression):
    X, y = with_bad_leverage(100, 3)
    X[:25, :2] = 1e18
    fit = hpfit.fit(*((X, y) if regression else (np.column_stack([X, y]),)), method=method)
    np.testing.assert_allclose(fit.coef[:3] / (1 if regression else -fit.coef[3]), 1, atol=0.15)


def test_a_lower_breakdown_point_keeps_the_scale_consistent():
    assert tuning_constant(0.25) == pytest.approx(2.937, abs=1e-3)
    X, y = with_bad_leverage(8000, 2)
    assert hpfit.fit(
        X[2000:], y[2000:], method="fast-s", breakdown=0.25
    ).objective == pytest.approx(1, abs=0.03)


@given(st.integers(0, 10**6), st.integers(1, 60), st.sampled_from([0, 1e-30, 1, 1e30]))
def test_the_counting_selection_equals_sorting(seed, rows, guess):
    random = np.random.default_rng(seed)
    values = random.integers(-3, 4, rows) * 10.0 ** random.choice([0, 0, -200, 100], rows)
    values += random.standard_normal(rows) * (seed % 2)
    count = int(random.integers(1, rows + 1))
    table = np.column_stack([np.ones(rows), -values])
    squares = concentrate(table, np.array([[0.0, -1.0]]), np.array([guess * 1.0]), count, 0, False)[
        2
    ]
    assert squares[0] == pytest.approx(np.sort(values**2)[:count].sum(), rel=1e-12, abs=0)


@pytest.mark.parametrize("method", ["fast-lts", "fast-s"])
def test_threads_change_nothing(method, monkeypatch):
    points = np.random.default_rng(0).standard_t(2, (2000, 8))
    fits = []
    for threads in (1, 3):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        fits.append(hpfit.fit(points[:, :-1], points[:, -1], method=method).coef.tolist())
    assert fits[0] == fits[1]
