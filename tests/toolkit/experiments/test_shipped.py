"""The rows of Tables XI and XIV that come with hpfit, and how such rows are remade."""

import re
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from hpfit_cli.commands.report import keep_rows
from hpfit_cli.experiments.config.loading import ConfigFile, load_configs
from hpfit_cli.experiments.planning import tasks
from hpfit_cli.experiments.planning.expansion import plan_experiment
from hpfit_cli.experiments.running import shipped_rows as shipped
from hpfit_cli.experiments.running.runner import Runner
from hpfit_cli.experiments.running.stages import jobs
from hpfit_cli.experiments.store.archive import read_archive
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.support.resources import SHIPPED_ROWS
from scripts import full_tables

BASE = """
report: accuracy
draws: authors
data: [{collection: cos, datasets: 2}]
methods:
  - {method: ols, uses_truth: [pick-response]}
  - {method: ols, label: theirs, uses_truth: [pick-response-by-inliers]}
  - {method: cb, label: CBgen}
"""
MINE = "extends: base.yaml\nmethods: [{method: pca, label: mine}]"
ARCHIVE = Path("kept/base.rows.xz")


def test_they_answer_the_tables_own_tasks():
    experiment = plan_experiment(load_configs(["table14"])[0], "quick", "scip")
    found = shipped.matches(experiment, read_archive(SHIPPED_ROWS / "table14.rows.xz")["table14"])
    assert sum(match.task.labels[0] == "CBgen" for match in found) == 24


@pytest.fixture
def remake(cli, write, monkeypatch, capsys):
    """A small table stands in for the bundled ones."""
    monkeypatch.setattr(shipped, "SHIPPED_ROWS", ARCHIVE.parent)
    monkeypatch.setattr(ConfigFile, "bundled_bases", lambda file: ["base"] * (file.name == "my"))
    write("base.yaml", BASE)
    write("my.yaml", MINE)

    def run(*flags):
        """The methods that it fits. The store is not committed, so it starts without one."""
        ARCHIVE.with_name("runs.sqlite").unlink(missing_ok=True)
        full_tables.main(["base.yaml", "--out", "kept", *flags])
        lines = capsys.readouterr().out.splitlines()
        return [line.split()[1].rstrip(":") for line in lines if line.endswith(" to fit")]

    assert run() == ["ols", "theirs", "CBgen"]
    return run


def change_cb(monkeypatch):
    real = jobs.fitted

    def fitted(task, *rest, **more):
        fit = real(task, *rest, **more)
        return replace(fit, intercept=fit.intercept + 0.1) if fit.method == "cb" else fit

    monkeypatch.setattr(jobs, "fitted", fitted)


def test_a_method_added_to_the_full_table_is_all_that_runs(
    cli, remake, figures, stored, monkeypatch
):
    def to_run(*flags, config="my.yaml"):
        output = cli("run", config, "--profile", "paper", "--dry-run", "--out", "new", *flags)
        return int(output.stdout.split("\n\n")[1].split()[0]) - 2 * (config == "my.yaml")

    said = cli("run", "my.yaml", "--profile", "paper")
    assert "4 fits come from the shipped rows" in said.stderr
    here = "SELECT DISTINCT method FROM fits WHERE json_extract(environment, '$.shipped') IS NULL"
    assert stored(here, "results/paper") == [{"method": "pca"}]
    now, then = figures("results/paper/my.csv"), figures("kept/base.csv")
    assert {key: now[key] for key in then} == then
    table = Path("results/paper/my.md").read_text("utf-8").splitlines()
    marked = ["†" in line for line in table if line.startswith(("| CBgen ", "| mine"))]
    assert marked[:2] == [True, False]
    assert not Path("results/paper/my.rows.xz").exists()
    assert to_run("--refit", "--method", "CBgen", "--method", "mine") == 2
    assert to_run(config="base.yaml") == 4

    assert to_run() == 0
    change_cb(monkeypatch)
    assert to_run() == 2


def test_data_that_another_processor_turns_are_no_difference(cli, remake, monkeypatch):
    change_cb(monkeypatch)
    assert "CBgen on cos: 2 of 2" in cli("verify", "kept", code=1).stdout
    with closing(sqlite3.connect("kept/runs.sqlite")) as store, store:
        store.execute("UPDATE datasets SET bnd1 = bnd1 * (1 + 1e-14)")
    assert "draws their data otherwise: 2 fits" in cli("verify", "kept").stdout
    with Store(Path("kept")) as store:
        keep_rows(store, store.plans()[0])
    assert "4 fits come from the shipped rows" in cli("run", "my.yaml", "--dry-run").stderr
    monkeypatch.setattr(tasks, "code_digest", lambda *_, **__: "edited")
    assert "cannot be checked" in cli("run", "my.yaml", "--dry-run").stderr
    monkeypatch.setattr(shipped, "IS_CHECKOUT", False)
    assert "4 fits come from the shipped rows" in cli("run", "my.yaml", "--dry-run").stderr


def test_a_remake_fits_only_what_changed(remake, write, monkeypatch):
    def committed():
        return {p: p.read_bytes() for p in Path("kept").iterdir() if p.suffix in (".md", ".xz")}

    before = committed()
    assert remake() == []
    assert committed() == before
    assert remake("--refit", "CBgen", "--dry-run") == ["CBgen"]
    change_cb(monkeypatch)
    write("base.yaml", BASE + "  - pca")
    assert remake() == ["CBgen", "pca"]
    rows = read_archive(ARCHIVE)["base"]
    assert [len(row.fits) for row in rows.plan.groups[0].methods] == [2, 2, 2, 2]
    assert "†" not in Path("kept/base.md").read_text("utf-8")


def test_a_stopped_run_resumes_from_its_archive_alone(cli, write, monkeypatch):
    text = "report: quantile\ndata: [{bundled: [wood]}, {bundled: [hbk]}]\n"
    text += "methods: [{method: mio-cb, options: {start: ols}}]\n"
    config = write("my.yaml", text + "profiles: {overnight: {time_limit: 0.01}}")
    write("sharing.yaml", "extends: my.yaml\nreport: early-stop")
    folder, complete = Path("results/overnight"), Runner.complete

    def stopping(runner, part):
        if part.fits[0].dataset.source.name == "hbk":
            raise KeyboardInterrupt
        complete(runner, part)

    def fits(name):
        groups = read_archive(folder / f"{name}.rows.xz")[name].groups
        return [row.fit for group in groups for row in group.methods[0]]

    monkeypatch.setattr(Runner, "complete", stopping)
    with pytest.raises(SystemExit, match="130"):
        full_tables.main([str(config), "--profile", "overnight"])
    monkeypatch.setattr(Runner, "complete", complete)
    first, *more = fits("my")
    assert first.status == "time_limit"
    assert read_archive(folder / "my.rows.xz")["my"].plan.is_partial == (not more)
    (folder / "runs.sqlite").unlink()
    full_tables.main([str(config), "sharing.yaml", "--profile", "overnight"])
    assert fits("my")[0] == first
    assert len(fits("my")) == 2
    assert fits("sharing") == fits("my")


def test_committed_pages_link_only_to_committed_files():
    pages = [p for p in SHIPPED_ROWS.parent.rglob("*.md") if "quick" not in p.parts]
    for page in pages:
        for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert re.fullmatch(r".*(\.md|(?<!\.profiles)\.png)", link), page
            assert (page.parent / link).is_file(), page
