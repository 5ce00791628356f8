"""The rows of Tables XI and XIV that come with hpfit."""

import json
from pathlib import Path

import pytest

from hpfit_cli.experiments import shipped
from hpfit_cli.experiments.config_files import load_configs
from hpfit_cli.experiments.planning import plan_experiment
from hpfit_cli.reports.kinds import NEEDS
from hpfit_cli.support.resources import SHIPPED_ROWS

VOUCHED = json.loads(shipped.VOUCHED.read_text("utf-8"))
MINE = """
version: 3
extends: table14
methods:
  - {method: pca, label: mine, options: {fit_intercept: true}, profiles: {paper: {datasets: 1}}}
"""


@pytest.mark.parametrize("table", ["table11", "table14"])
def test_todays_code_has_been_tried_on_them(table):
    """If this fails, run `python scripts/vouch.py`."""
    tasks = plan_experiment(load_configs([table])[0], NEEDS, "quick").fits
    assert {shipped.code_behind(task) for task in tasks} == {
        code for codes in VOUCHED[table].values() for code in codes
    }


def test_a_method_added_to_the_full_table_is_all_that_runs(
    cli, write, figures, stored, warm_worker, monkeypatch
):
    def vouch(**verdicts):
        codes = {
            m: dict.fromkeys(own, verdicts.get(m, True)) for m, own in VOUCHED["table14"].items()
        }
        monkeypatch.setattr(
            shipped, "VOUCHED", write("vouched.json", json.dumps({"table14": codes}))
        )

    vouch()
    said = cli("run", write("my.yaml", MINE), "--profile", "paper")
    assert "7,000 fits come from the shipped rows" in said.stderr
    here = "SELECT method FROM fits WHERE json_extract(environment, '$.shipped') IS NULL"
    assert stored(here, "results/paper") == [{"method": "pca"}]
    now, then = figures("results/paper/my.csv"), figures(SHIPPED_ROWS / "table14.csv")
    for end in ("value", "low", "high"):
        ours, kept = ([float(table[key][end] or 0) for key in then] for table in (now, then))
        assert ours == pytest.approx(kept, rel=1e-12)
    table = Path("results/paper/my.md").read_text("utf-8").splitlines()
    assert ["†" in line for line in table if line.startswith(("| CBgen |", "| mine"))][:2] == [
        True,
        False,
    ]
    assert not Path("results/paper/my.rows.xz").exists()

    def to_run(*flags, config="my.yaml"):
        output = cli("run", config, "--profile", "paper", "--dry-run", *flags).stdout
        return output.split("\n\n")[1].split()[0]

    assert to_run("--refit", "--method", "CBgen") == "1,000"
    vouch(cb=False)
    assert to_run() == "1,000"
    assert to_run(config="table14") == "7,000"
