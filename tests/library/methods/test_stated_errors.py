import logging
import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import least_squares

import hpfit

PEARSON = np.array(
    [
        [0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4],
        [5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5],
    ]
).T
YORK = (
    np.array(
        [[1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1], [1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500]]
    ).T
    ** -0.5
)


def measured(seed, rows=80, width=2, scatter=0.0):
    rng = np.random.default_rng(seed)
    sx, sy = rng.uniform(0.03, 0.3, (rows, width)), rng.uniform(0.05, 0.5, rows)
    X = rng.standard_normal((rows, width))
    y = 1 + 2 * X.sum(axis=1) + np.hypot(sy, scatter) * rng.standard_normal(rows)
    return X + sx * rng.standard_normal(X.shape), y, {"x_errors": sx, "y_errors": sy}


def test_pearsons_points_with_yorks_weights():
    errors = {"x_errors": YORK[:, 0], "y_errors": YORK[:, 1]}
    line = hpfit.fit(*PEARSON.T, **errors, method="ols", excess="none")
    general = hpfit.fit(PEARSON, x_errors=YORK, method="pca", excess="none")
    for table in (line.intervals(), general.intervals(solve_for="x2")):
        np.testing.assert_allclose(table["estimate"], [5.47991, -0.48053], atol=5e-6)
        # York and others (2004) give these.
        np.testing.assert_allclose(table["standard_error"], [0.2950, 0.0580], atol=5e-5)
    assert line.scatter is None
    assert "Reduced χ²: 1.483" in str(line.summary())


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.integers(0, 10**6), st.integers(1, 3))
def test_the_classical_fit_is_that_of_a_solver_that_moves_every_point(seed, width):
    X, y, errors = measured(seed, 20, width)

    def misses(unknowns):
        terms, moves = unknowns[: width + 1], unknowns[width + 1 :].reshape(X.shape)
        off = (y - terms[0] - (X + moves) @ terms[1:]) / errors["y_errors"]
        return np.append(off, moves / errors["x_errors"])

    start = np.concatenate([[1.0], np.full(width, 2.0), np.zeros(X.size)])
    other = least_squares(misses, start, xtol=1e-14, ftol=1e-14)
    fit = hpfit.fit(X, y, **errors, method="ols", excess="none")
    np.testing.assert_allclose([fit.intercept, *fit.coef], other.x[: width + 1], atol=1e-5)
    covariance = np.linalg.inv(other.jac.T @ other.jac)[: width + 1, : width + 1]
    np.testing.assert_allclose(fit.covariance(), covariance, rtol=1e-3, atol=1e-7)


def test_exact_predictors_and_a_factor_are_weighted_least_squares():
    X, y, errors = measured(1)
    fit = hpfit.fit(X, y, y_errors=errors["y_errors"], method="ols", excess="factor")
    weighted = hpfit.fit(X, y, weights=errors["y_errors"] ** -2, method="ols")
    pd.testing.assert_frame_equal(fit.intervals(), weighted.intervals(), rtol=1e-6)
    new = {"new": X[:3], "weights": [1, 4, 9]}
    np.testing.assert_allclose(fit.predict_interval(**new), weighted.predict_interval(**new), 1e-6)


@pytest.mark.parametrize("excess", ["scatter", "factor", "none"])
@pytest.mark.parametrize("general", [False, True])
def test_a_row_is_judged_by_its_own_error(excess, general):
    X, y, errors = measured(2)
    errors["x_errors"][:2], errors["y_errors"][:2] = 0.01, [0.02, 3.0]
    y[:2] = 1 + 2 * X[:2].sum(axis=1) + 2.5
    X[2:14, 0] += 9
    if general:
        cells = np.column_stack(list(errors.values()))
        fit = hpfit.fit(np.column_stack([X, y]), x_errors=cells, excess=excess)
    else:
        fit = hpfit.fit(X, y, **errors, excess=excess)
    assert np.flatnonzero(fit.outliers).tolist() == [0, *range(2, 14)]
    slopes = fit.intervals(0.999, solve_for="x3" if general else None).iloc[1:]
    assert ((slopes["low"] < 2) & (slopes["high"] > 2)).all()


@pytest.mark.parametrize("method", ["auto", "ols"])
def test_the_scatter_is_found_and_the_slopes_are_not_attenuated(method):
    X, y, errors = measured(3, rows=8000, scatter=0.7)
    fit = hpfit.fit(X, y, **errors, method=method)
    low, high = fit.intervals(0.999).attrs["scatter"]
    assert low < 0.7 < high < low + 0.15
    assert low < fit.scatter < high
    assert np.abs(fit.coef - 2).max() < 0.035 < (2 - hpfit.fit(X, y).coef).min()


def test_the_fit_follows_a_change_of_units():
    X, y, errors = measured(4, scatter=0.3)
    y[:10] += 9
    units = np.array([1e-6, 1e5])
    fit = hpfit.fit(X, y, **errors)
    scaled = {"x_errors": errors["x_errors"] * units, "y_errors": errors["y_errors"] * 1e3}
    other = hpfit.fit((X + 50) * units, y * 1e3, **scaled)
    np.testing.assert_allclose(other.coef * units / 1e3, fit.coef, rtol=1e-5)
    assert other.scatter == pytest.approx(1e3 * fit.scatter, rel=1e-3)
    assert (other.outliers == fit.outliers).all()


def test_a_formula_takes_error_columns_by_name_and_dummies_are_exact():
    X, y, errors = measured(5, width=1)
    table = pd.DataFrame({"x": X[:, 0], "site": ["a", "b"] * 40, "y": y})
    table["sx"], table["sy"] = errors["x_errors"][:, 0], errors["y_errors"]
    fit = hpfit.fit_formula("y ~ .", table, x_errors={"x": "sx"}, y_errors="sy")
    plain = hpfit.fit(table[["x", "site"]], y, x_errors=table["sx"], y_errors=table["sy"])
    assert sorted(fit.coef) == pytest.approx(sorted(plain.coef))
    again = pickle.loads(pickle.dumps(fit))
    resampled = again.intervals(bootstrap=30)["standard_error"]
    np.testing.assert_allclose(resampled, fit.intervals()["standard_error"], rtol=0.6)
    with pytest.raises(hpfit.InputError, match="cannot have errors"):
        hpfit.fit_formula("y ~ x + I(x**2)", table, x_errors={"x": "sx"}, y_errors="sy")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"y_errors": [1, 1, -1, *[1] * 7]}, "'y' in row 2 is -1"),
        ({"x_errors": [np.nan, *[1] * 9]}, "'x1' in row 0 is missing"),
        ({"x_errors": 0, "y_errors": [1, 0, *[1] * 8]}, "Every error of row 1 is 0"),
        ({"y_errors": [1, 2]}, "one for each of the 10 rows"),
        ({"x_errors": {"z": 1}}, "no term of the fit"),
        ({"y_errors": 1, "weights": np.ones(10)}, "not both"),
        ({"y_errors": 1, "method": "mm"}, "takes no stated errors. These do: auto, ols, pca"),
        ({"y_errors": 1, "excess": "some"}, "'scatter', 'factor' or 'none'"),
        ({"excess": "none"}, "none are stated"),
    ],
)
def test_errors_that_cannot_be_used_are_refused(arguments, message):
    with pytest.raises(hpfit.InputError, match=message):
        hpfit.fit(*PEARSON.T, **arguments)


def test_a_spread_that_is_not_allowed_for_gets_a_warning(caplog):
    rng = np.random.default_rng(6)
    truth = np.exp(rng.uniform(1, 6, (150, 1)))
    assays = truth * (1 + 0.08 * rng.standard_normal((150, 2)))
    with caplog.at_level(logging.WARNING, "hpfit"):
        hpfit.fit(assays, x_errors=0.08 * truth)
        assert not caplog.text
        hpfit.fit(assays)
        assert "grows with the values" in caplog.text
        assert "passing-bablok" in caplog.text
        hpfit.fit(assays, x_errors=0.04 * truth, excess="none")
        assert "more than their errors allow" in caplog.text


def isochron():
    """Twelve near rows agree by chance on a slope that is 10% low."""
    x = (
        np.array([423, 180, 469, 198, 348, 581, 601, 600, 518, 426, 212, 547, 1968, 1862, 1997])
        / 1e4
    )
    y = 0.7 + np.array([71, 60, 73, 61, 68, 78, 79, 78, 75, 71, 60, 75, 148, 145, 149]) / 1e4
    return (
        x,
        y,
        {
            "x_errors": np.array([4, 4, 4, 4, 4, 5, 5, 5, 5, 4, 4, 5, 9, 9, 9]) / 1e4,
            "y_errors": 1e-4,
        },
    )


def test_rows_that_all_fit_their_errors_get_the_classical_fit():
    x, y, errors = isochron()
    fit = hpfit.fit(x, y, **errors)
    assert not fit.outliers.any()
    assert fit.scatter == 0
    table = fit.intervals()
    assert list(table.iloc[1, :2]) == pytest.approx([0.05013, 0.00045], abs=5e-6)
    assert table.attrs["scatter"][1] > 1e-4


def test_remote_rows_that_fit_are_kept_beside_an_outlier():
    x, y, errors = isochron()
    y[0] += 0.002
    assert np.flatnonzero(hpfit.fit(x, y, **errors).outliers).tolist() == [0]


def test_remote_rows_that_do_not_fit_are_still_flagged():
    x, y, errors = isochron()
    y[-3:] += 0.002
    assert np.flatnonzero(hpfit.fit(x, y, **errors).outliers).tolist() == [12, 13, 14]


def test_a_rejected_row_that_a_scatter_could_explain_widens_the_intervals():
    random = np.random.default_rng(0)
    x, sy = np.linspace(-1, 1, 16), np.tile([0.1, 1.0], 8)
    y = x + 1.2 * sy * random.standard_normal(16)

    def width(shift):
        fit = hpfit.fit(x, y + shift * (np.arange(16) == 8), x_errors=0, y_errors=sy)
        assert np.flatnonzero(fit.outliers).tolist() == [8]
        assert fit.details["scatter"] == 0
        return np.ptp(fit.intervals()[["low", "high"]].to_numpy()[1])

    assert width(0.55) > 1.05 * width(9) == pytest.approx(1.05 * width(90))
