"""Weights count rows, and a pickle holds none."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression, QuantileRegressor

import hpfit
from hpfit.methods import METHODS
from hpfit.sklearn import HyperplaneOutlierDetector, HyperplaneRegressor

RANDOM = np.random.default_rng(0)
X = RANDOM.normal(size=(40, 2))
Y = X @ [1, 2] + np.exp(X[:, 0]) * RANDOM.normal(size=40) + 30 * (np.arange(40) < 3)
COUNTS, SHARES = np.arange(40) % 4, RANDOM.exponential(size=40) * (np.arange(40) != 9)
FRAME = pd.DataFrame(X, [f"patient{row}" for row in range(40)], ["a", "b"])
SITES = FRAME.assign(site=["north", "south", "east", "west"] * 10)


def terms(model):
    return np.append(model.intercept_, model.coef_)


@pytest.mark.parametrize(
    "method",
    [
        pytest.param(name, marks=[pytest.mark.release] * (not each.weighted))
        for name, each in METHODS.items()
    ],
)
def test_a_count_is_a_repeated_row(method):
    x, y, counts = X[:12, :1], Y[:12], COUNTS[:12]
    model = HyperplaneRegressor(method).fit(x, y, counts)
    repeated = HyperplaneRegressor(method).fit(x.repeat(counts, axis=0), y.repeat(counts))
    assert (*terms(model), model.scale_) == pytest.approx((*terms(repeated), repeated.scale_))
    assert model.outlier_mask_.repeat(counts).tolist() == repeated.outlier_mask_.tolist()


@pytest.mark.parametrize("weights", [COUNTS, SHARES, 1e9 * SHARES.round(7)])
def test_any_weights_scale_the_loss_as_scikit_learns_own_do(weights):
    for method, theirs in [("ols", LinearRegression()), ("lad", QuantileRegressor(alpha=0))]:
        ours = HyperplaneRegressor(method).fit(X, Y, weights)
        np.testing.assert_allclose(terms(ours), terms(theirs.fit(X, Y, weights / weights.max())))


@pytest.mark.parametrize("method", ["ols", "lad"])
@pytest.mark.parametrize("precisions", [None, SHARES])
def test_nearly_whole_weights_flag_what_whole_ones_do(method, precisions):
    whole, near = (
        HyperplaneRegressor(method).fit(X, Y, counts, precisions=precisions)
        for counts in (COUNTS**2, COUNTS**2 * (1 + 1e-8 * X[:, 0]))
    )
    np.testing.assert_allclose(terms(near), terms(whole), rtol=1e-5)
    assert near.outlier_mask_.tolist() == whole.outlier_mask_.tolist()
    assert near.scale_ == pytest.approx(whole.scale_, rel=0.1)


def test_other_methods_take_only_multiples_of_one_weight():
    whole, shares = (HyperplaneRegressor().fit(X, Y, each) for each in (COUNTS, COUNTS / 60))
    assert terms(shares).tolist() == terms(whole).tolist()
    for method in set(METHODS) - {"ols", "lad"}:
        with pytest.raises(hpfit.InputError, match=r"whole numbers.*precisions"):
            HyperplaneRegressor(method).fit(X, Y, SHARES)


@pytest.mark.parametrize("weights", [COUNTS, SHARES * (COUNTS > 0)])
def test_a_level_of_weight_0_is_gone(weights):
    model = HyperplaneRegressor("ols").fit(SITES, Y, weights)
    assert model.coef_names_.tolist() == ["a", "b", "site=south", "site=west"]


def test_rows_go_by_position_and_shuffled_labels_are_refused():
    model, y = HyperplaneRegressor("ols"), pd.Series(Y, FRAME.index)
    assert terms(model.fit(pd.DataFrame(X), y)).tolist() == terms(model.fit(X, Y)).tolist()
    for given in [(y[::-1],), (y, y.abs()[::-1])]:
        with pytest.raises(hpfit.InputError, match="another order"):
            model.fit(FRAME, *given)


@pytest.mark.parametrize(
    ("make", "table"),
    [
        (HyperplaneRegressor, FRAME),
        (HyperplaneRegressor, SITES),
        (HyperplaneOutlierDetector, FRAME),
        (lambda: HyperplaneRegressor("cbq", options={"start": hpfit.fit(FRAME, Y)}), FRAME),
    ],
)
def test_a_pickle_holds_no_row_unless_asked(make, table):
    def quoted(stored):
        return sum(value.tobytes() in stored for value in np.append(X, Y))

    model = make().fit(table, pd.Series(Y, table.index))
    stored = pickle.dumps(model)
    assert (quoted(stored), b"patient" in stored) == (0, False)
    again = pickle.loads(pickle.dumps(pickle.loads(stored)))
    np.testing.assert_array_equal(again.predict(table), model.predict(table))
    assert len(model.fit_.residuals) == 40

    stored = pickle.dumps(model.set_params(keep_data=True))
    assert (quoted(stored) >= X.size, b"patient" in stored) == (True, True)
    assert pickle.loads(stored).fit_.intervals().equals(model.fit_.intervals())


def test_a_pickle_still_knows_what_it_cannot_predict(caplog):
    table = SITES.assign(coast=SITES.site.isin(["east", "west"]) * 1.0)
    model = pickle.loads(pickle.dumps(HyperplaneRegressor("ols").fit(table, Y)))
    assert np.isnan(model.predict(table[:4].assign(coast=1.0))).tolist() == [1, 1, 0, 0]
    assert "No prediction for 2 rows" in caplog.text


def test_an_estimator_that_was_pickled_with_its_rows_opens_whole():
    for release in ("0.2.0", "0.3.0"):
        stored = Path(__file__).parents[1] / "released" / release / "objects.pickle"
        objects = pickle.loads(stored.read_bytes())
        for model in (objects["regressor"], objects["detector"]):
            assert len(model.fit_.residuals) == 13
            assert model.get_params()["keep_data"] is False
