"""`hpfit fit` and `hpfit locate`, as an analyst uses them."""

import csv
import gzip
import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

REGIONS = {"east": 0, "north": 5, "west": -3}
HOSTILE = "=SUM(A1) <b>_x_ $y$ 5% |"


@pytest.fixture
def frame():
    random = np.random.default_rng(0)
    region, size = random.choice(list(REGIONS), 60), random.uniform(1, 9, 60)
    price = 2 + 3 * size + [REGIONS[name] for name in region] + 0.1 * random.standard_normal(60)
    price[[9, 39]] += 30
    names = [f"house {number}" for number in range(1, 61)]
    return pd.DataFrame({"name": names, "region": region, "size": size, "price": price}).round(3)


@pytest.fixture
def fitted(cli, write):
    def run(frame, *flags):
        write("data.csv", frame.to_csv(index=False))
        result = cli("fit", "data.csv", "--json", *flags)
        return json.loads(result.stdout), result.stderr

    return run


def test_categories_ids_and_gaps(fitted, frame):
    frame.loc[2, "size"], frame.loc[20, "region"] = np.nan, "NA"
    result, notices = fitted(frame)
    expected = {"region=north": 5, "region=west": -3, "size": 3}
    assert result["coefficients"] == pytest.approx(expected, abs=0.1)
    assert (result["outliers"], result["outlier_ids"]) == ([10, 40], ["house 10", "house 40"])
    assert (result["dropped_rows"], result["rows"]) == ([3, 21], 58)
    assert "Left out 2 rows of 60" in notices
    assert "against 'east'" in notices


def test_roles_can_be_chosen_in_any_letter_case(fitted, frame):
    frame["name"], frame["region"] = np.arange(101, 161), frame["region"].map(REGIONS)
    frame = frame.rename(columns={"size": "size, m²"}).assign(unused=np.nan)
    flags = ["--id", "NAME", "--categorical", "Region", "--response", "PRICE"]
    result, _ = fitted(frame, *flags, "--predictors", "Size, m²,region")
    assert list(result["coefficients"]) == ["size, m²", "region=0", "region=5"]
    assert result["outlier_ids"] == ["110", "140"]
    assert "'unused' is empty" in fitted(frame, *flags)[1]


def test_without_an_intercept_every_level_has_a_dummy(fitted, frame):
    result, _ = fitted(frame, "--no-intercept")
    assert result["coefficients"]["region=east"] == pytest.approx(2, abs=0.1)
    assert [term["name"] for term in result["inference"]["terms"]] == list(result["coefficients"])


def test_true_and_false_are_one_and_zero(fitted, frame):
    frame = frame[frame["region"] != "west"].assign(region=frame["region"] == "north")
    assert fitted(frame)[0]["coefficients"]["region"] == pytest.approx(5, abs=0.1)


@pytest.mark.parametrize(
    ("change", "flags", "message"),
    [
        (lambda f: f.assign(size=f["size"].mask(f.index == 6, "tbd")), [], "row 7, column 'size'"),
        (lambda f: f.assign(size=f["size"].map("{} kg".format)), [], "numbers with other marks"),
        (lambda f: f.assign(size=f["size"].map("<{:.0f}".format)), [], "numbers with other marks"),
        (lambda f: f.assign(region=["2020-01-02", "2020-01-03"] * 30), [], "dates"),
        (lambda f: f.assign(region=["a", "b", "3"] * 20), [], "--categorical"),
        (lambda f: f[["size", "price", "region"]], [], "another --response"),
        (lambda f: f, ["--general"], "column 'region' holds no numbers"),
        (lambda f: f.assign(price=np.nan), [], "every row has a missing value"),
        (lambda f: f.assign(size=np.inf), [], "'inf' is not finite"),
        (lambda f: f[["name", "price"]], [], "no column left to fit"),
        (lambda f: f[["size", "price"]].assign(size=1), [], "'size' is constant"),
        (lambda f: f[["size", "price"]][:1], [], "at least 2 rows"),
        (lambda f: f, ["--method", "auto,ols", "--alpha", "0.6"], "no option 'alpha'"),
    ],
)
def test_what_cannot_be_fitted_is_named(cli, write, frame, change, flags, message):
    path = write("data.csv", change(frame.astype({"size": object})).to_csv(index=False))
    assert message in cli("fit", path, *flags, code=2).stderr


@pytest.mark.parametrize("method", ["auto", "pca", "cb"])
def test_dependent_predictors_are_named_and_left_out(fitted, frame, method):
    plain, _ = fitted(frame, "--method", method)
    frame.insert(3, "feet", frame["size"] * 4)
    frame.insert(4, "year", 2020)
    frame.insert(5, "sum", frame["size"] + (frame["region"] == "west"))
    result, notices = fitted(frame, "--method", method)
    assert result["left_out"] == ["feet", "year", "sum"]
    assert result["coefficients"] == plain["coefficients"] | {"feet": 0, "year": 0, "sum": 0}
    for relation in ("'feet' repeats 'size'", "'year' is constant", "of 'region=west', 'size'"):
        assert relation in notices


def test_zero_scale_is_a_result(cli, write):
    path = write("data.csv", "x,y\n" + "".join(f"{x},{7 if x % 9 else x}\n" for x in range(40)))
    assert "Residual scale: 0, so" in cli("fit", path, "--plot", "a.png").stdout


def test_ols_has_the_textbook_standard_errors(fitted, frame):
    frame = frame[frame["region"] == "east"][["size", "price"]].reset_index(drop=True)
    frame["size"] += 1.7e9
    frame.loc[0, "price"] += 20
    result, _ = fitted(frame, "--method", "ols")
    line = stats.linregress(frame["size"] - 1.7e9, frame["price"])
    slope = result["inference"]["terms"][1]
    assert (slope["estimate"], slope["standard_error"]) == pytest.approx((line.slope, line.stderr))
    assert slope["high"] == pytest.approx(
        line.slope + stats.t.ppf(0.975, len(frame) - 2) * line.stderr
    )
    assert "assume" in result["inference"]["assumes"]


def test_the_bootstrap_is_seeded_and_near_the_classical_errors(fitted, frame):
    def errors(*flags):
        return [term["standard_error"] for term in fitted(frame, *flags)[0]["inference"]["terms"]]

    flags = ("--method", "cb", "--bootstrap", 100)
    assert errors(*flags) == errors(*flags) != errors(*flags, "--seed", 1)
    assert errors(*flags) == pytest.approx(errors(), rel=0.5)


def test_the_equation_keeps_the_digits_that_cancel(cli, write):
    x = 1.7e12 + 1000 * np.arange(50.0)
    y = 0.00123456789 * (x - 1.7e12) + np.random.default_rng(0).normal(0, 0.01, 50)
    path = write("data.csv", pd.DataFrame({"t": x, "y": y}).to_csv(index=False))
    intercept, slope = map(
        float, re.search(r"y = (\S+) \+ (\S+)\*t", cli("fit", path).stdout).groups()
    )
    assert np.abs(intercept + slope * x - y).max() < 0.05


def test_rows_are_written_back(cli, write, frame):
    frame.loc[2, "size"], frame.loc[0, "name"] = np.nan, HOSTILE
    frame.insert(1, "residual", -1)
    write("data.csv", "Houses\n" + frame.to_csv(index=False, sep=";", decimal=","))
    cli("fit", "data.csv", "--decimal", ",", "--predictors", "region,size", "--output", "out.csv")
    out = pd.read_csv("out.csv", sep=";", decimal=",")
    assert list(out) == [*frame, "fitted", "hpfit_residual", "outlier"]
    assert out["name"][0] == "'" + HOSTILE
    pd.testing.assert_frame_equal(out[list(frame)][1:], frame[1:])
    assert out.loc[2, ["fitted", "outlier"]].isna().all()
    assert list(out.index[out["outlier"] == 1]) == [9, 39]
    np.testing.assert_allclose(
        (out["price"] - out["fitted"])[3:], out["hpfit_residual"][3:], atol=1e-9
    )


def test_a_quantile_lies_above_the_median(fitted, frame):
    middle, upper = (fitted(frame, "--method", "lad", "--quantile", at)[0] for at in (0.5, 0.99))
    assert upper["estimand"] == "0.99 quantile"
    assert upper["intercept"] > middle["intercept"]


def test_several_methods_are_compared(cli, fitted, frame):
    results, notices = fitted(
        frame, "--method", "auto,ols,fast-lts", "--n-starts", 50, "--output", "o.csv"
    )
    assert [each["method"] for each in results] == ["auto", "ols", "fast-lts"]
    assert results[0] == fitted(frame)[0]
    assert "--n-starts applies only to fast-lts" in notices
    assert "outlier_ols" in pd.read_csv("o.csv")
    assert (
        "Flagged by all: 2 (rows 10, 40)" in cli("fit", "data.csv", "--method", "auto,lad").stdout
    )


def test_a_method_that_cannot_run_costs_no_other_its_result(cli, write):
    path = write("data.csv", "x,y\n1,2\n2,3\n4,4\n")
    result = cli("fit", path, "--method", "fast-rcs,ols", code=2)
    assert "by ols" in result.stdout
    assert "fast-rcs: " in result.stderr


def test_text_stays_text(cli, write, frame):
    frame = frame[["name", "size", "price"]].rename(columns={"size": HOSTILE + "\x1b[2J"})
    frame["name"] = frame["name"] + " $^{"
    write("data.csv", frame.to_csv(index=False))
    for suffix, escaped in {
        "md": r"=SUM(A1) \<b\>\_x\_ \$y\$ 5% \|",
        "tex": r"=SUM(A1) $<$b$>$\_x\_ \$y\$ 5\% $|$",
        "html": "=SUM(A1) &lt;b&gt;_x_ $y$ 5% |",
    }.items():
        assert "\x1b" not in cli("fit", "data.csv", "--table", f"t.{suffix}").stdout
        assert escaped in Path(f"t.{suffix}").read_text()
        assert "<b>" not in Path(f"t.{suffix}").read_text()
    cli("fit", "data.csv", "--table", "t.csv", "--plot", "p.svg")
    assert list(csv.reader(Path("t.csv").read_text().splitlines()))[2][0].startswith("'=SUM")
    assert "_x_ $y$ 5%" in Path("p.svg").read_text().replace("\\", "")


@pytest.mark.parametrize(
    "arguments",
    [
        ["fit"],
        ["fit", "--predictors", "region"],
        ["fit", "--general", "--predictors", "size,price", "--method", "auto,pca"],
        ["locate", "--columns", "size,price", "--method", "ltad,lted"],
    ],
)
def test_plots_and_rows_for_every_task(cli, write, frame, arguments):
    write("data.csv", frame.to_csv(index=False))
    cli(*arguments, "data.csv", "--plot", "p.png", "--output", "o.tsv")
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    assert len(pd.read_csv("o.tsv", sep="\t")) == len(frame)


@pytest.mark.parametrize("flag", ["--output", "--table", "--plot"])
@pytest.mark.parametrize("name", ["data.csv", "./link.csv", "hard.csv"])
def test_no_output_overwrites_the_input(cli, write, flag, name):
    path = write("data.csv", "x,y\n1,2\n2,3\n4,4\n")
    Path("link.csv").symlink_to(path)
    Path("hard.csv").hardlink_to(path)
    assert "overwrite the input" in cli("fit", "data.csv", flag, name, code=2).stderr
    assert path.read_text() == "x,y\n1,2\n2,3\n4,4\n"


def test_standard_input(fitted, frame):
    expected, _ = fitted(frame)
    command = [sys.executable, "-m", "hpfit_cli", "fit", "-", "--json"]
    data = gzip.compress(Path("data.csv").read_bytes())
    piped = subprocess.run([*command, "--output", "o.csv"], input=data, capture_output=True)
    assert json.loads(piped.stdout) == expected
    assert len(pd.read_csv("o.csv")) == len(frame)
    with Path("data.csv").open("rb") as file:
        redirected = subprocess.run(
            [*command, "--output", "data.csv"], stdin=file, capture_output=True
        )
    assert (redirected.returncode, b"overwrite" in redirected.stderr) == (2, True)


def test_a_config_reads_the_same_way(cli, write, frame, stored):
    frame.loc[2, "size"] = np.nan
    frame.assign(bad=frame.index.isin([9, 39])).to_excel("data.xlsx", index=False)
    write(
        "my.yaml",
        "data: [{files: data.xlsx, outlier_column: bad, id_column: name}]\nmethods: [auto]",
    )
    assert "Left out 1 row" in cli("run", "my.yaml", "--jobs", 1).stderr
    assert stored("select rows, columns, inliers from datasets") == [
        {"rows": 59, "columns": 4, "inliers": 57}
    ]


def test_ctrl_c_gives_an_exact_searchs_best_fit(cli, write, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("hpfit.methods.exact.tree.Tree.advance", interrupt)
    path = write("wood.csv", cli("datasets", "wood").stdout)
    result = cli("fit", path, "--method", "exact-lqs")
    assert "Interrupted" in result.stderr
    assert "(time limit)" in result.stdout
    cli("fit", path, "--method", "exact-lqs", "--sweep", code=130)


def test_a_column_of_weights_is_neither_predictor_nor_response(fitted, frame, cli, tmp_path):
    frame = frame[["size", "price"]].assign(weight=1 / (1 + np.arange(len(frame))))
    expected = np.polyfit(frame["size"], frame["price"], 1, w=np.sqrt(frame["weight"]))
    for model in ((), ("--formula", "price ~ .")):
        result, _ = fitted(frame, "--weights", "weight", "--method", "ols", *model)
        assert [*result["coefficients"].values(), result["intercept"]] == pytest.approx(expected)
    frame.loc[4, "weight"] = -1
    frame.to_csv(tmp_path / "weighed.csv", index=False)
    refused = cli("fit", tmp_path / "weighed.csv", "--weights", "weight", code=2)
    assert "The weight of row 5 is -1" in refused.stderr
