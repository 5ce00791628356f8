"""CBq and Algorithms 1 to 3."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import hpfit
from hpfit.methods.quantile import bertsimas_mazumder, descent
from hpfit.methods.quantile.kernels import move_and_select

RANDOM = np.random.default_rng(0)
X = RANDOM.normal(0, 10, (81, 3))
Y = 50 + X.sum(axis=1) + RANDOM.normal(size=81)
X[:20, 0] += 100
POINTS = np.column_stack([X, Y])
DESIGN = np.column_stack([X, np.ones(81)])
COUNT = 45


def gamma(beta):
    return np.sort(np.abs(Y - DESIGN @ beta))[COUNT - 1]


def beta_of(fit):
    return np.append(fit.coef, fit.intercept)


def chebyshev_error(design, y):
    ones = np.ones((len(y), 1))
    constraints = np.block([[design, -ones], [-design, -ones]])
    cost = np.eye(design.shape[1] + 1)[-1]
    return linprog(cost, constraints, np.concatenate([y, -y]), bounds=(None, None)).fun


def fit(method, **options):
    return hpfit.fit(X, Y, method=method, coverage=COUNT, **options)


@pytest.mark.parametrize("method", ["cbq", "alg3-bm"])
def test_the_result_is_the_chebyshev_fit_of_its_rows(method):
    result = fit(method)
    rows = np.argsort(np.abs(Y - DESIGN @ beta_of(result)))[:COUNT]
    assert result.objective == pytest.approx(chebyshev_error(DESIGN[rows], Y[rows]), rel=1e-4)


@pytest.mark.parametrize("method", ["alg1-bm", "alg3-bm"])
def test_the_result_solves_its_own_linear_program(method):
    """LP (3.6) also keeps the other rows outside the band, so this need not be a Chebyshev fit."""
    result = fit(method)
    residuals = Y - DESIGN @ beta_of(result)
    tied = np.isclose(np.abs(residuals), result.objective, rtol=1e-6, atol=0)
    outer = np.argsort(np.where(tied, result.objective, np.abs(residuals)), kind="stable")[COUNT:]
    signs = np.sign(residuals[outer])
    slack = np.column_stack([np.ones(len(Y)), np.eye(len(Y))])
    solved = linprog(
        np.concatenate([signs @ DESIGN[outer], [len(outer) + 1], np.ones(len(Y))]),
        np.block([[DESIGN, -slack], [-DESIGN, -slack]]),
        np.concatenate([Y, -Y]),
        bounds=[(None, None)] * 5 + [(0, None)] * len(Y),
    )
    assert solved.fun - signs @ Y[outer] == pytest.approx(result.objective, rel=1e-4)


def test_cbq_improves_on_cb():
    assert fit("cbq").objective < gamma(beta_of(hpfit.fit(X, Y, method="cb")))


@pytest.mark.parametrize("stored_rows", [0, 5000])
def test_algorithm_2_follows_the_papers_steps(stored_rows, monkeypatch):
    monkeypatch.setattr(descent, "MOST_ROWS_FOR_PRODUCTS", stored_rows)
    lad = beta_of(hpfit.fit(X, Y, method="lad"))
    least = np.inf
    perturbed = lad + np.random.default_rng(3).uniform(-2, 2, (4, 4)) * np.abs(lad)
    for beta in (lad, *perturbed[1:]):
        for _ in range(501):
            least = min(least, gamma(beta))
            residuals = Y - DESIGN @ beta
            row = np.argsort(np.abs(residuals))[COUNT - 1]
            beta = (
                beta + np.sign(residuals[row]) * DESIGN[row] / np.linalg.norm(DESIGN, axis=1).max()
            )
    assert fit("alg2-bm", n_starts=4, seed=3).objective == pytest.approx(least)


@given(
    st.lists(st.integers(-3, 3) | st.floats(-1e30, 1e30), min_size=1, max_size=40),
    st.floats(0, 1),
    st.floats(0, 1e6),
)
def test_a_step_finds_the_row_that_sorting_would(values, share, guess):
    residuals, rows = np.array([values], dtype=float), np.zeros(1, dtype=np.int64)
    count = max(int(share * len(values)), 1)
    move_and_select(residuals, residuals * 0, rows * 0, np.zeros(1), count, np.array([guess]), rows)
    assert rows[0] == np.argsort(np.abs(residuals[0]), kind="stable")[count - 1]


@pytest.mark.parametrize("start", ["lad", "chebyshev"])
def test_each_stage_of_algorithm_3_can_only_help(start):
    options = {"start": start, "n_starts": 10}
    plain, large = (fit("alg3-bm", large_scale=flag, **options).objective for flag in (False, True))
    assert plain <= large < fit("alg2-bm", **options).objective


def test_chebyshev_starts_solve_their_programs():
    subsets = np.arange(80).reshape(16, 5)
    betas = bertsimas_mazumder._chebyshev_fits(DESIGN[subsets], Y[subsets])
    for rows, beta in zip(subsets, betas, strict=True):
        expected = chebyshev_error(DESIGN[rows], Y[rows])
        assert np.abs(Y[rows] - DESIGN[rows] @ beta).max() == pytest.approx(expected)


@pytest.mark.parametrize("method", ["cbq", "alg1-bm", "alg2-bm", "alg3-bm"])
def test_a_given_fit_is_never_made_worse(method):
    start = fit("lqs-sampled")
    few = {} if method == "cbq" else {"n_starts": 2}
    assert fit(method, start=start, **few).objective <= start.objective


@pytest.mark.parametrize("method", ["alg1-bm", "alg2-bm", "alg3-bm"])
def test_the_start_itself_gets_a_run(method):
    only_runs = [fit(method, n_starts=1, seed=seed).objective for seed in (0, 1)]
    assert only_runs[0] == only_runs[1] < gamma(beta_of(hpfit.fit(X, Y, method="lad")))


def test_a_named_start_gets_the_coverage():
    by_name, by_fit = fit("cbq", start="fast-lts"), fit("cbq", start=fit("fast-lts"))
    assert by_name.coef.tolist() == by_fit.coef.tolist()


def test_a_general_fit_also_reports_the_distance():
    result = hpfit.fit(POINTS, method="cbq", coverage=COUNT)
    distances = np.sort(np.abs(result.intercept + POINTS @ result.coef))
    assert result.details["euclidean_gamma"] == pytest.approx(distances[COUNT - 1])


@pytest.mark.parametrize("method", ["cbq", "alg3-bm"])
def test_covering_few_rows_reaches_zero(method):
    assert hpfit.fit(POINTS, method=method, coverage=4).objective < 1e-10


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((POINTS,), {"fit_intercept": False}, "cannot pass through the origin"),
        ((POINTS - POINTS.mean(axis=0),), {}, "do not centre"),
        ((X, Y), {"start": "chebyshew"}, "Did you mean 'chebyshev'"),
        ((X, Y), {"start": 3}, "a method's name or a Fit"),
        ((X, Y), {"start": hpfit.fit(POINTS)}, "has 4 coefficients, and this fit has 3"),
        ((X, Y), {"n_starts": 0}, "n_starts must be"),
    ],
)
def test_what_cannot_work_is_explained(arguments, options, message):
    with pytest.raises(hpfit.InputError, match=message):
        hpfit.fit(*arguments, method="alg3-bm", **options)


@pytest.mark.parametrize("method", ["alg2-bm", "alg3-bm"])
@pytest.mark.parametrize("start", [None, "chebyshev"])
def test_a_coarse_step_gets_a_warning_and_standardising_mends_it(method, start, caplog):
    random = np.random.default_rng(0)
    X = random.standard_normal((200, 2)) * [1, 1e4] + [0, 5e4]
    y = X @ [1, 1e-4] + random.standard_normal(200)
    options = {"method": method, "start": start or hpfit.fit(X, y, method="ols"), "n_starts": 20}
    mended = hpfit.fit(X, y, standardise=True, **options)
    assert not caplog.text
    plain = hpfit.fit(X, y, **options)
    assert "too coarse" in caplog.text
    assert mended.details["improved_starts"] > plain.details["improved_starts"]
    assert mended.objective == pytest.approx(np.sort(np.abs(mended.residuals))[101])
