"""Every model on both solvers, against enumeration."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog

import hpfit
from hpfit.methods.mio.leverage import leverage_rows
from hpfit.optimization.mixed_integer import solvers
from hpfit_cli.collections.catalogue import find_real

MODELS = ["mio-cb", "mio-bm", "mio-lta", "mio-lts", "llta"]
ROWS, COUNT = 8, 6


@pytest.fixture(scope="module", params=["scip", "gurobi"])
def solver(request):
    fault = solvers.gurobi_fault() if request.param == "gurobi" else None
    if fault and not fault.size_limited:
        pytest.skip(str(fault))
    return request.param


def subset_optima(method, designs, ys, limits):
    """For a stack of subsets. Their linear programs are the blocks of one."""
    if method == "mio-lts":
        fitted = designs @ np.linalg.pinv(designs, 1e-12) @ ys[..., np.newaxis]
        return np.square(ys - fitted[..., 0]).sum(axis=1)
    count, width = designs.shape[1:]
    errors = np.ones((count, 1)) if method in ("mio-cb", "mio-bm") else np.eye(count)
    matrix, sides = limits or (np.empty((0, width)), [])
    allowed = np.pad(matrix, ((0, 0), (0, errors.shape[1])))
    blocks = [np.block([[each, -errors], [-each, -errors], [allowed]]) for each in designs]
    cost = np.append(np.zeros(width), np.ones(errors.shape[1]))
    solved = linprog(
        np.tile(cost, len(ys)),
        sparse.block_diag([sparse.coo_array(each) for each in blocks]),
        np.concatenate([part for y in ys for part in (y, -y, sides)]),
        bounds=(None, None),
    )
    return solved.x.reshape(len(ys), -1) @ cost


def enumerated(method, design, y, count, trimmable=None, limits=None):
    rows = range(len(y)) if trimmable is None else np.flatnonzero(trimmable)
    trimmed = itertools.combinations(rows, len(y) - count)
    kept = [[row for row in range(len(y)) if row not in gone] for gone in trimmed]
    return subset_optima(method, design[kept], y[kept], limits).min()


def with_ones(X):
    return np.column_stack([X, np.ones(len(X))])


def small_points(seed, kind, columns=3):
    random = np.random.default_rng(seed)
    points = random.standard_t(2, (ROWS, columns)) + 3
    if kind == "ties":
        points = random.integers(1, 4, (ROWS, columns)).astype(float)
    if kind == "repeated rows":
        points[4:7] = points[[0, 0, 1]]
    return points


kinds = st.sampled_from(["continuous", "ties", "repeated rows"])
starts = st.sampled_from([None, "cold", "ols"])


@pytest.mark.parametrize("method", MODELS)
@settings(max_examples=15)
@given(st.integers(0, 10**6), kinds, st.integers(2, 3), starts)
def test_a_regression_equals_enumeration(solver, method, seed, kind, columns, start):
    points = small_points(seed, kind, columns)
    X, y = points[:, :-1], points[:, -1]
    trimmable = leverage_rows(X, 0.0) if method == "llta" else np.ones(ROWS, bool)
    count = max(COUNT, ROWS - int(trimmable.sum()))
    options = {"leverage_tolerance": 0.0} if method == "llta" else {}
    fit = hpfit.fit(X, y, method=method, coverage=count, solver=solver, start=start, **options)
    expected = enumerated(method, with_ones(X), y, count, trimmable)
    assert fit.objective == pytest.approx(expected, rel=1e-6, abs=1e-9)
    assert (fit.status, fit.lower_bound, fit.details["gap"]) == ("optimal", fit.objective, 0)
    if start != "cold" and fit.details["solver"] and trimmable.any():
        assert fit.details["start_accepted"]


@pytest.mark.parametrize("method", ["mio-cb", "mio-bm"])
@settings(max_examples=8)
@given(st.integers(0, 10**6), kinds, starts)
def test_a_general_fit_equals_enumeration(solver, method, seed, kind, start):
    points = small_points(seed, kind)
    fit = hpfit.fit(points, method=method, coverage=COUNT, solver=solver, start=start)
    expected = enumerated(method, points, np.full(ROWS, -3.0), COUNT)
    assert fit.objective == pytest.approx(expected, rel=1e-6, abs=1e-9)
    assert fit.status == "optimal"


@pytest.mark.parametrize("method", ["mio-cb", "mio-bm", "mio-lta", "mio-lts"])
@pytest.mark.parametrize("start", ["cold", "ols"])
@pytest.mark.parametrize(("unit", "trend"), [(1e-9, 0), (1e9, 0), (1, 1e7)])
def test_tolerances_cannot_fake_a_proof(solver, method, start, unit, trend):
    points = small_points(5, "continuous")
    points[0, -1] += 1e4
    X, y = points[:, :-1], points[:, -1]
    expected = enumerated(method, with_ones(X), y, COUNT) * unit ** (1 + (method == "mio-lts"))
    changed = (X * [1e-6, 1e6], unit * (y + trend * X[:, 0]))
    fit = hpfit.fit(*changed, method=method, coverage=COUNT, solver=solver, start=start)
    assert fit.objective == pytest.approx(expected, rel=1e-5, abs=0)
    assert fit.status == "optimal"


def test_no_proof_is_claimed_beside_huge_values(solver):
    points = small_points(5, "continuous")
    points[0, 0] = 1e15
    fit = hpfit.fit(points[:, :-1], points[:, -1], method="mio-cb", coverage=COUNT, solver=solver)
    assert (fit.status, fit.lower_bound) == ("heuristic", 0)


@pytest.mark.parametrize("method", ["mio-cb", "mio-bm"])
@pytest.mark.parametrize("start", ["cold", "ols"])
def test_constraints(solver, method, start):
    points = small_points(2, "continuous")
    X, y = points[:, :-1], points[:, -1]
    matrix, sides = np.array([[-1.0, 0, 0], [1, 1, 1]]), np.array([-1.5, 2])
    options = {"coverage": COUNT, "solver": solver, "start": start}
    fit = hpfit.fit(X, y, method=method, constraints=(matrix, sides), **options)
    expected = enumerated(method, with_ones(X), y, COUNT, limits=(matrix, sides))
    assert expected > 1.01 * enumerated(method, with_ones(X), y, COUNT)
    assert (fit.objective, fit.status) == (pytest.approx(expected, rel=1e-6), "optimal")
    assert (matrix @ np.append(fit.coef, fit.intercept) <= sides + 1e-6).all()
    assert fit.details["start_accepted"] is (None if start == "cold" else False)
    with pytest.raises(hpfit.InputError, match="No hyperplane meets"):
        hpfit.fit(X, y, method=method, constraints=([[1, 0], [-1, 0]], [0, -1]), **options)


def test_the_box_is_centred_on_the_start(solver):
    points = small_points(2, "continuous")
    X, y = points[:, :-1], points[:, -1]
    centre = np.linalg.lstsq(with_ones(X), y)[0]
    limits = (np.vstack([np.eye(3), -np.eye(3)]), 0.05 + np.concatenate([centre, -centre]))
    fit = hpfit.fit(X, y, method="mio-bm", coverage=COUNT, solver=solver, start="ols", box=0.05)
    assert fit.objective == pytest.approx(
        enumerated("mio-bm", with_ones(X), y, COUNT, limits=limits)
    )
    assert np.abs(np.append(fit.coef, fit.intercept) - centre).max() == pytest.approx(0.05)


def test_the_trace_closes_in_on_the_optimum(solver):
    X, y = find_real("phosphor").load().arguments()
    fit = hpfit.fit(X, y, method="mio-cb", solver=solver, start="ols", time_limit=math.inf)
    seconds, objectives, bounds, nodes = np.array(fit.details["trace"]).T
    assert objectives[0] == fit.details["start_objective"] > objectives[-1] == fit.objective
    assert (np.diff([seconds, -objectives, nodes]) >= 0).all()
    assert (bounds <= objectives).all()
    assert bounds[-1] == fit.objective <= 4.781289056
    assert nodes[-1] == fit.details["nodes"] > 0
    assert fit.details["solver"].lower().startswith(solver)


def test_first_solution_stops_early(solver):
    X, y = find_real("hbk").load().arguments()
    fit = hpfit.fit(X, y, method="mio-cb", solver=solver, first_solution=True)
    assert fit.status == "heuristic"
    assert fit.objective > 0.5
    assert len({objective for _, objective, *_ in fit.details["trace"] if objective}) == 1


def test_animals_has_the_papers_leverage_rows(solver):
    X, y = find_real("Animals2").load().arguments()
    fit = hpfit.fit(X, y, method="llta", solver=solver)
    rows = (np.flatnonzero(fit.details["leverage"]) + 1).tolist()
    assert rows == [2, 6, 7, 8, 9, 12, 13, 15, 16, 26, 28, 52, 61]
    assert fit.details["trimmed"].tolist() == fit.details["leverage"].tolist()
    wider = hpfit.fit(X, y, method="llta", solver=solver, leverage_tolerance=10)
    assert wider.details["leverage"].sum() == 5
    with pytest.raises(hpfit.InputError, match=r"trims 14 rows.*there are 13"):
        hpfit.fit(X, y, method="llta", coverage=51)
