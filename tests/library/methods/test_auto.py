import contextlib

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

import hpfit
from hpfit.core.problem import Problem
from hpfit.methods.auto.settling import settle
from hpfit.methods.auto.subsets import SubsetTable
from hpfit_cli.collections.catalogue import find_real
from hpfit_cli.collections.generated import generated
from hpfit_cli.metrics.views import Data

AWKWARD = st.sampled_from([0, 1, 1, 2, -3, 0.1, 1e-9, 1e18])


def inlier_ratio(dataset, fit):
    data = Data(dataset)
    return data.inlier_squares(data.errors_from(fit.coef, fit.intercept)) / data.error_bounds.bnd2


def geometric_ratio(sources):
    datasets = [source.load() for source in sources]
    fits = [hpfit.fit(*dataset.arguments()) for dataset in datasets]
    return np.exp(np.mean(np.log(list(map(inlier_ratio, datasets, fits))))), fits


@pytest.mark.parametrize("family", range(1, 9))
def test_no_family_of_the_robustness_study_breaks_it(family):
    assert geometric_ratio(generated("stress", 7, 30, [family]))[0] <= 1.05


def test_clean_data_keep_their_rows():
    ratio, fits = geometric_ratio(generated("stress", 7, 30, [9]))
    assert ratio <= 1.02
    assert np.mean([fit.outliers.mean() for fit in fits]) < 0.02


@pytest.mark.parametrize("collection", ["clustered", "unclustered"])
def test_general_fits(collection):
    assert geometric_ratio(generated(collection, 7, 16, [1, 2]))[0] <= 1.05


@pytest.mark.parametrize("name", ["hbk", "wood", "starsCYG"])
@pytest.mark.parametrize("seed", range(3))
def test_known_outliers(name, seed):
    dataset = find_real(name).load()
    assert (hpfit.fit(*dataset.arguments(), seed=seed).outliers == ~dataset.inliers).all()


@pytest.mark.parametrize("seed", range(3))
def test_slump_is_not_fitted_in_silence(seed, real_cache, monkeypatch, caplog):
    monkeypatch.setenv("HPFIT_CACHE", str(real_cache))
    if not find_real("slump").is_cached():
        pytest.skip("slump is not downloaded")
    hpfit.fit(*find_real("slump").load().arguments(), seed=seed)
    assert "does not fit" in caplog.text or "may hold two groups" in caplog.text


@pytest.mark.parametrize(("method", "least"), [("auto", 4), ("fast-rcs", 16)])
def test_how_often_a_flat_group_is_told_from_a_broad_one_beside_it(method, least):
    """The shape of Slump, which cannot be shipped. `auto` mostly keeps both groups."""
    broad, told = np.arange(60) < 24, 0
    for random in map(np.random.default_rng, range(20)):
        X, normal = random.standard_normal((60, 6)), random.standard_normal
        X[:, 1] = X[:, 0] + broad * random.uniform(0.6, 3, 60) + 0.01 * normal(60)
        y = X.sum(axis=1) + 0.3 * normal(60) + 0.6 * broad * normal(60)
        told += np.count_nonzero(hpfit.fit(X, y, method=method).outliers != broad) <= 3
    assert told >= least


def test_few_spare_rows_do_not_let_a_general_fit_bend_through_clusters():
    datasets = (each.load() for each in generated("clustered", 11, 250, [1]))
    exact = {
        draw: (hpfit.fit(dataset.points).outliers == ~dataset.inliers).all()
        for draw, dataset in enumerate(datasets)
        if len(dataset.points) < 2 * dataset.points.shape[1]
    }
    assert np.mean([*exact.values()]) >= 0.9
    assert all(exact[draw] for draw in (17, 69, 185, 246))  # A narrower search fails on these.


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.booleans())
def test_units_and_shifts_change_nothing(seed, regression):
    random = np.random.default_rng(seed)
    points = generated("bm-small" if regression else "cos", seed, 1)[0].load().points
    units = 10.0 ** random.uniform(-9, 9, points.shape[1] if regression else 1)
    moved = (points + random.uniform(-1e4, 1e4, points.shape[1])) * units
    before, after = (
        hpfit.fit(*((each[:, :-1], each[:, -1]) if regression else (each,)))
        for each in (points, moved)
    )
    assert (before.outliers == after.outliers).all()
    assert after.objective == pytest.approx(before.objective * units[-1], rel=1e-5, abs=1e-7)


@pytest.mark.parametrize("regression", [True, False])
def test_subset_fits_agree_with_the_textbook(regression):
    random = np.random.default_rng(0)
    points = random.standard_normal((40, 4)) * [1, 30, 0.2, 5] + 7
    points[:, -1] = points[:, :-1].sum(axis=1) + 0.01 * random.standard_normal(40)
    kept, problem = np.arange(40) < 30, Problem(points, regression)
    fit = SubsetTable.of(problem).fit(kept)
    errors = problem.errors(problem.least_squares(kept))
    np.testing.assert_allclose(abs(fit.residuals / fit.residuals[0]), errors / errors[0], rtol=1e-5)
    axes = (
        np.eye(4)[:3] if regression else np.linalg.svd(points[kept] - points[kept].mean(0))[2][:3]
    )
    design = np.column_stack([points @ axes.T, np.ones(40)])
    hat = design @ np.linalg.inv(design[kept].T @ design[kept]) @ design.T
    np.testing.assert_allclose(fit.leverages, np.diag(hat), rtol=1e-5)


def test_a_rival_is_reported(caplog):
    random = np.random.default_rng(0)
    x = random.uniform(-10, 10, 200)
    # Two lines that share the rows near their crossing, so that each holds a majority.
    x[:40] /= 50
    y = np.where(np.arange(200) % 2, x, -x) + 0.2 * random.standard_normal(200)
    fit = hpfit.fit(x, y)
    assert sorted([fit.coef[0], fit.details["rival"]["coef"][0]]) == pytest.approx(
        [-1, 1], abs=0.02
    )
    assert "nearly as good" in caplog.text


def test_plain_data_get_few_starts_and_no_warning(caplog):
    fit = hpfit.fit(*generated("bm-like", 0, 1)[0].load().arguments())
    assert fit.details["start"] == "peeled"
    assert "cb" not in fit.details["starts"]
    assert not caplog.text


def test_a_level_that_the_sample_lacks_is_fitted_by_its_majority():
    random = np.random.default_rng(0)
    X = np.column_stack([random.standard_normal(60_000), np.arange(60_000) < 5])
    y = X @ [1, 40] + random.standard_normal(60_000)
    y[:2] -= 45
    fit = hpfit.fit(X, y)
    assert fit.outliers[:5].tolist() == [True, True, False, False, False]
    assert fit.coef[1] == pytest.approx(40, abs=2)


def test_an_exact_fit_on_most_rows_has_zero_scale():
    X = np.random.default_rng(0).standard_normal((100, 3))
    y = X @ [1, 2, 3] + np.where(np.arange(100) < 40, np.arange(1, 101) * 1e-3, 0)
    fit = hpfit.fit(X, y)
    assert fit.objective == 0
    assert np.flatnonzero(fit.outliers).tolist() == list(range(40))


@settings(max_examples=200)
@given(
    arrays(float, array_shapes(min_dims=2, max_dims=2, min_side=2, max_side=9), elements=AWKWARD),
    st.booleans(),
    st.booleans(),
)
@example(np.column_stack([np.ones(9), np.arange(9.0) ** 2]), True, True)
def test_any_small_table_gives_a_fit_or_a_clean_error(points, regression, intercept):
    arguments = (points[:, :-1], points[:, -1]) if regression else (points,)
    with contextlib.suppress(hpfit.InputError):
        fit = hpfit.fit(*arguments, fit_intercept=intercept)
        assert np.isfinite([*fit.coef, fit.intercept, fit.objective]).all()


def test_a_start_with_one_spare_row_and_a_lucky_scale_still_grows():
    random = np.random.default_rng(0)
    points = np.column_stack([random.uniform(-100, 100, (40, 29)), random.normal(size=40)])
    start = np.arange(40) < 31
    own = hpfit.fit(points[start], method="pca")
    points[start] -= 0.97 * np.outer(own.residuals, own.coef)
    problem = Problem(points, regression=False)
    table = SubsetTable.of(problem)
    assert settle(table, start, problem.deadline).count >= 39
