"""Telling whether committed tables are what today's code gives."""

import re
from pathlib import Path

from hpfit_cli.experiments.running import spot_checks as samples
from hpfit_cli.support.resources import SHIPPED_ROWS
from scripts import freshness

CONFIG = """
data: [{collection: bm-small, datasets: 2}]
methods:
  - {method: "mine:fit", label: mine}
  - {method: fast-lts, options: {coverage: 0.6}}
  - {method: exact-lqs, profiles: {workstation: {time_limit: 0.000001}}}
"""
METHOD = """
import numpy as np

def fit(X, y):
    return {"coef": np.linalg.lstsq(X, y, rcond=None)[0], "intercept": 0.0}
"""


def test_only_an_edit_that_changes_results_makes_a_table_stale(cli, write, capsys):
    def outcome(action):
        try:
            freshness.main([action, "my.yaml"])
        except SystemExit as end:
            return "".join(capsys.readouterr()) + str(end.code)
        capsys.readouterr()
        return None

    write("my.yaml", CONFIG)
    write("mine.py", METHOD)
    cli("run", "my.yaml", "--jobs", 1)
    assert "no samples" in outcome("check")
    assert outcome("record") is None
    path = Path("results", samples.RECORD_NAME)
    record = path.read_bytes()
    parts = samples.read_record(path)["my"]
    assert [place for place, _ in parts["exact-lqs on bm-small"].samples] == [None]
    assert outcome("record") is None
    assert path.read_bytes() == record

    write(
        "mine.py", METHOD.replace("np.linalg.lstsq(X, y, rcond=None)[0]", "np.linalg.pinv(X) @ y")
    )
    write("my.yaml", CONFIG + "notes: [A note.]")
    assert outcome("check") is None
    assert "no run of my by today's code" in outcome("record")

    write("mine.py", METHOD.replace("0.0", "0.01"))
    said = outcome("check")
    assert "my.md is stale: today's code changes mine on bm-small." in said
    assert "make remake-results" in said

    write("mine.py", METHOD)
    for old, new in [("0.6", "0.7"), ("exact-lqs", "exact-lts"), ("datasets: 2", "datasets: 3")]:
        write("my.yaml", CONFIG.replace(old, new))
        assert "config" in outcome("check")

    path.write_text('{"my": 3}')
    assert "samples.json is damaged" in outcome("check")


def test_a_tie_that_rounding_breaks_the_other_way_is_no_change(monkeypatch):
    monkeypatch.setattr(samples, "fit_sample", lambda task, tiny, jitter: float(jitter % 2))
    assert samples.still_gives(None, False, 1.0)
    assert not samples.still_gives(None, False, 2.0)


def test_committed_pages_link_only_to_committed_files():
    pages = [p for p in SHIPPED_ROWS.parent.rglob("*.md") if "quick" not in p.parts]
    for page in pages:
        for link in re.findall(r"\]\(([^)#]+)", page.read_text("utf-8")):
            assert re.fullmatch(r".*(\.md|(?<!\.profiles)\.png)", link), page
            assert (page.parent / link).is_file(), page
