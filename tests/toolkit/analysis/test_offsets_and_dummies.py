"""Offsets and labels, from the formula to the predictions and the summary."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hpfit

CASES = Path(__file__).parents[1] / "reading" / "cases"


@pytest.fixture
def frame():
    numbers = np.random.default_rng(0).uniform(1, 3, (100, 4))
    return pd.DataFrame(numbers, columns=["x", "z", "w", "y"]).assign(g=np.arange(100) % 25)


def test_predictions_and_their_intervals_include_the_offset(frame):
    fit = hpfit.fit_formula("y ~ x + offset(log(z))", frame, method="ols")
    plain = hpfit.fit(frame[["x"]], frame.y - np.log(frame.z), method="ols")
    new = pd.DataFrame({"x": [1.0, 2.0], "z": [50.0, np.nan]})
    expected = plain.predict_interval(new).add(np.log(new.z), axis=0)
    np.testing.assert_allclose(fit.predict_interval(new), expected)
    np.testing.assert_allclose(fit.predict(new), expected.fitted)
    with pytest.raises(hpfit.InputError, match="offset"):
        fit.predict_inverse(2.0)


def test_written_rows_include_the_offset(cli, write, frame):
    frame.loc[2, "w"], frame.loc[5, "z"] = 0, np.nan
    write("a.csv", frame.to_csv(index=False))
    flags = ["--formula", "y ~ x + offset(z)", "--method", "ols", "--weights", "w"]
    printed = cli("fit", "a.csv", *flags, "--output", "b.csv", "--predict", "a.csv").stdout
    rows, predicted = pd.read_csv("b.csv").dropna(), pd.read_csv(io.StringIO(printed))
    assert len(rows) == 98
    np.testing.assert_allclose(rows.fitted + rows.residual, rows.y)
    np.testing.assert_allclose(predicted.fitted[rows.index], rows.fitted)


@pytest.mark.parametrize(
    ("name", "kind"),
    [("long_ids.csv", "int64"), ("long_ids.csv", "Int64"), ("dotted_ids.csv", str)],
)
def test_c_keeps_a_frames_labels_apart(name, kind):
    frame = pd.read_csv(CASES / name, dtype={"subject": kind})
    fit = hpfit.fit_formula("y ~ x + C(subject)", frame, method="ols")
    assert (len(fit.coef), fit.coef[0]) == (12, pytest.approx(2.1438, abs=5e-5))
    np.testing.assert_allclose(fit.predict(frame), frame.y - fit.residuals)


def test_na_can_be_kept_as_a_label(cli):
    flags = ["--method", "ols", "--clusters", "subject", "--keep", "NA", "--json"]
    fit = json.loads(cli("fit", CASES / "region_na.csv", *flags).stdout)
    assert fit["inference"]["terms"][1]["standard_error"] == pytest.approx(0.195, abs=5e-4)


@pytest.mark.parametrize("methods", ["ols", "ols,lad"])
def test_many_dummies_are_one_line(cli, write, frame, methods):
    write("a.csv", frame.to_csv(index=False))
    command = ["fit", "a.csv", "--formula", "y ~ C(g) + x", "--method", methods]
    summary = cli(*command).stdout
    assert summary.count("C(g) (24 coefficients)") == 1
    assert "[T." not in summary
    assert cli(*command, "--verbose").stdout.count("[T.") == 24
