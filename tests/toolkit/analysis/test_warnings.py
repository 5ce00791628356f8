"""Whose a warning is, and that its advice can be pasted into a command."""

import json
import re
import shlex

import pytest

SIGNALS = [3.38, 4.55, 6.72, 9.1, 12.06, 15.53, 18.81, 23.08, 27.07, 32.1, 36.56]
SIGNALS += [42.37, 49.04, 55.02, 62.17, 69.36, 77.2, 85.04, 93.51, 101.97]
CURVE = "conc (mg/L),signal\n" + "".join(f"{x},{y}\n" for x, y in enumerate(SIGNALS, 1))


def test_the_giant_stars_are_outliers_of_least_squares_and_no_curve(cli, write):
    path = write("stars.csv", cli("datasets", "starsCYG").stdout)
    said = cli("fit", path, "--method", "auto,ols").stderr
    assert "\nols: The fit may be misled by 4 outliers (rows 11, 20, 30, 34)." in said
    assert "\nauto: A quite different hyperplane" in said
    assert "curve" not in said
    assert "\nThe fit may be misled" in cli("fit", path, "--method", "ols").stderr


def test_a_groups_warning_names_it(cli, write):
    rows = [f"{x},{y},bent\n{x},{x + x % 3},flat\n" for x, y in enumerate(SIGNALS, 1)]
    said = cli("fit", write("a.csv", "x,y,g\n" + "".join(rows)), "--by", "g", "--method", "ols")
    assert re.findall(r"(.*)A line does not fit", said.stderr) == ["bent: "]


def test_the_advice_for_a_name_with_brackets_can_be_pasted(cli, write):
    path = write("curve.csv", CURVE)
    said = cli("fit", path, "--method", "ols").stderr
    assert "the term I(`conc (mg/L)`**2) " in said
    pasted = shlex.split(re.search(r"in the formula (.*)\. With it the scale is 0.269", said)[1])
    result = cli("fit", path, "--method", "ols", "--json", "--formula", *pasted)
    assert json.loads(result.stdout)["scale"] == pytest.approx(0.269, abs=5e-4)
    assert not result.stderr


def test_each_method_of_a_comparison_gets_its_own_warnings(cli, write):
    said = cli("fit", write("curve.csv", CURVE), "--method", "auto,ols").stderr
    assert re.findall(r"(.*)A line does not fit", said) == ["auto: ", "ols: "]
    path = write(
        "weighted.csv", "w,x,y\n" + "".join(f"{x},{x},{x + x % 3}\n" for x in range(1, 21))
    )
    new = write("new.csv", "x\n3\n")
    said = cli("fit", path, "--method", "auto,ols", "--weights", "w", "--predict", new).stderr
    assert re.findall(r"(.*)The new rows have no weights", said) == ["auto: ", "ols: "]
