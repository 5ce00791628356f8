"""Our figures beside the published ones: ranges over seeds, unlike samples, and causes."""

import numpy as np
import pandas as pd
import pytest
import yaml
from click.testing import CliRunner
from scipy import stats

from hpfit_cli.experiments.config.loading import load_configs, paper_configs
from hpfit_cli.main import main

CONFIG = """
report: accuracy
published: theirs.yaml
data: [{collection: bm-small, datasets: 48}]
methods:
  - {method: mbareg, repeats: 4, profiles: {quick: {repeats: 1, datasets: 11}}}
  - ols
  - bb
"""
THEIRS = """
source: A paper
figures:
  bm-small:
    mbareg: {geo(R): 1000}
    ols: {geo(R): 1000, gsd: 1000, successes: 48}
causes:
  - {rows: [ols], columns: [gsd], cause: It is misprinted., shown_by: another}
"""


def run(folder, *flags):
    (folder / "theirs.yaml").write_text(THEIRS)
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


def test_every_figure_that_differs_has_a_cause_or_says_that_it_has_none(out):
    text = (out / "my.md").read_text("utf-8")
    assert "figure: ols (gsd). It is misprinted. See another." in text
    assert "figure: mbareg (geo(R)); ols (geo(R)). The cause is unknown." in text


def test_a_figure_of_a_far_larger_sample_does_not_stand_beside_ours(tmp_path, figures):
    out = run(tmp_path, "--profile", "quick")
    assert "Published figures not shown: 2." in (out / "my.md").read_text("utf-8")
    shown = {cell[1:] for cell, each in figures(out / "my.csv").items() if each["published"]}
    assert shown == {("ols", "geo(R)"), ("ols", "gsd")}


def test_each_cause_names_a_config_and_covers_a_published_figure():
    for path in paper_configs().values():
        if "published" in yaml.safe_load(path.read_text("utf-8")):
            published = load_configs([str(path)])[0].published()
            cells = [
                (panel, row, column)
                for panel, rows in published.figures.items()
                for row, columns in rows.items()
                for column in columns
            ]
            for cause in published.causes:
                assert load_configs([cause.shown_by])
                assert any(cause.covers(*cell) for cell in cells)
