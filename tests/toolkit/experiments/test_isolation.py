"""A user's code harms no other, nor its own next call."""

import json
import os
import pickle
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from hpfit_cli.experiments.running.workers import dispatch, forking
from hpfit_cli.experiments.running.workers.supervisor import Answer

# Each method gives an intercept of 5, unless it has been harmed.
HABITS = """
import os, signal, warnings
import numpy as np

os.environ["IMPORTED"] = str(int(os.environ.get("IMPORTED", 0)) + 1)
HELD = []

def upset():
    assert os.path.exists("my.yaml") and "UPSET" not in os.environ
    assert os.environ["IMPORTED"] == "1" and not signal.alarm(100)
    1 / np.zeros(1)
    os.chdir("/")
    os.environ["UPSET"] = "1"
    np.seterr(all="raise")
    warnings.simplefilter("error")

def draw(rng, sizes):
    upset()
    X = rng.standard_normal((sizes.pop(), 2))
    return {"X": X, "y": X[:, 0], "x_errors": [1.0, 5.0], "notes": [1]}

def pops(X, y, settings, x_errors=None):
    upset()
    return [0, 0], min(settings.pop("shift", 0), np.ravel(x_errors)[-1])

def patches(X, y):
    np.average = np.patched = None
    return [0, 0], 5

def innocent(X, y):
    assert not hasattr(np, "patched")
    return [0, 0], 5

def leaks(X, y):
    HELD.append(X)
    if len(HELD) > 3:
        raise MemoryError
    return [0, 0], 5

def grabs(fit, data, weights):
    upset()
    fit.options.get("settings", {}).pop("shift", None)
    return fit.intercept * weights.pop() * data.notes.pop() * data.parameters["sizes"].pop() / 12

def guesses(fit, data):
    return np.random.rand()
"""
STUDY = """
data: [{generator: "habits:draw", parameters: {sizes: [12]}, datasets: 8}]
methods:
  - {method: "habits:pops", options: {settings: {shift: 5}}}
  - habits:patches
  - habits:innocent
  - habits:leaks
metrics:
  - {metric: "habits:grabs", label: first, options: {weights: [1]}}
  - {metric: "habits:grabs", label: second, options: {weights: [1.0, 1]}}
  - habits:guesses
"""
ROWS = "SELECT key, options, metric, value FROM fits JOIN scores ON fit = key ORDER BY key, metric"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.usefixtures("real_workers")
def test_ordinary_habits_harm_no_row(cli, write, stored, fit_rows):
    write("habits.py", HABITS)
    write("my.yaml", STUDY)
    cli("run", "my.yaml", "--jobs", 2, "--out", "two")
    cli("run", "my.yaml", "--jobs", 1)
    found = [(row["reason"], row["first"], row["second"]) for row in fit_rows()]
    assert found == [("", "5", "5")] * 32
    options = stored("SELECT DISTINCT options FROM fits WHERE method = 'habits:pops'")
    assert [json.loads(row["options"]) for row in options] == [{"settings": {"shift": 5}}]
    [dataset] = stored("SELECT DISTINCT parameters FROM datasets")
    assert json.loads(dataset["parameters"]) == {"sizes": [12]}
    assert stored(ROWS) == stored(ROWS, "two")

    assert "IMPORTED" not in os.environ
    [fit] = stored("SELECT key FROM fits WHERE method = 'habits:pops' LIMIT 1")
    cli("replay", fit["key"])  # Which fails if the fit does.


@pytest.mark.usefixtures("real_workers")
@pytest.mark.parametrize(("stated", "can_fork"), [(None, forking.CAN_FORK), ("library", False)])
def test_a_command_gets_the_users_own_pythonpath(cli, write, stored, monkeypatch, stated, can_fork):
    monkeypatch.setattr(forking, "CAN_FORK", can_fork)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    if stated:
        monkeypatch.setenv("PYTHONPATH", stated)
    write("library/helper.py", "")
    write(
        "study/tell.py",
        "import json, os\nX = json.loads(input())['X']\npath = os.environ.get('PYTHONPATH')\n"
        "print(json.dumps(dict(coef=X[0], intercept=0, details=dict(path=str(path)))))",
    )
    method = f"{{command: ['{sys.executable}', -S, tell.py]}}"
    cli("run", write("study/my.yaml", f"data: [{{bundled: [wood]}}]\nmethods: [{method}]"))
    [row] = stored("SELECT details FROM fits")
    assert json.loads(row["details"])["path"] == str(stated and Path(stated).absolute())


def test_a_large_pool_holds_a_bounded_share_of_the_jobs(monkeypatch):
    def submit(batch, sent, done):
        count = len(pickle.loads(batch.tasks)[1])
        done(lambda: Answer([[]] * count, [1e-3] * count))

    monkeypatch.setattr(dispatch, "MOST_HELD", 100)
    pool = SimpleNamespace(session="", batch_seconds=1.0, submit=submit, threads=lambda: 5)
    pool.has_room, pool.must_send = lambda *_: True, lambda _: False
    jobs = [SimpleNamespace(whole=None, kind=0, owner="", timeout=1.0)] * 1000
    steps = [len(ended) for ended in dispatch.Dispatch(pool, print, print, jobs, len(jobs))]
    assert (sum(steps), max(steps)) == (1000, 100)


def test_identical_draws_stop_the_run(cli, write, stored):
    def run(entry, code):
        config = f"data: [{{generator: 'own:draw', {entry}}}]\nmethods: [ols]\nmetrics: [seconds]"
        return cli("run", write("my.yaml", config), code=code).stderr

    write(
        "own.py",
        "import numpy as np\ndef draw(rng, seed=None):\n"
        "    return {'X': np.random.default_rng(seed or rng).normal(size=(20, 2))}",
    )
    for _ in range(2):  # The second time, the datasets are in the store.
        assert "of 'own:draw' at seed = 1 are identical" in run(
            "grid: {seed: [0, 1]}, datasets: 3", 2
        )
    assert not stored("SELECT key FROM fits")
    run("grid: {seed: [1, 2]}, datasets: 1", 0)
    assert len(stored("SELECT key FROM fits")) == 2
