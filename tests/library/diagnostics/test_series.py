"""Intervals where the rows are a series, or copies of each other."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hpfit

NO_TREND = pd.read_csv(Path(__file__).parent / "cases" / "no_trend.csv")
YEARS, DATES = NO_TREND["year"], pd.date_range("2020-01-13", periods=len(NO_TREND))
SHUFFLE = np.random.RandomState(0).permutation(len(NO_TREND))


def autoregression(random, rows, *factors):
    errors = random.standard_normal(rows)
    for at in range(1, rows):
        errors[at] += sum(
            each * past for each, past in zip(factors, errors[at - 1 :: -1], strict=False)
        )
    return errors


def errors_of(fit, **said):
    return fit.intervals(**said)["standard_error"].to_numpy()


@pytest.fixture(scope="module")
def trend():
    return hpfit.fit(YEARS, NO_TREND["y"])


@pytest.mark.parametrize(
    ("rows", "factors", "expected"),
    [
        (300, [0.7], [0.291020034, 0.001682117, 0.069147789]),
        (600, [0.4, 0.35], [0.3090308574, 0.0008912961, 0.0522315966]),
    ],
)
def test_errors_are_near_those_of_the_autoregression_that_r_fits(rows, factors, expected):
    """Those of least squares, under the covariance that nlme's gls fits by REML."""
    random, t = np.random.RandomState(1), np.arange(float(rows))
    errors, x = autoregression(random, rows, *factors), random.standard_normal(rows)
    fit = hpfit.fit(np.column_stack([t, x]), t / 50 + x + errors, method="ols")
    np.testing.assert_allclose(errors_of(fit, order=t), expected, rtol=0.06)


def test_a_short_series_with_outliers_covers_its_trend():
    random, t, held = np.random.RandomState(0), np.arange(50.0), []
    for _ in range(60):
        y = autoregression(random, 100, 0.7)[50:] + 50 * (random.uniform(size=50) < 0.08)
        low, high = hpfit.fit(t, y).intervals().loc["x1", ["low", "high"]]
        held.append(low < 0 < high)
    assert np.mean(held) >= 0.88


@pytest.mark.parametrize("method", ["auto", "mm", "lad", "fast-lts"])
def test_a_wandering_series_has_no_sure_trend(method):
    fit = hpfit.fit(YEARS, NO_TREND["y"], method=method)
    serial, independent = fit.intervals().loc["year"], fit.intervals(order=False).loc["year"]
    assert serial["estimate"] == independent["estimate"]
    assert 1.5 < serial["standard_error"] / independent["standard_error"] < 3
    assert "a series in the order of 'year'" in str(fit.summary())
    assert "series" not in str(fit.summary(order=False))


def test_every_question_allows_for_the_series(trend):
    table = trend.intervals()
    assert table.loc["year", "low"] < 0
    assert trend.test(f"year = {table.loc['year', 'low']}").p_value == pytest.approx(0.05)
    np.testing.assert_allclose(np.sqrt(np.diag(trend.covariance())), table["standard_error"])
    both = "intercept = 0, year = 0"
    assert trend.test(both).p_value > 0.01 > trend.test(both, order=False).p_value
    for ask in (
        lambda **said: trend.predict_interval([2020], kind="confidence", **said),
        lambda **said: trend.predict_inverse([0.0], level=0.5, **said),
        lambda **said: trend.intervals(bootstrap=20, **said),
    ):
        serial, independent = ask(), ask(order=False)
        assert (serial["low"] < independent["low"]).all()
        assert (serial["high"] > independent["high"]).all()


def test_least_squares_keeps_to_the_textbook_unless_an_order_is_stated():
    fit = hpfit.fit(YEARS, NO_TREND["y"], method="ols")
    assert fit.intervals().equals(fit.intervals(order=False))
    assert errors_of(fit, order=YEARS)[1] > 2 * errors_of(fit)[1]


@pytest.mark.parametrize(
    "labels",
    [DATES, DATES[::-1], DATES.to_period("D"), DATES.date, DATES.strftime("%d/%m/%Y")],
    ids=["dates", "falling", "periods", "objects", "day first"],
)
def test_dates_give_the_order_as_an_index_or_when_stated(labels):
    x, y = np.sin(np.arange(100) / 9), NO_TREND["y"].to_numpy()
    indexed = errors_of(hpfit.fit(pd.DataFrame({"x": x}, labels), y))
    shuffled = hpfit.fit(x[SHUFFLE], y[SHUFFLE])
    np.testing.assert_allclose(errors_of(shuffled, order=labels[SHUFFLE]), indexed, rtol=1e-3)
    assert (indexed > 1.5 * errors_of(shuffled)).all()


def test_a_wrong_time_or_a_formula_does_not_hide_the_series():
    typo = NO_TREND.assign(year=YEARS.where(YEARS != 1950, 19500))
    for formula, table in (("y ~ year", typo), ("y ~ I((year - 1950)**2)", NO_TREND)):
        assert "order of 'year'" in str(hpfit.fit_formula(formula, table).summary())


def test_rows_that_were_only_sorted_are_no_series():
    random = np.random.RandomState(0)
    doses, noise = np.arange(100) // 5, random.standard_normal(100)
    for x, y in (
        (np.arange(100), noise),
        (np.arange(100) >= 50, NO_TREND["y"]),
        (doses // 2, np.sort(noise.reshape(10, 10)).ravel()),
    ):
        fit = hpfit.fit(x, y)
        assert fit.intervals().equals(fit.intervals(order=False))


@pytest.mark.parametrize(
    ("said", "message"),
    [
        ({"order": "year"}, "a time for each row"),
        ({"order": True}, "each of the 100 rows"),
        ({"order": [[1, 2], [3]]}, "each of the 100 rows"),
        ({"order": YEARS.where(YEARS != 1923)}, "have none: 3"),
        ({"order": YEARS % 4}, "not one series"),
        ({"order": [1, "a"] * 50}, "all of one kind"),
        ({"order": [f"run {at}" for at in range(100)]}, "cannot read"),
        ({"order": [f"{at % 12 + 1}/{at // 12 + 1}/2020" for at in SHUFFLE]}, "the month first"),
        ({"order": YEARS, "clusters": YEARS // 10}, "not both"),
    ],
)
def test_an_order_that_cannot_be_used_is_refused(trend, said, message):
    with pytest.raises(hpfit.InputError, match=message):
        trend.intervals(**said)


def test_a_fit_that_cannot_allow_for_an_order_refuses_it():
    for fit, message in (
        (hpfit.fit(NO_TREND, method="pca"), "general fit"),
        (hpfit.fit(YEARS, YEARS + NO_TREND["y"], method="passing-bablok"), "cannot allow"),
        (hpfit.fit(YEARS[:9], NO_TREND["y"][:9], method="ols"), "needs 14 rows"),
    ):
        with pytest.raises(hpfit.InputError, match=message):
            fit.intervals(order=YEARS[: len(fit.outliers)])
        assert fit.intervals().equals(fit.intervals(order=False))


@pytest.mark.parametrize("bootstrap", [None, 20])
def test_auto_counts_copies_once(bootstrap):
    random = np.random.RandomState(0)
    X = random.standard_normal((60, 2))
    y, rows = X.sum(axis=1) + random.uniform(-1, 1, 60), np.arange(120) % 60
    twice = hpfit.fit(X[rows], y[rows])
    once = errors_of(hpfit.fit(X, y), bootstrap=bootstrap)
    np.testing.assert_allclose(errors_of(twice, bootstrap=bootstrap), once, rtol=0.1)
    assert "(60 repeats)" in str(twice.summary())
    assert (errors_of(twice, clusters=np.arange(120)) < 0.8 * once).all()


def test_copies_neither_make_a_series_nor_hide_one(trend):
    twice = np.arange(200) // 2
    independent = hpfit.fit(YEARS.to_numpy()[twice], NO_TREND["y"].to_numpy()[SHUFFLE][twice])
    assert "series" not in str(independent.summary())
    serial = hpfit.fit(YEARS.to_numpy()[twice], NO_TREND["y"].to_numpy()[twice])
    np.testing.assert_allclose(errors_of(serial), errors_of(trend), rtol=0.1)


def test_amounts_of_nothing_are_no_copies():
    random, treated = np.random.RandomState(0), np.arange(200) % 2
    fit = hpfit.fit(treated, random.lognormal(size=200) * (random.uniform(size=200) < 0.7))
    assert "repeats" not in str(fit.summary())
