"""Hyperplanes of a minority in many columns, by `dpcp` and by `dominant`."""

import numpy as np
import pytest
from scipy.stats import special_ortho_group

import hpfit


def cloud(seed, shift, columns=20, rows=1200):
    """35% of the rows have a first coordinate near `shift`. Then it is turned and stretched."""
    random = np.random.default_rng(seed)
    points, on = random.normal(size=(rows, columns)), np.arange(rows) < 0.35 * rows
    points[on, 0] = random.normal(shift, 0.02, on.sum())
    matrix = special_ortho_group.rvs(columns, random_state=seed) * random.uniform(1, 5, columns)
    normal = np.linalg.inv(matrix)[:, 0]
    return points @ matrix + 100, on, normal / np.linalg.norm(normal)


@pytest.mark.parametrize("method", ["dpcp", "dominant"])
@pytest.mark.parametrize(("seed", "shift"), list(enumerate([0, 0.7, 1.3, 2])))
def test_it_finds_a_minority_wherever_it_lies(method, seed, shift):
    points, on, normal = cloud(seed, shift)
    fit = hpfit.fit(points, method=method)
    assert abs(fit.coef @ normal) > np.cos(np.radians(1))
    assert fit.outliers[on].mean() < 0.05
    assert fit.outliers[~on].mean() > 0.9


@pytest.mark.parametrize("method", ["dpcp", "dominant"])
def test_a_regression_and_a_wild_row(method):
    points, _, normal = cloud(4, 0.5)
    points[-1, 0] = 1e12
    order = np.argsort(np.abs(normal))
    fit = hpfit.fit(points[:, order[:-1]], points[:, order[-1]], method=method)
    assert fit.coef == pytest.approx(-normal[order[:-1]] / normal[order[-1]], abs=0.02)


def test_a_plain_cloud_has_no_plane():
    points = np.random.default_rng(0).normal(size=(1500, 30))
    assert not hpfit.fit(points, method="dominant").details["found"]
