import csv
import os
import sqlite3
import subprocess
import sys
from contextlib import closing, nullcontext
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings
from threadpoolctl import threadpool_limits

import hpfit
from hpfit_cli.collections.downloads import cache_folder
from hpfit_cli.experiments.running.workers import pool
from hpfit_cli.main import main

# Two test processes share the cores, and threads that spin would slow both.
os.environ.setdefault("OMP_NUM_THREADS", "1")
threadpool_limits(1)

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

# Click 8.1 has to be asked.
_SEPARATE_STREAMS = {"mix_stderr": False} if hasattr(CliRunner(), "mix_stderr") else {}


def pytest_configure(config):
    """Compile the kernels once, on two cores. Otherwise each test process would compile its own."""
    if hasattr(config, "workerinput") or not config.getoption("numprocesses"):
        return
    root = Path(hpfit.__file__).parent
    modules = sorted(
        path.relative_to(root).with_suffix("").parts for path in root.rglob("[a-z]*.py")
    )
    names = [".".join(["hpfit", *parts]) for parts in modules if "kernels" in parts]
    # Opposite orders meet in the middle, and each then finds the other's in the cache.
    programs = [f"import {', '.join(order)}" for order in (names, names[::-1])]
    for process in [subprocess.Popen([sys.executable, "-c", each]) for each in programs]:
        process.wait()


@pytest.fixture(scope="session")
def lasting_pool():
    with pool.LocalPool(1) as own:
        yield own


@pytest.fixture
def warm_worker(lasting_pool, monkeypatch):
    """Runs share one worker, since starting one takes longer than most tests' fits.

    It does not follow a test's working folder, environment or import path. A config with code of
    its own gets a new worker all the same.
    """
    monkeypatch.setattr(pool, "LocalPool", lambda _: nullcontext(lasting_pool))


@pytest.fixture
def undrawn(monkeypatch):
    """Runs draw no pictures, which take longer than all else in most tests of fitting."""
    monkeypatch.setattr("hpfit_cli.reports.writing.save_picture", lambda *_: False)


@pytest.fixture(scope="session", autouse=True)
def real_cache(tmp_path_factory):
    """Tests get an empty cache of downloads. This is the user's own, for those that want it."""
    own = cache_folder()
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HPFIT_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield own


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run a real command in an empty folder, and check its exit code."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, code=0):
        result = CliRunner(**_SEPARATE_STREAMS).invoke(
            main, list(map(str, arguments)), catch_exceptions=False
        )
        assert result.exit_code == code, result.stderr
        return result

    return run


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture(scope="session")
def score():
    """A metric's value for a Fit of a Dataset."""

    def scored(metric, dataset, fit, **options):
        from hpfit_cli.metrics.views import Data, StoredAnswer  # It loads kernels.

        data = Data(dataset)
        parts = fit.coef.copy(), fit.intercept, fit.outliers.copy()
        return metric(StoredAnswer(data, *parts, options=options), data)

    return scored


@pytest.fixture(scope="session")
def stored():
    def query(statement, folder="results"):
        with closing(sqlite3.connect(Path(folder, "runs.sqlite"), timeout=30)) as connection:
            connection.row_factory = sqlite3.Row
            return [dict(row) for row in connection.execute(statement)]

    return query


@pytest.fixture(scope="session")
def figures():
    """A table's CSV file, by panel, row and statistic."""

    def read(path):
        with Path(path).open(encoding="utf-8") as file:
            return {(r["panel"], r["row"], r["statistic"]): r for r in csv.DictReader(file)}

    return read
