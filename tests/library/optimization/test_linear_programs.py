"""Our linear programs against HiGHS, as the papers state them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog

import hpfit
from hpfit.core.deadline import Deadline
from hpfit.core.order import smallest
from hpfit.core.problem import Problem
from hpfit.optimization.linear import fits as linear_fits
from hpfit.optimization.linear import vertices
from hpfit.optimization.linear.fits import LinearFits


@st.composite
def regressions(draw):
    """Continuous or full of ties, and some tall enough for a working set."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    rows, columns = draw(st.sampled_from([7, 12, 40, 600])), draw(st.integers(2, 6))
    if draw(st.booleans()):
        return random.integers(0, 3, (rows, columns)).astype(float)
    return random.standard_t(2, (rows, columns)) * random.lognormal(0, 1, columns)


def design_of(points):
    return np.column_stack([points[:, :-1], np.ones(len(points))]), points[:, -1]


def least_sum_of_largest(X, y, count, pull):
    """min count·θ + Σν − pull·β subject to θ + ν ≥ |y − Xβ| and ν ≥ 0."""
    rows, columns = X.shape
    rest = [-np.ones((rows, 1)), -sparse.eye(rows)]
    result = linprog(
        np.concatenate([-pull, [count], np.ones(rows)]),
        A_ub=sparse.bmat([[X, *rest], [-X, *rest]]),
        b_ub=np.concatenate([y, -y]),
        bounds=[(None, None)] * columns + [(0, None)] * (rows + 1),
    )
    assert result.success
    return result.fun


@given(regressions())
def test_lad(points):
    X, y = design_of(points)
    fit = hpfit.fit(points[:, :-1], y, method="lad")
    expected = least_sum_of_largest(X, y, len(y), np.zeros(X.shape[1]))
    assert fit.objective == pytest.approx(expected, rel=1e-8, abs=1e-9)
    assert fit.status == "optimal"


@given(regressions())
def test_chebyshev(points):
    problem, (X, y) = Problem(points, regression=True), design_of(points)
    rows = np.arange(len(y)) % 3 > 0
    plane = LinearFits(problem).chebyshev(problem.least_squares(), rows)
    expected = least_sum_of_largest(X[rows], y[rows], 1, np.zeros(X.shape[1]))
    assert problem.errors(plane)[rows].max() == pytest.approx(expected, rel=1e-7, abs=1e-8)


def check_successive_programs(points, share):
    """The first starts from anywhere, and the others from the vertex of the one before."""
    problem, (X, y) = Problem(points, regression=True), design_of(points)
    plane = problem.hyperplane(np.linspace(-0.71, 1.13, X.shape[1] - 1), 0.37)
    count, fits = int(share * len(y)), LinearFits(problem)
    for _ in range(3):
        covered = smallest(problem.errors(plane), count)
        residuals = y - X @ np.delete(plane.as_row(), -2)
        if np.abs(residuals[~covered]).min(initial=1) < 1e-6:  # Rounding would choose the signs.
            break
        pull = -np.sign(residuals)[~covered] @ X[~covered]

        plane = fits.linearised_quantile(plane, covered)
        beta = np.delete(plane.as_row(), -2)
        reached = np.sort(np.abs(y - X @ beta))[count - 1 :].sum() - pull @ beta
        expected = least_sum_of_largest(X, y, len(y) - count + 1, pull)
        assert reached == pytest.approx(expected, rel=1e-7, abs=1e-6)


@given(regressions(), st.floats(0.5, 1))
def test_algorithm_1s_programs(points, share):
    check_successive_programs(points, share)


def test_the_interior_point_method_takes_over_from_pivots_that_prove_nothing(monkeypatch):
    monkeypatch.setattr(linear_fits, "optimum_near", lambda *_: None)
    check_successive_programs(np.random.default_rng(0).standard_t(2, (90, 6)), 0.6)


@pytest.mark.parametrize(
    ("rows", "parameters", "count"), [(30, 3, 1), (80, 10, 30), (200, 40, 100)]
)
def test_pivots_reach_and_prove_the_optimum_from_afar(rows, parameters, count):
    random = np.random.default_rng(rows)
    X, y = np.linalg.qr(random.normal(size=(rows, parameters)))[0], random.standard_t(2, rows)
    pull = random.choice([-1.0, 1.0], count - 1) @ X[: count - 1]
    beta = vertices.optimum_near(X, y, Deadline(None), count, pull, np.zeros(parameters))
    reached = np.sort(np.abs(y - X @ beta))[-count:].sum() - pull @ beta
    assert reached == pytest.approx(least_sum_of_largest(X, y, count, pull), rel=1e-9)


@pytest.mark.filterwarnings("error")
def test_pivots_that_divide_by_zero_give_up_without_a_warning(monkeypatch):
    def singular_pivot(X, rough, most, edges, *rest):
        edges[0], edges[1] = np.inf, -np.inf
        return vertices.OPTIMAL

    monkeypatch.setattr(vertices, "pivot", singular_pivot)
    random = np.random.default_rng(0)
    X, y = np.linalg.qr(random.normal(size=(30, 3)))[0], random.normal(size=30)
    assert vertices.optimum_near(X, y, Deadline(None), 1, np.zeros(3), np.zeros(3)) is None


@pytest.mark.parametrize("wild", [1e3, 1e9, 1e18])
def test_lad_ignores_how_wild_a_response_is(wild):
    random = np.random.default_rng(0)
    X = random.normal(size=(200, 3))
    y = X.sum(axis=1) + random.normal(size=200)
    coefs = [
        hpfit.fit(X, np.where(np.arange(200) < 9, value, y), method="lad").coef
        for value in (99, wild)
    ]
    np.testing.assert_allclose(*coefs, rtol=1e-7)


def test_lad_cut_short_gives_a_valid_bound():
    points = np.random.default_rng(0).standard_t(2, (300, 4))
    hurried = hpfit.fit(points[:, :3], points[:, 3], method="lad", time_limit=1e-9)
    optimum = hpfit.fit(points[:, :3], points[:, 3], method="lad").objective
    assert hurried.status == "time_limit"
    assert hurried.lower_bound <= optimum <= hurried.objective


@given(st.integers(0, 10**6), st.booleans())
def test_lad_by_simplex_equals_lad_by_interior_point(seed, tied):
    random = np.random.default_rng(seed)
    points = random.standard_t(2, (random.integers(8, 300), random.integers(2, 7)))
    fits = LinearFits(problem := Problem(points.round() if tied else points, True))
    by_simplex = fits._by_simplex()
    assert by_simplex is not None or tied
    if by_simplex is not None:
        expected = problem.errors(fits._by_interior_point(None)[0]).sum()
        assert (problem.errors(by_simplex[0]).sum(), by_simplex[1]) == pytest.approx([expected] * 2)
