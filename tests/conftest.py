import csv
import logging
import os
import pickle
import sqlite3
import subprocess
import sys
from contextlib import closing, redirect_stdout
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings
from threadpoolctl import threadpool_limits

import hpfit
from hpfit_cli.collections.downloads import cache_folder
from hpfit_cli.experiments.running.adapters.r import end_sessions
from hpfit_cli.experiments.running.stages.data import forget_loaded
from hpfit_cli.experiments.running.workers import child, pool
from hpfit_cli.experiments.running.workers.supervisor import Answer
from hpfit_cli.main import main
from hpfit_cli.reports import page, writing

# Two test processes share the cores, and threads that spin would slow both.
os.environ.setdefault("OMP_NUM_THREADS", "1")
threadpool_limits(1)
# With it, each process that a test starts would parse all of its modules anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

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


class InlinePool(pool.LocalPool):
    """Does a worker's loop in this process, since starting one takes longer than most tests."""

    def submit(self, batch, sent, done):
        logger, answer, parts = logging.getLogger("hpfit"), Answer(), []
        level = logger.level

        def receive(message):
            if isinstance(message, bytes):
                parts.append(message)
            else:
                answer.parts.append(parts.copy())
                answer.seconds.append(message)
                parts.clear()

        try:
            with redirect_stdout(sys.stderr):
                child.run_batch(batch.tasks, None, receive)
        except Exception as error:
            answer.error = pickle.dumps(error)
            answer.parts.append(parts)
        finally:
            logger.setLevel(level)
        done(lambda: answer)

    def __exit__(self, *raised):
        forget_loaded()
        end_sessions()
        super().__exit__(*raised)


_REAL_POOL, _SAVE_PICTURE = pool.LocalPool, writing.save_picture


@pytest.fixture(scope="session", autouse=True)
def quick_runs():
    """Runs start no worker and draw no picture, unless a test asks for one of the next two."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pool, "LocalPool", InlinePool)
        for module in (page, writing):
            patch.setattr(module, "save_picture", lambda *_, **__: False)
        yield


@pytest.fixture
def real_workers(monkeypatch):
    monkeypatch.setattr(pool, "LocalPool", _REAL_POOL)


@pytest.fixture
def drawn(monkeypatch):
    for module in (page, writing):
        monkeypatch.setattr(module, "save_picture", _SAVE_PICTURE)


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
