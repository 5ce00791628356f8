"""Wild and missing cells."""

import logging
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import minimize
from scipy.stats import multivariate_normal

import hpfit
from hpfit.core.problem import Problem
from hpfit.methods.auto.method import fit_auto
from hpfit.methods.cells.law import Law, Model
from hpfit.sklearn import HyperplaneRegressor


def table(seed, rows=200, width=6, noise=1.5):
    """Correlated predictors of variance 2, each with a slope of 1."""
    random = np.random.default_rng(seed)
    X = random.normal(size=(rows, width)) + random.normal(size=(rows, 1))
    return random, X, X.sum(axis=1) + noise * random.normal(size=rows)


def frame(seed=0):
    random, X, y = table(seed, width=3)
    data = pd.DataFrame(X, [f"r{at}" for at in range(len(X))], ["a", "b", "c"])
    data.insert(1, "site", random.choice(["north", "south", "west"], len(X)))
    return random, data, pd.Series(y + 2 * (data.site == "west"), name="y")


def with_gaps(random, X, share=0.15):
    return np.where(random.random(X.shape) < share, np.nan, X)


@given(st.integers(0, 999))
@settings(max_examples=20)
def test_a_law_fills_cells_as_the_partitioned_covariance_says(seed):
    random, X, _ = table(seed, rows=12, width=5)
    law, hidden = Law(X.mean(axis=0), np.cov(X.T)), random.random(X.shape) < 0.4
    filled, slopes = law.filled(X, hidden), random.normal(size=5)
    for row, gap, found, doubt in zip(
        X, hidden, filled.values, filled.variances_along(slopes), strict=True
    ):
        across = law.covariance[gap][:, ~gap]
        rule = across @ np.linalg.inv(law.covariance[~gap][:, ~gap])
        assert found[gap] == pytest.approx(law.mean[gap] + rule @ (row - law.mean)[~gap])
        left = law.covariance[gap][:, gap] - rule @ across.T
        assert doubt == pytest.approx(slopes[gap] @ left @ slopes[gap])


def test_em_reaches_the_slopes_that_a_general_optimiser_finds():
    random, X, y = table(0, rows=2000, width=2)
    points, hidden = np.c_[X, y], np.c_[random.random(X.shape) < 0.25, np.zeros(len(X), bool)]
    model, lower = Model.first(points, hidden), np.tril_indices(3)
    for _ in range(60):
        model = model.refined(points, hidden)

    def covariance(terms):
        root = np.zeros((3, 3))
        root[lower] = terms[3:]
        return root @ root.T

    patterns = [(~gap, points[(hidden == gap).all(axis=1)]) for gap in np.unique(hidden, axis=0)]

    def loss(terms):
        return -sum(
            multivariate_normal.logpdf(rows[:, s], terms[:3][s], covariance(terms)[s][:, s]).sum()
            for s, rows in patterns
        ) / len(X)

    best = covariance(minimize(loss, np.r_[0, 0, 0, np.linalg.cholesky(np.cov(points.T))[lower]]).x)
    assert model.slopes == pytest.approx(np.linalg.solve(best[:2, :2], best[2, :2]), abs=2e-3)


def test_scattered_cells_are_named_and_leave_the_slopes_near_one():
    data = pd.read_csv(Path(__file__).parent / "cases/scattered_cells.csv")
    fit, X = hpfit.fit_formula("y ~ .", data), data.to_numpy()[:, :-1]
    assert fit.coef.mean() == pytest.approx(1, abs=0.04)
    assert np.abs(fit.coef - 1).max() < 0.7
    assert fit.bad_cells[X > 4].mean() > 0.98
    assert fit.bad_cells[X < 3].sum() <= 2
    assert fit.outliers.sum() <= 3


@given(st.integers(0, 999), st.booleans())
@settings(max_examples=8)
def test_units_shifts_and_the_order_of_columns_change_no_cell(seed, gaps):
    random, X, y = table(seed)
    X += 10 * (random.random(X.shape) < 0.05)
    X = with_gaps(random, X, 0.1 * gaps)
    units, order = 10 ** random.uniform(-8, 8, 6), random.permutation(6)
    fit, other = (hpfit.fit(each, y, impute=gaps) for each in (X, ((X + 50) * units)[:, order]))
    assert fit.bad_cells.sum() > 20
    assert np.array_equal(fit.bad_cells[:, order], other.bad_cells)
    assert other.coef * units[order] == pytest.approx(fit.coef[order], abs=1e-3)


def _leverage(random):
    X = random.normal(size=(200, 4))
    X[np.arange(20), np.arange(20) % 4] += 25
    return X


def _terms(random):
    a, b = random.normal(size=(2, 200))
    return np.c_[a, a**2, a**3, a * b]


SOUND = {
    "skewed": lambda random: random.lognormal(0, 1.3, (200, 4)),
    "heavy tails": lambda random: random.standard_t(2, (200, 4)),
    "counts": lambda random: random.negative_binomial(0.5, 0.2, (200, 4)) + 0.0,
    "rare dummies": lambda random: (random.random((200, 4)) < 0.05) + 0.0,
    "doses": lambda random: random.choice([0, 0.1, 0.3, 1, 3, 10, 30, 100], (200, 4)),
    "good leverage": _leverage,
    "powers and products": _terms,
}


@pytest.mark.parametrize("kind", [*SOUND, "rows in a wrong unit"])
def test_a_table_without_bad_cells_gets_the_fit_to_whole_rows(kind):
    for seed in range(4):
        random, X, y = table(seed)
        if kind in SOUND:
            X = SOUND[kind](random)
            y = X.sum(axis=1) + random.normal(size=len(X))
        else:
            X[:30] *= 10
        fit = hpfit.fit(X, y)
        assert not fit.bad_cells.any()
        assert np.array_equal(fit.coef, fit_auto(Problem(np.c_[X, y], True)).coef)


@pytest.mark.parametrize("spoil", [lambda x: -999, lambda x: 100 * x])
def test_a_fault_in_a_weak_predictor_is_found(spoil):
    for seed in range(5):
        random = np.random.default_rng(seed)
        X = random.normal(5, 1, (150, 3))
        y = X @ [0.15, 0.3, -0.3] + random.normal(size=150)
        X[:15, 0] = spoil(X[:15, 0])
        fit = hpfit.fit(X, y)
        slope = fit.intervals().loc["x1"]
        assert abs(slope.estimate - 0.15) < 3 * slope.standard_error
        assert fit.bad_cells[:15, 0].sum() >= 14


def test_a_lone_typo_is_named_and_its_row_stays_an_outlier():
    _, X, y = table(1)
    expected, X[7, 2] = X[7, 2], 500
    fit = hpfit.fit(X, y)
    assert np.argwhere(fit.bad_cells).tolist() == [[7, 2]]
    assert fit.outliers[7]
    shown = str(fit.summary()).partition("among the outliers: row 7, x3 = 500 (expected ")[2]
    assert float(shown.partition(")")[0]) == pytest.approx(expected, abs=3)


def test_the_mask_follows_the_callers_rows_and_columns():
    _, data, y = frame()
    data.iloc[::7, 3] = -999
    weights = np.r_[0, np.ones(len(y) - 1)]
    fit, expected = hpfit.fit(data, y, weights=weights), (data == -999).to_numpy()
    assert np.array_equal(fit.bad_cells[1:], expected[1:])
    assert not fit.bad_cells[0].any()
    assert np.array_equal(pickle.loads(pickle.dumps(fit)).bad_cells, fit.bad_cells)
    assert "Cell map of auto" in [axes.get_title() for axes in fit.plot().axes]
    assert not hpfit.fit(data, y, method="ols").bad_cells.any()

    data.loc["r3", "a"] = np.nan
    fit = hpfit.fit_formula("y ~ c + site + a + b", data.assign(y=y))
    assert fit.bad_cells.shape == (200, 5)
    assert np.array_equal(fit.bad_cells[:, fit.names.index("c")], expected[:, 3])
    assert not hpfit.fit_formula("y ~ a + b + c + I(c**2)", data.assign(y=y)).bad_cells.any()


@pytest.mark.parametrize("kind", ["wild", "missing", "missing where another is high"])
def test_intervals_cover_with_cells_that_were_replaced(kind):
    covered = []
    for seed in range(30):
        random, X, y = table(seed, width=3 if "high" in kind else 6, noise=0.8)
        if kind == "wild":
            X += 9 * (random.random(X.shape) < 0.05)
        elif kind == "missing":
            X = with_gaps(random, X)
        else:
            X[X[:, 1] > 0, 0] = np.nan
        ends, truth = hpfit.fit(X, y, impute=True).intervals(), np.r_[0, np.ones(X.shape[1])]
        covered += list((ends.low < truth) & (truth < ends.high))
    assert 0.91 <= np.mean(covered) < 1


def test_a_bootstrap_fills_each_resample_anew():
    random, X, y = table(2, width=3, noise=0.8)
    fit = hpfit.fit(with_gaps(random, X, 0.25), y, impute=True)
    ratios = fit.intervals(bootstrap=40).standard_error / fit.intervals().standard_error
    assert ratios.between(0.6, 1.4).all()


def test_predictions_fill_gaps_and_widen_for_them():
    random, X, y = table(3, rows=1200, noise=0.5)
    new, fit = with_gaps(random, X[600:], 0.3), hpfit.fit(X[:600], y[:600], impute=True)
    new[0] = np.nan
    bands, gaps = fit.predict_interval(new), np.isnan(new).sum(axis=1)
    assert np.array_equal(bands.fitted.isna(), gaps == 6)
    held = (bands.low < y[600:]) & (y[600:] < bands.high)
    assert held[(gaps > 0) & (gaps < 6)].mean() == pytest.approx(0.95, abs=0.03)
    assert bands.fitted[gaps == 0].to_numpy() == pytest.approx(fit.predict(X[600:])[gaps == 0])
    assert np.isnan(hpfit.fit(X, y).predict(new)[gaps > 0]).all()


def test_a_formula_fills_each_term_that_rests_on_a_gap(caplog):
    random, data, y = frame(1)
    whole = hpfit.fit_formula(
        formula := "y ~ poly(a, 2) + log(b + 20) + c * site", data.assign(y=y)
    )
    lacking = data.mask(random.random(data.shape) < 0.1).assign(y=y.mask(y.index == "r0"))
    hpfit.fit_formula(formula, lacking)
    assert "impute=True or --impute" in caplog.text
    fit = hpfit.fit_formula(formula, lacking, impute=True)
    assert np.flatnonzero(np.isnan(fit.residuals)).tolist() == [0]
    assert np.std(fit.predict(data) - whole.predict(data)) < 0.35
    assert fit.predict(lacking)[1:] == pytest.approx((y - fit.residuals)[1:])
    assert np.isfinite(fit.predict({"a": [None], "b": [None], "c": [1], "site": [None]})).all()


def test_gaps_do_not_hide_a_redundant_column(caplog):
    random, X, y = table(4, width=3)
    X = with_gaps(random, np.c_[X, X[:, 0] + X[:, 1]], 0.1)
    with caplog.at_level(logging.WARNING):
        fit = hpfit.fit(X, y, impute=True)
    assert "X[:, 3] is a linear combination" in caplog.text
    assert fit.coef == pytest.approx([1, 1, 1, 0], abs=0.3)
    assert np.isfinite(fit.predict(X)).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"impute": None}, "impute=True"),
        ({"method": "mm"}, "'mm' cannot impute"),
        ({"y": None}, "a general fit has none"),
        ({"y_errors": 1}, "stated errors"),
        ({"impute": "yes"}, "True or False"),
        ({"y": np.full(200, np.nan)}, r"y\[0\] is nan"),
        ({"X": np.c_[np.arange(200), np.r_[1, 2, np.full(198, np.nan)]]}, "'x2' has 2 values"),
    ],
)
def test_what_cannot_be_imputed_is_refused(change, message):
    random, X, y = table(5)
    with pytest.raises(hpfit.InputError, match=message):
        hpfit.fit(**{"X": with_gaps(random, X), "y": y, "impute": True} | change)


def test_the_estimator_imputes_even_once_its_rows_are_gone():
    random, data, y = frame(2)
    data = data.mask(random.random(data.shape) < 0.1)
    data.iloc[::7, 0] = -999
    for X in (data, data.drop(columns="site").to_numpy()):
        estimator, fit = HyperplaneRegressor(impute=True).fit(X, y), hpfit.fit(X, y, impute=True)
        assert np.array_equal(estimator.bad_cell_mask_, X == -999)
        for each in (estimator, pickle.loads(pickle.dumps(estimator))):
            assert each.predict(X) == pytest.approx(fit.predict(X), nan_ok=True)
    with pytest.raises(ValueError, match="NaN"):
        HyperplaneRegressor().fit(X, y)


def test_filled_dummies_do_not_stand_in_for_a_small_level():
    for seed in range(3):
        random, data, y = frame(seed)
        data.iloc[:8, 1], y.iloc[:8] = "island", y.iloc[:8] + 100
        fit = hpfit.fit(data.mask(random.random(data.shape) < 0.12), y, impute=True)
        assert fit.predict(data[:8]) == pytest.approx(y[:8], abs=6)


@pytest.mark.parametrize("fault", ["raised responses", "rows in a wrong unit"])
def test_outliers_do_not_spoil_what_is_filled_in(fault):
    for seed in range(3):
        random, X, y = table(seed, noise=0.3)
        if fault == "raised responses":
            y[:40] += 4
        else:
            X[:40] *= 10
        fit = hpfit.fit(with_gaps(random, X, 0.1), y, impute=True)
        assert np.r_[fit.intercept, fit.coef - 1] == pytest.approx(np.zeros(7), abs=0.15)


def test_a_filled_dummy_gives_no_leverage_in_the_outlier_map():
    random = np.random.default_rng(0)
    data = pd.DataFrame(random.normal(size=(200, 2)), columns=["a", "b"])
    data["sex"] = pd.Series(random.choice(["f", "m"], 200)).mask(data.index < 10)
    y = data.a + (data.sex == "m") + random.normal(size=200)
    points = hpfit.fit(data, y, impute=True).plot().axes[0].collections[0].get_offsets()
    assert 2 < points[:, 0].max() < 5
