"""Extreme data are fitted or refused clearly. With NUMBA_BOUNDSCHECK=1, kernels are checked too."""

import numpy as np
import pandas as pd
import pytest

import hpfit
from hpfit.core.problem import Problem
from hpfit.methods import LOCATORS, METHODS
from hpfit.methods.fast_rcs.kernels.starts import most_congruent
from scripts.extreme_data import TURNS, outcome

RANDOM = np.random.default_rng(0)
x = np.arange(1.0, 31)
y = 2 * x + RANDOM.normal(0, 0.3, 30)


def test_a_seeded_share_of_the_property_test():
    outcomes = [outcome(number, verbose=False) for number in range(6 * len(TURNS))]
    assert "failed" not in outcomes
    assert outcomes.count("fitted") > 2 * outcomes.count("refused") > 0


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"x": 1e-200 * x, "y": 1e-200 * y}, r"'x' vary by about [78]e-200.*Change the units"),
        ({"x": x, "y": 10 ** RANDOM.uniform(-300, -150, 30)}, "'y' vary by.*take logarithms"),
        ({"x": 5e-324 * x, "y": y}, "'x' vary by"),
        ({"x": 1e-100 * x, "y": 1e100 * y}, r"'x' vary by.*'y' reaches 6e\+101"),
    ],
)
def test_every_method_names_the_column_that_is_out_of_range(columns, message):
    frame = pd.DataFrame(columns)
    for name in METHODS:
        with pytest.raises(hpfit.InputError, match=message):
            hpfit.fit(frame[["x"]], frame.y, method=name)
    with pytest.raises(hpfit.InputError, match=message):
        hpfit.segment(frame)
    for name in LOCATORS:
        with pytest.raises(hpfit.InputError, match=r"column [12] vary by"):
            hpfit.locate(frame, method=name)


@pytest.mark.parametrize("unit", [1e-135, 1e135])
@pytest.mark.parametrize("name", ["auto", "ols", "fast-lts", "exact-lqs", "passing-bablok"])
def test_extreme_units_within_range_change_nothing(name, unit):
    usual, fit = (hpfit.fit(each * x, each * y, method=name) for each in (1, unit))
    assert [*fit.coef, fit.intercept / unit] == pytest.approx([*usual.coef, usual.intercept])


@pytest.mark.parametrize("name", ["auto", "fast-lts", "fast-rcs"])
def test_a_few_subnormal_values_are_as_zeros(name):
    fit = hpfit.fit(np.where(x < 5, 5e-324, x), y, method=name, fit_intercept=False)
    assert fit.coef == pytest.approx([2], abs=0.05)


def test_a_subset_keeps_its_size_whatever_the_residuals():
    table = np.column_stack([np.ones(30), x, np.where(x > 1, np.nan, y)])
    subset = most_congruent(table, table.T.copy(), 17, np.inf, np.arange(5))[1]
    assert len(set(subset)) == 17


def test_a_refit_to_no_rows_is_refused():
    with pytest.raises(hpfit.InputError, match="No row is near enough"):
        Problem(np.column_stack([x, y]), True).least_squares(x < 0)


def test_a_value_that_a_solver_takes_for_infinite_leaves_the_start_unproved(caplog):
    fit = hpfit.fit(np.where(x == 1, 1e60, x), y, method="mio-lta", solver="scip")
    assert (fit.status, fit.lower_bound) == ("heuristic", 0)
    assert fit.coef == pytest.approx([2], abs=0.05)
    assert "numerical trouble" in caplog.text


def test_a_general_fit_through_the_origin_with_errors_has_intervals():
    fit = hpfit.fit(np.column_stack([x, y]), x_errors=0.2, fit_intercept=False)
    assert (fit.intervals().standard_error > 0).all()


def test_a_constant_column_with_errors_is_the_hyperplane():
    fit = hpfit.fit(np.column_stack([x, 0 * x]), x_errors=0.2, method="pca")
    assert fit.intervals().estimate.tolist() == pytest.approx([0, 0, 1], abs=1e-9)


def test_zeros_with_errors_and_no_intercept_are_refused():
    with pytest.raises(hpfit.InputError, match="Every predictor is zero"):
        hpfit.fit(0 * x, y, method="ols", y_errors=0.2, fit_intercept=False)


def test_weighted_rows_of_one_fitted_value_give_new_rows_the_median_weight():
    fit = hpfit.fit(x, 0 * y, method="ols", weights=x)
    assert fit.predict_interval(x[:2]).fitted.tolist() == [0, 0]
