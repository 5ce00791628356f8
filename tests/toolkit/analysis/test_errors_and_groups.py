import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hpfit


@pytest.fixture
def table(cli):
    rng = np.random.default_rng(0)
    truth, sx = rng.uniform(1, 10, 61), rng.uniform(0.05, 0.3, 61)
    table = pd.DataFrame({"lab": [*"AB" * 30, "C"], "subject": np.arange(61) // 6})
    table["x"], table["sx"] = truth + sx * rng.standard_normal(61), sx
    table["y"] = truth * np.where(table["lab"] == "A", 2, 3) * rng.normal(1, 0.05, 61)
    table.loc[3, "y"] += 30
    table.to_csv("data.csv", index=False)
    return table


def test_errors_are_a_column_a_number_or_a_percentage(cli, table):
    table.query("lab == 'A'").drop(columns=["lab", "subject"]).to_csv("a.csv", index=False)
    rows = pd.read_csv("a.csv")
    for flag, y_errors in (("x=sx,Y=5%", 0.05 * rows["y"]), ("x=sx, y=0.2", 0.2)):
        found = json.loads(cli("fit", "a.csv", "--errors", flag, "--json").stdout)
        fit = hpfit.fit(rows[["x"]], rows["y"], x_errors=rows["sx"], y_errors=y_errors)
        assert found["coefficients"] == pytest.approx({"x": fit.coef[0]})
        assert found["errors"]["scatter"] == pytest.approx(fit.scatter)


def test_each_group_gets_its_own_fit_or_its_reason(cli, table):
    flags = ["data.csv", "--by", "lab", "--errors", "x=sx,y=5%", "--clusters", "subject"]
    Path("new.csv").write_text("lab,x\nB,5\nC,5\nA,5\n")
    files = ["--output", "rows.csv", "--plot", "groups.png", "--table", "terms.csv"]
    run = cli("fit", *flags, *files, "--predict", "new.csv")
    fitted = pd.read_csv(io.StringIO(run.stdout))["fitted"]
    np.testing.assert_allclose(fitted, [15, np.nan, 10], rtol=0.05)
    assert "C: not fitted. A hyperplane needs at least 2 rows" in run.stderr
    assert pd.read_csv("terms.csv")["lab"].tolist()[:4] == [*"AABB"]
    assert pd.read_csv("rows.csv")["outlier"][[2, 3, 60]].fillna(-1).tolist() == [0, 1, -1]

    _, second, third = json.loads(cli("fit", *flags, "--json").stdout)["groups"]
    rows = table.query("lab == 'B'")
    fit = hpfit.fit(rows[["x"]], rows["y"], x_errors=rows["sx"], y_errors=0.05 * rows["y"])
    assert second["outliers"] == [4]
    p_value = fit.test("intercept", rows["subject"]).p_value
    assert second["inference"]["tests"][0]["p_value"] == pytest.approx(p_value)
    assert set(third) == {"group", "error"}


def test_predictions_use_the_new_rows_weights(cli):
    conc = np.repeat([1, 3, 10, 30, 100, 300, 1000], 3)
    signal = conc * np.random.default_rng(1).normal(1, 0.03, 21)
    pd.DataFrame({"conc": conc, "w": conc**-2.0, "y": signal}).to_csv("data.csv", index=False)
    Path("own.csv").write_text("conc,w\n1,0.01\n1000,1e-6\n")
    Path("bare.csv").write_text("conc\n1\n1000\n")
    widths = []
    for new in ("own.csv", "bare.csv"):
        run = cli("fit", "data.csv", "--weights", "w", "--method", "ols", "--predict", new)
        assert "code" not in run.stderr
        widths.append(pd.read_csv(io.StringIO(run.stdout)).eval("high - low"))
    np.testing.assert_allclose(widths[0] / widths[1], [9, 1], rtol=0.1)
    assert widths[1][1] > 500 * widths[1][0]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--errors", "x=sy"], "'sy'"),
        (["--errors", "q=1"], "'q', which is not fitted"),
        (["--errors", "sx"], "cannot read 'sx'"),
        (["--errors", "y=-1"], "in row 1 is -1"),
        (["--errors", "x=sx", "--formula", "y ~ x + sx"], "'sx' has another use"),
        (["--excess", "none"], "needs those"),
        (["--by", "x"], "No group of 'x' can be fitted"),
        (["--by", "lab", "--method", "ols,mm"], "one method"),
    ],
)
def test_flags_that_cannot_be_honoured_are_refused(cli, table, flags, message):
    assert message in cli("fit", "data.csv", *flags, code=2).stderr
