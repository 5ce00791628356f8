"""Algorithm 3 as Brooks and Chinneck ran it, against plain loops and a second solver."""

import numpy as np
import pytest
from scipy.optimize import linprog

import hpfit
from hpfit.methods.quantile import descent

RESTARTS = 3


def best_point(X, y, beta, sign, count):
    random, ends = np.random.RandomState(5489), []
    for _ in range(RESTARTS):
        beta, path = beta + (4 * random.random_sample(len(beta)) - 2) * np.abs(beta), []
        for _ in range(501):
            residuals = y - X @ beta
            row = np.argsort(np.abs(residuals))[count - 1]
            path.append((abs(residuals[row]), beta))
            beta = beta + sign * np.sign(residuals[row]) * X[row] / np.linalg.norm(X, axis=1).max()
        ends.append(min(path, key=lambda each: each[0]))
        beta = ends[-1][1]
    return min(ends, key=lambda each: each[0])[1]


@pytest.mark.parametrize("regression", [True, False])
@pytest.mark.parametrize(("rows", "stored"), [(40, True), (41, False)])
def test_it_follows_the_procedure(regression, rows, stored, monkeypatch):
    monkeypatch.setattr(descent, "MOST_ROWS_FOR_PRODUCTS", 100 * stored)
    points = np.random.default_rng(rows).normal(3, 2, (rows, 3))
    points[:, 2] += 5 * points[:, 0]
    data = (points[:, :2], points[:, 2]) if regression else (points,)
    X, y = np.c_[np.ones(rows), data[0]], points[:, 2] * regression
    start = hpfit.fit(*data, method="lad" if regression else "pca")
    sign, count = (1 if regression else -1), rows // 2
    residuals = y - X @ best_point(X, y, np.r_[start.intercept, start.coef], sign, count)
    far = np.argsort(np.abs(residuals))[-count:]
    costs = np.r_[sign * np.sign(residuals[far]) @ X[far], rows - count + 1, np.ones(rows)]
    band = -np.c_[np.ones(rows), np.eye(rows)]
    bounds = [(None, None) if regression else (3, 3)] + [(None, None)] * X.shape[1]
    beta = linprog(
        costs, np.block([[X, band], [-X, band]]), np.r_[y, -y], bounds=bounds + [(0, None)] * rows
    ).x[: X.shape[1]]

    fit = hpfit.fit(*data, method="alg3-bm", coverage=0.5, n_starts=RESTARTS, brooks_chinneck=True)
    found = np.r_[fit.intercept, fit.coef]
    assert found * (1 if regression else 3 / found[0]) == pytest.approx(beta, rel=1e-6)


@pytest.mark.parametrize(
    "option", [{"start": "ols"}, {"standardise": True}, {"large_scale": False}]
)
def test_it_takes_no_other_variant(option):
    points = np.random.default_rng(0).normal(size=(20, 2))
    with pytest.raises(hpfit.InputError, match="replays one procedure"):
        hpfit.fit(points, method="alg3-bm", brooks_chinneck=True, **option)
