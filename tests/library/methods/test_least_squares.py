import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hpfit

seeds = st.integers(0, 2**32 - 1)


def svd_normal(points):
    return np.linalg.svd(points - points.mean(axis=0))[2][-1]


@given(seeds, st.integers(1, 8), st.integers(0, 40), st.booleans())
def test_ols_equals_lstsq(seed, predictors, spare_rows, intercept):
    random = np.random.default_rng(seed)
    X = random.normal(3, 2, (predictors + 1 + spare_rows, predictors))
    y = random.normal(size=len(X))
    design = np.column_stack([X, np.ones(len(X))]) if intercept else X
    expected = np.linalg.lstsq(design, y)[0]
    fit = hpfit.fit(X, y, method="ols", fit_intercept=intercept)
    np.testing.assert_allclose(fit.coef, expected[:predictors], rtol=1e-7, atol=1e-9)
    assert fit.intercept == pytest.approx(expected[-1] if intercept else 0, rel=1e-7, abs=1e-9)
    assert (fit.status, fit.lower_bound) == ("optimal", fit.objective)


@given(seeds, st.integers(2, 8), st.integers(0, 40))
def test_pca_equals_svd(seed, columns, spare_rows):
    points = np.random.default_rng(seed).normal(5, 2, (columns + spare_rows, columns))
    fit = hpfit.fit(points, method="pca")
    assert abs(fit.coef @ svd_normal(points)) == pytest.approx(1, abs=1e-9)
    assert fit.intercept + points.mean(axis=0) @ fit.coef == pytest.approx(0, abs=1e-9)


def test_pca_with_a_response_is_the_same_hyperplane():
    points = np.random.default_rng(0).normal(size=(30, 3)) @ np.triu(np.ones((3, 3)))
    normal = svd_normal(points)
    fit = hpfit.fit(points[:, :2], points[:, 2], method="pca")
    np.testing.assert_allclose(fit.coef, -normal[:2] / normal[2])


def test_pca_refuses_a_hyperplane_that_cannot_predict():
    with pytest.raises(hpfit.InputError, match="parallel to the response"):
        hpfit.fit([-1, 1, -1, 1], [-9, -9, 9, 9], method="pca")


def test_general_ols_tries_each_response():
    points = np.random.default_rng(3).standard_t(2, (40, 4)) * [1, 5, 0.2, 3]
    trimmed = []
    for response in range(4):
        design = np.column_stack([np.delete(points, response, axis=1), np.ones(40)])
        beta = np.linalg.lstsq(design, points[:, response])[0]
        squares = (design @ beta - points[:, response]) ** 2 / (1 + beta[:-1] @ beta[:-1])
        trimmed.append(np.sort(squares)[:25].sum())
    assert hpfit.fit(points, method="ols", coverage=25).objective == pytest.approx(min(trimmed))


@pytest.mark.parametrize("condition", [1e2, 1e4, 1e6, 1e9])
@pytest.mark.parametrize("rows", [13, 50_000])
def test_ill_conditioned_data_keep_their_digits(condition, rows):
    random = np.random.default_rng(0)
    left = np.linalg.qr(random.normal(size=(rows, 12)) @ np.eye(12))[0]
    left = np.linalg.qr(left - left.mean(axis=0))[0]
    right = np.linalg.qr(random.normal(size=(12, 12)))[0]
    X = left * np.geomspace(1, 1 / condition, 12) @ right
    tolerance = max(1e-8, 1e-14 * condition)
    normal = hpfit.fit(X, method="pca").coef
    np.testing.assert_allclose(normal * np.sign(normal @ right[-1]), right[-1], atol=tolerance)
    np.testing.assert_allclose(hpfit.fit(X, X.sum(axis=1), method="ols").coef, 1, atol=tolerance)


def test_units_and_offsets_do_not_matter():
    random = np.random.default_rng(0)
    X = random.integers(0, 10_000, (200, 3)).astype(float)
    y = X @ [1, 2, 3] + random.normal(size=200)
    units = np.array([1, 1e-9, 1e9])
    moved = hpfit.fit(X * units + [1.7e12, 0, 0], y, method="ols")
    np.testing.assert_allclose(moved.coef * units, hpfit.fit(X, y, method="ols").coef, rtol=1e-9)


def test_collinear_and_constant_columns_give_the_same_predictions():
    random = np.random.default_rng(0)
    X, y = random.normal(size=(30, 2)), random.normal(size=30)
    padded = np.column_stack([X, X.sum(axis=1), np.full(30, 0.1)])
    plain, fit = hpfit.fit(X, y, method="ols"), hpfit.fit(padded, y, method="ols")
    np.testing.assert_allclose(fit.intercept + padded @ fit.coef, plain.intercept + X @ plain.coef)
    assert fit.coef[-1] == pytest.approx(0, abs=1e-12)


def test_a_general_ols_fit_finds_a_column_of_zeros():
    for seed in range(20):
        points = np.random.default_rng(seed).normal(size=(25, 5)) * [0.1, 0, 0.1, 1, 300]
        fit = hpfit.fit(points, method="ols")
        np.testing.assert_allclose(fit.coef, [0, 1, 0, 0, 0], atol=1e-12)
