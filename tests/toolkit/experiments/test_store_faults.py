"""A full disk, a folder that cannot be written, damage, and two runs at once."""

import resource
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

CONFIG = "data: [{collection: bm-small, datasets: 60}]\nmethods: [ols, cb]"
COMMAND = [sys.executable, "-m", "hpfit_cli", "run", "my.yaml", "--jobs", "1"]
ROWS = "SELECT key, seconds FROM fits"


@pytest.fixture(autouse=True)
def config(cli, write):
    write("my.yaml", CONFIG)


def test_a_full_disk_keeps_what_was_finished(cli, stored):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))

    run = subprocess.run(COMMAND, capture_output=True, text=True, preexec_fn=limit_file_size)
    assert run.returncode == 1
    assert "Check the disk's space" in run.stderr
    assert "Traceback" not in run.stderr
    before = stored(ROWS)
    assert 0 < len(before) < 120
    cli("run", "my.yaml", "--jobs", 1)
    after = stored(ROWS)
    assert len(after) == 120
    assert all(row in after for row in before)


def test_a_folder_that_cannot_be_written(cli):
    assert (
        "my.yaml/out: Not a directory"
        in cli("run", "my.yaml", "--out", "my.yaml/out", code=1).stderr
    )
    Path("results/runs.sqlite").mkdir(parents=True)
    assert "Cannot use results/runs.sqlite" in cli("run", "my.yaml", code=1).stderr


def test_a_table_that_cannot_be_written_costs_no_fit(cli, stored):
    Path("results/my.md").mkdir(parents=True)
    assert "results/my.md" in cli("run", "my.yaml", "--jobs", 1, code=1).stderr
    assert len(stored(ROWS)) == 120


def test_two_runs_on_one_store(stored):
    runs = [
        subprocess.Popen(COMMAND, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        for _ in "ab"
    ]
    assert [run.wait() for run in runs] == [0, 0]
    assert stored("SELECT outcome FROM fits") == [{"outcome": "fitted"}] * 120


def test_damage_anywhere_is_named_and_left_alone(cli):
    cli("run", "my.yaml", "--jobs", 1)
    path = Path("results/runs.sqlite")
    whole = path.read_bytes()
    middle = len(whole) // 2 // 4096 * 4096
    versions = [whole[:middle], whole[:middle] + b"\xff" * 40_960 + whole[middle + 40_960 :]]
    changes = ("fits SET scores = '{'", "scores SET value = '{'", "experiments SET plan = '[]'")
    for statement in (f"UPDATE {change}" for change in changes):
        path.write_bytes(whole)
        with closing(sqlite3.connect(path)) as store, store:
            store.execute(statement)
        versions.append(path.read_bytes())
    for damaged in versions:
        path.write_bytes(damaged)
        assert "is damaged" in cli("report", code=2).stderr
        assert path.read_bytes() == damaged
