"""Our figures beside the published ones: ranges over seeds, unlike samples, and causes."""

import re

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from made_up import made_up
from scipy import stats

from hpfit_cli.experiments.config.loading import load_configs
from hpfit_cli.experiments.planning.expectations import expectations
from hpfit_cli.main import main
from hpfit_cli.reports.verdicts.published import attach, is_at

CONFIG = """
report: accuracy
published:
  file: theirs.csv
  causes: [{where: {method: ols, figure: gsd}, cause: It is misprinted., shown_by: another}]
data: [{collection: bm-small, datasets: 48}]
methods:
  - {method: mbareg, repeats: 4, profiles: {quick: {repeats: 1, datasets: 11}}}
  - ols
  - bb
"""
THEIRS = "method,geo(R),gsd,successes\nmbareg,1000,,\nols,1000,1000,48\n"
BY_PANEL = """
source: A paper
figures:
  bm-small:
    mbareg: {geo(R): 1000}
    ols: {geo(R): 1000, gsd: 1000, successes: 48}
causes:
  - {rows: [ols], columns: [gsd], cause: It is misprinted., shown_by: another}
"""


def run(folder, *flags):
    (folder / "theirs.csv").write_text(THEIRS)
    (folder / "my.yaml").write_text(CONFIG)
    arguments = ["run", str(folder / "my.yaml"), "--out", str(folder), *flags]
    assert CliRunner().invoke(main, arguments, catch_exceptions=False).exit_code == 0
    return folder


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return run(tmp_path_factory.mktemp("published"))


def test_a_random_method_shows_its_first_seed_and_the_range_of_all(out, figures):
    table, fits = figures(out / "my.csv"), pd.read_csv(out / "my.fits.csv")
    means = fits[fits.method == "mbareg"].groupby("repeat").R.agg(stats.gmean)
    first = table["bm-small", "mbareg", "geo(R)"]
    assert (float(first["value"]), first["datasets"]) == (pytest.approx(means[1]), "48")
    assert float(first["low"]) < means[1]
    ranges = {cell[1:]: each["value"] for cell, each in table.items() if "over seeds" in cell[0]}
    ends = [float(ranges[f"mbareg, {end}", "geo(R)"]) for end in ("least", "greatest")]
    np.testing.assert_allclose(ends, [means.min(), means.max()])
    assert not any(row.startswith(("ols", "bb")) for row, _ in ranges)


def test_a_standard_deviation_has_its_interval_in_the_cells_alone(out):
    lines = (out / "my.md").read_text("utf-8").splitlines()
    _, _, mean, deviation, *_ = next(line for line in lines if line.startswith("| bb")).split("|")
    assert ("(" in mean, "(" in deviation) == (True, False)
    cells = pd.read_csv(out / "my.cells.csv").set_index(["method", "figure"])
    assert cells.low["bb", "gsd"] < cells.value["bb", "gsd"] < cells.high["bb", "gsd"]


def test_every_figure_that_differs_has_a_cause_or_says_that_it_has_none(out):
    text = (out / "my.md").read_text("utf-8")
    assert "figure: ols (gsd). It is misprinted. See another." in text
    assert "figure: mbareg (geo(R)); ols (geo(R)). The cause is unknown." in text


def test_a_figure_of_a_far_larger_sample_does_not_stand_beside_ours(tmp_path, figures):
    out = run(tmp_path, "--profile", "quick")
    assert "Published figures not shown: 2." in (out / "my.md").read_text("utf-8")
    shown = {cell[1:] for cell, each in figures(out / "my.csv").items() if each["published"]}
    assert shown == {("ols", "geo(R)"), ("ols", "gsd")}


def test_a_file_by_panels_gives_the_same_and_tells_of_what_it_cannot_place(out, cli, write):
    write("theirs.yaml", BY_PANEL.replace("causes:", "  gone: {ols: {gsd: 1}}\ncauses:"))
    config = re.sub(r"(?s)published:.*?data:", "published: theirs.yaml\ndata:", CONFIG)
    said = cli("run", write("old.yaml", config), "--out", out).stdout
    assert (out / "old.csv").read_bytes() == (out / "my.csv").read_bytes()
    assert "no cell for 1 published figure, such as ols, gone" in said
    assert "figure: ols (gsd). It is misprinted." in said


@pytest.mark.parametrize(("flags", "code"), [((), 2), (("--profile", "quick"), 0)])
def test_a_papers_report_finds_a_stray_figure_once_it_is_whole(cli, write, flags, code):
    write("theirs.csv", "method,geo(r)\nols,1\n")
    config = "published: theirs.csv\ndata: [{collection: cos, datasets: 25}]\nmethods: [ols]"
    said = cli("run", write("my.yaml", config), *flags, code=code).stderr
    assert ("figure=geo(r) matches no cell" in said) == bool(code)


def test_each_cause_names_a_config_and_covers_a_published_figure():
    published = (expectations(file, [])["published"] for file in load_configs(["all"]))
    causes = [(each, cause) for each in filter(None, published) for cause in each.causes]
    assert len(causes) > 15
    for each, cause in causes:
        assert load_configs([cause.shown_by])
        assert any(is_at(line.key, cause.where) for line in each.lines)


@pytest.mark.parametrize("name", ["zioutas/table01", "zioutas/table06", "table16", "optima"])
def test_a_whole_run_has_a_cell_for_every_published_figure(name):
    built = made_up(name, lambda *_: {}, draws=1)
    assert not attach(built.study)
    assert sum(cell.published is not None for cell in built.study.cells) >= 8
