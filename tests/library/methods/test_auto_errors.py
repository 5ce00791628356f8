"""`auto` on errors as they come: heavy, skewed, rounded, tied, growing, or among a few rows."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import hpfit
from hpfit.core.resolution import step_of

CONCENTRATIONS = np.repeat([1.0, 2, 5, 10, 50, 100, 500], 3)


def test_heavy_tails_get_about_the_maximum_likelihood_fit():
    random = np.random.default_rng(0)
    x = random.standard_normal(1000)
    y = 2 * x + random.standard_t(2, 1000)
    fit = hpfit.fit(x, y)
    best = optimize.minimize(
        lambda own: -stats.t.logpdf(y - own[0] - own[1] * x, 2, scale=np.exp(own[2])).sum(),
        [0, 2, 0],
    ).x
    assert fit.details["tail"]["freedom"] == 2
    assert (fit.intercept, *fit.coef) == pytest.approx(best[:2], abs=0.015)


@pytest.mark.parametrize("sign", [1, -1])
def test_skewed_errors_get_their_median(sign):
    random = np.random.default_rng(0)
    x = 2 * random.standard_normal(1000)
    fit = hpfit.fit(x, x + sign * random.lognormal(size=1000))
    assert fit.details["tail"]["skew"] ** sign > 1
    assert fit.intercept == pytest.approx(sign, abs=0.12)
    assert fit.estimand == "median"
    assert fit.coef[0] == pytest.approx(1, abs=0.025)
    assert fit.intervals().standard_error.iloc[1] < 0.025


def test_six_points_show_their_gross_error():
    fit = hpfit.fit(np.arange(1, 7), [2.1, 3.9, 7.5, 8.1, 9.9, 12.1])
    assert np.flatnonzero(fit.outliers).tolist() == [2]
    assert (fit.intercept, *fit.coef) == pytest.approx((0.01, 2.0), abs=0.005)


def test_small_samples_have_power_and_few_false_flags():
    random, found, false = np.random.default_rng(0), [], []
    for draw in range(120):
        x = np.arange(6)
        found.append(
            hpfit.fit(x, x + random.normal(size=6) + 10 * (x == draw % 6)).outliers[draw % 6]
        )
        x = np.arange(5 + draw % 4)
        y = np.round(1.37 * x + 0.1 * random.normal(size=len(x)), 1 + draw % 3)
        false.append(hpfit.fit(x, y).outliers.any())
    assert np.mean(found) >= 0.75
    assert np.mean(false) <= 0.1


@pytest.mark.parametrize("method", ["auto", "mm", "fast-lts", "fast-s", "lad", "exact-lqs", "cbq"])
def test_raw_powers_of_years_fit_as_centred_ones_do(method):
    random, years = np.random.default_rng(0), np.arange(1990.0, 2014)
    y = 1e-3 * (years - 2000) ** 4 - (years - 2000) + random.normal(size=24)
    raw, centred = (
        hpfit.fit(x[:, None] ** [1, 2, 3, 4], y, method=method) for x in (years, years - 2000)
    )
    assert raw.residuals.std() < 1.5 * centred.residuals.std()
    if method != "cbq":  # Its start depends on the axes.
        np.testing.assert_allclose(raw.residuals, centred.residuals, atol=1e-3)


@given(
    st.integers(0, 10**6), st.sampled_from([1e-4, 0.01, 0.25, 1, 5, 1 / 3]), st.integers(0, 10**4)
)
@settings(max_examples=50)
def test_a_grid_is_found_and_none_is_invented(seed, step, offset):
    values = np.random.default_rng(seed).normal(offset, 20, 60)
    assert step_of(np.round(values) * step) == pytest.approx(step)
    assert step_of(values * step) < 1e-4 * step


@pytest.mark.parametrize("seed", range(5))
def test_a_trend_read_in_whole_units_is_found(seed):
    random, days = np.random.default_rng(seed), np.arange(60)
    y = np.round(20 + 0.023 * days + 0.2 * random.normal(size=60))
    fit = hpfit.fit(days, y)
    assert fit.coef[0] == pytest.approx(np.polyfit(days, y, 1)[0])
    assert not fit.outliers.any()


@pytest.mark.parametrize("method", ["auto", "mm", "fast-lts", "fast-s", "lad", "cb", "exact-lts"])
def test_no_scale_is_below_the_resolution(method):
    fit = hpfit.fit([0, 1, 2, 3, 4], [0.05, 0.151, 0.253, 0.354, 0.455], method=method)
    assert not fit.outliers.any()
    assert fit.scale >= 0.999e-3 / 12**0.5
    assert fit.coef[0] == pytest.approx(0.1013, abs=4e-4)


@pytest.mark.parametrize("digits", [1, 15])
@pytest.mark.parametrize("bootstrap", [None, 20])
def test_tied_responses_get_a_warning_and_intervals_of_some_width(digits, bootstrap, caplog):
    random = np.random.default_rng(0)
    x = random.normal(size=40)
    y = np.where(np.arange(40) < 32, 1, np.round(3 + 0.5 * random.normal(size=40), digits))
    table = hpfit.fit(x, y).intervals(bootstrap=bootstrap)
    assert "32 of the 40 values of 'y' are tied" in caplog.text
    assert (table.high - table.low > 1e-5).all()


@pytest.mark.parametrize("x", [np.arange(20.0), np.sin(np.arange(20))], ids=["whole", "real"])
@pytest.mark.parametrize("wrong", [0, 3])
def test_an_exact_fit_stays_exact_and_says_so(x, wrong, caplog):
    off = np.arange(20) < wrong
    fit = hpfit.fit(x, 1 + 2 * x + 50 * off)
    assert (fit.intercept, *fit.coef, fit.scale) == pytest.approx((1, 2, 0), abs=1e-12)
    assert (fit.outliers == off).all()
    assert f"An exact fit to {20 - wrong} of 20 rows" in caplog.text
    assert (fit.intervals().high > fit.intervals().low).all()


def test_a_growing_spread_is_allowed_for_or_named_and_weights_cure_it(caplog):
    random, noticed, flagged = np.random.default_rng(0), [], []
    for _ in range(40):
        y = CONCENTRATIONS * random.normal(1, 0.03, 21)
        caplog.clear()
        allowed = "spread" in hpfit.fit(CONCENTRATIONS, y).details
        named = "spread of the errors grows" in caplog.text
        noticed.append((allowed or named) and "two groups" not in caplog.text)
        fit = hpfit.fit(CONCENTRATIONS, y, weights=CONCENTRATIONS**-2)
        flagged.append(fit.outliers.any())
        assert fit.coef[0] == pytest.approx(1, abs=0.04)
    assert np.mean(noticed) >= 0.85
    assert np.mean(flagged) <= 0.15


def test_a_remote_cloud_is_no_growing_spread(caplog):
    random = np.random.default_rng(0)
    x = random.normal(size=300) + 20 * (np.arange(300) < 90)
    fit = hpfit.fit(x, np.where(x > 10, random.normal(-20, 10, 300), x + random.normal(size=300)))
    assert fit.outliers[:90].all()
    assert "spread" not in caplog.text


def test_rows_that_all_stand_in_crowds_are_fitted():
    x = np.repeat([0.0, 1, 2], 40)
    fit = hpfit.fit(x, 2 * x + (np.arange(120) % 2))
    assert fit.coef[0] == pytest.approx(2)
