"""A formula fits the model that was written, as R's lm does."""

import pickle

import numpy as np
import pandas as pd
import pytest

import hpfit
from hpfit.inputs.formula_text import quoted


@pytest.fixture
def frame():
    numbers = np.random.default_rng(0).uniform(1, 3, (30, 3))
    return pd.DataFrame(numbers, columns=["x", "z", "y"])


def line(x, y):
    return np.polyfit(x, y, 1)


@pytest.mark.parametrize(
    ("formula", "response"),
    [
        ("y - x ~ x", "y - x"),
        ("y + z ~ x", "y + z"),
        ("y / z ~ x", "y / z"),
        ("y^2 - 1 ~ x", "y ** 2 - 1"),
        ("-y ~ x", "-y"),
        ("{y * z} ~ x", "y * z"),
        ("y - z ~ .", "y - z"),
        ("y ~ x + offset(z)", "y - z"),
        ("y - z ~ offset(2 * z) + x + offset(x - z)", "y - 2 * z - x"),
    ],
)
def test_the_left_side_is_arithmetic_less_any_offsets(frame, formula, response):
    fit = hpfit.fit_formula(formula, frame, method="ols")
    assert [*fit.coef, fit.intercept] == pytest.approx(line(frame.x, frame.eval(response)))


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("y ~ x - offset(z)", r"offset\(-z\)"),
        ("y ~ x * offset(z)", "term of its own"),
        ("y ~ x + offset(z, x)", "one argument"),
        ("y ~ x + offset(1)", "needs a column"),
        ("~ x + y + offset(z)", "needs a response"),
        ("1 ~ x", "needs a column"),
    ],
)
def test_a_misplaced_offset_or_response_is_refused(frame, formula, message):
    with pytest.raises(hpfit.InputError, match=message):
        hpfit.fit_formula(formula, frame, method="ols")


def test_the_advice_on_a_power_can_be_pasted(frame, caplog):
    hpfit.fit_formula("y ~ z + log(`a b`)^2", frame.rename(columns={"x": "a b"}), method="ols")
    assert "write I(log(`a b`)**2)." in caplog.text


def test_a_callers_own_offset_function_is_a_plain_term(frame):
    def offset(values):
        return values + 1

    assert len(hpfit.fit_formula("y ~ x + offset(z)", frame, method="ols").coef) == 2


@pytest.mark.parametrize("name", ["conc (mg/L)", "a`b", "it's ~^|", "lambda", "1"])
def test_any_name_can_be_quoted_in_any_term(frame, name):
    formula = "y - {0} ~ log({0}) + I({0}**2):z + offset({0})"
    plain = hpfit.fit_formula(formula.format("x"), frame, method="ols")
    renamed = frame.rename(columns={"x": name})
    fit = hpfit.fit_formula(formula.format(quoted(name)), renamed, method="ols")
    assert pickle.loads(pickle.dumps(fit)).predict(renamed) == pytest.approx(plain.predict(frame))


@pytest.mark.parametrize("formula", [None, "y ~ x + g", "y ~ C(x // 50)", "y ~ a * b"])
def test_too_many_dummies_are_refused_before_they_are_made(formula):
    rows = np.arange(100_000)
    sizes = {"g": 2000, "a": 47, "b": 43}
    groups = {name: pd.Categorical(rows % size) for name, size in sizes.items()}
    frame = pd.DataFrame({"x": rows * 1.0, "y": np.sin(rows), **groups})
    with pytest.raises(hpfit.InputError, match=r"100,000 rows of [\d,]+ dummies would take 1.6 GB"):
        hpfit.fit_formula(formula, frame) if formula else hpfit.fit(frame[["x", "g"]], frame.y)


def test_a_slow_fit_and_lookalike_levels_are_announced(frame, caplog, monkeypatch):
    monkeypatch.setattr("hpfit.diagnostics.fitter.SLOW_DUMMIES", 2)
    caplog.set_level("INFO", "hpfit")
    hpfit.fit_formula("y ~ x + g", frame.assign(g=["Cl", "Cl.", "K"] * 10))
    assert "With 2 dummies, 'auto' may take minutes" in caplog.text
    assert "differ only in a full stop" in caplog.text
