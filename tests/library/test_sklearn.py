import numpy as np
import pandas as pd
import pytest
from sklearn.covariance import MinCovDet
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import RobustScaler
from sklearn.utils.estimator_checks import check_estimator

import hpfit
from hpfit.diagnostics.plots.distances import robust_distances
from hpfit.methods import METHODS
from hpfit.sklearn import HyperplaneOutlierDetector, HyperplaneRegressor
from hpfit_cli.collections.catalogue import find_real
from hpfit_cli.collections.generated import generated


@pytest.fixture(scope="module")
def dataset():
    return generated("rvd", 0, 1)[0].load()


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.parametrize(
    "estimator",
    [
        *(HyperplaneRegressor(method) for method in ("auto", "cb", "lad")),
        HyperplaneRegressor("fast-lts", n_starts=20),
        HyperplaneOutlierDetector(),
    ],
    ids=repr,
)
def test_scikit_learns_own_checks(estimator):
    assert "failed" not in {result["status"] for result in check_estimator(estimator)}


@pytest.mark.parametrize("method", [name for name in METHODS if not METHODS[name].columns])
def test_the_regressor_takes_every_method(method):
    X, y = find_real("kootenay").load().arguments()
    options = {"coverage": 12} if METHODS[method].uses_solver else {}
    model = HyperplaneRegressor(method, **options).fit(X, y)
    fit = hpfit.fit(X, y, method=method, **options)
    np.testing.assert_array_equal(model.predict(X), fit.intercept + X @ fit.coef)
    assert (model.outlier_mask_ == fit.outliers).all()


def test_a_search_over_a_pipeline_picks_the_robust_method(dataset):
    search = GridSearchCV(
        make_pipeline(RobustScaler(), HyperplaneRegressor()),
        {"hyperplaneregressor__method": ["ols", "auto"]},
        scoring="neg_median_absolute_error",
        cv=3,
    )
    assert search.fit(*dataset.arguments()).best_params_ == {"hyperplaneregressor__method": "auto"}


def test_the_detector_needs_no_labels(dataset):
    search = GridSearchCV(
        make_pipeline(HyperplaneOutlierDetector(threshold=4)),
        {"hyperplaneoutlierdetector__method": ["pca", "auto"]},
        cv=3,
    ).fit(dataset.points)
    assert ((search.predict(dataset.points) == 1) == dataset.inliers).all()


def test_an_exact_fit_flags_no_rounding():
    X = np.random.default_rng(0).standard_normal((200, 2))
    assert (HyperplaneOutlierDetector().fit_predict(np.column_stack([X, X @ [0.1, 3]])) == 1).all()


def test_robust_distances_agree_with_scikit_learns_mcd():
    X, _ = find_real("hbk").load().arguments()
    distances, cutoff = robust_distances(np.column_stack([X, np.arange(75) % 2, 2 * X[:, 0]]))
    assert np.flatnonzero(distances > cutoff).tolist() == list(range(14))
    theirs = np.sqrt(MinCovDet(random_state=0).fit(X).dist_)
    np.testing.assert_allclose(distances, theirs, rtol=0.15)


def test_masked_values_are_refused(dataset):
    X, y = dataset.arguments()
    masked = np.ma.masked_greater(X, 50)
    regressor, detector = HyperplaneRegressor().fit(X, y), HyperplaneOutlierDetector().fit(X)
    for call in (
        lambda: regressor.predict(masked),
        lambda: regressor.fit(masked, y),
        lambda: regressor.fit(X, np.ma.masked_greater(y, 0)),
        lambda: detector.predict(masked),
        lambda: detector.fit(masked),
    ):
        with pytest.raises(hpfit.InputError, match="masked"):
            call()


def test_the_regressor_keeps_names_and_encodes_categories():
    X, y = find_real("stackloss").load().arguments()
    frame = pd.DataFrame({"air": X[:, 0], "shift": pd.Categorical(np.arange(21) % 3 + 1)})
    model = HyperplaneRegressor().fit(frame, y)
    assert model.fit_.names == ["air", "shift=2", "shift=3"]
    assert model.coef_names_.tolist() == model.fit_.names
    assert (model.n_features_in_, len(model.coef_)) == (2, 3)
    assert model.predict(frame).tolist() == hpfit.fit(frame, y).predict(frame).tolist()
    assert model.fit(frame[["air"]], y).fit_.names == ["air"]
    with pytest.raises(hpfit.InputError, match="categorical"):
        HyperplaneOutlierDetector().fit(frame)


def test_scale_is_that_of_the_rows_kept_even_where_the_methods_is_of_all():
    random = np.random.default_rng(0)
    X = random.standard_normal((100, 2))
    y = X.sum(axis=1) + random.standard_normal(100) + 30 * (np.arange(100) < 5)
    model = HyperplaneRegressor(method="ols").fit(X, y)
    errors, kept = y - model.predict(X), ~model.outlier_mask_
    assert model.scale_ == pytest.approx(np.sqrt(errors[kept] @ errors[kept] / (kept.sum() - 3)))
    assert model.fit_.scale == pytest.approx(np.sqrt(errors @ errors / 97))
    assert model.fit_.scale > 2 * model.scale_
