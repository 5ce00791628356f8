import numpy as np
import pytest
from scipy import stats

from hpfit_cli.collections.catalogue import catalogue
from hpfit_cli.collections.generated import Generated, generated
from hpfit_cli.collections.generators.general import AroundHyperplane, _within_plane
from hpfit_cli.collections.synthetic import COLLECTIONS


def shapes(name):
    return np.array([Generated(name, 0, i).shape() for i in range(len(generated(name, 0)))])


def true_residuals(dataset):
    coef, intercept = dataset.true_plane
    return intercept + dataset.points @ (np.append(coef, -1) if dataset.regression else coef)


@pytest.mark.parametrize("name", COLLECTIONS)
def test_a_dataset_depends_only_on_collection_seed_and_index(name):
    source = Generated(name, 3, 1)
    dataset = source.load()
    other_index, other_seed = Generated(name, 3, 0).load(), Generated(name, 4, 1).load()
    assert np.array_equal(dataset.points, source.load().points)
    assert not np.array_equal(dataset.points, other_index.points)
    assert not np.array_equal(dataset.points, other_seed.points)
    assert dataset.points.shape == source.shape()


@pytest.mark.parametrize(
    ("name", "rows", "columns"),
    [
        ("bm-like", 2629.57, 11),
        ("bm", 2629.57, 11),
        ("rvd-like", 8133.33, 5.67),
        ("rvd", 533.33, 5.17),
    ],
)
def test_mean_sizes_are_the_papers(name, rows, columns):
    assert shapes(name).mean(axis=0).round(2).tolist() == [rows, columns]


def test_a_choice_of_size_classes():
    assert [source.index for source in generated("bm", 0, 5, [4, 2])] == [1, 3, 8, 10, 15]
    assert len(generated("rvd-like", 0, size_classes=range(1, 9))) == 80


def test_small_bm_sizes():
    sizes = np.array([Generated("bm-small", 0, index).shape() for index in range(600)])
    assert (sizes.min(axis=0).tolist(), sizes.max(axis=0).tolist()) == ([25, 4], [60, 11])


def test_the_first_datasets_cover_table_ix():
    limits = [(10, 150), (151, 350), (351, 500), (501, 1000)]
    for index in range(8):
        dataset = Generated("clustered", 0, index).load()
        (rows, columns), inliers = dataset.points.shape, dataset.inliers.sum()
        assert limits[index // 2][0] <= columns <= limits[index // 2][1]
        assert 2 * columns <= inliers <= 2000 if index % 2 else columns <= inliers <= 2 * columns
        assert 1 <= rows - inliers < inliers


@pytest.mark.parametrize(
    ("name", "index", "in_predictor", "in_response"),
    [("bm", 0, 40, 40), ("bm", 1, 50, 50), ("bm", 2, 200, 0), ("bm-like", 6, 1000, 1000)],
)
def test_bm_contamination(name, index, in_predictor, in_response):
    dataset = Generated(name, 0, index).load()
    residuals = true_residuals(dataset)
    assert ((residuals > 900).sum(), (residuals < -900).sum()) == (in_predictor, in_response)
    assert dataset.inliers.tolist() == (np.abs(residuals) < 100).tolist()
    assert residuals[dataset.inliers].std() == pytest.approx(10, rel=0.2)
    assert dataset.points[:, 1].std() == pytest.approx(100, rel=0.2)


def test_rvd_contamination():
    dataset = Generated("rvd", 0, 5).load()
    residuals = true_residuals(dataset)
    good, bad = residuals[dataset.inliers], residuals[~dataset.inliers]
    assert len(bad) == 350
    assert (good.mean(), good.std()) == pytest.approx((0, 1), abs=0.15)
    assert (bad.mean(), bad.std()) == pytest.approx((100, 10), abs=2)


def test_nox_changes_eighty_rows():
    dataset = Generated("nox", 0, 0).load()
    moved = dataset.points - catalogue()["NOxEmissions"].read()[1][:, [2, 0, 1, 3]]
    assert np.isclose(moved, 1000).sum(axis=0).tolist() == [40, 0, 0, 40]
    assert dataset.inliers.tolist() == (moved == 0).all(axis=1).tolist()


@pytest.mark.parametrize("clustered", [True, False])
def test_general_geometry(clustered):
    dataset = AroundHyperplane((20, 20), 2000, clustered).draw(np.random.RandomState(4))
    heights = true_residuals(dataset)
    outlying = heights[~dataset.inliers]
    assert heights[dataset.inliers].std() == pytest.approx(1, abs=0.1)
    assert 990 < np.abs(outlying).min() <= np.abs(outlying).max() < 10_010
    outliers = dataset.points[~dataset.inliers]
    near = np.linalg.norm(outliers[:, None] - outliers, axis=2) < 40
    leaders = np.unique(near.argmax(axis=1))
    assert len(leaders) == dataset.facts["clusters"]
    assert len(leaders) <= 10 if clustered else len(leaders) == len(outliers)
    assert abs(np.sign(outlying[leaders]).sum()) == dataset.facts["imbalance"]


def test_the_basis_is_orthonormal_and_lies_in_the_plane():
    normal = np.array([0.5, -0.1, 0.7, -0.5])
    basis = _within_plane(np.eye(3), normal)
    np.testing.assert_allclose(basis @ basis.T, np.eye(3), atol=1e-14)
    np.testing.assert_allclose(basis @ normal, 0, atol=1e-14)


@pytest.mark.parametrize(("name", "spread"), [("shift", 1), ("point-mass", 0.01)])
def test_vakili_schmitt_contamination(name, spread):
    [source] = generated(name, 0, 1, parameters={"p": [8], "epsilon": [0.3], "dx": [8], "nu": [5]})
    dataset = source.load()
    good, bad = dataset.points[dataset.inliers], dataset.points[~dataset.inliers]
    assert (good.shape, bad.shape) == ((140, 8), (60, 8))
    assert np.linalg.norm(bad[:, :-1], axis=1).min() == pytest.approx(
        8 * stats.chi2.ppf(0.95, 7) ** 0.5
    )
    assert bad[:, -1].min() == pytest.approx(5 * 1.959964)
    assert (good.std(), bad.std(axis=0).mean()) == pytest.approx((1, spread), rel=0.1)
    assert dataset.facts["nu"] == 5


def test_location_clouds():
    setting = {"n": [20_000], "p": [3], "epsilon": [0.4], "rho": [0.7], "origin": [10]}
    dataset = generated("location", 0, 1, parameters=setting)[0].load()
    good, bad = dataset.points[dataset.inliers], dataset.points[~dataset.inliers]
    np.testing.assert_allclose(np.cov(good.T), 0.7 + 0.3 * np.eye(3), atol=0.04)
    np.testing.assert_allclose(good.mean(axis=0), dataset.true_center, atol=0.04)
    assert (len(bad), bad.mean(), bad.std()) == pytest.approx((8000, 13.3, 0.3), abs=0.01)


def test_the_origin_only_moves_a_cloud():
    here, there = (source.load().points for source in generated("location", 0, 2))
    np.testing.assert_allclose(there - 10, here)
