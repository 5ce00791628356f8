"""Algorithm 3 as Brooks and Chinneck ran it, against plain loops and a second solver."""

import numpy as np
import pytest
from scipy.optimize import linprog

import hpfit
from hpfit.methods.quantile import as_run, descent
from hpfit_cli.collections.catalogue import find_real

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
    assert not fit.details["at_floor"]
    assert found * (1 if regression else 3 / found[0]) == pytest.approx(beta, rel=1e-6)


def test_at_the_floor_it_ends_on_an_optimum_of_their_program(monkeypatch):
    monkeypatch.setattr(as_run, "_best_restart", lambda X, y, beta, *_: beta)
    predictors, y = find_real("wood").load().arguments()
    X, start = np.c_[np.ones(20), predictors], hpfit.fit(predictors, y, method="lad")
    residuals = y - start.predict(predictors)
    far = np.argsort(np.abs(residuals))[-10:]
    floored = []
    for shift in (-50, 50):  # It moves the constant that their objective drops.
        fit = hpfit.fit(predictors, y + shift, method="alg3-bm", coverage=10, brooks_chinneck=True)
        fitted = X @ np.r_[fit.intercept, fit.coef]
        value = np.sort(np.abs(y + shift - fitted))[-11:].sum()
        value += np.sign(residuals[far]) @ fitted[far]
        assert (value < 1e-7) == fit.details["at_floor"]
        floored.append(fit.details["at_floor"])
    assert sorted(floored) == [False, True]


@pytest.mark.parametrize(
    "option", [{"start": "ols"}, {"standardise": True}, {"large_scale": False}]
)
def test_it_takes_no_other_variant(option):
    points = np.random.default_rng(0).normal(size=(20, 2))
    with pytest.raises(hpfit.InputError, match="replays one procedure"):
        hpfit.fit(points, method="alg3-bm", brooks_chinneck=True, **option)
