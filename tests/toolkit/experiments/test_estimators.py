"""scikit-learn's regressors as methods."""

import numpy as np
import pytest
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.compose import TransformedTargetRegressor
from sklearn.feature_selection import SelectKBest, f_regression
from sklearn.linear_model import HuberRegressor, LinearRegression, RANSACRegressor, Ridge
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PolynomialFeatures, StandardScaler
from sklearn.svm import SVR
from sklearn.tree import DecisionTreeRegressor

from hpfit.errors import InputError
from hpfit.sklearn import HyperplaneRegressor
from hpfit_cli.experiments.running.adapters import base
from hpfit_cli.experiments.running.adapters.estimator import Estimator

RNG = np.random.default_rng(0)
X = RNG.standard_normal((60, 3))
Y = 5 + X @ [1, 2, 3] + 0.1 * RNG.standard_normal(60)
SPOILT = Y + 50 * (np.arange(60) < 4)
OWN = """
import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin

class Textbook(RegressorMixin, BaseEstimator):
    def fit(self, X, y):
        *self.coef_, self.intercept_ = np.linalg.lstsq(np.c_[X, np.ones(len(y))], y, rcond=None)[0]
        return self

def made_late():
    import parts
    return parts.MODEL

def intercept(fit, data):
    return fit.intercept
"""


class Seeded(RegressorMixin, BaseEstimator):
    def __init__(self, seed=0):
        self.seed = seed

    def fit(self, X, y):
        self.intercept_ = float(self.seed)
        return self

    def predict(self, X):
        return np.full(len(X), self.intercept_)


@pytest.fixture
def answer(monkeypatch):
    def of(make, X=X, y=Y):
        make = make if callable(make) else lambda model=make: model
        monkeypatch.setattr(base.Adapter, "load", lambda _: make)
        return Estimator("own:make").load()(X.copy(), y.copy(), seed=7)

    return of


def scaled(model):
    return make_pipeline(StandardScaler(), model)


def test_a_config_takes_any_linear_regressor(cli, write, fit_rows):
    write("own.py", OWN)
    write("parts.py", "from sklearn.linear_model import Ridge\nMODEL = Ridge(alpha=1e-12)")
    methods = "{estimator: 'own:Textbook'}, {estimator: 'own:made_late'}, ols, "
    methods += "{estimator: 'hpfit.sklearn:HyperplaneRegressor', options: {method: ols}}"
    write(
        "my.yaml", f"data: [{{bundled: [wood]}}]\nmethods: [{methods}]\nmetrics: ['own:intercept']"
    )
    cli("run", "my.yaml")
    found = [float(row["intercept"]) for row in fit_rows()]
    assert found == pytest.approx([found[2]] * 4)


@pytest.mark.parametrize(
    "model",
    [
        scaled(LinearRegression()),
        make_pipeline(StandardScaler(copy=False), LinearRegression(copy_X=False)),
        GridSearchCV(scaled(Ridge()), {"ridge__alpha": [1e-12, 1e3]}),
        TransformedTargetRegressor(scaled(LinearRegression()), transformer=StandardScaler()),
    ],
)
@pytest.mark.parametrize(("units", "offsets"), [(1, 0), ([1e-9, 1, 1e9], [0, 1e8, -1e12])])
def test_the_hyperplane_is_exact_in_any_units(answer, model, units, offsets):
    moved = X * units + offsets
    *slopes, intercept = np.linalg.lstsq(np.c_[(moved - offsets) / units, np.ones(60)], Y)[0]
    coef, found = np.divide(slopes, units), answer(model, moved)
    assert found["coef"] == pytest.approx(coef, rel=1e-10, abs=0)
    assert found["intercept"] == pytest.approx(intercept - (coef * offsets).sum(), rel=1e-10)


def test_what_is_zero_stays_zero(answer):
    model = make_pipeline(SelectKBest(f_regression, k=2), LinearRegression(fit_intercept=False))
    found = answer(model)
    assert (found["coef"][0], found["intercept"]) == (0, 0)


@pytest.mark.parametrize("offset", [0, 1e7])
@pytest.mark.parametrize(
    "model", [DecisionTreeRegressor(), SVR(), make_pipeline(PolynomialFeatures(), Ridge())]
)
def test_a_curved_model_is_refused(answer, model, offset):
    with pytest.raises(InputError, match="fits no hyperplane"):
        answer(model, y=Y + offset)


@pytest.mark.parametrize(
    ("make", "seed"),
    [
        (Seeded, 7),
        (lambda seed: Seeded(seed + 1), 8),
        (scaled(Seeded()), 7),
        (GridSearchCV(scaled(Seeded(None)), {}), 7),
        (scaled(Seeded(3)), 3),
    ],
)
def test_a_seed_that_is_not_set_is_the_runs(answer, make, seed):
    assert answer(make)["intercept"] == seed


def test_outliers_are_those_that_a_model_rejects(answer):
    for model in (HuberRegressor(), scaled(HuberRegressor())):
        assert answer(model, y=SPOILT)["outliers"] is None
    ransac = RANSACRegressor(residual_threshold=1)
    for model in (ransac, GridSearchCV(scaled(ransac), {}, cv=2)):
        assert np.flatnonzero(answer(model, y=SPOILT)["outliers"]).tolist() == [0, 1, 2, 3]
    assert answer(scaled(HyperplaneRegressor("lad")), y=SPOILT)["outliers"][:4].all()
