"""What every method in the table promises."""

import numpy as np
import pytest

import hpfit
from hpfit.methods import METHODS

ROWS, COLUMNS = 60, 4
COVERED = (ROWS + COLUMNS + 1) // 2

every_method = pytest.mark.parametrize("name", METHODS)
both_tasks = pytest.mark.parametrize("regression", [True, False], ids=["regression", "general"])


def sample(seed=0):
    random = np.random.default_rng(seed)
    points = random.normal(5, 10, (ROWS, COLUMNS))
    points[:, -1] = 20 + points[:, :-1] @ [1, -2, 0.5] + random.normal(size=ROWS)
    points[:8, 0] += random.normal(150, 10, 8)
    return points


def fit_to(points, name, regression=True, **options):
    arguments = (points[:, :-1], points[:, -1]) if regression else (points,)
    return hpfit.fit(*arguments, method=name, **options)


def residuals(points, fit):
    normal = fit.coef if len(fit.coef) == points.shape[1] else np.append(fit.coef, -1)
    return fit.intercept + points @ normal


def trimmed_squares(points, fit):
    return np.sort(residuals(points, fit) ** 2)[:COVERED].sum()


def squared_distances(points, fit):
    length = 1 if len(fit.coef) == COLUMNS else 1 + fit.coef @ fit.coef
    return (residuals(points, fit) ** 2).sum() / length


def close_rows(points, fit):
    regression = len(fit.coef) < COLUMNS
    initial = fit_to(points, "ols" if regression else "pca", regression)
    close = np.percentile(np.abs(residuals(points, initial)), 16, method="hazen")
    return (np.abs(residuals(points, fit)) <= close).sum()


OBJECTIVES = {
    "ols": lambda points, fit: (residuals(points, fit) ** 2).sum(),
    "pca": squared_distances,
    "cb": close_rows,
}


@every_method
@both_tasks
def test_the_result_is_well_formed_and_repeatable(name, regression):
    points = sample()
    points.flags.writeable = False
    first, second = (fit_to(points, name, regression, seed=5) for _ in range(2))
    assert (points == sample()).all()
    assert (first.coef.tolist(), first.intercept) == (second.coef.tolist(), second.intercept)
    assert first.coef.shape == (COLUMNS - regression,)
    assert (first.outliers.shape, first.outliers.dtype) == ((ROWS,), bool)
    assert first.status in ("optimal", "heuristic")
    if not regression:
        assert np.linalg.norm(first.coef) == pytest.approx(1)
        assert first.coef.max() == np.abs(first.coef).max()


@every_method
@both_tasks
def test_the_objective_can_be_recomputed(name, regression):
    points = sample()
    fit = fit_to(points, name, regression)
    each_response = METHODS[name].each_response and not regression
    objective = trimmed_squares if each_response else OBJECTIVES[name]
    assert fit.objective == pytest.approx(objective(points, fit), rel=1e-8)


@every_method
@both_tasks
def test_a_passed_deadline_still_gives_a_fit(name, regression):
    hurried = fit_to(sample(), name, regression, time_limit=1e-9)
    assert np.isfinite(hurried.coef).all()
    if hurried.status != "time_limit":
        assert hurried.coef.tolist() == fit_to(sample(), name, regression).coef.tolist()


@every_method
@both_tasks
def test_no_intercept(name, regression):
    points = sample()
    points[:, -1] -= 20
    assert fit_to(points, name, regression, fit_intercept=False).intercept == 0


@pytest.mark.parametrize(
    ("name", "change"), [(name, each) for name in METHODS for each in METHODS[name].equivariant]
)
def test_equivariance(name, change):
    points = sample()
    changed, unit = points.copy(), 1.0
    if change == "shift":
        changed += [100, -40, 7, 1000]
    elif change == "scale":
        changed, unit = points * [1e3, 1e-2, 5, 30], 30.0
    else:
        changed[:, -1] += points[:, :-1] @ [3, -1, 2]
    expected = unit * residuals(points, fit_to(points, name))
    np.testing.assert_allclose(
        residuals(changed, fit_to(changed, name)), expected, atol=1e-5 * unit
    )
