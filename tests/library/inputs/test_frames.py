"""DataFrames: names, categories, and new rows."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hpfit

RANDOM = np.random.default_rng(0)
CODES, DOSE = np.arange(30) % 3, RANDOM.uniform(1, 9, 30)
Y = 1 + 2 * DOSE + np.array([0, 5, -3])[CODES] + RANDOM.normal(0, 0.1, 30)
SITES = np.array(["a", "b", "c"])[CODES]
BY_HAND = hpfit.fit(np.c_[DOSE, CODES == 1, CODES == 2], Y)


def frame(site=SITES):
    return pd.DataFrame({"dose": DOSE, "site": site})


@pytest.mark.parametrize(
    ("site", "levels"),
    [
        (SITES, "bc"),
        (pd.array(SITES, dtype="string"), "bc"),
        (pd.Categorical(CODES + 1), "23"),
        (pd.Categorical(CODES + 1.0, ordered=True), "23"),
        (pd.Categorical.from_codes(CODES + 1, ["unused", "z", "y", "x"]), "yx"),
        ((CODES + 8).astype(str), ["9", "10"]),
    ],
)
def test_text_and_categories_become_dummies(site, levels):
    fit = hpfit.fit(frame(site), Y)
    assert fit.names == ["dose", *(f"site={level}" for level in levels)]
    assert fit.coef.tolist() == BY_HAND.coef.tolist()
    assert fit.predict(frame(site)) == pytest.approx(Y - fit.residuals)


def test_measurements_in_quotes_stay_numbers(caplog):
    fit = hpfit.fit(frame().astype(str), Y)
    assert fit.coef == pytest.approx(BY_HAND.coef)
    assert "'dose' holds numbers as text" in caplog.text


def test_names_of_every_kind():
    assert BY_HAND.names == ["x1", "x2", "x3"]
    assert hpfit.fit(frame().dose, Y).names == ["dose"]
    assert hpfit.fit(frame().site, Y, fit_intercept=False).names == ["site=a", "site=b", "site=c"]
    for unnamed in (pd.Categorical(CODES), pd.Series(CODES, dtype="category")):
        fit = hpfit.fit(unnamed, Y)
        assert fit.names == ["x1=1", "x1=2"]
        assert fit.predict(unnamed) == pytest.approx(Y - fit.residuals)
    assert hpfit.fit({"dose": DOSE, "site": list(SITES)}, Y).names[1] == "site=b"
    twins = pd.DataFrame(np.c_[DOSE, CODES], columns=["a", "a"])
    fit = hpfit.fit(twins, Y)
    assert fit.predict(twins) == pytest.approx(Y - fit.residuals)
    assert "a'" in str(fit.summary())


@given(st.lists(st.integers(0, 29), min_size=1, max_size=6), st.permutations(["dose", "site", "x"]))
def test_any_rows_in_any_order_of_columns_are_predicted_alike(rows, columns):
    fit = hpfit.fit(frame(), Y, method="ols")
    new = frame().assign(x="other").iloc[rows][columns]
    assert fit.predict(new) == pytest.approx((Y - fit.residuals)[rows])


def test_new_rows_in_other_forms():
    fit = hpfit.fit(frame(pd.Categorical(CODES + 1)), Y)
    expected = [fit.intercept + 4 * fit.coef[0] + fit.coef[1]]
    for site in (2, 2.0, "2"):
        assert fit.predict({"dose": 4, "site": site}) == pytest.approx(expected)
    assert fit.predict(pd.Series({"site": 2, "dose": 4})) == pytest.approx(expected)
    gaps = fit.predict(pd.DataFrame({"dose": [4, None, 4], "site": [2, 2, None]}))
    assert gaps == pytest.approx([*expected, np.nan, np.nan], nan_ok=True)
    assert fit.predict(frame().iloc[:0]).shape == (0,)
    assert BY_HAND.predict([4, 1, 0]) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("new", "message"),
    [
        ({"dose": [1], "site": ["d"]}, "'site' has the level 'd'.* knows 'a', 'b' and 'c'"),
        ({"dose": [1], "place": ["a"]}, "lack 'site'"),
        ({"dose": ["high"], "site": ["a"]}, "column 'dose'"),
        ({"dose": [1, 2], "site": ["a"]}, "differ in length"),
        ([[1, 0, 0]], "named columns"),
    ],
)
def test_unusable_new_rows_are_named(new, message):
    with pytest.raises(hpfit.InputError, match=message):
        hpfit.fit(frame(), Y).predict(new)


@pytest.mark.parametrize(
    ("site", "message"),
    [
        ([*map(str, DOSE[:-1]), "tbd"], "holds numbers, but also 'tbd'"),
        ([f"id{at}" for at in range(30)], "make it the index"),
        ([*SITES[:-1], None], r"X\[29, 1\] is nan, in column 'site'"),
        (pd.Categorical(DOSE), "With its dummies"),
    ],
)
def test_text_that_is_no_category_is_refused(site, message):
    with pytest.raises(hpfit.InputError, match=message):
        hpfit.fit(frame(site).assign(more=DOSE**2), Y)


def test_a_general_fit_takes_no_category():
    with pytest.raises(hpfit.InputError, match="'site' cannot be categorical"):
        hpfit.fit(frame(pd.Categorical(CODES)))
