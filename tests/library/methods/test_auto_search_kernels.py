"""The kernels of auto's search against NumPy, both compiled and as plain Python."""

import numpy as np
import pytest
from scipy import stats

from hpfit.core.interpreting import Uncompiled
from hpfit.core.kernels import factors, spheres
from hpfit.methods.auto.constants import CUTOFF, FEW
from hpfit.methods.auto.kernels import search


@pytest.fixture(params=["compiled", "plain"])
def run(request):
    def call(kernel, *arguments):
        chosen = kernel if request.param == "compiled" else Uncompiled(kernel.py_func, None)
        return chosen(*arguments)

    return call


def table(rows, width=4):
    random = np.random.default_rng(rows)
    values = random.normal(size=(rows, width))
    values[:, 0] = 1.0
    values[:, -1] += values[:, :-1].sum(axis=1)
    return values, random


@pytest.mark.parametrize("rows", [0, 1, 30, 2 * factors.BLOCK_ROWS + 1])
@pytest.mark.parametrize("width", [0, 3, 4])
def test_a_gram_matrix_is_the_weighted_product(run, rows, width):
    values, random = table(rows)
    weights = random.random(rows) * (random.random(rows) < 0.7)
    expected = np.tril((values.T * weights) @ values)[:width, :width]
    np.testing.assert_allclose(run(factors.lower_gram, values, weights, width), expected)


def test_a_factor_is_choleskys_and_exists_for_any_matrix(run):
    values, _ = table(30)
    gram = values.T @ values
    expected = np.linalg.cholesky(gram[:3, :3])
    np.testing.assert_allclose(run(factors.lower_factor, np.tril(gram), 3, 30), expected)
    indefinite = np.array([[1.0, 1 + 1e-9], [1 + 1e-9, 1.0]])
    factor = run(factors.lower_factor, indefinite, 2, 1)
    np.testing.assert_allclose(factor @ factor.T, indefinite, atol=1e-6)
    assert not np.isfinite(run(factors.lower_factor, indefinite * np.nan, 2, 1)).all()


def test_whitened_squares_are_mahalanobis_distances(run):
    values, _ = table(spheres.STRIP_ROWS + 7)
    gram = (first := values[:, :3]).T @ first
    expected = (first @ np.linalg.inv(gram) * first).sum(axis=1)
    found = run(spheres.whitened_squares, values, np.linalg.cholesky(gram))
    np.testing.assert_allclose(found, expected)


def test_rows_are_placed_along_their_leading_axis(run):
    values, rows = table(40)[0], np.arange(3, 40, 2)
    centred = values[rows] - values[rows].mean(axis=0)
    places, distances = run(spheres.along_leading_axis, values, rows, 20)
    np.testing.assert_allclose(distances, np.linalg.norm(centred, axis=1))
    assert abs(places @ np.linalg.svd(centred)[0][:, 0]) == pytest.approx(np.linalg.norm(places))


def test_each_row_meets_its_own_cutoff_and_remote_ones_are_pending(run):
    kept = np.array([True, True, False, False, False, False, False])
    errors = np.array([2.0, 2.5, 2.5, 3.0001, 2.5, 1.0, 3.0001])
    leverages = np.array([0.1, 0.1, 0.9, 2.0, 2.0, 2.0, 1e9])
    residuals = -errors * np.sqrt(1 + leverages)
    passing, pending = run(search.within_cutoffs, kept, errors, residuals, leverages, 2.0, 3.0)
    assert np.flatnonzero(passing).tolist() == [0, 2, 4, 5, 6]
    assert np.flatnonzero(pending).tolist() == [4, 6]


def test_the_best_cut_leaves_the_least_variance_within_its_sides(run):
    lines = np.random.default_rng(0).standard_t(3, size=(8, 21))
    lines -= lines.mean(axis=1, keepdims=True)
    sides, clarity = run(spheres.best_cuts, lines, np.sort(lines))
    for line, side, explained in zip(lines, sides, clarity, strict=True):
        cuts = [line > edge for edge in np.sort(line)[:-1]]
        within = [sum(line[part].var() * part.sum() for part in (cut, ~cut)) for cut in cuts]
        best = cuts[np.argmin(within)]
        assert side.tolist() == max(best, ~best, key=np.sum).tolist()
        assert len(line) * explained == pytest.approx(1 - min(within) / (line @ line))


def test_a_subset_is_fitted_and_studentised_as_by_least_squares(run):
    values, random = table(40)
    kept, x, y = random.random(40) < 0.7, values[:, :-1], values[:, -1]
    coef, squares, *_ = np.linalg.lstsq(x[kept], y[kept])
    factor, vector, residuals = run(search.regress, values, kept * 1.0, int(kept.sum()))
    np.testing.assert_allclose(vector, [*coef, -1], rtol=1e-13)
    np.testing.assert_allclose(residuals, x @ coef - y, atol=1e-13)
    leverages = run(spheres.whitened_squares, values, factor)
    errors, scale = run(search.studentise, kept, np.ones(40), residuals, leverages)
    variances = np.square(np.eye(40) - x @ np.linalg.pinv(x * kept[:, np.newaxis])).sum(axis=1)
    np.testing.assert_allclose(errors, np.abs(residuals) / np.sqrt(variances))
    assert scale**2 == pytest.approx(squares[0] / (kept.sum() - 3))


def test_inverse_iteration_finds_the_axis_of_least_variance(run):
    values, _ = table(40)
    gram, vector = values.T @ values, np.ones(4)
    run(search.iterate_inversely, np.linalg.cholesky(gram), np.ones(4), vector, 500)
    assert abs(vector @ np.linalg.eigh(gram)[1][:, 0]) == pytest.approx(1, abs=1e-12)


def test_the_mixture_follows_bayes_rule_for_its_two_laws(run):
    values, random = table(60)
    values[:15, -1] += random.normal(5, 2, 15)
    x, y, crowding = values[:, :-1], values[:, -1], random.uniform(0.5, 1, 60)
    found = (expected := np.arange(60) >= 25).astype(float)
    for _ in range(2 * FEW):
        residuals = y - x @ np.linalg.solve((x.T * expected) @ x, (x.T * expected) @ y)
        inlying, outlying = crowding * expected, crowding * (1 - expected)
        errors = residuals / np.sqrt(inlying @ residuals**2 / (inlying.sum() - 3))
        centre = outlying @ errors / (count := outlying.sum() + 1)
        spread = max((outlying @ np.abs(errors - centre) + CUTOFF) / count, 1)
        normal = max(crowding.sum() - count, count) * stats.norm.pdf(errors)
        expected = normal / (normal + count * stats.laplace.pdf(errors, centre, spread))
    run(search.fit_mixture, values, crowding, np.eye(4)[-1], 0.0, 1, found)
    np.testing.assert_allclose(found, expected, atol=1e-8)
