"""Our figures beside the published ones: ranges over seeds, unlike samples, and causes."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import stats

from hpfit_cli.experiments.config.loading import load_configs, paper_configs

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


@pytest.fixture
def run(cli, write):
    def text(*flags, theirs=THEIRS):
        write("theirs.yaml", theirs)
        cli("run", write("my.yaml", CONFIG), "--out", "out", *flags)
        return Path("out/my.md").read_text("utf-8")

    return text


def test_a_random_method_shows_its_first_seed_and_the_range_of_all(run, figures):
    run()
    table, fits = figures("out/my.csv"), pd.read_csv("out/my.fits.csv")
    means = fits[fits.method == "mbareg"].groupby("repeat").R.agg(stats.gmean)
    first = table["bm-small", "mbareg", "geo(R)"]
    assert (float(first["value"]), first["datasets"]) == (pytest.approx(means[1]), "48")
    assert float(first["low"]) < means[1]
    ranges = {cell[1:]: each["value"] for cell, each in table.items() if "over seeds" in cell[0]}
    ends = [float(ranges[f"mbareg, {end}", "geo(R)"]) for end in ("least", "greatest")]
    np.testing.assert_allclose(ends, [means.min(), means.max()])
    assert not any(row.startswith(("ols", "bb")) for row, _ in ranges)


def test_every_figure_that_differs_has_a_cause_or_says_that_it_has_none(run):
    text = run()
    assert "figure: ols (gsd). It is misprinted. See another." in text
    assert "figure: mbareg (geo(R)); ols (geo(R)). The cause is unknown." in text


def test_a_figure_of_a_far_larger_sample_does_not_stand_beside_ours(run, figures):
    assert "Published figures not shown: 2." in run("--profile", "quick")
    shown = {cell[1:] for cell, each in figures("out/my.csv").items() if each["published"]}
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
