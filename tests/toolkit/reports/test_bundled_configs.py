"""The bundled configs on few datasets, and the report on them.

`make test` runs one config of each kind of report, and `make release-check` all of them.
"""

import re
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pytest
import yaml
from click.testing import CliRunner
from made_up import as_published, made_up

from hpfit.methods import find_any
from hpfit_cli.experiments.config.loading import paper_configs
from hpfit_cli.experiments.config.report_kinds import named_kinds
from hpfit_cli.main import main
from hpfit_cli.reports import page, writing
from hpfit_cli.reports.figures.saving import save_picture

KINDS = named_kinds()
NEED_DOWNLOADS = ("vakili-schmitt/figure09", "vakili-schmitt/figure10", "zioutas/table02")
WITH_THEIR_DATA = (
    *("table01", "table02", "table06", "table07", "table08", "table09", "table13", "figure03"),
    *("bertsimas-mazumder/figure03", "vakili-schmitt/figure03", "vakili-schmitt/figure10"),
    *("zioutas/table01", "zioutas/table03"),
)
# Their own data are slow to fit, or must be downloaded.
WITH_SMALL_DATA = (
    *("table17", "table18", "figure04", "robustness", "bertsimas-mazumder/table03"),
    *("sudermann-merx-rebennack/literature", "vakili-schmitt/figure09", "zioutas/table02"),
)
SMALL_DATA = [{"bundled": ["kootenay"]}]
COMPARISON = {"report": "comparison", "data": ["bm-small"], "metrics": ["inlier-error"]}


class Run(NamedTuple):
    """`configs` has, by its bundled name, the file of each config that was not skipped."""

    folder: Path
    configs: dict[str, Path]
    is_whole: bool

    def file(self, name, suffix):
        return self.folder / f"{self.configs[name].stem}.{suffix}"


def one_of_each_kind(configs):
    chosen = {name: configs[name] for name in (*WITH_THEIR_DATA, *WITH_SMALL_DATA)}
    for name in WITH_SMALL_DATA:
        chosen[name] = {k: v for k, v in chosen[name].items() if k not in ("published", "draws")}
        chosen[name]["data"] = SMALL_DATA
    chosen["mine"] = COMPARISON | {"methods": [{"method": "ols"}, {"method": "lad"}]}
    assert {config["report"] for config in chosen.values()} == set(KINDS)
    return chosen


def cut_down(name, config):
    """It is to lie elsewhere, and to be run under another name."""
    folder = paper_configs().get(name, Path()).parent
    if "published" in config:
        config["published"]["file"] = str(folder / config["published"]["file"])
    config.pop("claims_file", None)
    if config["report"] == "contamination":
        config["data"] = config["data"][:1]
    if {"clustered", "unclustered"} & set(map(str, config["data"])):
        del config["draws"]  # Walking through the authors' series is slow, and tested elsewhere.
    if not config.get("methods"):
        config["profiles"] = {"quick": {"datasets": 8}}
    for method in config.get("methods", []):
        budget = {
            "datasets": {"table07": 6, "table08": 6, "mine": 10}.get(name, 2),
            "time_limit": 0.5,
        }
        if method["method"] in ("alg1-bm", "alg2-bm", "alg3-bm"):
            budget["time_limit"] = 0.1
        if find_any(method["method"]).proves:
            budget = {"datasets": 1, "time_limit": 0.1}
        if config["report"] == "sweep":  # A cold search may find nothing in that time.
            budget["sweep_points"] = 2
            method.setdefault("options", {})["start"] = "ols"
        method["profiles"] = {"quick": budget | {"repeats": 1}}
    return config


@pytest.fixture(scope="module", params=["kinds", pytest.param("all", marks=pytest.mark.release)])
def run(request, tmp_path_factory):
    folder, is_whole = tmp_path_factory.mktemp("configs"), request.param == "all"
    configs = {name: yaml.safe_load(path.read_bytes()) for name, path in paper_configs().items()}
    configs = {name: config for name, config in configs.items() if "extends" not in config}
    skipped = NEED_DOWNLOADS if is_whole else set(NEED_DOWNLOADS) - set(WITH_SMALL_DATA)
    paths = {}
    for name, config in (configs if is_whole else one_of_each_kind(configs)).items():
        paths[name] = folder / f"{name.replace('/', '-')}.yaml"
        paths[name].write_text(yaml.safe_dump(cut_down(name, config)))
    arguments = [*map(str, paths.values()), "--profile", "quick", "--out", str(folder / "out")]
    result = CliRunner().invoke(main, ["run", *arguments], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    assert result.stdout.count("is not downloaded") == len(skipped) > 0
    return Run(folder / "out", {n: p for n, p in paths.items() if n not in skipped}, is_whole)


@pytest.fixture(scope="module")
def reported(run, tmp_path_factory):
    """The report on a copy of the store alone, with the experiments under their bundled names."""
    folder = tmp_path_factory.mktemp("report")
    (folder / "runs.sqlite").write_bytes((run.folder / "runs.sqlite").read_bytes())
    with closing(sqlite3.connect(folder / "runs.sqlite")) as connection, connection:
        for name, path in run.configs.items():
            connection.execute(
                "UPDATE experiments SET name = ?1, "
                "plan = json_set(plan, '$.name', ?1, '$.configs', json('{}')) WHERE name = ?2",
                (name, path.stem),
            )
    with pytest.MonkeyPatch.context() as patch:
        for module in (page, writing):
            patch.setattr(module, "save_picture", save_picture)
        for kind in () if run.is_whole else set(KINDS) - {"quantile"}:  # They are all drawn alike.
            patch.setitem(KINDS, kind, KINDS[kind].model_copy(update={"profiles": False}))
        result = CliRunner().invoke(main, ["report", str(folder)], catch_exceptions=False)
    assert result.exit_code == 0
    return folder


def test_table_vii_matches_every_printed_digit(run, figures):
    table = figures(run.file("table07", "csv"))
    columns = ["buxton", "glado", "hbk", "major", "nasty", "wood", "geo(R)", "gsd"]
    for row, printed in {
        "OLS": "0.80 0.80 2.35 1.11 2.69 5.75 1.72 2.05",
        "bb": "1.14 1.11 0.90 1.19 5.95 5.04 1.86 2.16",
        "CBreg": "1.00 1.17 1.00 1.01 2.69 1.00 1.21 1.44",
    }.items():
        cells = [table["olive", row, column] for column in columns]
        assert " ".join(f"{float(cell['value']):.2f}" for cell in cells) == printed
        assert " ".join(cell["published"] for cell in cells) == printed


def test_table_viii_olive_row_matches_every_printed_digit(run, figures):
    table = figures(run.file("table08", "csv"))
    cells = [
        table["outlier finder", "olive", f"{kind} flagged (%)"] for kind in ("inliers", "outliers")
    ]
    assert [f"{float(cell['value']):.1f}" for cell in cells] == ["27.4", "93.8"]


def test_every_config_writes_its_files_and_nothing_fails(run, stored):
    # A cold search may find nothing in its short time, which leaves a table without figures.
    contents = {"md": "Profile quick", "tex": "Profile quick", "csv": "panel,"}
    for name in run.configs:
        for suffix, content in contents.items():
            assert content in run.file(name, suffix).read_text("utf-8")
    assert not stored(
        "SELECT * FROM fits WHERE outcome NOT IN ('fitted', 'unsupported', 'no_solution')",
        run.folder,
    )


def test_every_published_figure_finds_its_cell(run):
    assert "no cell for" not in str(made_up("table17", as_published, draws=2).table.notes)
    for name in run.configs.keys() - {"table17"}:  # Some of its figures need a minute a fit.
        note = re.findall(r"no cell for .*", run.file(name, "md").read_text("utf-8"))
        # Two datasets reach few points of a grid, and may all have m/n ≥ 2.
        assert all("origin=" in each or "part=m/n" in each for each in note), name


def test_report_redraws_the_same_tables_from_the_store_alone(run, reported):
    for name in run.configs:
        assert (reported / f"{name}.csv").read_bytes() == run.file(name, "csv").read_bytes()


def test_every_kind_that_has_figures_draws_them(run, reported):
    for name, path in run.configs.items():
        kind = KINDS[(config := yaml.safe_load(path.read_bytes()))["report"]]
        if kind.draws and ("pairs" in config or "pairs" not in kind.keys):
            assert (reported / f"{name}.png").read_bytes().startswith(b"\x89PNG")
            assert (reported / f"{name}.pdf").read_bytes().startswith(b"%PDF")
    assert (reported / "table17.profiles.png").is_file()


def test_the_page_stands_alone_and_the_index_has_no_dead_link(run, reported):
    text = (reported / "report.html").read_text("utf-8")
    targets = re.findall(r'(?:src|href)="([^"]*)"', text)
    pictures = sum(target.startswith("data:image/png") for target in targets)
    assert pictures == len(list(reported.rglob("*.png"))) > (20 if run.is_whole else 8)
    assert all(own.startswith("data:") or f'id="{own[1:]}"' in text for own in targets)
    assert text.index("The papers' claims") < text.index("Table II.")
    links = re.findall(r"\]\(([^)]+)\)", (reported / "report.md").read_text("utf-8"))
    assert len(links) > len(run.configs) > (50 if run.is_whole else 20)
    assert {link.partition(".")[2] for link in links} == {"md", "png"}
    assert all((reported / link).is_file() for link in links)
    rows = pd.read_csv(reported / "report.fits.csv")
    assert len(rows[(rows["experiment"] == "table07") & (rows["method"] == "CBreg")]) == 6


def test_the_report_has_verdicts_and_counts_the_published_figures(reported):
    index = " ".join((reported / "report.md").read_text("utf-8").split())
    assert "as in Table VII. (V-D) | reproduced | table07" in index
    assert "(V-A to V-C) | undecided at this profile" in index
    assert "| table06 | 26 | 0 | 0 | 0 |" in index  # Four figures of six datasets, and two bnd2.
    assert "The published figures" in (reported / "report.html").read_text("utf-8")


def test_the_page_opens_with_the_answers_and_ends_with_the_machine(reported):
    opening, _, rest = (reported / "report.html").read_text("utf-8").partition("</header>")
    assert all(part in opening for part in ("<img", "What to use", "Brooks and Chinneck (2023)"))
    assert "One thread a fit" not in opening
    assert rest.index("Contents") < rest.index("<details") < rest.rindex("</details>")
    assert "One thread a fit" in rest.rpartition("</details>")[2]


def test_a_run_that_was_stopped_early_can_be_reported(cli, run, drawn):
    Path("copy").mkdir()
    Path("copy/runs.sqlite").write_bytes((run.folder / "runs.sqlite").read_bytes())
    with closing(sqlite3.connect("copy/runs.sqlite")) as connection, connection:
        connection.execute("DELETE FROM fits")
        kinds = "SELECT min(name) FROM experiments GROUP BY json_extract(plan, '$.report')"
        connection.execute(f"DELETE FROM experiments WHERE name NOT IN ({kinds})")
    assert "fits not yet run" in cli("report", "copy").stdout
