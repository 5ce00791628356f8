"""`auto` on data that are clean but not ideal agrees with a classical estimator, and names it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize

import hpfit
from hpfit.core.problem import Problem
from hpfit.core.repeats import originals
from hpfit_cli.collections.generated import generated
from hpfit_cli.collections.generators.ordinary import KINDS, Ordinary


@pytest.mark.parametrize(("collection", "least"), [("ordinary", 0.9), ("ordinary-spoilt", 0.86)])
def test_intervals_hold_the_named_effect_and_clean_rows_stay(collection, least):
    covered, flagged = [], []
    for source in generated(collection, 7, 90):
        data = source.load()
        fit = hpfit.fit(*data.arguments())
        table, truth = fit.intervals().iloc[1:], data.extras[fit.estimand][1:]
        covered.append(((table.low <= truth) & (truth <= table.high)).mean())
        flagged.append(fit.outliers[data.inliers].mean())
    assert np.mean(covered) >= least
    assert np.mean(flagged) <= 0.02


@pytest.mark.parametrize("kind", KINDS)
def test_a_kinds_true_effects_are_those_of_its_rows(kind):
    class Large(Ordinary):
        def shape(self, random):
            return 10_000, 3

    data = Large(kind).draw(np.random.RandomState(0))
    X, y = data.arguments()
    design = np.column_stack([np.ones(len(X)), X])
    errors = y - design @ data.extras["mean"]
    assert np.abs(errors @ design / np.linalg.norm(design.T * errors, axis=1)).max() < 7
    if np.isfinite(data.extras["median"]).all():
        signs = np.sign(y - design @ data.extras["median"])
        assert np.abs(signs @ design / np.linalg.norm(design, axis=0)).max() < 7


@pytest.fixture
def random():
    return np.random.default_rng(0)


def test_a_treatment_that_multiplies_an_amount(random, caplog):
    treated = np.arange(2000) % 2
    y = (100 + 30 * treated) * random.lognormal(size=2000)
    fit = hpfit.fit(treated, y)
    assert fit.estimand == "median"
    assert fit.coef[0] == pytest.approx(np.median(y[1::2]) - np.median(y[::2]), abs=1)
    assert fit.outliers.mean() < 0.005
    assert not caplog.text


@pytest.mark.parametrize(
    "draw",
    [
        lambda random, level: random.poisson(level),
        lambda random, level: random.poisson(level / 4),
        lambda random, level: random.binomial(1, level / 2),
        lambda random, level: random.binomial(1, level / 3) * random.lognormal(size=len(level)),
    ],
    ids=["counts", "rare counts", "yes or no", "mostly nothing"],
)
def test_a_response_whose_median_sticks_gets_its_mean(random, draw, caplog):
    exposed = np.arange(1000) % 2
    y = draw(random, 0.8 + 0.4 * exposed)
    fit = hpfit.fit(exposed, y)
    assert fit.estimand == "mean"
    assert fit.coef[0] == pytest.approx(y[1::2].mean() - y[::2].mean(), abs=0.03)
    assert not caplog.text


def test_a_row_is_judged_against_its_own_spread(random):
    x = random.lognormal(size=500)
    y = 1 + 2 * x + 0.3 * x * random.standard_normal(500)
    small = np.argsort(x)[50]
    y[small] += 3 * x[small]
    fit = hpfit.fit(x, y)
    assert np.flatnonzero(fit.outliers).tolist() == [small]
    assert abs(fit.residuals[small]) < np.abs(fit.residuals).max() / 3
    known = hpfit.fit(
        x[~fit.outliers], y[~fit.outliers], method="ols", weights=x[~fit.outliers] ** -2
    )
    assert fit.coef == pytest.approx(known.coef, abs=0.01)


def test_a_small_noisy_group_keeps_its_tails(random):
    group = np.arange(300) < 30
    X = np.column_stack([group, random.standard_normal(300)])
    errors = random.standard_normal(300)
    fit = hpfit.fit(X, X.sum(axis=1) + np.where(group, 5, 1) * errors)
    assert not fit.outliers[group & (np.abs(errors) < 2.5)].any()
    expected = 5 * errors[group & ~fit.outliers].std() / 30**0.5
    assert fit.intervals().standard_error.iloc[1] == pytest.approx(expected, rel=0.2)


def test_no_gross_error_alone_sets_a_noisy_groups_level(random):
    for _ in range(60):
        group = np.arange(400) < 50
        y = 5 + group + np.where(group, 4, 1) * random.standard_normal(400)
        y[random.uniform(size=400) < 0.12] *= 1000
        assert hpfit.fit(group.astype(float), y).coef[0] == pytest.approx(1, abs=4)


def test_a_curved_surface_is_fitted_whole_by_its_median(random):
    X = random.lognormal(0, 0.8, (300, 10))
    y = X.sum(axis=1) + 0.3 * np.square(X).sum(axis=1) + 0.3 * random.standard_normal(300)
    fit = hpfit.fit(X, y)
    assert fit.details["curved"]
    assert fit.outliers.mean() < 0.02
    design, kept = np.column_stack([np.ones(300), X]), ~fit.outliers
    dual = optimize.linprog(-y[kept], A_eq=design[kept].T, b_eq=np.zeros(11), bounds=(-1, 1))
    assert np.abs(fit.residuals[kept]).sum() == pytest.approx(-dual.fun)


@pytest.mark.parametrize("rows", [25, 60, 200])
def test_a_lone_gross_error_is_no_heavy_tail(random, rows):
    found = []
    for _ in range(10):
        X = random.standard_normal((rows, 2))
        errors = np.append(7.0, random.standard_normal(rows - 1))
        found.append(hpfit.fit(X, X.sum(axis=1) + errors).outliers[0])
    assert np.mean(found) >= 0.9


def test_rows_that_were_entered_twice_make_no_exact_fit(random, caplog):
    caplog.set_level("INFO", "hpfit")
    rows, fits = np.arange(39) % 30, []
    for X in random.standard_normal((10, 30, 10)):
        fits.append(hpfit.fit(X[rows], (X.sum(axis=1) + random.standard_normal(30))[rows]))
    assert np.mean([fit.outliers for fit in fits]) < 0.02
    assert np.mean([fit.scale for fit in fits]) == pytest.approx(1, abs=0.2)
    assert "9 rows repeat an earlier one" in caplog.text


def test_amounts_that_heap_at_round_numbers_are_no_copies(random):
    years, wages = random.integers(8, 18, 3000), random.lognormal(6, 0.5, 3000)
    wages = np.where(random.random(3000) < 0.5, wages.round(-2), wages.round(2))
    assert originals(Problem(np.column_stack([years, wages]), True)) is None


@given(st.integers(0, 10**6), st.sampled_from(list(KINDS)))
@settings(max_examples=20)
def test_units_and_equal_weights_change_nothing(seed, kind):
    X, y = Ordinary(kind).draw(np.random.RandomState(seed)).arguments()
    fit = hpfit.fit(X, y)
    scaled, weighted = hpfit.fit(8 * X, y / 4), hpfit.fit(X, y, weights=np.full(len(y), 4.0))
    assert (fit.estimand, fit.estimand) == (scaled.estimand, weighted.estimand)
    assert fit.coef == pytest.approx(32 * scaled.coef, rel=1e-6, abs=1e-9)
    assert fit.coef == pytest.approx(weighted.coef, rel=1e-6, abs=1e-9)
    assert fit.scale == pytest.approx(weighted.scale / 2)
    assert fit.predict_interval(X[:3]).to_numpy() == pytest.approx(
        weighted.predict_interval(X[:3]).to_numpy()
    )


@pytest.mark.parametrize(
    ("standards", "least"), [(2.0 ** np.arange(12), 0.7), (np.repeat([1, 3, 10, 30, 100], 3), 0.8)]
)
def test_the_top_of_a_dilution_series_is_no_outlier(standards, least, random):
    covered, flagged = [], []
    for _ in range(30):
        fit = hpfit.fit(standards, standards * random.normal(1, 0.03, len(standards)))
        slope = fit.intervals().iloc[1]
        covered.append(slope.low < 1 < slope.high)
        flagged.append(fit.outliers.mean())
    assert np.mean(covered) >= least
    assert np.mean(flagged) < 0.06


def test_a_row_just_past_the_cutoff_widens_the_intervals_and_a_gross_one_does_not(random):
    x, errors = np.linspace(-1, 1, 30), random.uniform(-1, 1, 30)

    def standard_error(last):
        fit = hpfit.fit(x, x + np.append(errors[:-1], last))
        assert np.flatnonzero(fit.outliers).tolist() == [29]
        return fit.intervals().standard_error.iloc[1]

    assert standard_error(4) > 1.2 * standard_error(50)
    assert standard_error(50) == pytest.approx(standard_error(5000))
