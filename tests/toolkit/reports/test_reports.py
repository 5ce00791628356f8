import csv
import re
from pathlib import Path

import pandas as pd
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from hpfit_cli.collections.generated import Generated
from hpfit_cli.experiments.store.tidy_files import write_tidy
from hpfit_cli.reports.cells.cell import Cell
from hpfit_cli.reports.cells.estimates import Estimate
from hpfit_cli.reports.cells.summaries import Summary
from hpfit_cli.reports.tables import formats
from hpfit_cli.reports.tables.latex import as_latex
from hpfit_cli.reports.tables.table import Panel, Table


def test_cbreg_is_within_one_percent_of_the_bound(cli, write, figures):
    cli("run", write("my.yaml", "data: [bm-like, rvd-like, nox]\nmethods: [cb]"))
    table = figures("results/my.csv")
    for collection, count in (("bm-like", 70), ("rvd-like", 90), ("nox", 10)):
        cell = table[collection, "cb", "geo(R)"]
        assert 0.99 <= float(cell["value"]) <= 1.01
        assert float(cell["low"]) <= float(cell["value"]) <= float(cell["high"])
        assert int(cell["datasets"]) == count


def test_a_report_on_ones_own_experiments_speaks_of_no_paper(cli, write):
    cli("run", write("my.yaml", "data: [{collection: cos, datasets: 12}]\nmethods: [ols, cb]"))
    cli("report")
    for name in ("report.md", "report.html"):
        text = re.sub(
            r"(?s)<style>.*</style>|base64,[^\"]*", "", Path("results", name).read_text("utf-8")
        )
        assert "What to use" in text
        assert not re.search("claim|undecided|published", text)


def test_a_label_stays_text_in_the_report(cli, write, drawn):
    label = "<script>$x^{$</script>"
    methods = f"[{{method: ols, label: '{label}'}}, cb]"
    config = f"title: '{label}'\ndata: [{{bundled: [wood, hbk]}}]\nmethods: {methods}"
    cli("run", write("report.yaml", config), "--jobs", 1)
    cli("report")
    assert "Time limit" in Path("results/report.md").read_text("utf-8")
    for suffix, escaped in (("html", "&lt;script&gt;"), ("md", r"\<script\>")):
        text = Path(f"results/report-all.{suffix}").read_text("utf-8")
        assert escaped in text
        assert "<script>" not in text


def test_ratios_to_the_best_gamma(cli, write, figures):
    methods = [{"method": name, "options": {"coverage": 0.5}} for name in ("cbq", "lqs-sampled")]
    config = {
        "report": "quantile",
        "data": [{"collection": "cos", "datasets": 12}],
        "methods": methods,
    }
    cli("run", write("my.yaml", yaml.safe_dump(config)))
    fits = pd.read_csv("results/my.fits.csv")
    gammas = fits.pivot(index="dataset", columns="method", values="gamma")
    assert (fits.gamma == 0).tolist() == (fits.m // 2 <= fits.n).tolist()
    assert (fits.gamma == 0).any()
    ratios = gammas.div(gammas.min(axis=1), axis=0).fillna(1)
    for name in ratios:
        value = float(figures("results/my.csv")["cos", name, "geo(R^best)"]["value"])
        assert value == pytest.approx(stats.gmean(ratios[name]))


def test_a_table_counts_what_was_too_wide_or_could_not_run(cli, write):
    path = write("my.yaml", "data: [cos]\nmethods: [{method: mbareg, max_columns: 20}]")
    output = " ".join(cli("run", path).stdout.split())
    shapes = [Generated("cos", 0, index).shape() for index in range(100)]
    assert f"not run on {sum(n > 20 for _, n in shapes)} datasets with n > 20" in output
    assert f"cannot run on {sum(n <= 20 and m <= 2 * n + 2 for m, n in shapes)} (" in output
    assert "mbareg needs at least" in output


def test_min_rows_leaves_out_the_datasets_that_are_too_square(cli, write, figures):
    entry = "{method: ols, max_columns: 20, min_rows: {per_column: 2, plus: 3}}"
    output = cli("run", write("my.yaml", f"data: [cos]\nmethods: [{entry}]")).stdout
    shapes = [Generated("cos", 0, index).shape() for index in range(100)]
    within = sum(n <= 20 and m >= 2 * n + 3 for m, n in shapes)
    assert figures("results/my.csv")["cos", "ols", "successes"]["value"] == str(within)
    assert f"{100 - within} datasets with n > 20 or m < 2n + 3" in " ".join(output.split())


def test_a_table_says_what_was_not_run(cli, write):
    methods = "[cb, {method: ols, profiles: {quick: {datasets: 3}}}]"
    path = write("my.yaml", f"data: [cos]\nmethods: {methods}")
    output = cli("run", path, "--profile", "quick").stdout
    assert "Profile quick, seed 0. Datasets: 24 of 100 in cos." in output
    assert "ols: not run on 21 datasets at this profile" in output
    assert Path("results/quick/my.md").exists()


def test_a_label_stays_text_in_every_format():
    label = "=a_b|<i>&50%*"
    cell = Cell(Summary("R", digits=2), Estimate(1.0))
    table = Table("T", "quick", [Panel("P", {label: {"R": cell}})], [])
    assert r"| =a_b\|\<i\>\&50%\* | 1.00 |" in " ".join(formats.as_markdown(table).split())
    assert r"=a\_b$|$$<$i$>$\&50\%{*} & 1.00" in as_latex(table, "t")
    assert f"P,'{label},R,1.0" in formats.as_csv(table)


CELLS = st.text('x,"\n\r').map("x{}".format) | st.floats(allow_nan=False)


@given(st.lists(st.dictionaries(st.sampled_from(["a", "traceback", "b"]), CELLS), min_size=1))
def test_joined_rows_keep_every_cell(tmp_path_factory, rows):
    path, rows = tmp_path_factory.mktemp("join") / "all.csv", [{"first": "x"} | r for r in rows]
    write_tidy(path, {f"={n}, a": pd.DataFrame([row]) for n, row in enumerate(rows)}, named=True)
    with path.open(newline="") as file:
        joined = [{k: cell for k, cell in row.items() if cell} for row in csv.DictReader(file)]
    assert [row.pop("experiment") for row in joined] == [f"'={n}, a" for n in range(len(rows))]
    assert [{k: v if v[0] == "x" else float(v) for k, v in r.items()} for r in joined] == rows
