"""A report rests on the runs at a larger profile, where their rows are kept."""

import lzma
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

ARCHIVE = Path("results/paper/my.rows.xz")


@pytest.fixture(autouse=True)
def both_runs(cli, write):
    write(
        "my.yaml",
        "data: [{collection: bm-small, datasets: 5}]\nmethods: [ols, cb]\n"
        "profiles: {workstation: {datasets: 2}}",
    )
    cli("run", "my.yaml")
    cli("run", "my.yaml", "--profile", "paper")


def test_the_kept_rows_alone_give_the_same_table(cli):
    files = {path: path.read_bytes() for path in ARCHIVE.parent.glob("my.*")}
    cli("report")
    fits = ARCHIVE.with_name("my.fits.csv")
    assert fits.read_bytes() == files.pop(fits)  # Its keys are still those of the store.
    keyless = pd.read_csv(fits).drop(columns="key")
    for path in set(ARCHIVE.parent.iterdir()) - {ARCHIVE}:
        path.unlink()
    cli("report")
    assert {path: path.read_bytes() for path in files} == files
    assert pd.read_csv(fits).drop(columns="key").equals(keyless)
    index = Path("results/report.md").read_text("utf-8")
    assert "with 4 fits" in index
    assert "not from this run. Those are: 1 experiment at the paper profile, with 10 fits" in index
    assert "(paper/my.md)" in index
    assert Path("results/report.fits.csv").read_text("utf-8").count("\nmy,") == 10


def test_the_overnight_rows_serve_where_the_papers_are_lacking(cli):
    def index():
        cli("report")
        return Path("results/report.md").read_text("utf-8")

    assert "2 of 5 in bm-small" in cli("run", "my.yaml", "--profile", "overnight").stdout
    assert "(paper/my.md)" in index()
    ARCHIVE.unlink()
    assert "(overnight/my.md). Config: my, at the overnight profile" in index()


def test_rows_in_another_profiles_folder_are_not_used(cli):
    Path("results/overnight").mkdir()
    ARCHIVE.rename("results/overnight/my.rows.xz")
    cli("report")
    assert "not from this run" not in Path("results/report.md").read_text("utf-8")


def test_an_unfinished_run_is_not_kept(cli):
    ARCHIVE.unlink()
    with closing(sqlite3.connect("results/paper/runs.sqlite")) as store, store:
        store.execute("DELETE FROM fits WHERE rowid = 1")
    cli("run", "my.yaml", "--profile", "paper", "--method", "cb")
    assert not ARCHIVE.exists()


def test_damaged_or_newer_rows_are_refused_by_name(cli):
    ARCHIVE.write_bytes(ARCHIVE.read_bytes()[:200])
    assert f"{ARCHIVE} is damaged" in cli("report", code=2).stderr
    with closing(sqlite3.connect("results/paper/runs.sqlite")) as store:
        store.execute("PRAGMA user_version = 99")
    ARCHIVE.write_bytes(lzma.compress(Path("results/paper/runs.sqlite").read_bytes()))
    message = cli("report", code=2).stderr
    assert str(ARCHIVE) in message
    assert "99" in message
