"""A user's summaries, published figures, claims and report, from a config."""

import shutil
import subprocess
from pathlib import Path

import pandas as pd
import pytest
from scipy import stats

from hpfit_cli.support.reads import DATA_FILES, counted_files

CODE = """
from matplotlib.figure import Figure

def draw(rng, rows, law):
    return {"X": rng.normal(size=(rows, 1)), "y": rng.standard_t(3 if law == "t3" else 99, rows)}

def loss(fit, data):
    return fit.coef[0] ** 2

def large(fit, data):
    return abs(fit.coef[0]) > 0.3

def efficiency(fits, baseline):
    return baseline.loss.values.mean() / fits.loss.values.mean()

def broken(fits):
    return fits.nothing

def falls(cells):
    own = cells.query("figure == 'loss' and method == 'ols' and law == 't3'").set_index("rows")
    return own.value[10] > own.value[80]

def gap(cells):
    return 1.0, 0.1

def report(fits, cells):
    figure = Figure(figsize=(5, 2))
    figure.subplots().plot(cells.value)
    return {"Losses": fits.groupby("method", observed=True).loss.max(), "": figure}

def failing(cells):
    return open(__file__ + "x")

def module(cells):
    import os
    return os

def never(fits):
    return (fits.loss > 99).mean()

def odd(rng, method, data=None):
    assert method != "none"
    return draw(rng, 10, "t3")
"""
CONFIG = """
version: 4
data:
  - generator: "own:draw"
    label: d
    grid: {rows: [10, 80], law: [normal, t3]}
    datasets: 12
    profiles: {quick: {grid: {rows: [10]}}}
methods: [ols, lad]
baseline: ols
metrics: ["own:loss", {metric: "own:large", target: 0.2}]
"""
SUMMARIES = """
summaries:
  - {summary: trimmed-mean, of: loss, label: typical}
  - {summary: sd, of: loss}
  - {summary: "own:efficiency", best: high}
"""
FIGURES = "method,rows,law,loss,large\nols,10,t3,0.35,\nlad,80,normal,,0.90\n"


@pytest.fixture
def run(cli, write):
    write("study/own.py", CODE)

    def run(more, *flags, figures=FIGURES, code=0):
        write("study/figures.csv", figures)
        return cli("run", write("study/my.yaml", CONFIG + more), *flags, code=code)

    return run


def cells(folder="results"):
    return pd.read_csv(f"{folder}/my.cells.csv")


def test_the_table_of_cells_is_tidy_and_agrees_with_the_fits(run):
    run(SUMMARIES + "published: figures.csv")
    found, fits = cells(), pd.read_csv("results/my.fits.csv")
    assert " ".join(found) == (
        "data rows law method figure value standard_error low high datasets failures published"
    )
    assert len(found) == 2 * 5 * 5
    assert found.standard_error.notna().all()
    at = found.fillna({"rows": 0, "law": ""}).set_index(["rows", "law", "method", "figure"])
    ols, lad = (fits.query("rows == 10 and law == 't3' and method == @k") for k in ("ols", "lad"))
    expected = {"loss": lad.loss.mean(), "typical": stats.trim_mean(lad.loss, 0.1)}
    expected |= {"sd loss": lad.loss.std(), "efficiency": ols.loss.mean() / lad.loss.mean()}
    assert {k: at.value[10, "t3", "lad", k] for k in expected} == pytest.approx(expected)
    exact = stats.binomtest(int(lad.large.sum()), 12).proportion_ci()
    assert (*at.loc[10, "t3", "lad", "large"][["low", "high"]],) == pytest.approx(exact)
    variances = fits[fits.method == "lad"].groupby(["rows", "law"]).loss.var()
    assert at.standard_error[0, "", "lad", "loss"] == pytest.approx((variances.mean() / 48) ** 0.5)
    assert at.published.dropna().tolist() == [0.35, 0.9]
    page = Path("results/my.md").read_text("utf-8")
    assert "Different from the published figure: lad, rows=80, law=normal (large)." in page
    assert "raise 12 draws a point to 48" in page


def test_fixed_data_get_no_advice_to_draw_more(run):
    run("profiles: {workstation: {datasets: 1}}")
    assert cells().standard_error.gt(0).any()
    assert "draws a point" not in Path("results/my.md").read_text("utf-8")


def test_claims_get_verdicts_and_a_smaller_grid_leaves_them_open(run, cli):
    claims = """claims:
      - {claim: Small, of: loss, method: ols, under: 9}
      - {claim: Small at 10, of: loss, method: ols, where: {rows: 10}, under: 9}
      - {claim: Far better, of: loss, method: lad, against: ols, under: 0.01}
    """.rstrip(" ")
    said = run(claims + '      - {claim: Falls, check: "own:falls"}').stdout
    assert all(f"{each}: reproduced" in said for each in ("Small", "Small at 10", "Falls"))
    assert "Far better: differs" in said
    cli("report")
    assert all("Far better" in Path(f"results/report.{end}").read_text() for end in ("md", "html"))
    more = """\
      - {claim: Gap, check: "own:gap", over: 0.9}
      - {claim: Pooled, of: loss, by: [], under: 9}
      - {claim: Never, of: never, method: ols, where: {rows: 10}, under: 0.01}
    """.rstrip(" ")
    more += "published: figures.csv\nsummaries: ['own:never']"
    said = run(claims + more, "--profile", "quick").stdout
    assert "Small: undecided at this profile. d, rows=80 is not in this store" in said
    assert "Small at 10: reproduced" in said
    assert all(f"{each}: undecided" in said for each in ("Gap", "Pooled", "Never"))
    assert "never of ols is 0.00 (0.00–0.265" in " ".join(said.split())


def test_failures_leave_open_only_the_claims_that_favour_their_method(cli, write):
    write("own.py", CODE + "def quits(X, y):\n    assert y[0] < 0.5\n    return [3.0], 0.0")
    config = """
    version: 4
    data: [{generator: "own:draw", parameters: {rows: 9, law: t3}, datasets: 30}]
    methods: ["own:quits"]
    metrics: ["own:loss", {metric: "own:loss", label: aim, target: 5}]
    claims:
      - {claim: Low, of: loss, under: 10}
      - {claim: High, of: loss, over: 5}
      - {claim: Near, of: aim, under: 10}
      - {claim: Far, of: aim, over: 5}
    """
    said = cli("run", write("my.yaml", config)).stdout
    assert all(f"{each}: undecided" in said for each in ("Low", "Near"))
    assert all(f"{each}: reproduced" in said for each in ("High", "Far"))


@pytest.mark.parametrize(
    ("more", "figures", "told"),
    [
        ("", "method,rows,law,los\nols,10,t3,1", "figures.csv:2: there is no figure 'los'"),
        ("", "method,rows,law,loss\nOLS,10,t3,1", "there is no method 'OLS'"),
        ("", "method,rows,law,loss\nols,20,t3,1", "there is no rows '20'"),
        ("", "method,rows,loss\nols,10,1", "it lacks law"),
        ("", "method,loss\nols,1\nols,2", ":3: an earlier line is of the same cell"),
        ("", "method,loss\nols,5%", "'5%' is no number"),
        ("", "method,loss\nols,1,5", "3 cells, under 2 names"),
        ("", "name,loss\nols,1", "needs a header with a column `method`"),
        ("claims: [{claim: c, of: los, under: 1}]", FIGURES, "there is no figure 'los'"),
        ("claims: [{claim: c, of: loss, against: x, under: 1}]", FIGURES, "no method 'x'"),
        ("claims: [{claim: c, of: loss, where: {row: 10}, over: 1}]", FIGURES, "parameter 'row'"),
        ("claims: [{claim: c, of: loss, where: {law: t}, over: 1}]", FIGURES, "no law 't'"),
        ("claims: [{claim: c, of: loss}]", FIGURES, "give a limit"),
        ("claims: [{claim: c, check: 'own:loss'}]", FIGURES, "it takes 'fit'"),
        ("summaries: [{summary: median, of: los}]", FIGURES, "there is no metric 'los'"),
        ("summaries: ['own:nothing']", FIGURES, "has no 'nothing'"),
        ("math: {los: $x$}", FIGURES, "there is no label 'los'"),
        (r"math: {loss: $\nothing$}", FIGURES, "cannot be set"),
    ],
)
def test_what_matches_nothing_is_refused_before_any_fit(run, more, figures, told):
    assert told in run(f"published: figures.csv\n{more}", figures=figures, code=2).stderr
    assert not Path("results").exists()


def test_figures_as_a_spreadsheet_saves_them(run):
    saved = "\ufefflaw;rows;method;loss;\r\nt3; 10,0;ols;0,35;\r\n;;;;\r\n;;lad;NA;\r\n"
    run("published: figures.csv", "--method", "ols", figures=saved.encode("utf-16-le"))
    assert cells().dropna()[["rows", "law", "published"]].values.tolist() == [[10, "t3", 0.35]]


def test_figures_and_claims_are_no_input_of_a_program_beside_them(run, write):
    write("study/theirs.yaml", "claims: []")
    run("published: {file: figures.csv}\nclaims_file: theirs.yaml")
    write("study/weights.csv", "1")
    assert [path.name for path in counted_files(DATA_FILES, Path("study"))] == ["weights.csv"]


def test_a_summary_that_fails_costs_only_its_own_figures(run):
    said = " ".join(run("summaries: ['own:broken']").stdout.split())
    assert "broken has gaps: AttributeError: 'DataFrame' object has no attribute 'nothing'" in said
    assert cells().groupby("figure").value.count().to_dict() == {
        "broken": 0,
        "large": 10,
        "loss": 10,
    }


def test_a_parameter_may_be_named_method_and_its_generator_may_fail(cli, write):
    write("own.py", CODE)
    data = "[{generator: 'own:odd', grid: {method: [a, none], data: [b]}, datasets: 2}]"
    cli("run", write("my.yaml", f"data: {data}\nmethods: [ols]\nmetrics: ['own:loss']"))
    found = cells().fillna({"data.method": ""})[["data.method", "method", "datasets", "failures"]]
    assert found.values.tolist() == [["", "ols", 2, 2], ["a", "ols", 2, 0], ["none", "ols", 0, 2]]


def test_a_papers_report_shows_the_configs_figures_too(cli, write, figures):
    config = (
        "report: accuracy\ndata: [{bundled: [wood], label: w}]\nmethods: [ols]\nmetrics: [tmae]"
    )
    cli("run", write("my.yaml", config))
    cell = figures("results/my.csv")["w: the config's figures", "ols", "tmae"]
    assert float(cell["value"]) == pytest.approx(pd.read_csv("results/my.fits.csv").tmae[0])


def test_a_report_of_ones_own(run, cli, drawn):
    run("report: own:report")
    worst = pd.read_csv("results/my.fits.csv").groupby("method").loss.max()
    table = pd.read_csv("results/my.csv")
    assert dict(zip(table.row, table.value, strict=True)) == pytest.approx(worst.to_dict())
    assert "![my](my.png)\n\n## Losses" in Path("results/my.md").read_text()
    run("report: own:report")  # Its wide picture is known for ours.


def test_without_its_functions_a_store_still_opens(run, cli):
    assert "own:module failed: it gave a module" in run("report: own:module", code=2).stderr
    run("report: own:failing\nclaims: [{claim: c, check: own:failing}]", code=2)
    assert Path("results/my.md").read_text().count("directory: '.../own.pyx'") == 2
    run("report: own:report\nsummaries: ['own:efficiency']\npublished: figures.csv")
    shutil.rmtree("study")
    assert "config is no longer where it was" in " ".join(cli("report").stdout.split())
    assert cells().published.count() == 2


@pytest.mark.release
def test_the_sixth_paper_runs_and_its_figures_are_no_input_of_a_fit(cli):
    if (
        not shutil.which("Rscript")
        or subprocess.run(["Rscript", "-e", "library(robustbase)"]).returncode
    ):
        pytest.skip("it needs R's robustbase")
    shutil.copytree(Path(__file__).parents[3] / "examples" / "koller-stahel", "paper")
    config, figures = Path("paper/study.yaml"), Path("paper/figures.csv")
    small = "    profiles: {quick: {datasets: 1, grid: {rows: [25], law: [normal]}}}\nmethods:"
    config.write_text(config.read_text().replace("methods:", small))
    assert cli("run", config, "--profile", "quick").stdout.count(": undecided") == 7
    found = pd.read_csv("results/quick/study.cells.csv").dropna(subset="ratio")
    assert (len(found), found.value.count(), found.published.count()) == (100, 100, 60)
    figures.write_text(figures.read_text().replace("0.986", "0.987"))
    assert "25 of 25 fits are in the store" in cli("run", config, "--profile", "quick").stderr
