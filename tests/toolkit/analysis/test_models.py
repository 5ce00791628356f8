"""`hpfit fit` with a formula and new rows, and its figures beside the library's."""

import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import hpfit

FORMULA = "y ~ dose + I(dose**2) + C(site)"


@pytest.fixture
def frame(write):
    random = np.random.default_rng(0)
    own = pd.DataFrame({"dose": random.integers(4, 40, 60) / 4, "site": ["a", "b", "c"] * 20})
    own["y"] = own.dose**2 + 3 * (own.site == "b") + random.integers(-32, 32, 60) / 64
    own.loc[9, "y"] += 50
    write("data.csv", own.to_csv(index=False))
    write("new.csv", "note;site;dose\n=x;c;2,5\ngap;a;\nlast;b;11\n")
    return own


@pytest.fixture
def printed(cli):
    return lambda *flags: json.loads(cli("fit", "data.csv", "--json", *flags).stdout)


NEW = pd.DataFrame({"site": ["c", "a", "b"], "dose": [2.5, np.nan, 11]})


@pytest.mark.parametrize("method", ["auto", "ols", "fast-lts"])
@pytest.mark.parametrize("model", ["columns", "formula", "general"])
@pytest.mark.parametrize("resamples", [None, 20])
def test_the_command_gives_the_librarys_figures(printed, frame, method, model, resamples):
    flags, fit = {
        "columns": ([], lambda: hpfit.fit(frame[["dose", "site"]], frame.y, method=method)),
        "formula": (
            ["--formula", FORMULA],
            lambda: hpfit.fit_formula(FORMULA, frame, method=method),
        ),
        "general": (
            ["--general", "--predictors", "dose,y"],
            lambda: hpfit.fit(frame[["dose", "y"]], method=method),
        ),
    }[model]
    fit, flags = fit(), flags + ["--bootstrap", resamples] * bool(resamples)
    result = printed(
        "--method", method, "--predict", "new.csv" if model != "general" else "data.csv", *flags
    )
    assert result["coefficients"] == dict(zip(fit.names, fit.coef, strict=True))
    assert (result["scale"], result["outliers"]) == (fit.scale, list(frame.index[fit.outliers] + 1))
    terms = pd.DataFrame(result["inference"]["terms"]).set_index("name")
    np.testing.assert_array_equal(terms.astype(float), fit.intervals(bootstrap=resamples))
    predictions = pd.DataFrame(result["predictions"]).set_index("row")
    if model == "general":
        np.testing.assert_allclose(predictions.distance, fit.residuals, atol=1e-9)
    else:
        np.testing.assert_allclose(predictions, fit.predict_interval(NEW))


def test_predictions_are_the_new_file_with_more_columns(cli, frame):
    run = cli("fit", "data.csv", "--formula", FORMULA, "--predict", "new.csv")
    table = pd.read_csv(io.StringIO(run.stdout), sep=";", decimal=",")
    assert table.note.tolist() == ["'=x", "gap", "last"]
    expected = hpfit.fit_formula(FORMULA, frame).predict_interval(NEW)
    np.testing.assert_allclose(table[["fitted", "low", "high"]], expected)
    assert "no result for 1 row" in run.stderr
    assert "Robust R²" in run.stderr


def test_a_formula_keeps_row_numbers_and_names_as_text(cli, write, printed, frame):
    hostile = "open('made', 'w')"
    frame = frame.assign(name=[f"n{at}" for at in range(60)], **{hostile: np.sin(frame.index)})
    frame.loc[2, "dose"] = np.nan
    path = write("data.csv", frame.to_csv(index=False))
    result = printed("--formula", "y ~ . + I(dose**2)", "--output", "o.csv", "--plot", "p.png")
    assert (result["dropped_rows"], result["outliers"], result["outlier_ids"]) == (
        [3],
        [10],
        ["n9"],
    )
    assert hostile in result["coefficients"]
    assert not path.with_name("made").exists()
    assert pd.read_csv("o.csv").outlier[[2, 9]].fillna(-1).tolist() == [-1, 1]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--formula", FORMULA, "--response", "y"], "whole model"),
        (["--formula", FORMULA, "--general"], "whole model"),
        (["--formula", "y ~ Dose"], "Did you mean 'dose'"),
        (["--formula", "dose"], "such as 'y ~ a"),
        (["--predict", "odd.csv"], "odd.csv: 'site' has the level 'd'"),
        (["--predict", "odd.csv", "--response", "dose"], "odd.csv has no column 'y'"),
        (["--predict", "none.csv"], "Cannot read none.csv"),
        (["--predict", "new.csv", "--output", "new.csv"], "overwrite the input"),
        (["--predict", "new.csv", "--sweep"], "no --bootstrap, --predict"),
    ],
)
def test_bad_input_is_refused_before_any_result(cli, write, frame, flags, message):
    write("odd.csv", "dose,site\n1,d\n2,a\n")
    run = cli("fit", "data.csv", *flags, code=2)
    assert (message in run.stderr, run.stdout) == (True, "")


def test_a_flat_cloud_is_a_plane(cli, write, frame):
    write("data.csv", frame[["dose", "y"]].assign(z=2).to_csv(index=False))
    run = cli("fit", "data.csv", "--general")
    assert "-2 + 1*z = 0" in run.stdout
    assert "leave" not in run.stderr.lower()


def test_a_plain_fit_loads_no_pandas(frame, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "hpfit_cli", "fit", "data.csv"]
    run = subprocess.run(
        [*command, "--predict", "new.csv"], cwd=tmp_path, capture_output=True, text=True, check=True
    )
    imported = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert imported & {"numpy", "pandas", "matplotlib", "formulaic"} == {"numpy"}


def test_help_groups_the_flags(cli):
    text = cli("fit", "--help").stdout
    assert text.index("The model:") < text.index("--formula") < text.index("Results:")
