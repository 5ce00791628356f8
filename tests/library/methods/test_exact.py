"""The exact methods, against enumeration."""

from itertools import combinations

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linprog

import hpfit
from hpfit.core.deadline import Deadline
from hpfit.methods.exact import lta, proof, tree
from hpfit_cli.collections.catalogue import find_real
from hpfit_cli.collections.generated import generated
from hpfit_cli.collections.generators.regression import BertsimasMazumder

both = pytest.mark.parametrize("method", ["exact-lqs", "exact-lts"])


def subsets_of(rows, size):
    return np.array(list(combinations(range(rows), size)), dtype=int).reshape(-1, size)


def least_squares(design, y, count):
    subsets = subsets_of(len(y), count)
    own, targets = design[subsets], y[subsets, np.newaxis]
    return np.square(targets - own @ (np.linalg.pinv(own, 1e-12) @ targets)).sum(axis=1).min()


def least_gamma(design, y, count):
    """By duality, a subset's Chebyshev error is the greatest of its minimal dependent sets."""
    masks, heights = [0], [0.0]
    for size in range(1, design.shape[1] + 2):
        rows = subsets_of(len(y), size)
        left, values, _ = np.linalg.svd(design[rows])
        minimal = np.count_nonzero(values > 1e-9, axis=1) == size - 1
        rows, weights = rows[minimal], left[minimal, :, -1]
        masks += (1 << rows).sum(axis=1).tolist()
        heights += (abs((weights * y[rows]).sum(axis=1)) / abs(weights).sum(axis=1)).tolist()
    subsets = (1 << subsets_of(len(y), count)).sum(axis=1, keepdims=True)
    return np.where(subsets & masks == masks, heights, 0).max(axis=1).min()


def least_absolute(design, y, count):
    """One linear program, with a block for each subset of the rows."""
    subsets = [list(rows) for rows in combinations(range(len(y)), count)]
    slack, width = np.eye(count), design.shape[1]
    each = [sparse.coo_array(np.hstack([design[rows], slack, -slack])) for rows in subsets]
    blocks = sparse.block_diag(each)
    costs = np.tile([0] * width + [1] * 2 * count, len(subsets))
    bounds = [(0 if cost else None, None) for cost in costs]
    solution = linprog(costs, A_eq=blocks, b_eq=y[subsets].ravel(), bounds=bounds).x
    return (costs * solution).reshape(len(subsets), -1).sum(axis=1).min()


ENUMERATIONS = {"exact-lqs": least_gamma, "exact-lts": least_squares}


@st.composite
def small_problems(draw):
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    rows, predictors = draw(st.integers(6, 11)), draw(st.integers(1, 3))
    kind = draw(st.sampled_from(["normal", "integers", "binary", "repeated", "dummy", "outliers"]))
    points = random.standard_normal((rows, predictors + 1))
    if kind in ("integers", "binary"):
        points = random.integers(0, 4 if kind == "integers" else 2, points.shape).astype(float)
        points[0] = 1.0
    elif kind == "repeated":
        points = points[random.integers(0, rows - 1, rows)]
    elif kind == "dummy":
        points[:, 0] = np.arange(rows) < 2
    elif kind == "outliers":
        points[:3] += 1000 * random.standard_normal((3, predictors + 1))
    return points[:, :-1], points[:, -1], draw(st.integers(2, rows)), draw(st.booleans())


@both
@settings(max_examples=200)
@given(problem=small_problems(), hurried=st.booleans())
def test_equal_to_enumeration(method, problem, hurried):
    X, y, count, intercept = problem
    design = np.column_stack([X, np.ones(len(y))]) if intercept else X
    with pytest.MonkeyPatch.context() as patch:
        if hurried:  # Every branch is then suspended and dealt again, many times.
            patch.setattr(tree, "turn_nodes", lambda table: 2)
            patch.setattr(tree, "HANDS", 3)
        fit = hpfit.fit(X, y, method=method, coverage=count, fit_intercept=intercept)
    assert fit.status == "optimal"
    expected = ENUMERATIONS[method](design, y, count)
    assert fit.objective == pytest.approx(expected, rel=1e-6, abs=1e-8)


@settings(max_examples=60)
@given(problem=small_problems(), hurried=st.booleans())
def test_lta_equals_the_best_lad_fit_of_any_subset(problem, hurried):
    X, y, count, intercept = problem
    design = np.column_stack([X, np.ones(len(y))]) if intercept else X
    with pytest.MonkeyPatch.context() as patch:
        if hurried:  # The enumeration is then suspended after every subset.
            patch.setattr(lta, "VALUES_A_ROUND", 1)
        fit = hpfit.fit(X, y, method="exact-lta", coverage=count, fit_intercept=intercept)
    assert fit.status == "optimal"
    assert fit.objective == pytest.approx(least_absolute(design, y, count), rel=1e-6, abs=1e-7)


def test_lta_refuses_an_endless_enumeration():
    points = np.random.default_rng(0).normal(size=(500, 8))
    with pytest.raises(hpfit.InputError, match=r"every fit through 8 of the 500 rows.*mio-lta"):
        hpfit.fit(points[:, :-1], points[:, -1], method="exact-lta")


@given(st.integers(0, 10**6), st.booleans())
def test_a_general_fit_has_the_least_algebraic_gamma(seed, whole):
    points = np.random.default_rng(seed).normal(5, 2, (10, 3))
    points = points.round() if whole else points
    fit = hpfit.fit(points, method="exact-lqs", coverage=6)
    assert fit.status == "optimal"
    assert fit.objective == pytest.approx(least_gamma(points, np.full(10, -3.0), 6), abs=1e-7)


def test_the_enumeration_agrees_with_a_linear_program():
    random = np.random.default_rng(1)
    design, y = random.integers(0, 3, (8, 3)).astype(float), random.integers(0, 5, 8) * 1.0
    ones = np.ones((8, 1))
    program = linprog(
        [0, 0, 0, 1], np.block([[design, -ones], [-design, -ones]]), [*y, *-y], bounds=(None, None)
    )
    assert least_gamma(design, y, 8) == pytest.approx(program.fun)


@given(st.integers(2, 40), st.data())
def test_the_rotation_rule(rows, data):
    members = sorted(data.draw(st.sets(st.integers(0, rows - 1), min_size=1)))
    count = len(members)
    first = members[max(range(count), key=lambda j: members[j] * count - j * rows)]
    offsets = sorted((member - first) % rows for member in members)
    assert all(offset * count <= j * rows for j, offset in enumerate(offsets))


@pytest.mark.parametrize(
    ("method", "peer"),
    [("exact-lqs", "mio-cb"), ("exact-lts", "mio-lts"), ("exact-lta", "mio-lta")],
)
def test_equal_to_a_solver(method, peer):
    X, y = find_real("phosphor").load().arguments()
    ours, theirs = (hpfit.fit(X, y, method=name, coverage=15) for name in (method, peer))
    assert ours.status == theirs.status == "optimal"
    assert ours.objective == pytest.approx(theirs.objective, rel=1e-5)


@both
def test_threads_change_nothing(method, monkeypatch):
    X, y = find_real("alcohol").load().arguments()
    fits = []
    for threads in (1, 3):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        fits.append(hpfit.fit(X, y, method=method))
    assert fits[0].coef.tolist() == fits[1].coef.tolist()
    assert fits[0].details["nodes"] == fits[1].details["nodes"]


@both
@pytest.mark.parametrize("stop", ["deadline", "ctrl-c"])
def test_a_stopped_search_has_a_valid_bound(method, stop, monkeypatch):
    X, y = find_real("hbk" if method == "exact-lqs" else "alcohol").load().arguments()
    monkeypatch.setattr(tree, "turn_nodes", lambda table: 20)
    rounds, advance = [], tree.Tree.advance

    def counted(self, mapper):
        rounds.append(True)
        if len(rounds) == last and stop == "ctrl-c":
            raise KeyboardInterrupt
        return advance(self, mapper)

    monkeypatch.setattr(tree.Tree, "advance", counted)
    last = None
    optimum = hpfit.fit(X, y, method=method)
    last = len(rounds) - 2
    rounds.clear()
    if stop == "deadline":
        monkeypatch.setattr(Deadline, "elapsed", lambda self: 1e9 * (len(rounds) >= last))
    fit = hpfit.fit(X, y, method=method)
    assert (optimum.status, fit.status) == ("optimal", "time_limit")
    assert fit.details.get("interrupted", False) == (stop == "ctrl-c")
    assert 0 < fit.lower_bound < optimum.objective <= fit.objective * (1 + 1e-9)


@both
def test_no_proof_is_claimed_beyond_the_precision(method, caplog):
    X, y = find_real("phosphor").load().arguments()
    y = np.where(np.arange(len(y)) == 0, 1e30, y)
    fit = hpfit.fit(X, y, method=method)
    assert (fit.status, fit.lower_bound) == ("heuristic", 0)
    assert fit.outliers[0]
    assert "not proved" in caplog.text


@both
def test_too_many_rows_are_refused(method):
    with pytest.raises(hpfit.InputError, match="20,000 rows"):
        hpfit.fit(*np.ones((2, proof.MOST_ROWS + 1)), method=method)


@both
def test_the_starts_find_the_inliers_where_no_random_subset_is_clean(method, monkeypatch):
    """A first slope of 0 fits the leverage rows too, and has the lower γ until both are refined."""
    monkeypatch.setattr(proof, "interleaved", lambda *_: iter(()))
    data = BertsimasMazumder(10001, 21, 40, "B", variances=True).draw(np.random.RandomState(2))
    fit = hpfit.fit(*data.arguments(), method=method, coverage=6001, fit_intercept=False)
    assert fit.coef == pytest.approx(np.ones(20), abs=0.1)


def test_no_heuristic_beats_a_proof():
    for source in generated("bm-small", 0, 12):
        X, y = source.load().arguments()
        if X.shape[1] <= 7:
            exact = hpfit.fit(X, y, method="exact-lqs", coverage=0.5)
            sampled = hpfit.fit(X, y, method="lqs-sampled", coverage=0.5)
            assert exact.status == "optimal"
            assert exact.objective <= sampled.objective * (1 + 1e-9)
