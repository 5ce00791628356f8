import re
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from typing import get_args

import numpy as np
import pandas as pd
import pytest
import yaml
from click.testing import CliRunner
from scipy import stats

from hpfit.methods import find_any
from hpfit_cli.collections.generated import Generated
from hpfit_cli.experiments.config.loading import load_configs, paper_configs
from hpfit_cli.experiments.config.vocabulary import ReportKind
from hpfit_cli.main import main
from hpfit_cli.reports.kinds import KINDS
from hpfit_cli.reports.statistics import Estimate, Sample, geometric_mean, mean
from hpfit_cli.reports.tables import formats
from hpfit_cli.reports.tables.fit_rows import join_fit_rows
from hpfit_cli.reports.tables.latex import as_latex
from hpfit_cli.reports.tables.table import Column, Panel, Table

NEED_DOWNLOADS = ("vakili-schmitt/figure09", "vakili-schmitt/figure10", "zioutas/table02")


@pytest.fixture(scope="module")
def small_run(tmp_path_factory):
    """Every bundled config, on few datasets."""
    folder = tmp_path_factory.mktemp("configs")
    for name, path in paper_configs().items():
        config = yaml.safe_load(path.read_text(encoding="utf-8"))
        if config["report"] == "contamination":
            config["data"] = config["data"][:1]
        if {"clustered", "unclustered"} & set(map(str, config["data"])):
            del config[
                "draws"
            ]  # Walking through the authors' series is slow, and tested elsewhere.
        if not config.get("methods"):
            config["profiles"] = {"quick": {"datasets": 8}}
        for method in config.get("methods", []):
            olive = name in ("table07", "table08")
            budget = {"datasets": 6 if olive else 2, "time_limit": 0.5}
            if method["method"] in ("alg1-bm", "alg2-bm", "alg3-bm"):
                budget["time_limit"] = 0.1
            if find_any(method["method"]).proves:
                budget = {"datasets": 1, "time_limit": 0.1}
            if config["report"] == "sweep":  # A cold search may find nothing in that time.
                budget["sweep_points"] = 2
                method.setdefault("options", {})["start"] = "ols"
            method["profiles"] = {"quick": budget | {"repeats": 1}}
        (folder / f"{name.replace('/', '-')}.yaml").write_text(yaml.safe_dump(config))
    arguments = [*map(str, folder.iterdir()), "--profile", "quick", "--out", str(folder / "out")]
    with pytest.MonkeyPatch.context() as patch:
        for kind in {*KINDS} - {"time-against-size"}:  # Slow, and `reported` draws them.
            patch.setitem(KINDS, kind, replace(KINDS[kind], figures=None))
        result = CliRunner().invoke(main, ["run", *arguments], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    assert result.stdout.count("is not downloaded") == len(NEED_DOWNLOADS)
    return folder / "out"


def test_table_vii_matches_every_printed_digit(small_run, figures):
    table = figures(small_run / "table07.csv")
    columns = ["buxton", "glado", "hbk", "major", "nasty", "wood", "geo(R)", "gsd"]
    for row, printed in {
        "OLS": "0.80 0.80 2.35 1.11 2.69 5.75 1.72 2.05",
        "bb": "1.14 1.11 0.90 1.19 5.95 5.04 1.86 2.16",
        "CBreg": "1.00 1.17 1.00 1.01 2.69 1.00 1.21 1.44",
    }.items():
        cells = [table["olive", row, column] for column in columns]
        assert " ".join(f"{float(cell['value']):.2f}" for cell in cells) == printed
        assert " ".join(cell["published"] for cell in cells) == printed


def test_table_viii_olive_row_matches_every_printed_digit(small_run, figures):
    table = figures(small_run / "table08.csv")
    cells = [
        table["outlier finder", "olive", f"{kind} flagged (%)"] for kind in ("inliers", "outliers")
    ]
    assert [f"{float(cell['value']):.1f}" for cell in cells] == ["27.4", "93.8"]


def test_cbreg_is_within_one_percent_of_the_bound(cli, write, figures):
    cli("run", write("my.yaml", "data: [bm-like, rvd-like, nox]\nmethods: [cb]"))
    table = figures("results/my.csv")
    for collection, count in (("bm-like", 70), ("rvd-like", 90), ("nox", 10)):
        cell = table[collection, "cb", "geo(R)"]
        assert 0.99 <= float(cell["value"]) <= 1.01
        assert float(cell["low"]) <= float(cell["value"]) <= float(cell["high"])
        assert int(cell["datasets"]) == count


def test_every_config_writes_its_files_and_nothing_fails(small_run, stored):
    for name in set(paper_configs()) - set(NEED_DOWNLOADS):
        # A cold search may find nothing in its short time, which leaves a table without figures.
        for suffix, content in (
            ("md", "Profile quick"),
            ("tex", "Profile quick"),
            ("csv", "panel,"),
        ):
            assert content in (small_run / f"{name.replace('/', '-')}.{suffix}").read_text("utf-8")
    assert (small_run / "figure03.png").read_bytes().startswith(b"\x89PNG")
    assert not stored(
        "SELECT * FROM fits WHERE outcome NOT IN ('fitted', 'unsupported', 'no_solution')",
        small_run,
    )
    assert set(KINDS) == set(get_args(ReportKind))


def test_every_published_figure_finds_its_cell(small_run, figures):
    for file in load_configs([name for name in paper_configs() if name not in NEED_DOWNLOADS]):
        table = figures(path := small_run / f"{file.name.replace('/', '-')}.csv")
        rows, withheld = {(panel, row) for panel, row, _ in table}, 0
        for panel, published in (file.published().figures if file.config.published else {}).items():
            # Two datasets may all have m/n ≥ 2, and then that panel would only repeat the first.
            assert any(panel == own for own, _ in rows) or panel.endswith("≥ 2"), (file.name, panel)
            for row in (row for row in published if (panel, row) in rows):
                for statistic, value in published[row].items():
                    shown = table[panel, row, statistic]["published"]
                    assert shown in ("", str(value)), file.name
                    withheld += not shown
        noted = re.findall(r"not shown: (\d+)", path.with_suffix(".md").read_text("utf-8"))
        assert sum(map(int, noted)) == withheld, file.name


@pytest.fixture(scope="module")
def reported(small_run, tmp_path_factory):
    """The report on a copy of the store alone, with the experiments under their bundled names."""
    folder = tmp_path_factory.mktemp("report")
    (folder / "runs.sqlite").write_bytes((small_run / "runs.sqlite").read_bytes())
    with closing(sqlite3.connect(folder / "runs.sqlite")) as connection, connection:
        for name in paper_configs():
            connection.execute(
                "UPDATE experiments SET name = ?1, plan = json_set(plan, '$.name', ?1) "
                "WHERE name = ?2",
                (name, name.replace("/", "-")),
            )
    assert CliRunner().invoke(main, ["report", str(folder)], catch_exceptions=False).exit_code == 0
    return folder


def test_report_redraws_the_same_tables_from_the_store_alone(small_run, reported):
    for name in set(paper_configs()) - set(NEED_DOWNLOADS):
        first = small_run / f"{name.replace('/', '-')}.csv"
        assert (reported / f"{name}.csv").read_bytes() == first.read_bytes()


def test_the_page_stands_alone_and_the_index_has_no_dead_link(reported):
    page = (reported / "report.html").read_text("utf-8")
    targets = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert sum(target.startswith("data:image/png") for target in targets) > 20
    assert all(own.startswith("data:") or f'id="{own[1:]}"' in page for own in targets)
    assert page.index("The papers' claims") < page.index("Table II.")
    links = re.findall(r"\]\(([^)]+)\)", (reported / "report.md").read_text("utf-8"))
    assert len(links) > 50
    assert {link.partition(".")[2] for link in links} == {"md", "png"}
    assert all((reported / link).is_file() for link in links)
    rows = pd.read_csv(reported / "report.fits.csv")
    assert len(rows[(rows["experiment"] == "table07") & (rows["method"] == "CBreg")]) == 6


def test_the_report_has_verdicts_and_counts_the_published_figures(reported):
    index = (reported / "report.md").read_text("utf-8")
    assert "as in Table VII. | reproduced | table07" in index
    assert "(We ask for over half.) | undecided at this profile" in index
    assert "| table06 | 26 | 0 | 0 | 0 |" in index  # Four figures of six datasets, and two bnd2.
    assert "The published figures" in (reported / "report.html").read_text("utf-8")


def test_the_page_opens_with_the_answers_and_ends_with_the_machine(reported):
    opening, _, rest = (reported / "report.html").read_text("utf-8").partition("</header>")
    assert all(part in opening for part in ("<img", "What to use", "Brooks and Chinneck (2023)"))
    assert "One thread a fit" not in opening
    assert rest.index("Contents") < rest.index("<details") < rest.rindex("</details>")
    assert "One thread a fit" in rest.rpartition("</details>")[2]


def test_a_report_on_ones_own_experiments_speaks_of_no_paper(cli, write):
    cli("run", write("my.yaml", "data: [{bundled: [wood, hbk]}]\nmethods: [ols, cb]"))
    cli("report")
    for name in ("report.md", "report.html"):
        text = re.sub(
            r"(?s)<style>.*</style>|base64,[^\"]*", "", Path("results", name).read_text("utf-8")
        )
        assert "What to use" in text
        assert not re.search("claim|undecided|published", text)


def test_a_label_stays_text_in_the_report(cli, write):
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


def test_a_run_that_was_stopped_early_can_be_reported(cli, small_run):
    Path("copy").mkdir()
    Path("copy/runs.sqlite").write_bytes((small_run / "runs.sqlite").read_bytes())
    with closing(sqlite3.connect("copy/runs.sqlite")) as connection, connection:
        connection.execute("DELETE FROM fits")
        kinds = "SELECT min(name) FROM experiments GROUP BY json_extract(plan, '$.report')"
        connection.execute(f"DELETE FROM experiments WHERE name NOT IN ({kinds})")
    assert "fits not yet run" in cli("report", "copy").stdout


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


def sample(values, classes):
    return Sample(
        (SimpleNamespace(key=key, whole=None, facts={"size_class": size}), value)
        for key, (size, value) in enumerate(zip(classes, values, strict=True))
    )


def test_the_interval_agrees_with_scipys_bootstrap():
    values = np.random.default_rng(0).lognormal(size=200)
    estimate = sample(values, [1] * 200).estimate(geometric_mean)
    expected = stats.bootstrap(
        [values], stats.gmean, method="percentile", random_state=1
    ).confidence_interval
    assert estimate.value == pytest.approx(stats.gmean(values))
    assert estimate.interval == pytest.approx(expected, rel=0.02)


def test_a_large_sample_gets_its_interval_from_smaller_resamples():
    values = np.random.default_rng(0).normal(size=50_000)
    own = sample(values, [1, 2] * 25_000)
    low, high = own.estimate(mean).interval
    assert (high - low) / 2 == pytest.approx(1.96 * stats.sem(values), rel=0.06)
    assert own.total().interval == pytest.approx((50_000 * low, 50_000 * high))


def test_resamples_keep_the_size_classes():
    classes = [1, 2] * 10
    assert sample(classes, classes).estimate(mean).interval == (1.5, 1.5)
    assert sample([None], [1]).estimate(mean) == Estimate(None, 0)


def test_a_label_stays_text_in_every_format():
    label = "=a_b|<i>&50%*"
    table = Table("T", "quick", [Panel("P", [Column("R")], {label: {"R": Estimate(1.0)}})], [])
    assert r"| =a_b\|\<i\>\&50%\* | 1.00 |" in formats.as_markdown(table)
    assert r"=a\_b$|$$<$i$>$\&50\%{*} & 1.00" in as_latex(table, "t")
    assert f"P,'{label},R,1.0" in formats.as_csv(table)


@pytest.mark.parametrize("second_header", ["a,b,traceback", "b,c,traceback"])
def test_joined_rows_keep_every_cell(write, tmp_path, second_header):
    body = '1,"x, ""y""","Traceback\n  line\r\n""2"""\n2,,\n'
    files = {"a, b": write("1.csv", f"a,b,traceback\n{body}")}
    files["=c"] = write("2.csv", f"{second_header}\n{body}")
    join_fit_rows(tmp_path / "all.csv", files)
    joined = pd.read_csv(tmp_path / "all.csv", dtype=str)
    assert joined.columns[-1] == "traceback"
    assert joined.experiment.tolist() == ["a, b", "a, b", "'=c", "'=c"]
    parts = pd.concat([pd.read_csv(each, dtype=str) for each in files.values()], ignore_index=True)
    assert joined[parts.columns].fillna("").to_dict() == parts.fillna("").to_dict()
