"""No proof and no bound is false, against enumeration in exact arithmetic."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rational import KINDS, least_absolute, least_gamma, least_squares, treacherous

import hpfit
from hpfit.methods import METHODS
from hpfit.methods.running import fit_with
from hpfit_cli.collections.generated import generated

OPTIMA = {
    "exact-lqs": least_gamma,
    "exact-lts": least_squares,
    "exact-lta": least_absolute,
    "mio-cb": least_gamma,
    "mio-lts": least_squares,
}
both = pytest.mark.parametrize("method", ["exact-lqs", "exact-lts"])
every_search = pytest.mark.parametrize("method", OPTIMA)
cases = st.tuples(st.sampled_from(KINDS), st.integers(2, 15), st.integers(0, 10**6))


def check(fit, X, y, method, count):
    if fit.lower_bound:
        assert fit.lower_bound <= OPTIMA[method](X, y, count) * (1 + 3e-6)
    elif fit.status == "optimal":
        last_digits = 1e-6 * y.std() + 1e-15 * np.abs(y).max()
        assert least_gamma(X, y, count) <= last_digits


@pytest.mark.parametrize("method", ["exact-lqs", "exact-lts", "exact-lta"])
@settings(max_examples=120)
@given(case=cases, count=st.integers(5, 7), as_experiment=st.booleans())
def test_the_exact_search(method, case, count, as_experiment):
    X, y = treacherous(*case)
    if as_experiment:  # Nearly dependent columns then reach the method itself.
        fit = fit_with(METHODS[method], X, y, {"coverage": count})
    else:
        fit = hpfit.fit(X, y, method=method, coverage=count)
    check(fit, X, y, method, count)
    assert fit.status == "optimal" or case[1] > 4


@pytest.mark.parametrize("method", ["mio-cb", "mio-lts"])
@settings(max_examples=12)
@given(case=cases)
def test_the_solver(method, case):
    X, y = treacherous(*case, rows=8)
    check(hpfit.fit(X, y, method=method, coverage=6, solver="scip", time_limit=2), X, y, method, 6)


@pytest.mark.parametrize("method", [*OPTIMA, "ols", "lad"])
def test_a_nearly_collinear_column_ends_the_proof_and_says_why(method, caplog):
    fit = hpfit.fit(*treacherous("near dependence", 11, 0), method=method)
    assert (fit.status, fit.lower_bound) == ("heuristic", 0)
    assert "nearly, but not exactly" in caplog.text


@both
def test_tiny_entries_that_could_cover_end_the_proof(method, caplog):
    random = np.random.default_rng(0)
    X, y = random.uniform(1, 2, (13, 2)), random.normal(size=13)
    X[:6, 1] *= 1e-12
    fit = hpfit.fit(X, y, method=method, coverage=6)
    assert (fit.status, fit.lower_bound) == ("heuristic", 0)
    assert "not proved" in caplog.text
    assert hpfit.fit(X, y, method=method, coverage=8).status == "optimal"


@both
@pytest.mark.parametrize("seed", range(4))
def test_exactly_collinear_columns_are_proved(method, seed):
    random = np.random.default_rng(seed)
    X, y = random.normal(size=(11, 2)), random.normal(size=11)
    X[:, 1] = np.arange(11) % 2 if seed % 2 else X[:, 1]
    more = np.column_stack([X, 2 * X[:, 0], X.sum(axis=1), 1 - X[:, 1], 1.8 * X[:, 0] + 32])
    for fit in (
        hpfit.fit(more, y, method=method, coverage=7),
        fit_with(METHODS[method], more, y, {"coverage": 7}),
    ):
        assert fit.status == "optimal"
        assert fit.objective == pytest.approx(OPTIMA[method](X, y, 7), rel=1e-6)


def test_nearly_flat_subsets_that_fit_badly_do_not_end_a_proof():
    """With one row more than parameters some subsets are flat by chance, and γ is tiny."""
    points = generated("cos", 0)[31].load().points
    assert hpfit.fit(points, method="exact-lqs", coverage=0.5).status == "optimal"
