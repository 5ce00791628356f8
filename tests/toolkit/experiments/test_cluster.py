"""Runs on a real dask scheduler with two workers."""

import os
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

import psutil
import pytest
from dask_cluster import HERE, Cluster, wait_for
from edits import check_every_edit

import hpfit_cli
from hpfit_cli.collections.generated import Generated
from hpfit_cli.experiments.planning.tasks import DatasetTask, Whole
from hpfit_cli.experiments.running.stages.data import MeasureJob
from hpfit_cli.experiments.running.workers import cluster as cluster_module
from hpfit_cli.experiments.running.workers.dispatch import Dispatch
from hpfit_cli.support.study_folders import Bundle

RESULTS = """SELECT key, outcome, coef, intercept, outliers,
    (SELECT group_concat(metric || value) FROM scores WHERE fit = key) FROM fits ORDER BY key"""


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    own = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        own.add_worker()
        own.add_worker()
        family = [psutil.Process(process.pid) for process in own.processes]
        family += [child for process in family for child in process.children(recursive=True)]
        assert {c.laddr.ip for member in family for c in member.net_connections()} == {"127.0.0.1"}
        yield own
    finally:
        for process in own.processes:
            if process.returncode is None:
                own.end(process)


@pytest.fixture(autouse=True)
def faulty_methods(monkeypatch):
    monkeypatch.syspath_prepend(HERE)


def client(address, *arguments):
    return subprocess.Popen(
        [sys.executable, "-m", "hpfit_cli", "run", "my.yaml", "--scheduler", address, *arguments],
        env=os.environ | {"PYTHONPATH": str(HERE)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    )


def finished(address, *arguments, code=0):
    process = client(address, *arguments)
    errors = process.communicate(timeout=200)[1]
    assert process.returncode == code, errors
    assert "Traceback" not in errors
    return errors


def slow_config(write, folder):
    """Each fit notes its process in the folder, and waits there while the file `hold` exists."""
    method = f"{{method: 'faulty_methods:wait_for_leave', options: {{folder: '{folder}'}}}}"
    write("my.yaml", f"data: [{{collection: bm-small, datasets: 12}}]\nmethods: [ols, {method}]")
    return write("hold", "")


def without_shared_disk(monkeypatch):
    """Workers take the study's folder for missing, since they lack one of its files."""

    def of(folders):
        bundle = real(folders)
        return replace(bundle, others=bundle.others | {Path.cwd() / "elsewhere"})

    real = Bundle.of
    monkeypatch.setattr(Bundle, "of", of)


def count_fits():
    with suppress(sqlite3.Error), closing(sqlite3.connect("results/runs.sqlite")) as store:
        return store.execute("SELECT count(*) FROM fits").fetchone()[0]


def test_the_fits_are_those_of_a_local_run(cli, write, stored, cluster):
    cli("generate", "bm-small", "--n", 2, "--seed", 5, "--out", "made")
    write(
        "my.yaml",
        "data: [{collection: cos, datasets: 4}, {folder: made}, {bundled: [wood]}]\n"
        "methods: [auto, cb, lts-sampled]",
    )
    cli("run", "my.yaml", "--jobs", 1, "--out", "local")
    assert "has 2 workers" in finished(cluster.address)
    assert len(stored(RESULTS)) == 21
    assert stored(RESULTS) == stored(RESULTS, "local")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.release
def test_a_study_gives_the_same_rows_here_on_workers_without_its_files_and_after_a_kill(
    cli, stored, cluster, examples, r, monkeypatch
):
    config = examples / "every-kind.yaml"
    assert len(config.read_text().splitlines()) < 30
    arguments = ["run", config, "--profile", "quick"]
    command = [sys.executable, "-m", "hpfit_cli", *arguments, "--out", "results", "--jobs", "2"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as killed:
        wait_for(count_fits)
        family = psutil.Process(killed.pid).children(recursive=True)
        killed.kill()
    assert count_fits() < 80
    wait_for(lambda: not any(map(is_alive, family)))
    cli(*arguments, "--out", "results", "--jobs", 1)
    assert [row["outcome"] for row in stored(RESULTS)] == ["fitted"] * 80

    without_shared_disk(monkeypatch)
    cli(*arguments, "--out", "there", "--scheduler", cluster.address)
    assert stored(RESULTS, "there") == stored(RESULTS)
    workers = [each for own in cluster.processes for each in psutil.Process(own.pid).children(True)]
    wait_for(lambda: not [each for each in workers if is_alive(each) and each.name() == "R"])


def test_each_kind_of_edit_is_seen_on_workers_without_the_studys_files(
    cli, write, stored, fit_rows, r, cluster, monkeypatch
):
    def add(self, paths):
        sent.update(path.name for path in paths)
        real(self, paths)

    sent, real = set(), Bundle.add
    monkeypatch.setattr(Bundle, "add", add)
    without_shared_disk(monkeypatch)
    write("project/py/private.txt", "No method reads this.")
    flags = ("--scheduler", cluster.address)
    check_every_edit(cli, write, stored, fit_rows, cluster.packages, monkeypatch, *flags)
    assert "level.txt" in sent
    assert "private.txt" not in sent


def test_a_worker_with_another_version_of_a_package_stops_the_run(
    cli, write, stored, cluster, monkeypatch
):
    for version, folder in enumerate([Path.cwd(), cluster.packages]):
        about = folder / f"site-packages/uneven-{version}.dist-info"
        about.mkdir(parents=True)
        (about / "METADATA").write_text(f"Name: uneven\nVersion: {version}\n")
        (about / "top_level.txt").write_text("uneven\n")
        about.with_name("uneven.py").write_text("fit = lambda X, y: (X[0], 0.0)\n")
    monkeypatch.syspath_prepend(Path("site-packages").resolve())
    write("my.yaml", "data: [{bundled: [starsCYG]}]\nmethods: ['uneven:fit']")
    said = cli("run", "my.yaml", "--scheduler", cluster.address, code=2).stderr
    assert "A worker read another uneven" in said
    assert not stored("SELECT key FROM fits")


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE


@pytest.mark.release
def test_a_hang_or_a_crash_costs_one_row_and_no_worker(cli, write, stored, cluster):
    methods = "['faulty_methods:hang_plainly', 'faulty_methods:crash_plainly', ols]"
    write(
        "my.yaml",
        f"data: [{{collection: cos, datasets: 1}}]\nmethods: {methods}\n"
        "profiles: {workstation: {time_limit: 0.1}}",
    )
    finished(cluster.address)
    outcomes = [row["outcome"] for row in stored("SELECT outcome FROM fits ORDER BY method")]
    assert outcomes == ["crashed", "timed_out", "fitted"]


@pytest.mark.release
def test_a_killed_worker_and_a_killed_client_lose_no_row(cli, write, stored, cluster, tmp_path):
    hold = slow_config(write, tmp_path)
    first = client(cluster.address)
    try:
        wait_for(lambda: len(list(tmp_path.glob("*.pid"))) == 2)
        child = psutil.Process(int(next(tmp_path.glob("*.pid")).stem))
        child.parent().kill()  # The worker, in mid-task. Its nanny starts another.
        wait_for(lambda: not child.is_running() or child.status() == psutil.STATUS_ZOMBIE)
        hold.unlink()
        wait_for(lambda: (count_fits() or 0) >= 8)
        hold.touch()
    finally:
        first.send_signal(signal.SIGKILL)
        first.communicate()
    before = stored("SELECT key, seconds FROM fits")
    assert len(before) < 24
    hold.unlink()
    assert f"{len(before)} of 24 fits are in the store" in finished(cluster.address)
    assert all(row in stored("SELECT key, seconds FROM fits") for row in before)
    cli("run", "my.yaml", "--jobs", 1, "--out", "local")
    assert stored(RESULTS) == stored(RESULTS, "local")


@pytest.mark.release
def test_a_workers_task_is_run_again_when_it_dies(write, stored, cluster, tmp_path, cli):
    hold = slow_config(write, tmp_path)
    running = client(cluster.address)
    child = psutil.Process(int(wait_for(lambda: next(tmp_path.glob("*.pid"), None)).stem))
    child.parent().kill()
    hold.unlink()
    errors = running.communicate(timeout=200)[1]
    assert running.returncode == 0, errors
    assert stored("SELECT outcome FROM fits") == [{"outcome": "fitted"}] * 24


@pytest.mark.filterwarnings("ignore")
@pytest.mark.release
def test_a_tasks_own_error_is_not_blamed_on_the_scheduler(cluster):
    from faulty_methods import lose_a_file

    jobs = [MeasureJob(DatasetTask(Whole(Generated("cos", 0, 0))), "", False)]
    with (
        cluster_module.ClusterPool(cluster.address) as pool,
        pytest.raises(FileNotFoundError, match="is gone"),
    ):
        list(Dispatch(pool, print, lose_a_file, jobs, 1))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.release
def test_a_worker_without_my_method_is_named(cli, write, cluster, monkeypatch):
    """A module beside the config would be sent to it."""
    monkeypatch.syspath_prepend(
        write("library/only_here.py", "fit = lambda X, y: (X[0], 0)").parent
    )
    write("study/my.yaml", "data: [{collection: cos, datasets: 1}]\nmethods: ['only_here:fit']")
    error = cli("run", "study/my.yaml", "--scheduler", cluster.address, code=2).stderr
    assert "A worker lacks 'only_here:fit'" in error


@pytest.mark.release
def test_a_worker_with_another_hpfit_is_refused(cli, write, cluster, tmp_path):
    for package in ("hpfit", "hpfit_cli"):
        source = Path(hpfit_cli.__file__).parents[1] / package
        shutil.copytree(source, tmp_path / "other" / package, ignore=lambda *_: ["__pycache__"])
    write("other/hpfit/version.py", '__version__ = "9.0"\n')
    write("my.yaml", "data: [{collection: cos, datasets: 1}]\nmethods: [ols]")
    other = cluster.add_worker("--no-nanny", path=tmp_path / "other")
    try:
        assert "has 9.0" in finished(cluster.address, code=2)
    finally:
        cluster.end(other)
    assert not Path("results").exists()


@pytest.mark.release
def test_a_lost_scheduler_is_named(cli, write, tmp_path):
    own = Cluster(tmp_path)
    try:
        write("my.yaml", "data: [{collection: cos, datasets: 1}]\nmethods: [ols]")
        running = client(own.address)
        assert "Waiting for one" in running.stderr.readline()
    finally:
        own.end(own.processes[0])
    errors = running.communicate(timeout=100)[1]
    assert (running.returncode, "Lost the scheduler" in errors) == (1, True), errors
    assert "Traceback" not in errors


@pytest.mark.filterwarnings("ignore")
@pytest.mark.release
def test_late_workers_get_their_share_and_their_loss_is_announced(cli, write, tmp_path):
    from distributed import Client

    own, running = Cluster(tmp_path), None
    try:
        method = f"{{method: 'faulty_methods:wait_for_leave', options: {{folder: '{tmp_path}'}}}}"
        write("my.yaml", f"data: [{{collection: bm-small, datasets: 60}}]\nmethods: [{method}]")
        write("hold", "")
        first, running = own.add_worker("--no-nanny"), client(own.address)
        with Client(own.address, set_as_default=False) as observer:

            def tasks():
                keys = observer.run_on_scheduler(lambda dask_scheduler: [*dask_scheduler.tasks])
                return sum(key.startswith("hpfit-") for key in keys)

            wait_for(lambda: any(tmp_path.glob("*.pid")) and tasks() == 32 + 3)
            second = own.add_worker("--no-nanny")
            wait_for(lambda: tasks() == 32 + 6)  # No fit has ended.
        own.end(first)
        own.end(second)
        assert any("no workers left" in line for line in running.stderr)
    finally:
        for process in filter(None, [running, *own.processes]):
            if process.returncode is None:
                own.end(process)
        running.stderr.close()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.release
def test_a_files_data_are_sent_once_for_all_its_fits(cli, write, stored, cluster, monkeypatch):
    from distributed import Client

    cli("generate", "bm-small", "--n", 2, "--out", "made")
    write("my.yaml", "data: [{folder: made}]\nmethods: [ols, cb, lad, bb]")
    sent, submit = [], Client.submit

    def watched(self, function, *arguments, **options):
        sent.extend(each for each in arguments if isinstance(each, bytes) and b"numpy" in each)
        return submit(self, function, *arguments, **options)

    monkeypatch.setattr(Client, "submit", watched)
    cli("run", "my.yaml", "--scheduler", cluster.address)
    assert stored("SELECT outcome FROM fits") == [{"outcome": "fitted"}] * 8
    assert len(sent) == 4  # Each is sent to be measured, and again to be fitted.


@pytest.mark.release
def test_no_worker_waits_for_an_experiments_last_fit(cli, write, stored, cluster, tmp_path):
    method = f"{{method: 'faulty_methods:wait_for_leave', options: {{folder: '{tmp_path}'}}}}"
    write("my.yaml", f"data: [{{collection: cos, datasets: 1}}]\nmethods: [{method}]")
    write("next.yaml", "data: [{collection: cos, datasets: 5}]\nmethods: [ols]")
    hold, running = write("hold", ""), client(cluster.address, "next.yaml")
    try:
        wait_for(count_fits)
    finally:
        hold.unlink()
        errors = running.communicate(timeout=200)[1]
    assert running.returncode == 0, errors
    assert stored("SELECT outcome FROM fits") == [{"outcome": "fitted"}] * 6
    assert {path.name for path in Path("results").glob("*.md")} == {"my.md", "next.md"}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.release
def test_an_adaptive_cluster_grows_for_short_fits(cli, write, stored, monkeypatch):
    from distributed import LocalCluster

    monkeypatch.setenv("PYTHONPATH", str(HERE))
    write("my.yaml", "data: [{collection: cos, datasets: 3000}]\nmethods: ['faulty_methods:nap']")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=2, **loopback) as own:
        running = client(own.scheduler_address)
        wait_for(lambda: (count_fits() or 0) > 300)  # A slow start alone would look like much work.
        adaptive = own.adapt(minimum=1, maximum=3)
        errors = running.communicate(timeout=200)[1]
        assert running.returncode == 0, errors
        assert 3 in [step.get("n") for _, step in adaptive.log]
    assert stored("SELECT outcome FROM fits") == [{"outcome": "fitted"}] * 3000


def test_a_late_worker_checks_the_release_itself():
    answer = cluster_module.supervised((b"", 1.0), "0.0 (code 0)", None, None)
    assert answer == cluster_module.Answer(other_release=cluster_module.release())


@pytest.mark.filterwarnings("ignore")
def test_an_absent_scheduler_is_named(cli, monkeypatch):
    monkeypatch.setattr(cluster_module, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert "No dask scheduler" in cli("run", "table06", "--scheduler", address, code=1).stderr
        assert "--jobs" in cli("run", "table06", "--scheduler", address, "--jobs", 2, code=2).stderr
