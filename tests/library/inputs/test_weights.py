"""Weights are precisions: a fit with them is a fit to the rows times their roots."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from sklearn.ensemble import BaggingRegressor

import hpfit
from hpfit.methods import METHODS
from hpfit.sklearn import HyperplaneRegressor

WEIGHTED = ["auto", "ols", "lad", "fast-lts", "fast-s", "mm", "exact-lts"]
every_method = pytest.mark.parametrize("method", WEIGHTED)


def sample(seed=0, rows=25):
    random = np.random.default_rng(seed)
    X, spreads = random.normal(50, 5, (rows, 2)), np.exp(random.normal(size=rows))
    y = 3 + X @ [1, -2] + spreads * (random.normal(size=rows) + 40 * (np.arange(rows) < 3))
    return X, y, spreads**-2


def terms(fit):
    return np.append(fit.intercept, fit.coef)


@pytest.mark.parametrize("method", WEIGHTED[1:])
@pytest.mark.parametrize("intercept", [True, False])
def test_the_fit_is_that_of_the_scaled_rows(method, intercept):
    X, y, weights = sample()
    roots, design = np.sqrt(weights), np.column_stack([np.ones(25)] * intercept + [X])
    fit = hpfit.fit(X, y, weights=weights, method=method, fit_intercept=intercept)
    scaled = hpfit.fit(design * roots[:, None], y * roots, method=method, fit_intercept=False)
    np.testing.assert_allclose(terms(fit)[not intercept :], scaled.coef, rtol=1e-4)
    assert (fit.objective, fit.scale) == pytest.approx((scaled.objective, scaled.scale), rel=1e-4)
    assert (fit.outliers == scaled.outliers).all()
    np.testing.assert_allclose(fit.intervals(), scaled.intervals(), rtol=1e-3)


@settings(max_examples=15)
@given(st.integers(0, 1000), st.floats(-20, 20), st.floats(-1e6, 1e6))
def test_auto_follows_the_weights_unit_and_a_shift(seed, power, shift):
    X, y, weights = sample(seed, 60)
    fit = hpfit.fit(X, y, weights=weights)
    moved = hpfit.fit(X + shift, y, weights=weights * 10**power)
    assert fit.outliers[:3].all()
    np.testing.assert_allclose(moved.residuals, fit.residuals, atol=1e-5)
    assert moved.scale == pytest.approx(fit.scale * 10 ** (power / 2), rel=1e-5)


@every_method
def test_equal_weights_change_only_the_scale_and_zero_leaves_a_row_out(method):
    X, y, _ = sample()
    fit, plain = (
        hpfit.fit(X, y, weights=[4] * 24 + [0], method=method),
        hpfit.fit(X[:24], y[:24], method=method),
    )
    np.testing.assert_allclose(fit.intervals(), plain.intervals(), rtol=1e-5)
    np.testing.assert_allclose(fit.predict_interval(X), plain.predict_interval(X), rtol=1e-5)
    assert fit.scale == pytest.approx(2 * plain.scale, rel=1e-5)
    assert fit.outliers.tolist() == [*plain.outliers, False]
    assert np.isnan(fit.residuals[24])


def test_ols_has_the_textbook_intervals():
    X, y, weights = sample()
    design = np.column_stack([np.ones(25), X])
    inverse = np.linalg.inv(design.T * weights @ design)
    beta = inverse @ design.T @ (weights * y)
    variance = weights @ (y - design @ beta) ** 2 / 22
    fit = pickle.loads(pickle.dumps(hpfit.fit(X, y, weights=weights, method="ols")))
    reach = stats.t.ppf(0.975, 22) * np.sqrt(variance * np.diag(inverse))
    np.testing.assert_allclose(fit.intervals().high, beta + reach, rtol=1e-7)
    assert "weight 1" in str(fit.summary())
    assert "weighted residual" in fit.plot().axes[0].get_ylabel()


def test_a_bootstrap_resamples_the_weights_with_their_rows():
    X, y, weights = (part[3:] for part in sample(rows=200))
    fit = hpfit.fit(X, y, weights=weights, method="ols")
    resampled, usual = fit.intervals(bootstrap=200), fit.intervals()
    np.testing.assert_allclose(resampled.standard_error, usual.standard_error, rtol=0.5)


def test_a_start_is_a_hyperplane_of_the_data_as_given():
    X, y, weights = sample()
    best = hpfit.fit(X, y, weights=weights, method="exact-lts")
    again = hpfit.fit(X, y, weights=weights, method="exact-lts", start=best, time_limit=1e-9)
    assert again.objective == pytest.approx(best.objective)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 1, -2, *[1] * 22], "row 2 is -2"),
        ([1, np.nan, np.inf, *[1] * 22], r"row 1 is missing.*fault: 2"),
        ([1, None, *[1] * 23], "row 1 is missing"),
        ([0] * 25, "Every weight is zero"),
        ([1, 2], "each of the 25 rows"),
        (["a"] * 25, "real numbers"),
    ],
)
def test_bad_weights_are_refused(weights, message):
    with pytest.raises(hpfit.InputError, match=message):
        hpfit.fit(*sample()[:2], weights=weights)


def test_other_methods_and_general_fits_refuse_weights():
    X, y, weights = sample()
    for method in set(METHODS) - {*WEIGHTED, "sparse-lts"}:
        with pytest.raises(hpfit.InputError, match="takes no weights"):
            hpfit.fit(X, y, weights=weights, method=method)
    with pytest.raises(hpfit.InputError, match="general fit"):
        hpfit.fit(X, weights=weights)


def test_a_formula_takes_a_column_of_weights():
    X, y, weights = sample()
    frame = pd.DataFrame({"a": X[:, 0], "b": X[:, 1], "w": weights, "y": y}, index=range(100, 125))
    frame.loc[124, ["a", "w"]] = np.nan
    fit = hpfit.fit_formula("y ~ .", frame, weights="w")
    np.testing.assert_allclose(terms(fit), terms(hpfit.fit(X[:24], y[:24], weights=weights[:24])))
    with pytest.raises(hpfit.InputError, match="row 124 is missing"):
        hpfit.fit_formula("y ~ b", frame, weights=frame.w)


def test_the_regressor_passes_weights_on_or_repeats_rows():
    X, y, weights = sample(rows=60)
    model, fit = HyperplaneRegressor(), hpfit.fit(X, y, weights=weights)
    model.fit(X, y, precisions=weights)
    assert (*model.coef_, model.scale_) == pytest.approx((*fit.coef, fit.scale))

    counts = np.arange(60) % 3
    model = HyperplaneRegressor("cb").fit(X, y, counts)
    repeated = hpfit.fit(X.repeat(counts, axis=0), y.repeat(counts), method="cb")
    assert model.coef_.tolist() == repeated.coef.tolist()
    assert model.outlier_mask_.repeat(counts).tolist() == repeated.outliers.tolist()
    with pytest.raises(hpfit.InputError, match="takes no weights"):
        model.fit(X, y, precisions=weights)


@pytest.mark.parametrize("method", ["auto", "cb"])
def test_bagging_works_with_any_method(method):
    X, y, _ = sample(rows=100)
    bag = BaggingRegressor(HyperplaneRegressor(method), 3, random_state=0).fit(X, y)
    assert bag.predict([[50, 50]]) == pytest.approx(-47, abs=1)


def test_the_regressor_penalises_a_wide_table_and_says_so(caplog):
    X = np.random.default_rng(0).normal(size=(12, 20))
    assert np.flatnonzero(HyperplaneRegressor("lad").fit(X, X[:, 15]).coef_).tolist() == [15]
    assert "fewer rows than coefficients" in caplog.text
