"""What a fit says that it estimates, and where it expects new rows whose errors are not normal."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hpfit
from hpfit.answer import Details, Tail
from hpfit.diagnostics.intervals.noise import observed_noise
from hpfit.result import ANSWERS

RANDOM = np.random.RandomState(0)
X = RANDOM.uniform(1, 10, 8000)
RESPONSES = {
    "normal": X + RANDOM.standard_normal(len(X)),
    "proportional": X * RANDOM.normal(1, 0.2, len(X)),
    "amounts": X * RANDOM.lognormal(0, 0.7, len(X)),
    "falling amounts": -X * RANDOM.lognormal(0, 0.7, len(X)),
    "counts": RANDOM.poisson(X / 5),
}
OLD, NEW = slice(1000), slice(1000, None)


@pytest.fixture(scope="module")
def fits():
    return {kind: hpfit.fit(pd.DataFrame({"x": X[OLD]}), y[OLD]) for kind, y in RESPONSES.items()}


@pytest.mark.parametrize(
    ("kind", "estimand", "reason"),
    [
        ("normal", "mean", "."),
        ("amounts", "median", ", since its errors are skewed."),
        ("counts", "mean", ", since it takes few values, or one very often."),
    ],
)
def test_auto_says_what_it_estimates_and_why(fits, kind, estimand, reason):
    assert fits[kind].estimand == estimand
    assert f"This estimates the {estimand} of y{reason}" in str(fits[kind].summary())


@pytest.mark.parametrize(
    ("options", "estimand"),
    [
        ({"method": "ols"}, "mean"),
        ({"y_errors": 1.0}, "mean"),
        ({"method": "lad"}, "median"),
        ({"method": "lad", "quantile": 0.9}, "0.9 quantile"),
        ({"method": "mm"}, None),
        ({"y": None}, None),
    ],
)
def test_other_fits_name_an_estimand_only_if_they_have_one(options, estimand):
    given = {"y": RESPONSES["normal"][:40]} | options
    fit = hpfit.fit(X[:80].reshape(2, 40).T, **given)
    assert fit.estimand == estimand
    assert ("This estimates" in str(fit.summary())) == bool(estimand)


@pytest.mark.parametrize("kind", ["proportional", "amounts"])
def test_new_rows_are_covered_on_both_sides_and_at_both_ends(fits, kind, caplog):
    caplog.set_level("INFO", "hpfit")
    x, y = X[NEW], RESPONSES[kind][NEW]
    band = fits[kind].predict_interval(x, level=0.9)
    under, over = y < band["low"], y > band["high"]
    assert [under.mean(), over.mean()] == pytest.approx([0.05, 0.05], abs=0.025)
    for end in (x < 4, x > 7):
        assert (under | over)[end].mean() == pytest.approx(0.1, abs=0.06)
    assert not caplog.text


def test_a_spread_is_named_and_leaves_r_squared_unweighted(fits):
    fit, y = fits["proportional"], RESPONSES["proportional"][OLD]
    summary, kept = " ".join(str(fit.summary()).split()), ~fit.outliers
    assert "The spread follows 'x'" in summary
    assert "in proportion" not in summary
    assert f"R²: {1 - np.square(fit.residuals[kept]).mean() / y[kept].var():.4f}" in summary


@pytest.mark.parametrize("kind", ["amounts", "falling amounts"])
def test_a_reading_leads_back_through_a_lopsided_band(fits, kind):
    fit = fits[kind]
    reading = fit.predict([2.0])
    found = fit.predict_inverse(reading, level=0.8).iloc[0]
    band = fit.predict_interval(found[["low", "high"]].to_numpy(), level=0.8)
    edges = ["high", "low"] if fit.coef[0] > 0 else ["low", "high"]
    np.testing.assert_allclose(np.diag(band[edges]), reading[0], rtol=1e-6)


@pytest.mark.parametrize("rows", [15, 100])
def test_observed_quantiles_hold_a_new_error_however_few_the_old_ones(rows):
    samples = np.random.RandomState(0).exponential(size=(400, rows))
    _, middles, aboves = np.transpose([observed_noise(each, 0.98) for each in samples])
    assert np.exp(-middles - aboves).mean() == pytest.approx(0.01, abs=0.008)


def test_a_skewed_fit_of_an_earlier_release_keeps_its_intervals():
    random = np.random.RandomState(0)
    x = random.normal(size=200)
    answers = vars(hpfit.fit(x, x + random.lognormal(size=200)))[ANSWERS]
    tail = Tail(2.0, 1.5, 0.5938280987, 6.870117334, -0.3112741262)
    old = replace(answers.result, coef=np.array([1.0300411989]), intercept=0.8593237147)
    residuals = answers.sample.y - old.intercept - old.coef * x
    details = Details(scale=0.7638806, tail=tail, robustness=1.0 * (residuals < 6.5))
    fit = replace(answers, result=replace(old, outliers=residuals > 2.4, details=details)).as_fit()
    assert fit.estimand is None
    np.testing.assert_allclose(fit.intervals()["standard_error"], [0.0673655, 0.0382772], 1e-5)
