import math
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import LSQUnivariateSpline

import hpfit

RANDOM = np.random.default_rng(0)
FRAME = pd.DataFrame(
    {"x": RANDOM.uniform(1, 9, 60), "z": RANDOM.normal(size=60), "g": ["a", "b"] * 30},
    index=np.arange(60) + 100,
)
FRAME["y"] = 20 + FRAME.x**2 + 3 * (FRAME.g == "b") + RANDOM.normal(0, 0.1, 60)
x, z, b, y = FRAME.x, FRAME.z, FRAME.g == "b", FRAME.y
POWER = 3


def ols(formula, frame=FRAME):
    return hpfit.fit_formula(formula, frame, method="ols")


def doubled(values):
    return 2 * values


@pytest.mark.parametrize(
    ("formula", "columns", "response"),
    [
        ("y ~ x + I(x**2) + C(g)", [x, x**2, b], y),
        ("log(y) ~ np.log(x) + sqrt(x) + exp10(z)", [np.log(x), x**0.5, 10**z], np.log(y)),
        ("y ~ log(x, 2) + log(x + 1, base=10)", [np.log2(x), np.log10(x + 1)], y),
        ("y ~ doubled(center(x)) + g.isin(['b'])", [2 * (x - x.mean()), b], y),
        ("y ~ C(np.where(z > 0, 'up', 'down')) + x.clip(2, 5)", [z > 0, x.clip(2, 5)], y),
        ("y ~ x * g", [x, b, x * b], y),
        ("y ~ . - z", [x, b], y),
        ("y ~ center(x) + {z / x} + z.abs()", [x - x.mean(), z / x, abs(z)], y),
        ("y ~ doubled(x) + I(math.e * z**POWER)", [2 * x, math.e * z**3], y),
    ],
)
def test_a_formula_gives_the_columns_that_it_names(formula, columns, response):
    fit = pickle.loads(pickle.dumps(ols(formula)))
    design = np.column_stack([np.ones(60), *columns])
    expected = np.linalg.lstsq(design, response, rcond=None)[0]
    assert [fit.intercept, *fit.coef] == pytest.approx(expected)
    assert fit.predict(FRAME[3:4]) == pytest.approx(design[3:4] @ expected)


def test_a_spline_keeps_its_knots_for_new_rows():
    ordered = FRAME.sort_values("x")
    theirs = LSQUnivariateSpline(ordered.x, ordered.y, np.quantile(x, [1 / 3, 2 / 3]))
    assert ols("y ~ bs(x, df=5)").predict([3.0, 4.5]) == pytest.approx(theirs([3, 4.5]))


def test_rows_with_gaps_are_left_out_and_labels_stay_true(caplog):
    frame = FRAME.assign(unused=np.nan)
    frame.loc[101, "x"], frame.loc[104, "g"], frame.loc[150, "y"] = np.nan, None, 500
    fit = hpfit.fit_formula("y ~ I(x**2) + g", frame)
    assert "Left out 2 rows of 60 with missing values" in caplog.text
    assert ": 101, 104." in caplog.text
    assert frame.index[fit.outliers].tolist() == [150]
    assert frame.index[np.isnan(fit.residuals)].tolist() == [101, 104]
    assert "(row 150)" in str(fit.summary())
    assert [text.get_text() for text in fit.plot().axes[0].texts] == ["150"]


def test_a_columns_name_is_never_code(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hostile = "open('made', 'w').close()"
    names = [hostile, f"`) + {hostile} + (`", "C", "I", "np", "log.Te", "a b", "a_b", "yield"]
    frame = pd.DataFrame(np.random.default_rng(1).uniform(1, 2, (60, 9)), FRAME.index, names)
    frame = frame.assign(g=FRAME.g.map({"a": "a", "b": hostile}), y=y)
    fit = ols("y ~ . - g + C(g) + I(I**2) + np.log(log.Te) + I(`a b` * a_b * yield)", frame)
    assert fit.names[:9] == names
    assert fit.predict(frame) == pytest.approx(y.to_numpy() - fit.residuals)
    assert not Path("made").exists()


def test_a_formula_without_a_response_is_a_general_fit():
    angles = np.linspace(0, 6, 40)
    circle = {"u": 3 + 2 * np.cos(angles), "v": -1 + 2 * np.sin(angles)}
    fit = hpfit.fit_formula("~ u + v + I(u**2 + v**2)", circle)
    assert fit.coef[:2] / fit.coef[2] / -2 == pytest.approx([3, -1])
    assert fit.distances({"u": 5, "v": -1}) == pytest.approx([0], abs=1e-9)


def test_a_power_outside_i_gets_a_warning(caplog):
    ols("y ~ (x + z)**2 + I(x**2)")
    assert not caplog.text
    ols("y ~ x + x^2")
    assert "write I(x**2)" in caplog.text


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("y", "such as 'y ~ a"),
        (None, "A formula is text"),
        ("y ~ xx", "no column 'xx'. Did you mean 'x'"),
        ("y ~ I(1 * b)", "no column 'b'"),
        ("y ~ scale", "no column 'scale'"),
        ("y ~ lg(x)", "Did you mean 'log'"),
        ("y ~ x +", r"Cannot use the formula 'y ~ x \+'"),
        ("y ~ log(z)", r"'log\(z\)' is nan in row 1\d\d"),
        ("y ~ I(x^2)", r"with \*\*"),
        ("y ~ np.log(x, 2)", r"takes 1 argument, and has 2. For a base, write log\(x, 2\)"),
        ("y ~ sqrt(x, z)", r"In sqrt\(x, z\), sqrt takes 1 argument"),
        ("y ~ 1", "at least one predictor"),
        ("poly(y, 2) ~ x", "one response"),
        ("g ~ x", "'g' cannot be categorical"),
        ("~ g + x", "'g' cannot be categorical"),
        ("y ~ x | z", r"no \|"),
    ],
)
def test_a_bad_formula_names_its_cause(formula, message):
    with pytest.raises(hpfit.InputError, match=message):
        ols(formula)


@pytest.mark.parametrize(
    ("formula", "new", "message"),
    [
        ("y ~ C(g)", {"g": ["c"]}, "'g' has the level 'c'"),
        ("y ~ C(k)", {"k": [7]}, "'k' has the level '7'"),
        ("y ~ C(2 * k)", {"k": [7]}, "has not seen: 14"),
        ("y ~ log(x)", {"x": [-1]}, r"'log\(x\)' is nan"),
        ("y ~ bs(x, df=4)", {"x": [99]}, "extrapolation"),
        ("y ~ I(x - x.mean())", {"x": [1]}, "depends on the other rows"),
    ],
)
def test_new_rows_that_a_formula_cannot_take(formula, new, message):
    fit = ols(formula, FRAME.assign(k=np.arange(60) % 3))
    with pytest.raises(hpfit.InputError, match=message):
        fit.predict(new)


def above_the_mean(values):
    return values > values.mean()


@pytest.mark.parametrize("rows", [30, 3000])
@pytest.mark.parametrize(
    "term",
    [
        "I(x > x.mean())",
        "C(x >= np.median(x))",
        "above_the_mean(x)",
        "x.clip(upper=x.nlargest(2).min())",
        "I(x == x.max())",
        "np.maximum.accumulate(x)",
        "I(x > x[0])",
        "I(x > x @ x / 99 / len(x))",
    ],
)
def test_a_term_that_depends_on_other_rows_never_predicts(term, rows):
    for seed in range(20 if (term, rows) == ("I(x > x.mean())", 30) else 1):
        frame = pd.DataFrame(np.random.default_rng(seed).normal(size=(rows, 2)), columns=["x", "y"])
        frame.loc[1, "x"] = 1e-9
        with pytest.raises(hpfit.InputError, match="depends on the other rows"):
            ols(f"y ~ x + {term}", frame).predict(frame[:2])


def test_a_term_may_depend_on_other_rows_among_the_new_ones_alone():
    fit = ols("y ~ x.where(x < 50, x.min())")
    assert fit.predict({"x": [1, 2]}) == pytest.approx(ols("y ~ x").predict({"x": [1, 2]}))
    with pytest.raises(hpfit.InputError, match="depends on the other rows"):
        fit.predict({"x": [1, 99]})


def test_knots_that_come_from_the_data_are_remembered():
    fit = ols("y ~ bs(x, knots=list(np.quantile(x, [0.3, 0.6]))) + poly(doubled(z), 2)")
    assert fit.predict(FRAME[:5]) == pytest.approx((y - fit.residuals)[:5].to_numpy())


def test_a_formula_needs_names_and_sets_its_own_intercept():
    with pytest.raises(hpfit.InputError, match="named columns"):
        ols("y ~ x", np.eye(3))
    with pytest.raises(hpfit.InputError, match="- 1"):
        hpfit.fit_formula("y ~ x", FRAME, fit_intercept=False)
