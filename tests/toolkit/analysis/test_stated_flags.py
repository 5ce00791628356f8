import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

ISOCHRON, PERCENT, BLANK = (
    str(Path(__file__).parent / "stated" / f"{name}.csv")
    for name in ("correlated_errors", "percent_error_columns", "blank_sample")
)
CLASSICAL = ("--method", "ols", "--excess", "none")
COLUMNS = ("--response", "Y", "--errors", "X=sX,Y=sY")


def found(cli, *flags):
    return json.loads(cli("fit", *flags, *CLASSICAL, "--json").stdout)


def slope(result):
    term = result["inference"]["terms"][1]
    return term["estimate"], term["standard_error"]


def refusal(cli, *flags):
    return cli("fit", *flags, *CLASSICAL, code=2).stderr


@pytest.mark.parametrize("flag", ["rho", "y:X=rho"])
def test_an_isochron_takes_its_correlations(cli, flag):
    result = found(cli, ISOCHRON, *COLUMNS, "--correlation", flag)
    assert result["coefficients"] == pytest.approx({"X": 3.99661}, abs=5e-6)
    assert slope(result)[1] == pytest.approx(0.00573, abs=5e-6)
    assert result["intercept"] == pytest.approx(301.04, abs=5e-3)
    assert result["errors"]["reduced_chi_square"] == pytest.approx(2.07, abs=5e-3)
    assert result["errors"]["p_value"] == pytest.approx(stats.chi2.sf(result["objective"], 8))


@pytest.mark.parametrize("name", ["rho", "Rho_XY", "err. corr.", "errCorr", "r", "rXY", "\u03c1"])
def test_an_unused_correlation_is_asked_about(cli, name):
    pd.read_csv(ISOCHRON).rename(columns={"rho": name}).to_csv("a.csv", index=False)
    for chosen in ([], ["--predictors", "X"]):
        assert f"Is '{name}' the correlation" in refusal(cli, "a.csv", *COLUMNS, *chosen)


def test_other_columns_are_not_asked_about(cli):
    plain = found(cli, ISOCHRON, *COLUMNS, "--predictors", "X", "--correlation", "0")
    assert slope(plain) == pytest.approx((3.9992, 0.0244), abs=5e-5)
    assert "rho" in found(cli, ISOCHRON, *COLUMNS, "--predictors", "X,rho")["coefficients"]
    table = pd.read_csv(ISOCHRON)
    table.assign(rho=3 * table["rho"], corrected=0.5, r_mag=0.2).to_csv("a.csv", index=False)
    assert slope(found(cli, "a.csv", *COLUMNS, "--predictors", "X")) == slope(plain)


def test_percentages_are_marked_in_the_cell_or_in_the_flag_and_may_be_at_two_sigmas(cli):
    pd.read_csv(PERCENT).assign(sx=10, sy=10).to_csv("a.csv", index=False)
    for flags in (
        (PERCENT, "--errors", "old=sx,new=sy"),
        (PERCENT, "--errors", "old=sx%,new=sy%"),
        ("a.csv", "--errors", "old=sx%,new=sy%", "--sigmas", "2"),
    ):
        assert slope(found(cli, *flags)) == pytest.approx((1.1157, 0.0189), abs=5e-5)


def test_errors_in_percent_of_a_variable_in_percent_are_in_its_units(cli):
    table = pd.read_csv(PERCENT)
    table.assign(old=table["old"].map("{}%".format), sy=5).to_csv("a.csv", index=False)
    result = found(cli, "a.csv", "--errors", "old=sx,new=sy")
    assert slope(result) == pytest.approx((1.1624, 0.0343), abs=5e-5)


def test_a_new_rows_percentage_is_of_its_prediction(cli):
    Path("new.csv").write_text("old,sy\n100,1000%\n")
    run = cli("fit", PERCENT, "--errors", "old=sx,new=sy", *CLASSICAL, "--predict", "new.csv")
    row = pd.read_csv(io.StringIO(run.stdout)).iloc[0]
    assert row["high"] - row["fitted"] == pytest.approx(1.96 * 10 * row["fitted"], rel=1e-3)


@pytest.mark.parametrize("more", ["", "0.02,0.25\n-0.01,0.3\n"])
def test_blanks_do_not_pin_the_fit(cli, more):
    Path("a.csv").write_text(Path(BLANK).read_text() + more)
    assert "Row 31 reads so near zero" in refusal(cli, "a.csv", "--errors", "5%")
    intercept = found(cli, "a.csv", "--errors", "5%+0.2")["inference"]["terms"][0]
    assert intercept["standard_error"] > 0.05


def test_a_series_of_dilutions_has_no_blank(cli):
    old = 100.0 ** np.arange(-3, 3)
    pd.DataFrame({"old": old, "new": 2 * old}).to_csv("a.csv", index=False)
    assert slope(found(cli, "a.csv", "--errors", "5%"))[0] == pytest.approx(2)


def test_the_bias_is_shown_at_each_level(cli):
    result = found(cli, PERCENT, "--errors", "old=sx,new=sy", "--bias-at", "0,100")
    at_zero, high = result["bias"]
    assert at_zero["low"] == pytest.approx(result["inference"]["terms"][0]["low"])
    assert high["bias"] == pytest.approx(0.102 + 11.57, abs=0.01)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--correlation", "sY"), "in row 1 is 3.9"),
        (("--correlation", "X=rho"), "needs a pair"),
        (("--correlation", "X:Z=rho"), "names 'Z', which is not fitted"),
        (("--sigmas", "nan"), "must be a positive number"),
        (("--bias-at", "1,a"), "no list of numbers"),
        (("--agreement",), "give --plot"),
    ],
)
def test_bad_flags_are_refused(cli, flags, message):
    assert message in refusal(cli, ISOCHRON, *COLUMNS, *flags)
