"""`sparse-lts`, and the way that wide data take to it."""

import logging
import pickle
from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.linear_model import ElasticNet, LinearRegression, Ridge

import hpfit
from hpfit.core.problem import Problem
from hpfit.methods.sparse.shapes import is_wide
from hpfit.methods.sparse.table import Table, Weights
from hpfit.sklearn import HyperplaneRegressor


def wide(rows=50, columns=120, seed=0, slopes=(2, -2, 1.5), outliers=5):
    random = np.random.default_rng(seed)
    X = random.normal(size=(rows, columns))
    y = 3 + X[:, : len(slopes)] @ slopes + 0.3 * random.normal(size=rows)
    y[:outliers] += 25
    return X, y


@cache
def usual():
    return hpfit.fit(*wide())


def table_of(X, y, weights=None, intercept=True):
    problem = Problem(np.column_stack([X, y]), True, intercept)
    weights = np.ones(len(y)) if weights is None else weights
    return Table.by_means(problem, Weights(weights, np.ones(len(y))), np.ones(len(y), bool))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.integers(0, 10**6),
    st.sampled_from([0, 3, 300]),
    st.sampled_from([0.05, 0.5, 1.0]),
    st.sampled_from([0.3, 0.02, 0.0005]),
    st.booleans(),
)
def test_the_elastic_net_meets_its_conditions(seed, shared, l1_ratio, penalty, intercept):
    X, y = wide(20, 60, seed, outliers=0)
    X += shared * X[:, :1]
    X[:, 7] = X[:, 1]
    table, rows = table_of(X, y, 1 + np.arange(20.0) % 3, intercept), np.arange(20) > 3
    model = table.elastic_net(rows, penalty, l1_ratio, table.mean(rows))
    weighted = table.shares(rows) * (table.y - model.intercept - model.slopes @ table.columns)
    pulls = (
        (table.columns @ weighted - penalty * (1 - l1_ratio) * model.slopes) / penalty / l1_ratio
    )
    assert np.abs(pulls).max() < 1.002
    active = model.slopes != 0
    np.testing.assert_allclose(pulls[active], np.sign(model.slopes[active]), atol=2e-3)
    assert abs(weighted.sum() if intercept else model.intercept) < 1e-10


@pytest.mark.parametrize("l1_ratio", [0, 0.4, 1])
def test_a_given_penalty_is_scikit_learns_on_the_standardised_kept_rows(l1_ratio):
    X, y = wide()
    fit = hpfit.fit(X, y, method="sparse-lts", penalty=0.05, l1_ratio=l1_ratio)
    assert np.flatnonzero(fit.outliers).tolist() == [0, 1, 2, 3, 4]
    assert [fit.details[key] for key in ("penalty", "l1_ratio", "refitted")] == [0.05, l1_ratio, 0]
    X, y = X[5:], y[5:]
    peer = ElasticNet(0.05, l1_ratio=l1_ratio, tol=1e-10) if l1_ratio else Ridge(0.05 * len(y))
    peer.fit(X / X.std(axis=0), y / y.std())
    np.testing.assert_allclose(fit.coef * X.std(axis=0) / y.std(), peer.coef_, atol=1e-4)
    assert fit.intercept == pytest.approx(peer.intercept_ * y.std(), abs=1e-3)


def test_a_ridges_held_out_residuals_are_those_of_fits_without_each_row():
    table, rows = table_of(*wide(12, 30, outliers=1)), np.arange(12) > 1
    found = table.ridge(rows).held_out(np.array([0.1]))[0]
    for row in range(12):
        others = rows & (np.arange(12) != row)
        peer = Ridge(0.1 * rows.sum()).fit(table.columns.T[others], table.y[others])
        assert found[row] == pytest.approx(table.y[row] - peer.predict(table.columns.T)[row])


def test_pruning_finds_the_best_subset_of_clear_terms():
    table, rows = table_of(*wide(30, 7, outliers=0)), np.ones(30, bool)

    def cost(terms):
        squares = np.linalg.lstsq(table.columns[list(terms)].T, table.y)[1][0] / 30
        return np.log(squares) - np.log(30 * 7**2) * np.log(1 - len(terms) / 30)

    best = min((each for size in range(1, 8) for each in combinations(range(7), size)), key=cost)
    refit = table.pruned(rows, table.ridge(rows).model(1.0))
    assert (tuple(np.flatnonzero(refit.model.slopes)), refit.cost) == (
        best,
        pytest.approx(cost(best)),
    )


@pytest.mark.parametrize("fault", ["shifted", "remote", "hidden", "a quarter"])
def test_it_finds_the_terms_and_the_outliers(fault):
    count = 12 if fault == "a quarter" else 5
    X, y = wide(outliers=count * (fault != "hidden"))
    X[:count] += {"remote": 30, "hidden": 6 * (np.arange(120) == 0)}.get(fault, 0)
    fit = hpfit.fit(X, y)
    assert np.flatnonzero(fit.outliers).tolist() == list(range(count))
    np.testing.assert_allclose(fit.coef, [2, -2, 1.5, *[0] * 117], atol=0.15)


def test_noise_gets_no_term_and_a_dense_signal_a_ridge():
    noise = [hpfit.fit(*wide(30, 60, seed, (0,), 0)) for seed in range(10)]
    assert sum(fit.coef.any() for fit in noise) <= 3
    assert sum(fit.outliers.sum() for fit in noise) <= 3
    random = np.random.default_rng(0)
    factors = random.normal(size=(40, 2))
    X = factors @ random.normal(size=(2, 200)) + 2 * random.normal(size=(40, 200))
    fit = hpfit.fit(X, factors[:, 0])
    assert fit.details["l1_ratio"] == 0
    assert fit.scale < 0.4


def test_units_constants_and_copies_change_nothing():
    (X, y), units = wide(), np.geomspace(1e-30, 1e30, 120)
    fit = hpfit.fit(np.column_stack([(X + 5) * units, np.full(50, 0.1), X[:, 0]]), y * 1e-9)
    assert fit.coef[120] == 0
    np.testing.assert_allclose(fit.residuals * 1e9, usual().residuals, atol=1e-7)


@pytest.mark.parametrize("kind", ["exact", "constant", "labels", "mostly zero", "code", "few rows"])
def test_awkward_data(kind):
    X, y = wide(8 if kind == "few rows" else 30, 40, outliers=0)
    exact = 1 + 2 * X[:, 0]
    y = {
        "exact": exact,
        "constant": np.full(len(y), 0.1),
        "labels": np.where(exact > 2, 1.0, -1.0),
        "mostly zero": np.maximum(exact - 2, 0),
    }.get(kind, y)
    X[0, 0] = 1e18 if kind == "code" else X[0, 0]
    fit = hpfit.fit(X, y)
    assert fit.outliers[0] == (kind == "code")
    assert fit.outliers[1:].sum() <= 3 * (kind == "mostly zero")
    assert np.isfinite(fit.predict_interval(X).to_numpy()).all()
    assert (fit.scale < 1e-9) == (kind in ("exact", "constant"))
    assert "Chosen" in str(fit.summary())
    assert len(fit.plot().axes) == 3


def test_weights_are_precisions():
    X, y = wide(outliers=0)
    y[25:] += 6 * np.random.default_rng(1).normal(size=25)
    weights = np.repeat([1 / 0.3**2, 1 / 6**2], 25)
    fit = hpfit.fit(X, y, weights=weights)
    design = np.column_stack([np.ones(50), X[:, :3]]) * np.sqrt(weights)[:, None]
    expected = np.linalg.lstsq(design, y * np.sqrt(weights))[0]
    np.testing.assert_allclose([fit.intercept, *fit.coef[:3]], expected)
    assert fit.scale == pytest.approx(1, abs=0.3)
    widths = np.diff(fit.predict_interval(X[:2], weights=[4, 1])[["low", "high"]]).ravel()
    assert widths[1] == pytest.approx(2 * widths[0])


def test_auto_turns_to_it_with_a_notice_only_when_rows_are_short(caplog):
    with caplog.at_level(logging.INFO, "hpfit"):
        hpfit.fit(*wide(20, 30, outliers=0))
    assert [each.levelname for each in caplog.records if "sparse-lts" in each.message] == ["INFO"]
    shapes = {(100, 79): False, (100, 80): True, (12, 11): False, (12, 12): True, (7, 30): False}
    assert {shape: is_wide(np.column_stack(wide(*shape)), True) for shape in shapes} == shapes
    X, y = wide(100, 90)
    assert not is_wide(np.column_stack([X > 0, y]), True)


def test_the_summary_has_only_the_chosen_terms_and_survives_a_pickle():
    text = str(pickle.loads(pickle.dumps(usual())).summary())
    assert text == str(usual().summary())
    assert "Chosen: 3 of 120 predictors" in text
    assert "Outliers: 5 (rows 0-4)" in text
    assert "x4" not in text
    assert "std. error" not in text


def test_prediction_intervals_hold_new_rows():
    X, y = wide(2000, seed=1, outliers=0)
    band = usual().predict_interval(X, 0.9)
    assert 0.82 < np.mean((band["low"] < y) & (y < band["high"])) < 0.98


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda X, y: usual().intervals(), "no intervals"),
        (lambda X, y: usual().test("x1"), "no intervals"),
        (lambda X, y: usual().covariance(), "no intervals"),
        (lambda X, y: usual().summary(bootstrap=100), "no bootstrap"),
        (lambda X, y: usual().summary(clusters=np.arange(50) // 2), "no clusters"),
        (lambda X, y: usual().predict_interval(X, kind="confidence"), "no confidence"),
        (lambda X, y: hpfit.fit(X), "at least 120 rows"),
        (lambda X, y: hpfit.fit(X, y, y_errors=1.0), "at least 121 rows"),
        (lambda X, y: hpfit.fit(X, method="sparse-lts"), "needs a response"),
        (lambda X, y: hpfit.fit(X[:7], y[:7], method="sparse-lts"), "at least 8 rows"),
        (lambda X, y: hpfit.fit(X, y, method="sparse-lts", penalty=0), "positive"),
        (lambda X, y: hpfit.fit(X, y, method="sparse-lts", l1_ratio=2), "from 0 to 1"),
        (lambda X, y: hpfit.fit(X, y, method="sparse-lts", coverage=2), "at least 4 rows"),
    ],
)
def test_what_it_cannot_honour_is_refused(ask, message):
    with pytest.raises(hpfit.InputError, match=message):
        ask(*wide())


def test_frames_formulas_and_the_estimator_take_dummies():
    X, y = wide()
    frame = pd.DataFrame(X).add_prefix("g").assign(site=np.resize(["a", "b", "c"], 50))
    y = y + 4 * (frame.site == "b")
    model = pickle.loads(pickle.dumps(HyperplaneRegressor().fit(frame, y)))
    assert model.coef_names_[model.coef_ != 0].tolist() == ["g0", "g1", "g2", "site=b"]
    by_formula = hpfit.fit_formula("y ~ .", frame.assign(y=y))
    np.testing.assert_allclose(model.predict(frame), by_formula.predict(frame))
    assert model.scale_ == pytest.approx(by_formula.scale)


def test_repeats_weigh_in_the_fit_and_do_not_make_a_wide_table_tall():
    (X, y), counts = wide(), 2 + np.arange(50) % 3
    model = HyperplaneRegressor().fit(X, y, sample_weight=counts)
    expected = LinearRegression().fit(X[5:, :3], y[5:], counts[5:])
    np.testing.assert_allclose(model.coef_, [*expected.coef_, *[0] * 117])


@pytest.mark.parametrize(("shift", "flagged"), [(0, 0), (1, 5)])
def test_a_group_with_extreme_responses_is_kept_only_if_its_predictors_explain_them(shift, flagged):
    random, group = np.random.default_rng(0), np.arange(60) < 5
    X = random.normal(size=(60, 300)) + np.outer(group, 1.5 * random.normal(size=300))
    fit = hpfit.fit(X, 10 * np.roll(group, 9 * shift) + random.normal(size=60))
    assert fit.outliers.sum() == flagged
