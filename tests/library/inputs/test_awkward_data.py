"""Data that break other tools. Every method gives the right answer, or names the cause."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import hpfit
from hpfit.methods import LOCATORS, METHODS

ROWS = 24
NOISE = 0.01
NOT_ROBUST = ("ols", "pca")
# alg2-bm takes steps of a fixed size, so it is never this precise. It has a test of its own.
ANY_WIDTH = [name for name, method in METHODS.items() if method.columns is None]
every_method = pytest.mark.parametrize("name", [name for name in ANY_WIDTH if name != "alg2-bm"])
# A penalised method needs no independent columns, and has its own tests of small data.
UNPENALISED = [n for n in ANY_WIDTH if n != "alg2-bm" and not METHODS[n].offers.penalised]
pytestmark = pytest.mark.usefixtures("brief_solver")


def sample(noise=NOISE):
    random = np.random.default_rng(1)
    X = random.uniform(-10, 10, (ROWS, 2))
    return X, 3 + X @ [2, -1] + noise * random.standard_normal(ROWS)


def fit(name, X, y=None, **options):
    if name.startswith("alg"):
        options |= {"n_starts": 4}
    return hpfit.fit(X, y, method=name, **options)


def errors(name, X, y, **options):
    result = fit(name, X, y, **options)
    return np.abs(result.intercept + np.asarray(X, float) @ result.coef - y), result


@every_method
def test_rare_levels(name):
    X, y = sample()
    dummies = np.arange(ROWS)[:, None] == [0, 1]
    found, _ = errors(name, np.column_stack([X, dummies]), y + dummies @ [4, -4])
    assert found[2:].max() < 20 * NOISE


@pytest.mark.parametrize("name", UNPENALISED)
@pytest.mark.parametrize(
    ("extra", "relation"),
    [
        (lambda X: np.full(ROWS, 0.1), "'c' is constant"),
        (lambda X: X[:, 1], "'c' repeats 'b'"),
        (lambda X: 0.3 * X[:, 0] - X[:, 1] + 5, "'c' is a linear combination of 'a', 'b'"),
    ],
)
def test_dependent_columns_are_named(name, extra, relation, caplog):
    X, y = sample()
    frame = pd.DataFrame(np.column_stack([X, extra(X)]), columns=list("abc"))
    found, result = errors(name, frame, y)
    assert (found.max() < 20 * NOISE, result.coef[2]) == (True, 0)
    assert relation in caplog.text


def test_a_general_fit_names_a_relation_among_some_columns(caplog):
    X, y = sample(noise=0)
    hpfit.fit(np.column_stack([X, y]))
    assert not caplog.text
    hpfit.fit(np.column_stack([*sample(), X[:, 0]]))
    assert "X[:, 3] repeats X[:, 0]" in caplog.text


@every_method
@pytest.mark.parametrize("kind", ["all rows", "most rows", "constant", "mostly tied"])
def test_exact_fits(name, kind):
    X, y = sample(noise=0)
    if kind in ("constant", "mostly tied"):
        y = np.full(ROWS, 7.1)
    off = np.arange(ROWS) < 3 * ("most" in kind)
    if off.any() and name in NOT_ROBUST:
        assert np.isfinite(fit(name, X, y + 40 * off).objective)
        return
    # llta trims only rows of high leverage.
    X[off, 0] += 100 * (name == "llta")
    found, result = errors(name, X, y + 40 * off * np.arange(1, ROWS + 1))
    assert found[~off].max() < 1e-7
    assert (result.outliers == off).all()


@every_method
@pytest.mark.parametrize(
    ("shift", "x_unit", "y_unit"),
    [(1.7e12, 1e5, 1), (0, 1e-9, 1e9), (0, 1e9, 1e-9), (0, 1e-9, 1e-9)],
)
def test_timestamps_and_extreme_units(name, shift, x_unit, y_unit):
    X, y = sample()
    X[:, 0] = X[:, 0] * x_unit + shift
    if name == "pca" and x_unit < 1:
        return  # Distances depend on the units: the nearest hyperplane is then another one.
    assert errors(name, X, y * y_unit)[0].max() < 20 * NOISE * y_unit


@pytest.mark.parametrize("name", [*METHODS, *LOCATORS])
@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
def test_a_value_that_is_not_finite_is_located(name, value):
    X, y = sample()
    X[5, 1] = value
    call = hpfit.locate if name in LOCATORS else lambda X, method: hpfit.fit(X, y, method=method)
    with pytest.raises(hpfit.InputError, match=r"X\[5, 1\] is -?(nan|inf), in column 'b'"):
        call(pd.DataFrame(X, columns=["a", "b"]), method=name)


@pytest.mark.parametrize("name", UNPENALISED)
@pytest.mark.parametrize("regression", [True, False])
@pytest.mark.parametrize("rows", [2, 3, 4, 5])
def test_barely_enough_rows(name, regression, rows):
    X, y = (part[:rows] for part in sample(noise=0))
    arguments = (X, y) if regression else (np.column_stack([X, y]),)
    if rows < {"fast-s": 4, "mm": 4, "fast-rcs": 5, "bb": 6, "mbareg": 9, "hbreg": 9}.get(name, 3):
        with pytest.raises(hpfit.InputError, match=r"at least \d+ rows"):
            fit(name, *arguments)
    else:
        result = fit(name, *arguments)
        slopes = result.coef if regression else -result.coef[:2] / result.coef[2]
        assert slopes == pytest.approx([2, -1], abs=1e-6)


@every_method
@pytest.mark.parametrize("intercept", [True, False])
def test_one_predictor(name, intercept):
    x = sample()[0][:, 0]
    result = fit(name, x, 3 * intercept + 2 * x + NOISE * np.sin(x), fit_intercept=intercept)
    assert (result.intercept, *result.coef) == pytest.approx((3 * intercept, 2), abs=5 * NOISE)


@every_method
def test_any_container_gives_the_same_fit(name):
    X, y = (np.round(part) for part in sample(noise=0))
    y = 3 + X @ [2, -1] + (np.arange(ROWS) % 3 == 0) * (not METHODS[name].uses_solver)
    frozen = X.copy()
    frozen.flags.writeable = False
    expected = fit(name, X, y)
    for own in (
        (X.astype(np.int8), y.astype(np.int64)),
        (X.astype(np.float32), y.astype(">f4")),
        (frozen, y.tolist()),
        (np.repeat(X, 2, axis=1)[:, ::2], np.repeat(y, 2)[::2]),
        (np.asfortranarray(X), y[:, None]),
        (pd.DataFrame(X).astype({0: "Int64"}), pd.Series(y)),
    ):
        assert fit(name, *own).coef.tolist() == expected.coef.tolist()


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (["a", "b", "c"], "'bad' holds 3 different texts in 3 rows"),
        (pd.to_datetime(["2020-01-01"] * 3), "column 'bad' does not"),
        (pd.array([1, None, 3], dtype="Int64"), r"X\[1, 1\] is nan, in column 'bad'"),
    ],
)
def test_a_frames_unusable_column_is_named(column, message):
    with pytest.raises(hpfit.InputError, match=message):
        hpfit.fit(pd.DataFrame({"x": [1.0, 2, 4], "bad": column}), [1, 2, 3])


def test_a_sparse_matrix_is_refused():
    with pytest.raises(hpfit.InputError, match="toarray"):
        hpfit.fit(sparse.eye_array(5).tocsr())


@pytest.mark.parametrize("change", ["none", "dummy", "repeat", "exact", "timestamp", "tiny", "few"])
def test_alg2_says_when_its_step_is_too_coarse(change, caplog):
    X, y = sample(noise=0 if change == "exact" else NOISE)
    extra = {"dummy": np.arange(ROWS) == 0, "repeat": X[:, 0]}.get(change)
    X = X if extra is None else np.column_stack([X, extra])
    X = {"timestamp": 1e5 * X + 1.7e12, "tiny": 1e-9 * X}.get(change, X)
    rows = 4 if change == "few" else ROWS
    found, _ = errors("alg2-bm", X[:rows], y[:rows])
    assert np.median(found) < 20 * NOISE or "too coarse" in caplog.text


def test_fast_rcs_warns_of_dummies(caplog):
    X, y = sample()
    fit("fast-rcs", X, y)
    assert not caplog.text
    fit("fast-rcs", np.column_stack([X, np.arange(ROWS) % 2]), y)
    assert "With dummies" in caplog.text
