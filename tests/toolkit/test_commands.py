import json
import subprocess
import sys
from pathlib import Path

import click
import numpy as np
import pytest

import hpfit
from hpfit.methods import METHODS
from hpfit_cli.collections.catalogue import catalogue
from hpfit_cli.collections.synthetic import COLLECTIONS
from hpfit_cli.main import main


@pytest.fixture
def hbk(cli, write):
    return write("hbk.csv", cli("datasets", "hbk").stdout)


def test_help_imports_no_numerical_library():
    program = (
        "from hpfit_cli.main import main\n"
        "for command in ['', *main.commands]:\n"
        "    main([*command.split(), '--help'], standalone_mode=False)"
    )
    arguments = [sys.executable, "-X", "importtime", "-c", program]
    run = subprocess.run(arguments, capture_output=True, text=True, check=True)
    imported = {
        line.rpartition("|")[2].strip().partition(".")[0] for line in run.stderr.splitlines()
    }
    assert run.stdout.count("Usage:") == 1 + len(main.commands)
    assert "click" in imported
    assert not imported & {"numpy", "scipy", "numba", "pandas", "matplotlib", "gurobipy"}


@pytest.mark.parametrize("name", main.commands)
def test_every_flag_has_help(name):
    flags = [each for each in main.commands[name].params if isinstance(each, click.Option)]
    assert [each.name for each in flags if not each.help] == []


def test_fit_prints_what_the_library_gives(cli, hbk):
    points = np.loadtxt(hbk, delimiter=",", skiprows=1)
    expected = hpfit.fit(points[:, :3], points[:, 3], method="cb")
    result = cli("fit", hbk, "--method", "cb", "--json")
    assert "last column, 'Y'" in result.stderr
    promised = {
        "method": "cb",
        "response": "Y",
        "rows": 75,
        "intercept": expected.intercept,
        "coefficients": dict(zip(["X1", "X2", "X3"], expected.coef.tolist(), strict=True)),
        "outliers": (np.flatnonzero(expected.outliers) + 1).tolist(),
        "objective": expected.objective,
        "lower_bound": None,
        "status": "heuristic",
    }
    assert promised.items() <= json.loads(result.stdout).items()
    assert "14 (rows 1-14)" in cli("fit", hbk, "--method", "cb").stdout


def test_fit_flags(cli, hbk):
    def fitted(*flags):
        return json.loads(cli("fit", hbk, "--json", *flags).stdout)

    assert list(fitted("--response", "x2")["coefficients"]) == ["X1", "X3", "Y"]
    assert np.linalg.norm(list(fitted("--general")["coefficients"].values())) == pytest.approx(1)
    assert list(fitted("--predictors", "X3, x1")["coefficients"]) == ["X3", "X1"]
    assert fitted("--no-intercept")["intercept"] == 0
    assert fitted("--time-limit", "1e-9")["status"] == "time_limit"
    general = ("--general", "--method", "ols", "--coverage")
    assert fitted(*general, "60") == fitted(*general, "0.8") != fitted(*general, "40")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fit", "none.csv"], "Cannot read none.csv"),
        (["fit", "hbk.csv", "--response", "X11"], "Did you mean 'X1'"),
        (["fit", "hbk.csv", "--general", "--response", "Y"], "no response"),
        (["fit", "hbk.csv", "--method", "pcaa"], "Did you mean 'pca'"),
        (["fit", "hbk.csv", "--coverage", "half"], "neither a count"),
        (["fit", "hbk.csv", "--predictors", "X1,Y"], "'Y' is used twice"),
        (["datasets", "hbkk"], "Did you mean 'hbk'"),
        (["run", "table7"], "Did you mean 'table"),
        (["report"], "has no runs.sqlite"),
    ],
)
def test_bad_input_exits_with_2(cli, hbk, arguments, message):
    result = cli(*arguments, code=2)
    assert message in result.stderr
    assert not result.stdout


def test_the_lists_are_complete(cli):
    assert all(name in cli("methods").stdout for name in METHODS)
    listing = cli("datasets").stdout
    assert all(name in listing for name in catalogue())
    assert all(
        name in cli("generate", "--help").stdout.replace("-\n  ", "-") for name in COLLECTIONS
    )


def test_datasets_never_overwrites_other_content(cli, write):
    cli("datasets", "--out", "all")
    assert len(list(Path("all").iterdir())) == len(catalogue())
    mine = write("all/wood.csv", "mine")
    cli("datasets", "wood", "--out", "all", code=2)
    assert mine.read_text() == "mine"


def test_locate(cli, hbk):
    points = np.loadtxt(hbk, delimiter=",", skiprows=1)
    result = json.loads(cli("locate", hbk, "--columns", "x1,X2,X3", "--json").stdout)
    assert list(result["center"].values()) == hpfit.locate(points[:, :3]).center.tolist()
    assert (result["method"], result["outliers"]) == ("ltad", list(range(1, 15)))
    assert "origin" in cli("locate", hbk, "--method", "lp-ltad", "--solver", "highs").stderr
    assert "hpfit locate" in cli("fit", hbk, "--method", "ltad", code=2).stderr
    assert "Unknown location method" in cli("locate", hbk, "--method", "ols", code=2).stderr
