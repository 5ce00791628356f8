import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

import hpfit
from hpfit import InputError

CLASSICAL = {"method": "ols", "excess": "none"}


def isochron(seed, rows=20, rho=None):
    rng = np.random.default_rng(seed)
    true, (first, second) = rng.uniform(100, 500, rows), rng.standard_normal((2, rows))
    rho = rng.uniform(-0.999, 0.999, rows) if rho is None else np.full(rows, rho)
    data = pd.DataFrame({"sx": 0.005 * true, "sy": 0.005 * (300 + 4 * true), "rho": rho})
    data["x"] = true + data["sx"] * first
    data["y"] = 300 + 4 * true + data["sy"] * (rho * first + np.sqrt(1 - rho**2) * second)
    return data


def fitted(data, **options):
    stated = {"x_errors": "sx", "y_errors": "sy", "correlations": "rho"}
    return hpfit.fit_formula("y ~ x", data, **stated | options)


def york(data):
    """The intercept and the slope, and their standard errors (York and others 2004)."""
    sx, sy, rho, x, y = data.to_numpy().T
    slope = 1.0
    for _ in range(100):
        weights = 1 / (sy**2 + slope**2 * sx**2 - 2 * slope * rho * sx * sy)
        x0, y0 = np.average([x, y], 1, weights)
        u, v = x - x0, y - y0
        moved = weights * (u * sy**2 + slope * v * sx**2 - (slope * u + v) * rho * sx * sy)
        slope = (weights * moved @ v) / (weights * moved @ u)
    centre = np.average(x0 + moved, weights=weights)
    variance = 1 / (weights @ (x0 + moved - centre) ** 2)
    return [y0 - slope * x0, slope], np.sqrt([1 / weights.sum() + centre**2 * variance, variance])


@pytest.mark.parametrize("seed", range(5))
def test_a_line_is_yorks(seed):
    data = isochron(seed, rho=0.995 if seed % 2 else None)
    general = hpfit.fit(
        data[["x", "y"]], x_errors=data[["sx", "sy"]], correlations=data["rho"], **CLASSICAL
    )
    for found in (fitted(data, **CLASSICAL).intervals(), general.intervals(solve_for="y")):
        np.testing.assert_allclose(found[["estimate", "standard_error"]].T, york(data), rtol=1e-7)


def test_a_scatter_is_a_further_error_that_has_no_correlation():
    data = isochron(0, rho=0.9)
    data["y"] += 20 * np.sin(np.arange(20))
    fit = fitted(data, method="ols")
    whole = np.hypot(data["sy"], fit.scatter)
    expected = york(data.assign(sy=whole, rho=data["rho"] * data["sy"] / whole))
    np.testing.assert_allclose(fit.intervals()[["estimate", "standard_error"]].T, expected, 1e-4)


def test_labelled_errors_and_correlations_find_their_rows():
    data = isochron(0)
    shuffled = data.sample(frac=1, random_state=0)
    for x_errors in (shuffled["sx"], shuffled[["sx"]], {"x": shuffled["sx"]}):
        stated = {"x_errors": x_errors, "y_errors": shuffled["sy"], "correlations": shuffled["rho"]}
        fit = hpfit.fit(data["x"], data["y"], **stated, **CLASSICAL)
        assert fit.coef[0] == pytest.approx(york(data)[0][1], rel=1e-9)
    with pytest.raises(InputError, match="row labels"):
        fitted(data, correlations=data["rho"].set_axis(data.index + 1))


def cloud(rows=30):
    rng = np.random.default_rng(0)
    true, roots = rng.standard_normal((rows, 2)), 0.1 * rng.standard_normal((rows, 3, 4))
    points = np.column_stack([true, 1 + true @ [2, -1]])
    points += (roots @ rng.standard_normal((rows, 4, 1)))[..., 0]
    covariances = roots @ roots.swapaxes(1, 2)
    sizes = np.sqrt(covariances.diagonal(axis1=1, axis2=2))
    return points, covariances, sizes, covariances / sizes[:, :, None] / sizes[:, None]


def test_a_plane_has_the_least_chi_square_as_a_regression_and_as_a_general_fit():
    points, covariances, sizes, matrices = cloud()

    def chi_square(terms):
        normal = np.append(terms[1:], -1)
        return ((terms[0] + points @ normal) ** 2 / (covariances @ normal @ normal)).sum()

    least = minimize(chi_square, [1, 2, -1])
    pairs = {("x1", "x2"): matrices[:, 0, 1], ("y", "x1"): matrices[:, 0, 2]}
    stated = {"x_errors": sizes[:, :2], "y_errors": sizes[:, 2]}
    stated["correlations"] = pairs | {("x2", "y"): matrices[:, 1, 2]}
    fit = hpfit.fit(points[:, :2], points[:, 2], **stated, **CLASSICAL)
    np.testing.assert_allclose([fit.intercept, *fit.coef], least.x, rtol=1e-5)
    general = hpfit.fit(points, x_errors=sizes, correlations=matrices, method="pca", excess="none")
    assert [fit.objective, general.objective] == pytest.approx([least.fun] * 2)


def test_a_table_of_correlations_goes_by_its_names():
    points, _, sizes, matrices = cloud()
    data, table = (
        pd.DataFrame(points, columns=[*"abc"]),
        pd.DataFrame(matrices[0], [*"abc"], [*"abc"]),
    )
    plain, named = (
        hpfit.fit(data, x_errors=sizes, correlations=each, method="pca")
        for each in (matrices[0], table.loc[[*"cab"], [*"bca"]])
    )
    np.testing.assert_array_equal(named.coef, plain.coef)


@pytest.mark.parametrize("seed", range(3))
def test_auto_finds_an_outlier_that_only_the_correlation_shows(seed):
    data = isochron(seed, rho=0.99)
    data.loc[7, "y"] += 10 * data.eval("sy**2 + 16 * sx**2 - 8 * rho * sx * sy")[7] ** 0.5
    general = hpfit.fit(data[["x", "y"]], x_errors=data[["sx", "sy"]], correlations=0.99)
    for fit in (fitted(data), general):
        assert np.flatnonzero(fit.outliers).tolist() == [7]


def test_resamples_and_left_out_columns_keep_each_rows_correlation():
    data = isochron(0).assign(constant=1.0)
    errors = {"x_errors": {"x": "sx"}, "y_errors": "sy", "correlations": "rho"}
    fit = hpfit.fit_formula("y ~ constant + x", data, **errors, **CLASSICAL)
    (_, slope), (_, error) = york(data.drop(columns="constant"))
    assert fit.coef[1] == pytest.approx(slope)
    assert fit.intervals(bootstrap=40).loc["x", "standard_error"] == pytest.approx(error, rel=0.5)


@pytest.mark.parametrize(
    ("correlations", "message"),
    [
        (0.5, "for two columns with errors, and this fit has 3"),
        ({("x1", "x2"): np.arange(30) / 28}, "'x1' and 'x2' in row 29 is 1.03571"),
        ({("x1", "x2"): np.nan}, "in row 0 is missing"),
        ({("x1", "x2"): 0.9, ("x1", "x3"): 0.9 * (np.arange(30) == 4)}, "row 4 are impossible"),
        ({("x1", "x2"): 0.1, ("x2", "x1"): 0.1}, "given twice"),
        ({("x1", "z"): 0.1}, "'z', which is no term"),
        ({"x1": 0.1}, "a pair of different columns"),
        (np.tri(3), "must be symmetric"),
        (np.eye(2), "a 3 × 3 matrix"),
    ],
)
def test_impossible_correlations_are_refused(correlations, message):
    points, _, sizes, _ = cloud()
    with pytest.raises(InputError, match=message):
        hpfit.fit(points, x_errors=sizes, correlations=correlations)


def test_a_correlation_needs_errors():
    with pytest.raises(InputError, match="none are stated"):
        fitted(isochron(0), x_errors=None, y_errors=None)
    with pytest.raises(InputError, match="'x' has no errors"):
        fitted(isochron(0), x_errors=None, correlations={("x", "y"): "rho"})


def test_the_plot_has_each_rows_ellipse():
    data = isochron(0)
    drawn = fitted(data, **CLASSICAL).plot().axes[0].collections[-1].get_segments()
    for rim, (sx, sy, rho, x, y) in zip(drawn, data.to_numpy(), strict=True):
        u, v = ((rim - [x, y]) / [sx, sy]).T
        np.testing.assert_allclose(u**2 - 2 * rho * u * v + v**2, 1 - rho**2)
