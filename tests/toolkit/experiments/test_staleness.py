"""An edit redoes what depends on it, and nothing else."""

import os
import sys
from pathlib import Path

import numpy as np
import pytest

from hpfit_cli.collections import synthetic
from hpfit_cli.collections.authors import authors_code
from hpfit_cli.experiments.config.loading import load_configs
from hpfit_cli.experiments.planning.expansion import plan_experiment
from hpfit_cli.reports.kinds import NEEDS
from hpfit_cli.support import study_folders, tracing
from hpfit_cli.support.plug_ins import PlugIn

# The generator, a method and two metrics share one file.
STUDY = """
import numpy as np
from helper import SHRINK

NOISE = 1.0

def draw(rng, rows):
    X = rng.standard_normal((rows, 2))
    return {"X": X, "y": X.sum(axis=1) + NOISE * rng.standard_normal(rows), "coef": [1, 1]}

def fit(X, y):
    return SHRINK * np.linalg.lstsq(X, y, rcond=None)[0], 0.0

def first(fit, data):
    return 1 * fit.coef[0]

def second(fit, data):
    return fit.coef[1]
"""
CONFIG = """
version: 3
data:
  - {generator: "study:draw", grid: {rows: [20]}, datasets: 1, label: drawn}
  - {files: table.csv, folds: 2, label: filed}
methods:
  - {method: ols, label: OLS}
  - {method: "study:fit", label: function}
  - {method: "package.inner:fit", label: package}
  - {r: script.R, label: R}
  - {command: [./solver], label: solver, depends: [solver.ini]}
metrics: ["study:first", "study:second"]
"""
FILES = {
    "my.yaml": CONFIG,
    "study.py": STUDY,
    "helper.py": "SHRINK = 1.0",
    "package/__init__.py": "LEVEL = 1.0",
    "package/inner.py": "def fit(X, y):\n    return [1.0, 1.0], 0.0",
    "script.R": 'source("part.R")\nfit <- function(X, y) list(coef = c(1.0, slope), intercept = 0)',
    "part.R": "slope <- 1.0",
    "solver": """#!/bin/sh\necho '{"coef": [1.0, 1], "intercept": 0}'""",
    "solver.ini": "tolerance = 1.0",
    "table.csv": "a,b,y\n" + "".join(f"{n},{n * n % 7},{n + 1.0}\n" for n in range(12)),
}


def test_each_edit_redoes_exactly_what_depends_on_it(cli, write, stored, fit_rows, r):
    def run():
        """The fits and the scores that were made, by data and method."""
        fits, scores = ({*map(str, stored(query))} for query in queries)
        cli("run", "s/my.yaml", "--jobs", 1)
        rows = {row["key"]: (row["data"], row["method"]) for row in fit_rows()}
        assert {row["outcome"] for row in fit_rows()} == {"fitted"}
        new = [row["key"] for row in stored(queries[0]) if str(row) not in fits]
        rescored = [row for row in stored(queries[1]) if str(row) not in scores]
        return {rows[key] for key in new}, [row for row in rescored if row["fit"] not in new]

    def edit(name, old="1.0", new="2.0"):
        path = Path("s", name)
        before = path.stat()
        path.write_text(path.read_text().replace(old, new, 1))
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))  # As within one second.
        return run()

    def on_both(method):
        return {("drawn", method), ("filed", method)}, []

    queries = ("SELECT key, seconds FROM fits", "SELECT * FROM scores")
    for name, text in FILES.items():
        write(f"s/{name}", text + "\n").chmod(0o755)
    cli("run", "s/my.yaml", "--jobs", 1)
    methods = ["OLS", "function", "package", "R", "solver"]
    slope = float(fit_rows()[1]["first"])

    assert edit("helper.py") == on_both("function")
    assert float(fit_rows()[1]["first"]) == 2 * slope
    assert edit("package/__init__.py") == on_both("package")
    assert edit("script.R") == on_both("R")
    assert edit("part.R") == on_both("R")
    assert edit("solver") == on_both("solver")
    assert edit("solver.ini") == on_both("solver")
    assert edit("study.py", "NOISE = 1.0", "NOISE = 2.0") == ({("drawn", m) for m in methods}, [])
    assert edit("table.csv") == ({("filed", method) for method in methods}, [])
    fits, scores = edit("study.py", "1 * fit", "3 * fit")
    assert (fits, len(scores), len({row["metric"] for row in scores})) == (set(), 15, 1)
    assert float(fit_rows()[2]["first"]) == 3
    assert edit("my.yaml", "label: OLS", "label: Least squares") == (set(), [])
    assert edit("my.yaml", "label: drawn", "label: made") == (set(), [])
    assert edit("study.py", "def fit", "# A comment.\ndef fit") == (set(), [])
    assert fit_rows()[0]["method"] == "Least squares"


@pytest.mark.parametrize(
    ("edit", "matters"),
    [
        (("UNUSED = 1", "UNUSED = 2"), False),
        (("return json", "return not json"), False),
        (("import json", "import csv as json"), False),
        (("print(1)", "print(2)"), False),
        (("TABLE = {}", "TABLE = {0: 0}"), True),
        (("return 1", "return 2"), True),
        (("return 3", "return 4"), True),
        (("import effect", "import effect, csv"), True),
        (("def other", "LOOK = globals\ndef other"), True),
    ],
)
def test_a_function_depends_on_what_it_can_reach(write, edit, matters):
    def digest(text):
        study_folders.forget()
        return PlugIn("reached:entry", write("reached.py", text).parent).code.digest

    write("effect.py", "")
    text = """
import json
import effect
UNUSED = 1
TABLE = {}
def register(function): TABLE[function.__name__] = function
@register
def registered(): return 3
def used(): return 1
def other(): return json
def entry(): return used(), TABLE
if __name__ == "__main__": print(1)
"""
    assert (digest(text) != digest(text.replace(*edit))) == matters


@pytest.mark.parametrize(
    "use",
    [
        "    import far.away",
        "    from far import away",
        "    importlib.import_module('far.away')",
        "    __import__('far.away')",
    ],
)
def test_any_import_by_name_is_followed(write, use):
    helper = write("far/away.py", "")
    folder = write("near.py", f"import importlib\ndef entry():\n{use}").parent
    study_folders.forget()
    assert helper in PlugIn("near:entry", folder).code.files


def test_a_key_holds_only_its_own_stages_code(write, monkeypatch):
    def keys():
        for cached in (tracing.code_digest, synthetic.collection_code, authors_code):
            cached.cache_clear()
        experiment = plan_experiment(load_configs([str(config)])[0], NEEDS, "quick")
        return {(task.dataset.source.name, task.labels[0]): task.key for task in experiment.fits}

    def outdated_by(module):
        def edited(path, *rest):
            code = read(path, *rest)
            return code._replace(text="edited") if path.match(module) else code

        with monkeypatch.context() as patch:
            patch.setattr(tracing, "_read", edited)
            after = keys()
        return {" ".join(key) for key in before if after[key] != before[key]}

    write("wrapper.py", "import hpfit\ndef fit(X, y):\n    return hpfit.fit(X, y, method='mm')")
    config = write(
        "my.yaml",
        "data: [{collection: cos, datasets: 1}, {collection: bm, datasets: 1}]\n"
        "methods: [ols, cb, 'wrapper:fit']",
    )
    read, before = tracing._read, keys()
    try:
        for module in ("metrics/*.py", "generators/scenes.py", "support/files.py", "reports/*.py"):
            assert outdated_by(module) == set()
        assert {each[:3] for each in outdated_by("generators/general.py")} == {"cos"}
        assert {each.split()[1] for each in outdated_by("cb/method.py")} == {"cb", "wrapper:fit"}
        assert {each.split()[1] for each in outdated_by("concentration/mm.py")} == {"wrapper:fit"}
        assert len(outdated_by("core/problem.py")) == 6
    finally:
        keys()


def test_two_studies_may_name_their_modules_alike(cli, write, fit_rows):
    for number, name in enumerate("ab"):
        write(f"{name}/level.py", f"LEVEL = {number}")
        write(f"{name}/mine.py", "from level import LEVEL\nfit = lambda X, y: (0 * X[0], LEVEL)")
        write(f"{name}/scores.py", "level = lambda fit, data: fit.intercept")
    rest = "methods: [{method: 'mine:fit', label: %s}]\nmetrics: ['scores:level']\n"
    write("a/my.yaml", "data: [{collection: bm-small, datasets: 2}]\n" + rest % "a")
    write("b/both.yaml", "extends: ../a/my.yaml\n" + rest % "b")
    cli("run", "a/my.yaml", "b/both.yaml", "--jobs", 1)
    assert [(row["method"], row["level"]) for row in fit_rows("both")] == [
        *[("a", "0.0")] * 2,
        *[("b", "1.0")] * 2,
    ]


@pytest.mark.parametrize("victim", ["b.csv", "editor.py"])
def test_an_edit_during_a_run_stops_it_and_stores_nothing_stale(cli, write, stored, victim):
    for name in "ab":
        write(f"{name}.csv", f"x,y,ok\n1,2,1\n2,3,1\n3,5,1\n{ord(name)},5,1\n")
    addition = "\\n5,9,1" if victim == "b.csv" else "\\nprint()"
    path = Path(victim).resolve()
    write(
        "editor.py",
        "def fit(X, y):\n    if len(X) == 4:\n"
        f"        with open(r'{path}', 'a') as file: file.write('{addition}')\n"
        "    return [0.0], 0.0\n",
    )
    write("my.yaml", "data: [{files: '*.csv', inlier_column: ok}]\nmethods: ['editor:fit']")
    assert f"{victim} changed during the run" in cli("run", "my.yaml", "--jobs", 1, code=2).stderr
    assert len(stored("SELECT * FROM fits")) == (victim == "b.csv")


def test_data_that_change_behind_their_key_are_detected(cli, write, stored, fit_rows):
    hidden = write("hidden.txt", "1")
    write(
        "shapes.py",
        "import pathlib\ndef draw(rng):\n    x = rng.random(9)\n"
        f"    slope = float(pathlib.Path(r'{hidden}').read_text())\n"
        "    return {'X': x, 'y': slope * x}\n\ndef slope(fit, data):\n    return fit.coef[0]",
    )
    config = "data: [{generator: 'shapes:draw', datasets: 3}]\nmetrics: ['shapes:slope']\nmethods: "
    write("other.yaml", config + "[lad]")
    cli("run", write("my.yaml", config + "[ols]"), "other.yaml", "--jobs", 1)
    hidden.write_text("1.0001")
    error = cli("run", "my.yaml", "--jobs", 1, code=2).stderr
    assert all(part in error for part in ("is not the dataset that it was", "depends", "--refit"))
    assert len(stored("SELECT * FROM fits")) == 6
    cli("run", "my.yaml", "--jobs", 1, "--refit")
    assert np.allclose([float(row["slope"]) for row in fit_rows()], 1.0001, rtol=1e-9)
    assert {row["method"] for row in stored("SELECT method FROM fits")} == {"ols"}


def test_a_generator_that_ignores_its_stream_is_detected(cli, write):
    write(
        "shapes.py",
        "import numpy as np\ndraw = lambda _: {'X': np.random.default_rng().random((9, 2))}",
    )
    write(
        "my.yaml",
        "data: [{generator: 'shapes:draw', datasets: 1}]\nmethods: [pca]\nmetrics: [seconds]",
    )
    assert "all random numbers from `rng`" in cli("run", "my.yaml", "--jobs", 1, code=2).stderr


def test_a_command_depends_on_the_files_that_it_is_given_and_may_write_to_them(cli, write):
    answer = '{"coef": [0], "intercept": 0}'
    write("solver", f"#!/bin/sh\necho >> calls.log\necho >> $1\necho '{answer}'").chmod(0o755)
    write("state.txt", "")
    methods = "[{command: [./solver, state.txt]}, {command: [./solver, calls.log]}]"
    cli(
        "run", write("my.yaml", f"data: [{{bundled: [starsCYG]}}]\nmethods: {methods}"), "--jobs", 1
    )
    assert "\n1 tasks to run" in cli("run", "my.yaml", "--dry-run").stdout


def test_a_python_script_as_a_command_depends_on_its_imports(cli, write):
    helper = write("helper.py", "LEVEL = 1")
    write("solve.py", "import helper")
    config = write(
        "my.yaml", f"data: [cos]\nmethods: [{{command: ['{sys.executable}', solve.py]}}]"
    )
    [plug_in] = plan_experiment(load_configs([str(config)])[0], NEEDS, "quick").plug_ins()
    assert helper in plug_in.code.files
