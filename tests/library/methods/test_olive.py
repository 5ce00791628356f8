"""mbareg, bb and hbreg against their definitions, one plain regression at a time."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hpfit
from hpfit.errors import ShapeError


def plain(X, y, seed):
    """The residuals of each method's fit."""
    rows, predictors = X.shape
    design = np.column_stack([X, np.ones(rows)])

    def residuals(kept):
        return y - design @ np.linalg.lstsq(design[kept], y[kept])[0]

    def lower_half(values):
        return np.abs(values) <= np.median(np.abs(values))

    ols = residuals(slice(None))
    balls = [
        residuals(np.argsort(((X - X[centre]) ** 2).sum(axis=1))[: predictors + 3 + rows // k])
        for centre in np.random.default_rng(seed).choice(rows, 7, replace=False)
        for k in (100, 40, 20, 10, 5, 3, 2)
    ]
    mbareg = min([ols, *balls], key=lambda each: np.median(each**2))
    bb = residuals(lower_half(y - np.median(y)))
    for _ in range(10):
        bb = residuals(lower_half(bb))
    fits = [ols, mbareg, bb]
    sums = [np.abs(each[lower_half(each)]).sum() for each in fits] * np.array([1, 1.4, 1.4])
    return {"mbareg": mbareg, "bb": bb, "hbreg": fits[np.argmin(sums)]}


@settings(max_examples=15)
@given(st.integers(0, 10**6), st.sampled_from([(25, 2), (40, 9), (300, 4)]))
def test_every_response_equals_the_definition(seed, shape):
    random = np.random.default_rng(seed)
    points = random.normal(size=shape) @ random.normal(size=(shape[1], shape[1]))
    points[: shape[0] // 5] += random.normal(0, 300, shape[1])
    tasks = [(np.delete(points, at, axis=1), points[:, at]) for at in range(shape[1])]
    definitions = [plain(X, y, seed) for X, y in tasks]
    for method in ("mbareg", "bb", "hbreg"):
        candidates = hpfit.fit(points, method=method, seed=seed).details["candidates"]
        for response, candidate in enumerate(candidates):
            general = (points @ candidate[:-1] + candidate[-1]) / candidate[response]
            np.testing.assert_allclose(general, definitions[response][method], 1e-5, 1e-5)
        fit = hpfit.fit(*tasks[-1], method=method, seed=seed)
        np.testing.assert_allclose(fit.residuals, definitions[-1][method], 1e-5, 1e-5)


@pytest.mark.parametrize("method", ["mbareg", "hbreg", "lts-sampled", "lqs-sampled"])
def test_unshared_subsets_give_each_response_the_regression_of_another_seed(method):
    points = np.random.default_rng(0).standard_t(1, size=(40, 4))
    fit = hpfit.fit(points, method=method, seed=3, share_subsets=False)
    seeds = np.random.SeedSequence(3).generate_state(4).tolist()
    for response, seed, row in zip((3, 2, 1, 0), seeds, fit.details["candidates"], strict=True):
        X, y = np.delete(points, response, axis=1), points[:, response]
        alone = hpfit.fit(X, y, method=method, seed=seed)
        np.testing.assert_allclose(np.delete(row[:-1], response) / -row[response], alone.coef)


@pytest.mark.parametrize(("method", "least"), [("mbareg", 13), ("hbreg", 13), ("bb", 10)])
def test_too_few_rows_is_explained(method, least):
    points = np.random.default_rng(0).normal(size=(least, 5))
    assert np.isfinite(hpfit.fit(points, method=method).objective)
    with pytest.raises(ShapeError, match=f"{method} needs at least {least} rows for 5 columns"):
        hpfit.fit(points[1:], method=method)
