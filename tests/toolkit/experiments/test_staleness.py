"""An edit redoes what depends on it, and nothing else."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from edits import check_every_edit

from hpfit_cli.collections import synthetic
from hpfit_cli.collections.authors import authors_code
from hpfit_cli.experiments.config.loading import load_configs
from hpfit_cli.experiments.planning.expansion import plan_experiment
from hpfit_cli.experiments.planning.versions import Versions
from hpfit_cli.support import tracing
from hpfit_cli.support.plug_ins import PlugIn, forget_plug_ins


def test_each_kind_of_edit_redoes_exactly_the_rows_that_it_affects(
    cli, write, stored, fit_rows, r, tmp_path, monkeypatch, real_workers
):
    check_every_edit(cli, write, stored, fit_rows, tmp_path / "packages", monkeypatch, "--jobs", 2)


def test_depends_names_what_cannot_be_seen(cli, write):
    write("mine.py", "fit = lambda X, y: (0 * X[0], 0.0)")
    write("settings/a.ini", "")
    write(
        "my.yaml",
        "data: [{bundled: [starsCYG]}]\nmethods: [{method: 'mine:fit', depends: [settings]}]",
    )
    cli("run", "my.yaml")
    assert "\n0 tasks to run" in cli("run", "my.yaml", "--dry-run").stdout
    write("settings/b.ini", "")
    assert "\n1 tasks to run" in cli("run", "my.yaml", "--dry-run").stdout


def test_a_method_that_starts_a_program_counts_the_folder_but_not_what_it_writes(cli, write):
    write("count.sh", "echo >> calls.txt")
    write(
        "mine.py",
        "import subprocess\ndef fit(X, y):\n    subprocess.run('sh count.sh', shell=True)\n"
        "    return 0 * X[0], 0.0",
    )
    write("my.yaml", "data: [{collection: bm-small, datasets: 3}]\nmethods: ['mine:fit']")
    cli("run", "my.yaml", "--out", ".")
    write("paper.tex", "Prose.")
    assert "\n0 tasks to run" in cli("run", "my.yaml", "--out", ".", "--dry-run").stdout
    write("count.sh", "echo")
    assert "\n3 tasks to run" in cli("run", "my.yaml", "--out", ".", "--dry-run").stdout


def test_an_r_script_counts_the_folders_code_only_if_it_starts_a_program(cli, write, r):
    for name, step in {"plain": "1", "starting": "system('true')"}.items():
        write(f"{name}.R", f"fit <- function(X, y) {{ {step}; list(coef = 0, intercept = 0) }}")
    methods = "[{r: plain.R}, {r: starting.R}]"
    cli("run", write("my.yaml", f"data: [{{bundled: [starsCYG]}}]\nmethods: {methods}"))
    write("tool.py", "")
    assert "\n1 tasks to run" in cli("run", "my.yaml", "--dry-run").stdout


def test_a_runs_own_redirected_output_does_not_count_for_a_command(cli, write):
    write("solver", """#!/bin/sh\necho '{"coef": [0], "intercept": 0}'""").chmod(0o755)
    write("my.yaml", "data: [{bundled: [starsCYG]}]\nmethods: [{command: [./solver]}]")
    cli("run", "my.yaml")
    with Path("printed.txt").open("w") as file:
        command = [sys.executable, "-m", "hpfit_cli", "run", "my.yaml", "--jobs", "1"]
        subprocess.run(command, stdout=file, stderr=file, check=True)
    assert "1 of 1 fits are in the store" in Path("printed.txt").read_text("utf-8")
    assert "\n0 tasks to run" in cli("run", "my.yaml", "--dry-run").stdout


@pytest.mark.parametrize(
    "use", ["os.path.exists('level')", "Path('level').is_file()", "__import__('h5py' + '')"]
)
def test_a_new_file_counts_if_it_was_looked_for_or_reads_are_unseen(cli, write, use, monkeypatch):
    monkeypatch.syspath_prepend(write("site-packages/h5py.py", "").parent)
    write(
        "mine.py",
        f"import os\nfrom pathlib import Path\ndef fit(X, y):\n    {use}\n    return X[0], 0",
    )
    cli("run", write("my.yaml", "data: [{bundled: [starsCYG]}]\nmethods: ['mine:fit']"))
    assert "\n0 tasks to run" in cli("run", "my.yaml", "--dry-run").stdout
    write("level", "2")
    assert "\n1 tasks to run" in cli("run", "my.yaml", "--dry-run").stdout
    sys.modules.pop("h5py", None)


def test_a_file_that_a_method_wrote_once_counts_when_it_is_edited(cli, write):
    write(
        "mine.py",
        "from pathlib import Path\ndef fit(X, y):\n    level = Path('level.txt')\n"
        "    level.exists() or level.write_text('1')\n"
        "    return 0 * X[0], float(level.read_text())",
    )
    cli(
        "run",
        write("my.yaml", "data: [{collection: bm-small, datasets: 3}]\nmethods: ['mine:fit']"),
    )
    assert "\n0 tasks to run" in cli("run", "my.yaml", "--dry-run").stdout
    write("level.txt", "2")
    assert "\n3 tasks to run" in cli("run", "my.yaml", "--dry-run").stdout


def test_a_fit_that_crashed_is_redone_when_what_it_read_is_mended(
    cli, write, fit_rows, real_workers
):
    write("late.py", "import os\nos._exit(3)")
    write("mine.py", "def fit(X, y):\n    __import__('la' + 'te')\n    return 0 * X[0], 0.0")
    write("my.yaml", "data: [{bundled: [starsCYG]}]\nmethods: ['mine:fit']")
    cli("run", "my.yaml", "--jobs", 1)
    assert fit_rows()[0]["outcome"] == "crashed"
    write("late.py", "")
    assert "\n1 tasks to run" in cli("run", "my.yaml", "--dry-run").stdout


def test_another_numpy_gets_a_notice_and_no_refit(cli, write, stored):
    write("mine.py", "import numpy, scipy.linalg\nfit = lambda X, y: (numpy.zeros(1), 0.0)")
    cli("run", write("my.yaml", "data: [{bundled: [starsCYG]}]\nmethods: ['mine:fit']"))
    assert [row["name"] for row in stored("SELECT name FROM reads")] == ["function:mine.py"]
    with closing(sqlite3.connect("results/runs.sqlite")) as store, store:
        store.execute(
            "UPDATE fits SET environment = json_set(environment, '$.packages.numpy', '1.0')"
        )
    said = cli("run", "my.yaml").stderr
    assert "1 of 1 fits are in the store" in said
    assert "made with NumPy 1.0" in said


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
        forget_plug_ins()
        return Versions().pinned(PlugIn("reached:entry", write("reached.py", text).parent)).code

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


def test_a_key_holds_only_its_own_stages_code(write, monkeypatch):
    def keys():
        for cached in (tracing.code_digest, synthetic.collection_code, authors_code):
            cached.cache_clear()
        experiment = plan_experiment(load_configs([str(config)])[0], "quick")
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
        *[("a", "0")] * 2,
        *[("b", "1")] * 2,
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


def test_data_that_change_behind_their_key_are_detected(cli, write, stored, fit_rows, monkeypatch):
    monkeypatch.setenv("SLOPE", "1")
    write(
        "shapes.py",
        "import os\ndef draw(rng):\n    x = rng.random(9)\n"
        "    slope = float(os.environ['SLOPE'])\n"
        "    return {'X': x, 'y': slope * x}\n\ndef slope(fit, data):\n    return fit.coef[0]",
    )
    config = "data: [{generator: 'shapes:draw', datasets: 3}]\nmetrics: ['shapes:slope']\nmethods: "
    write("other.yaml", config + "[lad]")
    cli("run", write("my.yaml", config + "[ols]"), "other.yaml", "--jobs", 1)
    monkeypatch.setenv("SLOPE", "1.0001")
    error = cli("run", "my.yaml", "--jobs", 1, code=2).stderr
    assert all(part in error for part in ("is not the dataset that it was", "--refit"))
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


def test_a_command_may_write_to_the_files_that_it_is_given(cli, write):
    answer = '{"coef": [0], "intercept": 0}'
    write("solver", f"#!/bin/sh\necho >> calls.log\necho >> $1\necho '{answer}'").chmod(0o755)
    write("state.txt", "")
    methods = "[{command: [./solver, state.txt]}, {command: [./solver, calls.log]}]"
    cli(
        "run", write("my.yaml", f"data: [{{bundled: [starsCYG]}}]\nmethods: {methods}"), "--jobs", 1
    )
    assert "\n0 tasks to run" in cli("run", "my.yaml", "--dry-run").stdout
