import sys
from pathlib import Path

import numpy as np
import pytest

import hpfit
from hpfit.methods import external

EXAMPLE = Path(__file__).parents[3] / "examples"
MODULE = """
import numpy as np
import hpfit

def median_level(X, y, seed, shift=0.0):
    X[:] = seed  # A method may spoil its arguments.
    return np.zeros(X.shape[1]), np.median(y) + shift

def wrapped(X, y, coverage=None, **others):
    return hpfit.fit(X, y, method="exact-lqs", coverage=coverage, **others)

def misshapen(X, y):
    return np.zeros(X.shape[1] + 1), 0
"""


@pytest.fixture(autouse=True)
def mine(write, monkeypatch, tmp_path):
    write("mine.py", MODULE)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    sys.modules.pop("mine", None)
    external.installed.cache_clear()


def test_the_example_adds_a_row_to_table_xiv(cli, write, figures):
    write("trimmed_pca.py", (EXAMPLE / "trimmed_pca.py").read_text())
    small = "data: [{collection: clustered, size_classes: [1], datasets: 2}]\n"
    small += "profiles: {quick: {time_limit: 0.5}}\n"
    config = write("mine.yaml", (EXAMPLE / "table14-mine.yaml").read_text() + small)
    cli("run", config, "--profile", "quick", "--jobs", 1)
    table = figures("results/quick/mine.csv")
    assert table["clustered", "Trimmed PCA", "successes"]["value"] == "2"
    assert table["clustered", "CBgen", "geo(R)"]["published"] == "1.48"


@pytest.mark.release
def test_the_example_is_all_that_differs_from_the_shipped_rows(cli):
    assert "Trimmed" not in cli("run", EXAMPLE / "table14-mine.yaml", "--dry-run").stderr


def test_a_function_gets_its_options_and_the_common_ones_that_it_names(tmp_path):
    sys.path.append(str(tmp_path))
    X = np.ones((5, 2))
    fit = hpfit.fit(X, [1, 2, 3, 4, 50], method="mine:median_level", seed=3, shift=0.5)
    assert (fit.intercept, fit.outliers.tolist()) == (3.5, [False] * 4 + [True])
    assert (X == 1).all()
    for options, message in (
        ({"shfit": 1}, "Did you mean 'shift'"),
        ({"fit_intercept": False}, "no fit_"),
    ):
        with pytest.raises(hpfit.InputError, match=message):
            hpfit.fit(X, range(5), method="mine:median_level", **options)


def test_an_entry_point_names_a_method(cli, write, tmp_path, stored):
    write("own-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: own\nVersion: 1\n")
    write("own-1.dist-info/entry_points.txt", "[hpfit.methods]\nlevel = mine:median_level\n")
    sys.path.append(str(tmp_path))
    external.installed.cache_clear()
    assert "level  mine:median_level" in cli("methods").stdout
    cli("run", write("my.yaml", "data: [{bundled: [wood]}]\nmethods: [level]"), "--jobs", 1)
    assert stored("SELECT method, outcome FROM fits") == [{"method": "level", "outcome": "fitted"}]


def test_the_best_gamma_stays_that_of_the_papers_methods(cli, write, figures, stored):
    config = (
        "report: quantile\ndata: [{bundled: [wood], label: w, options: {coverage: 13}}]\n"
        "methods: [lqs-sampled, exact-lqs, 'mine:wrapped']"
    )
    cli("run", write("my.yaml", config), "--jobs", 1)
    table = figures("results/my.csv")
    ratios = [
        float(table["w", row, "geo(R^best)"]["value"])
        for row in ("lqs-sampled", "exact-lqs (ours)", "mine:wrapped")
    ]
    assert ratios[0] == 1 > ratios[1] == pytest.approx(ratios[2])
    assert table["w", "exact-lqs (ours)", "optima"]["value"] == "1"


def test_a_wrong_answer_is_a_failed_row(cli, write):
    path = write("my.yaml", "data: [{bundled: [wood]}]\nmethods: ['mine:misshapen']")
    assert "with 5 numbers in coef" in " ".join(cli("run", path, "--jobs", 1).stdout.split())


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ("extends: table7", "my.yaml:1: extends: there is no bundled config"),
        (
            "extends: table07\nmethods:\n- 'mine:absent'",
            "my.yaml:3: methods[0].method: Cannot import",
        ),
        ("extends: table07\nmethods: ['mine:np']", "not a function"),
        (
            "extends: table07\nmethods: [{method: 'mine:misshapen', options: {a: 1}}]",
            "no option 'a'",
        ),
    ],
)
def test_a_fault_is_placed(cli, write, config, message):
    assert message in cli("run", write("my.yaml", config), code=2).stderr
