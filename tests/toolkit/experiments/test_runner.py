import json
import os
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from hpfit.methods import METHODS
from hpfit.methods.entry import Method

RESULTS = """SELECT key, coef, intercept, outliers, metric, value
    FROM fits JOIN scores ON fit = key ORDER BY key, metric"""
# Large enough that a run is still going when a test stops it.
SLOW = "clustered, size_classes: [4]"


@pytest.fixture
def register(monkeypatch):
    def add(*functions, module="faulty_methods"):
        for name in functions:
            monkeypatch.setitem(METHODS, name, Method(name, f"{module}:{name}", "For a test"))

    monkeypatch.syspath_prepend(Path(__file__).parent)
    return add


def config(methods, datasets=2, time_limit=20, collection="cos"):
    return (
        f"data: [{{collection: {collection}, datasets: {datasets}}}]\nmethods: {methods}\n"
        f"profiles: {{workstation: {{time_limit: {time_limit}}}}}\n"
    )


@pytest.mark.usefixtures("real_workers")
def test_every_fault_becomes_a_row_and_the_grid_goes_on(cli, write, stored, register, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    expected = {
        "hang": ("timed_out", "time limit"),
        "exit_abruptly": ("crashed", "code 7"),
        "get_killed": ("out_of_memory", "SIGKILL"),
        "exhaust_memory": ("out_of_memory", "allocation"),
        "raise_error": ("failed", "ZeroDivisionError: no luck"),
        "refuse": ("unsupported", "too narrow"),
    }
    register(*expected, "run_to_deadline", "count_threads")
    methods = [*expected, "run_to_deadline", "count_threads", "pca"]
    path = write("my.yaml", config(methods, datasets=1, time_limit=0.2))
    table = " ".join(cli("run", path, "--jobs", 2).stdout.split())

    rows = {row["method"]: row for row in stored("SELECT * FROM fits")}
    for name, (outcome, reason) in expected.items():
        assert rows[name]["outcome"] == outcome
        assert reason in rows[name]["reason"]
    assert rows["run_to_deadline"]["status"] == "time_limit"
    assert rows["count_threads"]["objective"] == 1
    assert rows["pca"]["outcome"] == "fitted"
    for note in ("hang: timed out on 1", "refuse: cannot run on 1", "raise_error: failed on 1"):
        assert note in table
    assert "9 of 9 fits are in the store" in cli("run", path).stderr


def test_failed_rows_are_retried_on_request(cli, write, stored, register, monkeypatch):
    register("fail_until_mended")
    path = write("my.yaml", config(["fail_until_mended"]))
    cli("run", path, "--jobs", 1)
    monkeypatch.setenv("MENDED", "1")
    cli("run", path, "--jobs", 1, "--retry-failed")
    assert stored("SELECT outcome FROM fits") == [{"outcome": "fitted"}] * 2


def test_a_row_records_how_it_was_made(cli, write, stored):
    cli("run", write("my.yaml", config("[{method: ols, options: {coverage: 0.8}}, cb]", 1)))
    cb, ols = stored("SELECT * FROM fits ORDER BY method")
    [dataset] = stored("SELECT * FROM datasets")
    assert json.loads(ols["options"]) == {"coverage": 0.8}
    assert len(json.loads(ols["coef"])) == dataset["columns"]
    assert ols["seed"] == cb["seed"] > 0
    assert dataset["bnd2"] <= dataset["bnd1"]
    assert {"packages", "processor", "python"} <= set(json.loads(ols["environment"]))
    stages = json.loads(cb["details"])["stages"]
    assert [stage["name"] for stage in stages] == ["initial", "predictor", "corrector"]
    assert set(stages[1]["dropped"]) <= set(range(1, dataset["rows"] + 1))


@pytest.mark.usefixtures("real_workers")
def test_results_do_not_depend_on_jobs(cli, write, stored):
    path = write("my.yaml", config("[cb, ols, pca]", 4, collection="clustered"))
    for jobs in (1, 3):
        cli("run", path, "--jobs", jobs, "--out", f"jobs{jobs}")
    assert len({row["key"] for row in stored(RESULTS, "jobs1")}) == 12
    assert stored(RESULTS, "jobs1") == stored(RESULTS, "jobs3")


def test_only_what_changed_is_run_again(cli, write, register, monkeypatch, tmp_path):
    def to_run(text):
        return int(
            cli("run", write("my.yaml", text), "--dry-run").stdout.split("\n\n")[1].split()[0]
        )

    write("package_of_mine/__init__.py", "")
    write("package_of_mine/method.py", "from .helper import fit_pca as mine\n")
    write("package_of_mine/helper.py", "from hpfit.methods.least_squares import fit_pca\n")
    monkeypatch.syspath_prepend(tmp_path)
    register("mine", module="package_of_mine.method")
    base = config("[mine, ols]")
    cli("run", write("my.yaml", base), "--jobs", 1)

    assert to_run(base) == 0
    assert to_run(config("[{method: mine, label: Renamed}, ols]", datasets=3)) == 2
    assert to_run(config("[mine, {method: ols, options: {coverage: 0.9}}]")) == 2
    assert to_run(config("[mine, {method: ols, uses_truth: [pick-response]}]")) == 2
    assert to_run(config("[mine, ols]", time_limit=21)) == 4
    assert to_run(base + "seed: 1") == 4


@contextmanager
def real_run(path):
    arguments = [sys.executable, "-m", "hpfit_cli", "run", str(path), "--jobs", "2"]
    with subprocess.Popen(
        arguments,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # Tests that a shell runs in the background inherit an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition):
    for _ in range(3000):
        with suppress(sqlite3.OperationalError):
            if condition():
                return
        time.sleep(0.02)
    pytest.fail("Waited in vain.")


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.mark.parametrize("stop", ["kill -9", "ctrl-c"])
def test_a_stopped_run_resumes(cli, write, stored, stop):
    path = write("my.yaml", config("[cb, pca]", 16, collection=SLOW))
    with real_run(path) as process:
        wait_until(lambda: len(stored("SELECT key FROM fits")) >= 3)
        children = psutil.Process(process.pid).children(recursive=True)
        if stop == "kill -9":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGINT)
        errors = process.communicate(timeout=60)[1]
    wait_until(lambda: all(map(has_ended, children)))
    if stop == "ctrl-c":
        assert process.returncode == 130
        assert "same command resumes" in errors
        assert "Traceback" not in errors

    before = stored("SELECT * FROM fits")
    assert 3 <= len(before) < 32
    assert f"{len(before)} of 32 fits are in the store" in cli("run", path).stderr
    after = stored("SELECT * FROM fits")
    assert all(row in after for row in before)
    assert [row["outcome"] for row in after] == ["fitted"] * 32


def test_the_run_survives_the_death_of_all_its_workers(cli, write, stored):
    path = write("my.yaml", config("[cb]", 16, collection=SLOW))
    with real_run(path) as process:
        wait_until(lambda: stored("SELECT key FROM fits"))
        for child in psutil.Process(process.pid).children():
            if "workers.child" in " ".join(child.cmdline()):
                child.kill()
        process.communicate(timeout=120)
    assert process.returncode == 0
    outcomes = [row["outcome"] for row in stored("SELECT outcome FROM fits")]
    assert len(outcomes) == 16
    assert outcomes.count("fitted") >= 14


def test_a_newer_store_is_refused_untouched(cli):
    cli("run", "table06")
    with closing(sqlite3.connect("results/runs.sqlite")) as connection:
        connection.execute("PRAGMA user_version = 99")
    before = Path("results/runs.sqlite").read_bytes()
    assert "version 99 store" in cli("run", "table06", code=2).stderr
    assert Path("results/runs.sqlite").read_bytes() == before


def test_a_damaged_store_is_left_alone(cli, write):
    path = write("results/runs.sqlite", "not a database" * 100)
    assert "damaged" in cli("run", "table06", code=2).stderr
    assert path.read_text() == "not a database" * 100


def test_rows_that_share_a_fit_are_not_said_to_be_stored(cli, write):
    write("my.yaml", "data: [{bundled: [wood]}]\nmethods: [ols, {method: ols, label: again}]")
    assert "already" not in cli("run", "my.yaml").stderr
    assert "1 of 1 fits are in the store" in cli("run", "my.yaml").stderr
