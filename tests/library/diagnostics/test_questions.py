import logging

import numpy as np
import pandas as pd
import pytest

import hpfit

ROWS = np.arange(48)
TABLE = pd.DataFrame(
    {
        "x": np.sin(ROWS),
        "z": np.cos(3 * ROWS),
        "site": np.array(list("abc"))[ROWS // 4 % 3],
        "subject": np.sqrt(2 * ROWS).astype(int),
        "w": 1 + ROWS % 3,
    }
).assign(y=lambda t: 1 + 2 * t.x + t.z + np.sin(ROWS**2) + np.cos(t.subject**2))
MODEL = "y ~ x + z + site"


def test_weighted_least_squares_answers_as_r_does():
    """By drop1, vcov, anova and predict on R's lm."""
    fit = hpfit.fit_formula(MODEL, TABLE, weights="w", method="ols")
    site, difference = fit.test("site"), fit.test("x - z = 0")
    assert (site.statistic, site.p_value) == pytest.approx((0.71023, 0.4972), rel=1e-4)
    assert site.freedom == (2, 43)
    assert (difference.statistic, difference.p_value) == pytest.approx((10.29761, 0.0025187), 1e-4)
    row = [-0.018359156315, 0.050681049748, 0.002884335769, 0.037544601054, 0.010130150204]
    np.testing.assert_allclose(fit.covariance().loc["x"], row, rtol=1e-8)
    band = fit.predict_interval(TABLE[:2], weights=[0.1, 9])
    np.testing.assert_allclose(band["low"], [-6.6024437279, 0.6704540149], rtol=1e-8)
    assert "p-value of site as a whole: 0.50" in str(fit.summary())


def test_clusters_get_the_corrections_that_r_gives():
    """By conf_int and Wald_test of R's clubSandwich, with CR2."""
    fit = hpfit.fit_formula(MODEL, TABLE, method="ols")
    table = fit.intervals(clusters=TABLE["subject"])
    errors = [0.2687102871, 0.2024181055, 0.2681747276, 0.4689861412, 0.3454369458]
    lows = [0.4874217455, 1.4900534835, 0.2972920236, -1.5279448619, -0.8530088633]
    np.testing.assert_allclose(table[["standard_error", "low"]].T, [errors, lows], rtol=1e-7)
    statistic, freedom, p_value = fit.test("site", TABLE["subject"])
    assert (statistic, *freedom, p_value) == pytest.approx(
        (0.2779591974, 2, 4.716402056, 0.76892564)
    )


@pytest.mark.parametrize("method", ["auto", "mm", "lad"])
@pytest.mark.parametrize("clusters", [None, TABLE["subject"]])
def test_a_test_an_interval_and_the_covariance_agree(method, clusters):
    fit = hpfit.fit_formula(MODEL, TABLE, method=method)
    table = fit.intervals(clusters=clusters)
    assert fit.test(f"x = {table.loc['x', 'low']}", clusters).p_value == pytest.approx(0.05)
    np.testing.assert_allclose(np.sqrt(np.diag(fit.covariance(clusters))), table["standard_error"])
    both = fit.test(["site[T.b] = 0", "2*site[T.c] = site[T.b]"], clusters)
    assert both.p_value == pytest.approx(fit.test("site", clusters).p_value)


@pytest.mark.parametrize("bootstrap", [None, 60])
def test_copies_of_a_row_add_nothing_if_they_are_one_cluster(bootstrap):
    copies = pd.concat([TABLE] * 9)
    once = hpfit.fit_formula("y ~ x + z", TABLE, method="ols").intervals()["standard_error"]
    fit = hpfit.fit_formula("y ~ x + z", copies, method="ols")
    errors = fit.intervals(bootstrap=bootstrap, clusters=copies.index)["standard_error"]
    np.testing.assert_allclose(errors, once, rtol=0.3)


@pytest.mark.parametrize("rare", [1, 2])
def test_a_rare_level_borrows_the_spread_of_the_other_rows(rare):
    table = TABLE.assign(site=np.where(rare > ROWS, "d", TABLE["site"]))
    robust, plain = (
        hpfit.fit_formula(MODEL, table, method=method).intervals().loc["site[T.d]"]
        for method in ("auto", "ols")
    )
    assert robust["high"] - robust["low"] == pytest.approx(plain["high"] - plain["low"], rel=0.25)


def test_an_empty_cell_gets_no_prediction(caplog):
    table = TABLE.assign(side=np.where(TABLE["x"] > 0, "l", "r"))
    table = table[(table["site"] != "c") | (table["side"] != "r")]
    fit = hpfit.fit_formula("y ~ site * side", table, method="ols")
    with caplog.at_level(logging.WARNING, "hpfit"):
        predicted = fit.predict({"site": ["c", "c", "b"], "side": ["r", "l", "r"]})
    assert np.isnan(predicted).tolist() == [True, False, False]
    assert "No prediction for 1 row" in caplog.text
    assert fit.test("site:side").freedom[0] == 1


@pytest.mark.parametrize("formula", ["y ~ x", "I(-y) ~ x", "y ~ x + I(x**2)"])
def test_a_reading_leads_back_to_the_values_whose_band_holds_it(formula):
    x = np.linspace(1, 10, 20)
    fit = hpfit.fit_formula(formula, {"x": x, "y": x + x**2 / 20 + np.sin(9 * x) / 9}, method="ols")
    readings = fit.predict({"x": [2.0, 7.5]})
    found = fit.predict_inverse(np.append(readings, np.nan), weights=2)
    np.testing.assert_allclose(found["fitted"], [2, 7.5, np.nan])
    for end in ("low", "high"):
        band = fit.predict_interval({"x": found[end][:2]}, weights=2)
        np.testing.assert_allclose(abs(band["fitted"] - readings), band["high"] - band["fitted"])
    assert (found["low"] < found["high"])[:2].all()


def test_a_general_fit_solved_for_a_column_is_the_same_hyperplane():
    fit = hpfit.fit(TABLE[["x", "z", "y"]], method="pca")
    solved = fit.intervals(solve_for="y")
    np.testing.assert_allclose(
        solved["estimate"], np.append(fit.intercept, fit.coef[:2]) / -fit.coef[2]
    )
    resampled = fit.intervals(bootstrap=200, solve_for="y")
    np.testing.assert_allclose(resampled["standard_error"], solved["standard_error"], rtol=0.4)
    assert "\n  y = " in str(fit.summary(solve_for="y"))


@pytest.mark.parametrize(
    ("question", "message"),
    [
        (lambda fit: fit.test("sight"), "sight"),
        (lambda fit: fit.test("x * z = 0"), "hypothesis"),
        (lambda fit: fit.test("x = 0, x = 1"), "contradict"),
        (lambda fit: fit.test("x", "subject"), "a label for each row"),
        (lambda fit: fit.covariance(np.zeros(48)), "one cluster"),
        (lambda fit: fit.intervals(clusters=[None, *range(47)]), "have none: 0"),
        (lambda fit: fit.intervals(solve_for="x"), "Only a general fit"),
        (lambda fit: fit.predict_inverse(1.0), "one column of numbers"),
        (lambda fit: fit.predict_interval(TABLE, weights=-1), "cannot be negative"),
    ],
)
def test_a_question_that_has_no_answer_is_refused(question, message):
    with pytest.raises(hpfit.InputError, match=message):
        question(hpfit.fit_formula(MODEL, TABLE, method="ols"))
