"""What every method in the table promises."""

from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq

import hpfit
from hpfit.core.deadline import Deadline
from hpfit.methods import METHODS
from hpfit.methods.mio.leverage import leverage_rows
from hpfit.methods.running import fit_with

ROWS, COLUMNS = 60, 4
COVERED = (ROWS + COLUMNS + 1) // 2

# Trimming few rows keeps the proofs of the mixed-integer methods quick.
TRIMMED_EXACTLY = 2
ALGEBRAIC = ("cbq", "alg1-bm", "alg2-bm", "alg3-bm", "mio-cb", "mio-bm", "exact-lqs")

ANY_WIDTH = [name for name, method in METHODS.items() if method.columns is None]
every_method_and_task = pytest.mark.parametrize(
    ("name", "regression"),
    [(name, task) for name in ANY_WIDTH for task in (True, False) if task or METHODS[name].general],
)


def sample(name=None):
    random = np.random.default_rng(0)
    points = random.normal(5, 10, (ROWS, COLUMNS))
    points[:, -1] = 20 + points[:, :-1] @ [1, -2, 0.5] + random.normal(size=ROWS)
    points[:8, 0] += random.normal(150, 10, 8)
    # On all the rows, these proofs take from seconds to minutes.
    last_row = {"mio-bm": 18, "mio-lta": 26, "mio-lts": 18, "exact-lta": 26}.get(name)
    return points if last_row is None else points[6:last_row]


def fit_to(points, name, regression=True, **options):
    if name in ALGEBRAIC and "n_starts" in METHODS[name].options:
        options["n_starts"] = 8
    if name == "fast-rcs":
        options["coverage"] = COVERED
    if METHODS[name].proves:
        options.setdefault("coverage", len(points) - TRIMMED_EXACTLY)
    options.setdefault("seed", 5)
    arguments = (points[:, :-1], points[:, -1]) if regression else (points, None)
    # As in an experiment, where collinear columns reach the method itself.
    return fit_with(METHODS[name], *arguments, options).as_fit()


@cache
def usual_fit(name, regression):
    return fit_to(sample(name), name, regression)


def residuals(points, fit):
    normal = fit.coef if len(fit.coef) == points.shape[1] else np.append(fit.coef, -1)
    return fit.intercept + points @ normal


def covered(fit):
    exact = "solver" in fit.details or "nodes" in fit.details
    return len(fit.outliers) - TRIMMED_EXACTLY if exact else COVERED


def trimmed_squares(points, fit):
    return np.sort(residuals(points, fit) ** 2)[: covered(fit)].sum()


def leveraged_sum(points, fit):
    errors = np.abs(residuals(points, fit))
    return errors.sum() - np.sort(errors[leverage_rows(points[:, :-1])])[-TRIMMED_EXACTLY:].sum()


def squared_distances(points, fit):
    length = 1 if len(fit.coef) == COLUMNS else 1 + fit.coef @ fit.coef
    return (residuals(points, fit) ** 2).sum() / length


def close_rows(points, fit):
    regression = len(fit.coef) < COLUMNS
    initial = fit_to(points, "ols" if regression else "pca", regression)
    close = np.percentile(np.abs(residuals(points, initial)), 16, method="hazen")
    return (np.abs(residuals(points, fit)) <= close).sum()


def gamma(points, fit):
    algebraic = COLUMNS / abs(fit.intercept) if len(fit.coef) == COLUMNS else 1
    return np.sort(np.abs(residuals(points, fit)))[covered(fit) - 1] * algebraic


def s_scale(points, fit):
    def excess_loss(scale):
        squares = np.minimum((residuals(points, fit) / (1.54764 * scale)) ** 2, 1)
        return (1 - (1 - squares) ** 3).sum() - (ROWS - COLUMNS) / 2

    return brentq(excess_loss, 1e-3, 1e3)


def bisquare_loss(points, fit):
    squares = np.minimum((residuals(points, fit) / (4.685064949 * fit.details["scale"])) ** 2, 1)
    return (1 - (1 - squares) ** 3).sum()


def incongruence(points, fit):
    planes, subset = fit.details["hyperplanes"], fit.details["subset"]
    squares = (planes[:, :-1] @ points.T + planes[:, -1:]) ** 2
    nearest = np.sort(squares)[:, : subset.sum()]
    return np.log(squares[:, subset].mean(axis=1) / nearest.mean(axis=1)).mean()


def penalised_squares(points, fit):
    spreads, details = points[~fit.outliers].std(axis=0), fit.details
    slopes, mix = fit.coef * spreads[:-1] / spreads[-1], details["l1_ratio"]
    size = mix * np.abs(slopes).sum() + (1 - mix) * slopes @ slopes / 2
    loss = np.mean((residuals(points, fit)[~fit.outliers] / spreads[-1]) ** 2) / 2
    return loss + details["penalty"] * size * (not details["refitted"])


OBJECTIVES = {
    "sparse-lts": penalised_squares,
    "fast-rcs": incongruence,
    **dict.fromkeys([*ALGEBRAIC, "lqs-sampled"], gamma),
    **dict.fromkeys(["fast-lts", "lts-sampled", "mio-lts", "exact-lts"], trimmed_squares),
    "auto": lambda points, fit: np.sqrt(
        (residuals(points, fit)[~fit.outliers] ** 2).sum() / ((~fit.outliers).sum() - COLUMNS)
    ),
    **dict.fromkeys(
        ["mio-lta", "exact-lta"],
        lambda points, fit: np.sort(np.abs(residuals(points, fit)))[:-TRIMMED_EXACTLY].sum(),
    ),
    "llta": leveraged_sum,
    "fast-s": s_scale,
    "mm": bisquare_loss,
    "lad": lambda points, fit: np.abs(residuals(points, fit)).sum(),
    "mbareg": lambda points, fit: np.median(residuals(points, fit) ** 2),
    "bb": lambda points, fit: np.sort(residuals(points, fit) ** 2)[: ROWS // 2].sum(),
    "hbreg": lambda points, fit: np.sort(np.abs(residuals(points, fit)))[: ROWS // 2].sum(),
    "ols": lambda points, fit: (residuals(points, fit) ** 2).sum(),
    "pca": squared_distances,
    "cb": close_rows,
    "dpcp": lambda points, fit: np.abs(residuals(points, fit)).sum(),
    "dominant": lambda points, fit: (
        np.abs(residuals(points, fit)) <= fit.details["threshold"]
    ).sum(),
}


def recomputed(name, points, fit):
    each_response = METHODS[name].each_response and len(fit.coef) == COLUMNS
    return (trimmed_squares if each_response else OBJECTIVES[name])(points, fit)


@every_method_and_task
def test_the_result_is_well_formed_and_repeatable(name, regression):
    points = sample(name)
    points.flags.writeable = False
    first, second = fit_to(points, name, regression), usual_fit(name, regression)
    assert (points == sample(name)).all()
    assert (first.coef.tolist(), first.intercept) == (second.coef.tolist(), second.intercept)
    assert first.coef.shape == (COLUMNS - regression,)
    assert (first.outliers.shape, first.outliers.dtype) == ((len(points),), bool)
    assert first.status in ("optimal", "heuristic")
    if not regression:
        assert np.linalg.norm(first.coef) == pytest.approx(1)
        assert first.coef.max() == np.abs(first.coef).max()


@every_method_and_task
def test_the_objective_can_be_recomputed(name, regression):
    fit = usual_fit(name, regression)
    assert fit.objective == pytest.approx(recomputed(name, sample(name), fit), rel=1e-8)


@every_method_and_task
@pytest.mark.parametrize("looks", [1, 3, 20])
def test_a_method_stops_at_its_deadline(name, regression, looks, monkeypatch):
    """The clock runs out at a chosen look, so that nothing here depends on speed."""
    asked = []

    def reached(deadline):
        asked.append(True)
        deadline.cut_short = len(asked) >= looks
        return deadline.cut_short

    unhurried = usual_fit(name, regression)
    monkeypatch.setattr(Deadline, "reached", reached)
    hurried = fit_to(sample(name), name, regression)
    assert asked or name in ("ols", "pca")
    assert len(asked) <= looks + 6
    if len(asked) < looks:
        assert hurried.coef.tolist() == unhurried.coef.tolist()
    else:
        assert hurried.status == "time_limit" or hurried.lower_bound == hurried.objective
        assert hurried.objective == pytest.approx(recomputed(name, sample(name), hurried), rel=1e-8)


@every_method_and_task
def test_the_time_limit_reaches_the_method(name, regression):
    status = fit_to(sample(name), name, regression, time_limit=1e-9).status
    assert status == "time_limit" or name in ("ols", "pca")


@every_method_and_task
def test_no_intercept(name, regression):
    points = sample(name)
    points[:, -1] -= 20
    if name in ALGEBRAIC and not regression:
        with pytest.raises(hpfit.InputError, match="origin"):
            fit_to(points, name, regression, fit_intercept=False)
    else:
        assert fit_to(points, name, regression, fit_intercept=False).intercept == 0


def awkward(kind):
    points = sample()
    if kind == "rare dummies":
        return np.column_stack([np.eye(ROWS)[:, 20:23], np.arange(ROWS) % 2, points])
    if kind == "repeated rows":
        return points[np.minimum(np.arange(ROWS), 15)]
    if kind == "collinear":
        return np.column_stack([points[:, 0] - points[:, 1], np.full(ROWS, 0.1), points])
    if kind == "small integers":
        return np.random.default_rng(0).integers(1, 4, points.shape).astype(float)
    if kind == "tied response":
        points[10:, -1] = 7
    if kind == "missing-value code":
        points[:3, :2] = 1e18
    return points


@every_method_and_task
@pytest.mark.parametrize(
    "kind",
    [
        "rare dummies",
        "repeated rows",
        "collinear",
        "small integers",
        "tied response",
        "missing-value code",
    ],
)
def test_singular_subsets_are_never_fatal(name, regression, kind, brief_solver):
    if name == "pca" and regression and kind == "collinear":
        with pytest.raises(hpfit.InputError, match="collinear"):
            fit_to(awkward(kind), name, regression)
        return
    options = {"coverage": None} if METHODS[name].proves else {}
    options |= {"time_limit": 0.1} if METHODS[name].searches else {}
    fit = fit_to(awkward(kind), name, regression, **options)
    assert np.isfinite([*fit.coef, fit.intercept, fit.objective]).all()


# A regression follows a shift or a scaling of any column, and adding a linear function of X to y.
# These follow only some.
FOLLOWS = {
    **dict.fromkeys(["auto", "dominant", "dpcp", "bb", "sparse-lts"], ("shift", "scale")),
    **dict.fromkeys(["pca", "cb", "cbq", "hbreg"], ("shift",)),
    **dict.fromkeys(["alg1-bm", "alg2-bm", "alg3-bm"], ()),
    "mbareg": ("shift", "regression"),
}
AFFINE = ("shift", "scale", "regression")


@pytest.mark.parametrize(
    ("name", "change"), [(name, each) for name in ANY_WIDTH for each in FOLLOWS.get(name, AFFINE)]
)
def test_equivariance(name, change):
    points = sample(name)
    changed, unit = points.copy(), 1.0
    if change == "shift":
        changed += [100, -40, 7, 1000]
    elif change == "scale":
        changed, unit = points * [1e3, 1e-2, 5, 30], 30.0
    else:
        changed[:, -1] += points[:, :-1] @ [3, -1, 2]
    expected = unit * residuals(points, usual_fit(name, True))
    np.testing.assert_allclose(
        residuals(changed, fit_to(changed, name)), expected, atol=1e-5 * unit
    )
