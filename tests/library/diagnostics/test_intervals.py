"""Intervals against R 4.2.2's lm, and against how often they hold the truth."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import hpfit

# R's ToothGrowth (Crampton 1947), with a made-up factor.
LENGTHS = """4.2 11.5 7.3 5.8 6.4 10 11.2 11.2 5.2 7 16.5 16.5 15.2 17.3 22.5 17.3 13.6 14.5 18.8
15.5 23.6 18.5 33.9 25.5 26.4 32.5 26.7 21.5 23.3 29.5 15.2 21.5 17.6 9.7 14.5 10 8.2 9.4 16.5 9.7
19.7 23.3 23.6 26.4 20 25.2 25.8 21.2 14.5 27.3 25.5 26.4 22.4 24.5 24.8 30.9 26.4 27.3 29.4 23"""
TEETH = pd.DataFrame(
    {
        "len": np.array(LENGTHS.split(), float),
        "dose": np.tile(np.repeat([0.5, 1, 2], 10), 2),
        "cage": [1, 2, 3] * 20,
    }
)
NEW = pd.DataFrame({"cage": [3, 1], "dose": [0.75, 3]})


def close(ours, theirs):
    # Older SciPy has t quantiles to eight digits.
    np.testing.assert_allclose(ours, theirs, rtol=1e-8, atol=1e-7)


def by_hand(frame):
    return frame.assign(square=frame.dose**2, cage=frame.cage.astype("category"))


@pytest.mark.parametrize("formula", [True, False])
def test_ols_equals_lm_with_a_factor_and_a_power(formula):
    if formula:
        fit, new = hpfit.fit_formula("len ~ dose + I(dose**2) + C(cage)", TEETH, method="ols"), NEW
    else:
        X, new = by_hand(TEETH)[["dose", "square", "cage"]], by_hand(NEW)
        fit = hpfit.fit(X, TEETH.len, method="ols")
    table = fit.intervals(0.9)
    assert list(table) == ["estimate", "standard_error", "low", "high"]
    assert list(table.index) == ["(intercept)", *fit.names]
    close(
        table,
        [
            [-3.26242424242, 3.12940335754, -8.498022350674, 1.97317386583],
            [28.77424242424, 6.00169976202, 18.733194872916, 38.81528997557],
            [-7.41515151515, 2.31005531546, -11.279952519621, -3.55035051068],
            [3.04242424242, 1.30967825990, 0.851288030015, 5.23356045483],
            [1.40454545455, 1.30967825990, -0.786590757864, 3.59568166696],
        ],
    )
    close(
        fit.predict_interval(new)[["fitted", "low", "high"]],
        [
            [15.551780303, 7.02583433696, 24.0777262691],
            [16.3239393939, 1.56753759017, 31.0803411977],
        ],
    )
    close(
        fit.predict_interval(new, 0.99, "confidence")[["low", "high"]],
        [[12.7297590840877, 18.373801522], [0.0418567201852, 32.6060220677]],
    )
    close(fit.scale, 4.120806441709)
    assert "R²: 0.7295" in str(fit.summary())


def test_ols_equals_lm_through_the_origin():
    fit = hpfit.fit_formula("len ~ 0 + dose + I(dose**2)", TEETH, method="ols")
    close(fit.intervals(0.9).low, [22.89734400421, -7.64545232039])
    close(fit.predict_interval(NEW).high, [24.2135407794, 31.6233959952])
    assert "R²: 0.9580" in str(fit.summary())


@pytest.mark.parametrize("method", ["auto", "lad", "lts-sampled"])
def test_prediction_intervals_hold_most_new_rows(method):
    random, held = np.random.default_rng(0), []
    for _ in range(40):
        X = random.standard_normal((300, 2))
        y = X.sum(axis=1) + random.standard_normal(300) + 30 * (np.arange(300) < 10)
        fit = hpfit.fit(X[:100], y[:100], method=method)
        ends = fit.predict_interval(X[100:])
        assert ends.fitted.tolist() == fit.predict(X[100:]).tolist()
        held.append(np.mean((ends.low <= y[100:]) & (y[100:] <= ends.high)))
    assert 0.92 <= np.mean(held) <= 0.98


def test_what_the_kept_rows_do_not_fix_has_no_interval():
    frame = TEETH.assign(twice=2 * TEETH.dose)
    fit = hpfit.fit(frame[["dose", "twice"]], frame.len, method="ols")
    assert fit.intervals().low.isna().tolist() == [False, False, True]
    assert fit.intervals(bootstrap=20).low.isna().tolist() == [False, False, True]
    ends = fit.predict_interval({"dose": [3, 3], "twice": [6, 5]})
    close(ends.iloc[:1], hpfit.fit(frame.dose, frame.len, method="ols").predict_interval([3]))
    assert np.isnan(ends.low[1])


def plane(random, normal, rows=60):
    points = random.standard_normal((rows, 3)) * [3, 1, 2] + [5, -2, 1]
    points -= np.outer(points @ normal - 2, normal)
    return points + 0.2 * random.standard_normal(points.shape)


@pytest.mark.parametrize("normal", [(0, 0, 1), (2 / 7, -3 / 7, 6 / 7)])
def test_a_general_fits_intervals_hold_the_plane(normal):
    random, truth, held = np.random.default_rng(0), np.array([-2, *normal]), []
    for _ in range(400):
        fit = hpfit.fit(plane(random, truth[1:]), method="pca")
        table = fit.intervals()
        angle = np.degrees(np.arccos(fit.coef @ normal))
        held.append(
            [*((table.low <= truth) & (truth <= table.high)), angle <= table.attrs["angle"]]
        )
    shares = np.mean(held, axis=0)
    assert shares.min() >= 0.92
    # An entry of 1 can err only downwards, so its interval nearly always holds.
    assert shares[np.append(truth != 1, True)].max() <= 0.98


def test_a_general_fits_bootstrap_agrees_though_its_sign_flips():
    points = plane(np.random.default_rng(1), np.array([1, -1, 0]) / 2**0.5, 200)
    fit = hpfit.fit(points, method="pca")
    resampled, usual = fit.intervals(bootstrap=300), fit.intervals()
    assert resampled.equals(fit.intervals(bootstrap=300))
    np.testing.assert_allclose(resampled.standard_error, usual.standard_error, rtol=0.25)
    assert resampled.attrs["angle"] == pytest.approx(usual.attrs["angle"], rel=0.25)


def test_points_on_a_line_fix_no_plane(caplog):
    fit = hpfit.fit(np.outer(np.arange(20.0), [1, 2, 3]))
    assert "many hyperplanes" in caplog.text
    assert fit.intervals().low.isna().all()


def test_with_no_outlier_auto_has_bell_and_mccaffreys_intervals():
    random = np.random.default_rng(0)
    X, y = random.normal(size=(25, 2)), random.uniform(size=25)
    design = np.column_stack([np.ones(25), X])
    pulls = np.linalg.pinv(design)
    rest = np.eye(25) - design @ pulls
    adjusted = pulls / np.sqrt(np.diag(rest))
    errors = np.sqrt(adjusted**2 @ (rest @ y) ** 2)
    spectra = [np.linalg.eigvalsh(rest * np.outer(own, own)) for own in adjusted]
    freedoms = [own.sum() ** 2 / (own @ own) for own in spectra]
    table = hpfit.fit(X, y).intervals()
    close(table.standard_error, errors)
    close(table.high, pulls @ y + stats.t.ppf(0.975, freedoms) * errors)


@pytest.mark.parametrize("law", ["growing", "cauchy", "lognormal"])
@pytest.mark.parametrize("method", ["auto", "mm"])
def test_intervals_hold_under_errors_that_are_not_normal(law, method):
    random, held = np.random.default_rng(0), []
    for _ in range(60):
        X = random.standard_normal((120, 3))
        errors = {
            "growing": np.exp(X.sum(axis=1) / 3) * random.standard_normal(120),
            "cauchy": random.standard_cauchy(120),
            "lognormal": random.lognormal(size=120),
        }
        table = hpfit.fit(X, X.sum(axis=1) + errors[law], method=method).intervals().iloc[1:]
        held.append((table.low <= 1) & (table.high >= 1))
    assert 0.9 <= np.mean(held) <= 0.99


def test_a_level_of_one_row_borrows_the_others_variance():
    random = np.random.default_rng(0)
    X, y = np.column_stack([random.normal(size=50), np.arange(50) == 0]), random.uniform(size=50)
    ours, usual = (hpfit.fit(X, y, method=name).intervals().iloc[2] for name in ("auto", "ols"))
    np.testing.assert_allclose(ours, usual, rtol=0.03, atol=0.01)


def test_a_kept_row_that_swamps_the_others_is_no_error():
    for seed in range(10):
        points = np.random.default_rng(seed).normal(size=(30, 4))
        points[0] *= 1e100
        fit = hpfit.fit(points[:, :-1], points[:, -1], method="dominant", n_starts=64)
        assert len(fit.intervals()) == 4
