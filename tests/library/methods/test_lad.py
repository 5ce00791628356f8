"""Regression quantiles and their intervals. R's values are those of quantreg 5.94."""

import numpy as np
import pytest

import hpfit
from hpfit.core.interpreting import Uncompiled
from hpfit.core.problem import Problem
from hpfit.optimization.linear import fits, interior_point
from hpfit.optimization.linear import quantile as sampling
from hpfit_cli.collections.catalogue import find_real

# Twice rq's objective, and its first slope. Its weights are the roots of ours.
RQ = {
    ("stackloss", 0.1, False): (17.092990654, 0.31542056075),
    ("stackloss", 0.75, True): (45.79081456, 0.87068965517),
    ("stackloss", 0.98, False): (3.5086140089, 0.52459016393),
    ("salinity", 0.1, True): (15.686088389, 0.51589147287),
    ("salinity", 0.75, False): (20.24136674, 0.77674600672),
    ("wide", 0.1, False): (114.57889844, 1.0006497839),
    ("wide", 0.75, True): (644.91671327, 1.1092601032),
    ("wide", 0.98, False): (81.076580665, 1.3780554803),
}


def wide():
    """Too wide for the simplex method."""
    rng = np.random.default_rng(0)
    X = rng.normal(size=(400, 45))
    return X, X.sum(axis=1) + rng.lognormal(size=400)


def amounts(rows, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(size=rows)
    return x, (1 + 3 * x) * rng.lognormal(size=rows)


def lad(X, y, **options):
    return hpfit.fit(X, y, method="lad", **options)


@pytest.mark.parametrize(("name", "quantile", "weighted"), RQ)
def test_a_quantile_is_that_of_rq_and_is_proved(name, quantile, weighted):
    X, y = wide() if name == "wide" else find_real(name).load().arguments()
    fit = lad(X, y, quantile=quantile, weights=1 + np.arange(len(y)) % 3 if weighted else None)
    assert (fit.objective, fit.coef[0]) == pytest.approx(RQ[name, quantile, weighted], rel=1e-8)
    assert (fit.status, fit.lower_bound) == ("optimal", fit.objective)


def test_a_hurried_quantile_is_bounded_from_below():
    fit = lad(*wide(), quantile=0.1, time_limit=1e-9)
    assert 0 <= fit.lower_bound < RQ["wide", 0.1, False][0] < fit.objective


def test_an_outer_quantile_has_the_medians_outliers_and_scale():
    x, y = amounts(200)
    plain, middle, upper = (lad(x, y, quantile=each) for each in (None, 0.5, 0.9))
    assert (middle.coef, middle.objective) == (plain.coef, plain.objective)
    assert (plain.estimand, upper.estimand) == ("median", "0.9 quantile")
    assert upper.details["quantile"] == 0.9
    assert np.array_equal(upper.outliers, plain.outliers)
    assert upper.scale == pytest.approx(plain.scale)
    assert "R²" not in str(upper.summary())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"quantile": 1}, "between 0 and 1"),
        ({"quantile": 0.9, "method": "auto"}, "no option 'quantile'"),
        ({"quantile": 0.5, "y": None}, "general fit takes none"),
    ],
)
def test_a_quantile_that_cannot_be_honoured_is_refused(options, message):
    x, y = amounts(20)
    with pytest.raises(hpfit.InputError, match=message):
        hpfit.fit(np.column_stack([x, x**2]), **{"y": y, "method": "lad"} | options)


@pytest.mark.parametrize(("quantile", "nid"), [(0.5, [0.0627, 0.1614]), (0.9, [0.2904, 0.6611])])
def test_intervals_are_about_the_fit_and_near_those_of_summary_rq(quantile, nid):
    fit = lad(*amounts(5000), quantile=quantile)
    table = fit.intervals()
    assert list(table["estimate"]) == [fit.intercept, *fit.coef]
    assert list(table["standard_error"]) == pytest.approx(nid, rel=0.15)


def test_a_small_noisy_group_gets_the_error_of_its_own_median():
    group = np.arange(2000) < 100
    noises = np.random.default_rng(0).normal(size=(12, 2000)) * np.where(group, 20, 1)
    errors = [lad(group * 1.0, y).intervals()["standard_error"].iloc[1] for y in noises]
    assert np.mean(errors) == pytest.approx(20 * np.sqrt(np.pi / 2 / 100), rel=0.2)


def test_clusters_of_copies_count_once():
    x, y = amounts(300)
    once = lad(x, y).intervals()["standard_error"]
    y = np.repeat(y, 4) + np.random.default_rng(1).normal(0, 0.01, 1200)
    table = lad(np.repeat(x, 4), y).intervals(clusters=np.arange(1200) // 4)
    assert list(table["standard_error"]) == pytest.approx(list(once), rel=0.3)


@pytest.mark.parametrize("recorded", [np.asarray, np.log1p])
def test_a_median_that_sticks_claims_no_precision(recorded):
    """The true medians are 0 and 1, but only just."""
    group = np.arange(2000) % 2
    counts = np.random.default_rng(0).poisson(np.where(group, 0.72, 0.66))
    low, high = lad(group, recorded(counts)).intervals().iloc[1][["low", "high"]]
    assert low < 0 < recorded(1) < high


def test_an_exact_line_among_outliers_stays_precise():
    x = np.linspace(0, 1, 40) ** 2
    table = lad(x, np.pi * x + 7 * (np.arange(40) % 5 == 0)).intervals()
    assert 0 < table["standard_error"].max() < 1e-9


@pytest.mark.parametrize("quantile", [0.5, 0.95])
@pytest.mark.parametrize("kind", ["plain", "rounded", "zeros", "rare level", "through 0", "remote"])
def test_solving_from_a_sample_reaches_the_optimum(kind, quantile, monkeypatch):
    monkeypatch.setattr(sampling, "FEWEST_ROWS", 0)
    rng = np.random.default_rng(0)
    X = rng.normal(size=(3000, 2)).round(0 if kind == "rounded" else 9)
    if kind == "rare level":
        X[:, 0] = np.arange(3000) < 3
    y = X.sum(axis=1) + rng.lognormal(size=3000)
    y = {"rounded": y.round(), "zeros": np.maximum(y - 2, 0) * (rng.random(3000) < 0.3)}.get(
        kind, y
    )
    if kind == "remote":
        X[:3] *= 1e9
    problem = Problem(np.column_stack([X, y]), True, kind != "through 0")
    plane = sampling.regression_quantile(problem, quantile)
    bound = fits.LinearFits(problem).least_absolute(quantile=quantile)[1]
    assert fits.quantile_loss(problem, plane, quantile) == pytest.approx(bound, rel=1e-9)


@pytest.mark.parametrize("solver", ["_by_simplex", "_by_interior_point"])
def test_the_solvers_run_as_plain_python(solver, monkeypatch):
    x, y = amounts(60)
    linear = fits.LinearFits(Problem(np.column_stack([x.round(1), y.round()]), True))
    bound = linear.least_absolute()[1]
    kernels = {
        fits: ["least_absolute_vertex"],
        interior_point: ["fill_moves", "right_side", "row_weights"],
    }
    for module, names in kernels.items():
        for name in names:
            stand_in = Uncompiled(getattr(module, name).py_func, lambda: pytest.fail("Compiled"))
            monkeypatch.setattr(module, name, stand_in)
    found = linear._by_simplex() if solver == "_by_simplex" else linear._by_interior_point(None)
    assert found[1] == pytest.approx(bound)
