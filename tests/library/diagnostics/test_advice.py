"""Warnings tell curves from outliers, print sane figures, and advise only what works."""

import ast
import re
import shlex

import numpy as np
import pandas as pd
import pytest

import hpfit

NAMES = ["conc (mg/L)", "log.Te", "class", "log", "2θ", "a`b", "it's", r"$\mu$", "a\nb", "x[1]"]
NAMES += ["मात्रा"]  # An identifier to Python, but its vowel signs are no letters.


@pytest.fixture
def table():
    random = np.random.default_rng(0)
    x, z = random.uniform(1, 10, (2, 90))
    return pd.DataFrame({"x": x, "z": z, "site": [*"ab"] * 45, "e": random.normal(0, 0.1, 90)})


def advised(caplog, pattern):
    text = re.search(pattern, caplog.text, re.DOTALL)[1]
    caplog.clear()
    return text


@pytest.mark.parametrize("name", NAMES)
def test_the_advised_formula_can_be_pasted(name, table, caplog):
    data = pd.DataFrame({name: table.x, "y z": table.x**2 + table.e})
    hpfit.fit(data[[name]], data["y z"], method="ols")
    pasted = advised(caplog, r"in the formula (.*)\. With it")
    formula = ast.literal_eval(pasted)
    assert hpfit.fit_formula(formula, data, method="ols").scale < 0.12
    assert "\n" in name or shlex.split(pasted) == [formula]


def test_the_advised_formula_keeps_categories_and_the_origin(table, caplog):
    table["y"] = table.x * (table.site == "b") + table.e
    hpfit.fit(table[["x", "site"]], table.y, method="ols", fit_intercept=False)
    formula = advised(caplog, r"in the formula '(.*)'\. With it")
    assert formula == "y ~ x + C(site) + x:C(site) - 1"
    assert hpfit.fit_formula(formula, table, method="ols").scale < 0.12
    assert not caplog.text


@pytest.mark.parametrize(
    ("terms", "truth"),
    [
        ("log(`a b`)", lambda t: 5 * np.log(t.x) ** 2),
        ("{`a b` + 1}", lambda t: t.x**2),
        ("`a b`:z", lambda t: (t.x * t.z) ** 2 / 99),
        ("`a b` + `a b`:z", lambda t: t.x**2 * t.z / 9),
        ("`a b` + C(site, contr.sum)", lambda t: t.x * (t.site == "b")),
    ],
)
def test_a_term_advised_for_a_formula_can_be_pasted(terms, truth, table, caplog):
    data = table.assign(y=truth(table) + table.e).rename(columns={"x": "a b"})
    hpfit.fit_formula(f"y ~ {terms}", data, method="ols")
    term = advised(caplog, r"the term (.*) to the formula")
    assert hpfit.fit_formula(f"y ~ {terms} + {term}", data, method="ols").scale < 0.12


def test_a_term_that_no_formula_could_take_is_given_in_words(table, caplog):
    y = (table.x**2 + table.e).rename("y")
    hpfit.fit(table.x.to_numpy(), y.to_numpy(), method="ols")
    assert "the square of 'x1'" in caplog.text
    hpfit.fit(table[["x"]], y, method="ols", x_errors=0.01, y_errors=0.1)
    assert "the square of 'x'" in caplog.text
    x = np.r_[1, 0, np.linspace(1, 9, 998)]  # The search skips every second row.
    hpfit.fit(pd.DataFrame({"x": x}), np.log(np.maximum(x, 1)), method="ols")
    assert "the logarithm of 'x'. With it the scale is about 0," in caplog.text
    assert "Try adding" not in caplog.text


@pytest.mark.parametrize("rows", [40, 1200])
def test_outliers_that_pull_least_squares_are_no_curve(rows, caplog):
    for seed in range(10):
        random = np.random.default_rng(seed)
        x = np.sort(random.uniform(0, 10, rows))
        y = x + random.normal(0, 0.3, rows) - 12 * (np.arange(rows) >= 0.9 * rows)
        hpfit.fit(x, y, method="ols")
    assert "curve" not in caplog.text
    which = "4 outliers (rows 36-39)" if rows == 40 else "outliers, in about 10% of the rows"
    assert caplog.text.count(f"misled by {which}") >= 8


@pytest.mark.parametrize(("noise", "factor"), [(0, []), (1e-9, ["over 1,000"])])
def test_rows_that_are_tied_give_no_absurd_factor(noise, factor, caplog):
    random = np.random.default_rng(0)
    x = np.linspace(1, 10, 90)
    errors = np.where(x > 5, 1, noise) * random.normal(size=90)
    errors[x > 5] -= np.polyval(np.polyfit(x[x > 5], errors[x > 5], 1), x[x > 5])
    hpfit.fit(x, 1.1 * x + errors, method="ols")
    assert re.findall(r"a factor of (.*) between", caplog.text) == factor


@pytest.mark.parametrize(
    ("method", "shift", "remedy"),
    [
        ("ols", 0, "Give weights (1 / variance), or take logs."),
        ("ols", -20, "Give weights (1 / variance)."),
        ("cb", 0, "Give weights (1 / variance) with a method such as 'auto', or take logs."),
    ],
)
def test_the_remedy_for_a_growing_spread_is_one_that_is_taken(method, shift, remedy, caplog):
    x = np.linspace(1, 100, 300)
    hpfit.fit(x, x * np.random.default_rng(0).normal(1, 0.1, 300) + shift, method=method)
    assert caplog.messages[-1].endswith(remedy)
