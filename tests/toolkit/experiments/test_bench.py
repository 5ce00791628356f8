"""A study from `hpfit new` on: generators, folds, metrics, and finding out why."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from hpfit_cli.collections.catalogue import find_real

SHAPES = """
import os
import numpy as np

def draw(rng, rows=12, fault=None):
    X = rng.standard_normal((rows, 2))
    drawn = {"X": X, "y": X.sum(axis=1) + rng.standard_normal(rows), "inliers": np.ones(rows)}
    if fault == "raise": raise KeyboardInterrupt
    if fault == "exit": os._exit(3)
    return drawn | {
        "short": {"y": [1.0]}, "nan": {"X": X * np.nan}, "labels": {"inliers": [2] * rows},
        "coef": {"coef": [1.0]}, "empty": {"X": None},
    }.get(fault, {})

def corner(fit, data): return data.X[0, 0]
"""
DRAWN = "methods: [ols]\nmetrics: ['shapes:corner']\ndata: [{generator: 'shapes:draw', %s}]"


@pytest.fixture(autouse=True)
def shapes(write):
    write("shapes.py", SHAPES)


@pytest.mark.usefixtures("drawn")
def test_a_new_study_runs_as_it_is_and_any_fit_replays(cli, fit_rows, figures, stored):
    assert cli("new", "my study").stdout == "hpfit run 'my study/study.yaml'\n"
    assert "exists already" in cli("new", "my study", code=2).stderr
    config = Path("my study/study.yaml")
    config.write_text(config.read_text().replace("datasets: 30", "datasets: 2"))
    cli("run", config, "--jobs", 1)
    rows = fit_rows("study")
    assert {row["outcome"] for row in rows} == {"fitted"}
    curve = figures("results/study.csv")
    panel = "a remote cluster: inlier-error, over 2 (%) by share"
    assert [curve[panel, f"share={at}", "lad"]["value"] for at in (0, 0.4)] == ["0.0", "100.0"]
    assert Path("results/study.pdf").exists()

    row, before = rows[-1], stored("SELECT * FROM fits")
    assert (row["share"], row["rows"], json.loads(row["options"])) == ("0.45", "100", {"keep": 0.7})
    config.unlink()
    said = cli("replay", row["key"][:10], "--save", "one.csv")
    lines = {line.rsplit(None, 2)[0]: line.split()[-2:] for line in said.stdout.splitlines()[2:]}
    assert lines["worst_slope"] == [f"{float(row['worst_slope']):.6g}"] * 2
    assert "changed" not in said.stderr
    assert pd.read_csv("one.csv").shape == (100, 4)
    assert pd.read_csv("one.inliers.csv").inlier.sum() == 55

    method = Path("my study/my_method.py")
    method.write_text(method.read_text().replace("kept = distances", "kept = distance"))
    error = cli("replay", row["key"], code=1).stderr
    assert all(part in error for part in ("code or options changed", "my_method.py", "NameError"))
    assert stored("SELECT * FROM fits") == before
    assert "has the key 'xyz'" in cli("replay", "xyz", code=2).stderr
    assert "Give more of it" in cli("replay", "", code=2).stderr


def test_a_draw_depends_only_on_the_seed_its_point_and_its_index(cli, write, fit_rows):
    def corners(entry, more=""):
        said = cli("run", write("my.yaml", DRAWN % entry + more), "--jobs", 1).stderr
        return {(row["rows"], row["dataset"][-1]): row["corner"] for row in fit_rows()}, said

    first, _ = corners("parameters: {rows: 9}, datasets: 2")
    longer, said = corners("grid: {rows: [8, 9]}, datasets: 3")
    assert first.items() < longer.items()
    assert len(set(longer.values())) == 6
    assert "2 of 6 fits are in the store" in said
    assert not {*corners("grid: {rows: 9}, datasets: 2", "\nseed: 1")[0].values()} & {
        *first.values()
    }

    cli("generate", "shapes:draw", "--set", "rows=8,9", "--n", 6, "--out", "made")
    cli("run", write("my.yaml", DRAWN.replace("generator: 'shapes:draw', %s", "folder: made")))
    assert {(row["rows"], row["dataset"][-1]): row["corner"] for row in fit_rows()} == longer
    write("shapes.py", SHAPES.replace("rows=12", "rows=13"))
    again = cli("generate", "shapes:draw", "--set", "rows=8,9", "--out", "made", code=2)
    assert "other code" in again.stderr
    assert "X[0, 0] is nan" in cli("generate", "shapes:draw", "--set", "fault=nan", code=2).stderr


def test_a_built_in_collection_is_a_generator_too(cli, write, fit_rows):
    entry = "generator: shift, parameters: {p: 2, dx: 2, epsilon: 0.1}, grid: {nu: [1, 9]}"
    cli("run", write("my.yaml", f"data: [{{{entry}, datasets: 2}}]\nmethods: [ols]"))
    assert [(row["nu"], row["m"]) for row in fit_rows()] == [("1", "50"), ("9", "50")] * 2


@pytest.mark.usefixtures("real_workers")
def test_a_bad_draw_costs_its_own_row(cli, write, fit_rows):
    faults = {
        "short": "y must have one value for each of the 12 rows",
        "nan": "X[0, 0] is nan",
        "labels": "inliers must be true or false",
        "coef": "coef must have 2 numbers",
        "empty": "a dict with X",
        "raise": "KeyboardInterrupt",
        "exit": "exited with code 3",
        "none": "",
    }
    config = DRAWN % f"datasets: 1, grid: {{fault: {list(faults)}}}"
    for report in ("comparison", "accuracy"):
        said = cli("run", write("my.yaml", f"{config}\nreport: {report}"), "--jobs", 1).stdout
        assert "ols: failed on 7" in said
    rows = {row["fault"]: row for row in fit_rows()}
    assert all(reason in rows[fault]["reason"] for fault, reason in faults.items())
    assert rows["none"]["outcome"] == "fitted"
    assert "line 8, in draw" in rows["raise"]["traceback"]
    assert "line 8, in draw" in cli("replay", rows["raise"]["key"], code=1).stderr


@pytest.mark.usefixtures("real_workers")
def test_a_metric_that_fails_gives_an_empty_cell_and_a_note(cli, write, fit_rows, stored):
    write(
        "scores.py",
        "import os\nraises = lambda fit, data: 1 / 0\nwordy = lambda fit, data: 'good'\n"
        "dies = lambda fit, data: os._exit(4)\nspoils = lambda fit, data: fit.coef.fill(0)\n"
        "scaled = lambda fit, data, by: by * fit.coef[0]\nendless = lambda *_: float('inf')",
    )
    notes = {
        "scores:raises": "ZeroDivisionError",
        "scores:wordy": "returned str",
        "scores:dies": "exited with code 4",
        "scores:spoils": "read-only",
        "coef-error": "the data have no `coef`",
        "test-error": "which `folds` gives",
    }
    metrics = [*notes, "scores:endless", {"metric": "scores:scaled", "options": {"by": 2}}]
    write("my.yaml", f"data: [{{bundled: [wood]}}]\nmethods: [ols]\nmetrics: {metrics}")
    said = " ".join(cli("run", "my.yaml", "--jobs", 1).stdout.split())
    [row], [fit] = fit_rows(), stored("SELECT coef FROM fits")
    for metric, note in notes.items():
        name = metric.removeprefix("scores:")
        assert row[name] == ""
        assert note in said.partition(f"no {name} for 1 fit (wood: ")[2].partition(";")[0]
    assert (row["endless"], float(row["scaled"])) == ("inf", 2 * json.loads(fit["coef"])[0])


def test_folds_need_no_labels_and_test_on_untouched_rows(cli, write, fit_rows, figures):
    write("tables/stars.csv", cli("datasets", "starsCYG").stdout)
    write("scores.py", "def total(fit, data): return data.y_test.sum()")
    config = """
        data:
          - {files: "tables/*.csv", folds: 47, label: clean}
          - {files: "tables/*.csv", folds: 3, spoil: {kind: shifted, share: [0, 0.2]}}
        methods: [ols]
        metrics: [test-error, "scores:total", missed]
    """
    cli("run", write("my.yaml", config), "--jobs", 1)
    X, y = find_real("starsCYG").load().arguments()
    design = np.c_[np.ones(47), X]
    hat = design @ np.linalg.pinv(design)
    left_out = np.abs((y - hat @ y) / (1 - np.diag(hat))).mean()
    cell = figures("results/my.csv")["clean: test-error", "ols", "mean"]
    assert (float(cell["value"]), cell["datasets"]) == (pytest.approx(left_out), "1")
    spoilt = [row for row in fit_rows() if row["spoil_share"] == "0.2"]
    assert sum(float(row["total"]) for row in spoilt) == pytest.approx(y.sum())
    assert [(row["fold"], int(row["m"]) - int(row["m_in"])) for row in spoilt] == [
        (fold, 6) for fold in "123"
    ]
    assert "on stars (spoil=shifted" in cli("replay", spoilt[0]["key"]).stdout


def test_grids_repeats_and_a_choice_of_methods(cli, write, fit_rows, stored):
    methods = "[ols, {method: fast-lts, grid: {n_starts: [1, 2]}, repeats: 2}]"
    write("my.yaml", f"data: [{{bundled: [wood]}}]\nmethods: {methods}\nmetrics: [R]")
    assert "not yet run" in cli("run", "my.yaml", "--method", "fast-lts (n_starts=2)").stdout
    assert len(fit_rows()) == 2
    cli("run", "my.yaml")
    rows = fit_rows()
    assert [row["repeat"] for row in rows] == ["1", "1", "2", "1", "2"]
    assert [row["seed"] == rows[0]["seed"] for row in rows] == [True, True, False, True, False]
    before = stored("SELECT method, seconds FROM fits")
    cli("run", "my.yaml", "--refit", "--method", "fast-lts")
    kept = [row["method"] for row in stored("SELECT method, seconds FROM fits") if row in before]
    assert kept == ["ols"]
    assert "Did you mean 'ols'" in cli("run", "my.yaml", "--method", "OLS", code=2).stderr


def test_a_method_may_stand_beside_its_own_grid(cli, write):
    write("my.yaml", "data: [cos]\nmethods: [mm, {method: mm, grid: {efficiency: [0.8, 0.9]}}]")
    assert "300 tasks" in cli("run", "my.yaml", "--dry-run").stdout


def test_an_exponent_is_a_number_and_a_label_keeps_its_spelling(cli, write, fit_rows):
    write("ridge.py", "def fit(X, y, penalty): return X[0] * penalty, 0")
    method = "{method: 'ridge:fit', label: 1e3, options: {penalty: 1e-3}}"
    write("my.yaml", f"data: [{{collection: bm-small, datasets: 1e0}}]\nmethods: [{method}]")
    cli("run", "my.yaml", "--jobs", 1)
    [row] = fit_rows()
    assert (row["method"], row["options"], row["reason"]) == ("1e3", '{"penalty": 0.001}', "")


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("generator: 'shapes:drew'", "generator: Cannot import 'shapes:drew'"),
        ("generator: shapes", "neither module:function nor a collection"),
        ("generator: 'shapes:corner'", "needs a value for its parameter 'data'"),
        ("generator: 'shapes:draw', grid: {row: [1]}", "grid.row: 'shapes:draw' has no parameter"),
        ("generator: 'shapes:draw', grid: {rows: [1, 1]}", "a value appears twice"),
        ("generator: 'shapes:draw', grid: {rows: 1}, parameters: {rows: 1}", "in both"),
        ("generator: 'shapes:draw', grid: {rows: [1, 2]}, datasets: 600000", "limit is 1,000,000"),
        (
            f"generator: 'shapes:draw', grid: {{rows: &n {list(range(400))}, fault: *n}}",
            "160,000 po",
        ),
        ("generator: shift, grid: {p: [2.5]}", "p must be a whole number"),
        ("collection: shift, grid: {p: [2]}", "grid goes only with a generator"),
        ("collection: cos, folds: 1", "folds"),
        ("collection: cos, folds: 100000", "limit is 5,000,000"),
        ("collection: cos, spoil: {kind: shifed}", "Did you mean 'shifted'"),
        ("collection: cos, spoil: {kind: shifted, shar: 1}", "Did you mean 'share'"),
    ],
    ids=lambda text: text[:50],
)
def test_a_fault_of_the_data_is_placed(cli, write, entry, message):
    error = cli("run", write("my.yaml", f"methods: [ols]\ndata:\n  - {{{entry}}}"), code=2).stderr
    assert "my.yaml:3: data[0]" in error
    assert message in error


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("metrics: [inlier_error]", "Did you mean 'inlier-error'"),
        ("metrics: ['shapes:draw', {metric: R, label: draw}]", "two entries are called 'draw'"),
        ("metrics: [{metric: 'shapes:corner', options: {a: 1}}]", "no parameter 'a'"),
        ("metrics: [{metric: 'shapes:corner', label: seed}]", "another label"),
        ("baseline: olz", "Did you mean 'ols'"),
        ("drop: [ols]", "only with extends"),
        ("extends: my.yaml", "leads back"),
    ],
)
def test_any_other_fault_is_too(cli, write, text, message):
    error = cli("run", write("my.yaml", f"data: [cos]\nmethods: [ols]\n{text}"), code=2).stderr
    assert "my.yaml:3: " in error
    assert message in error


@pytest.mark.parametrize(
    "key",
    [
        "pairs: [[ols, cb]]",
        "baseline: ols",
        "metrics: [{metric: R, limit: 2}]",
        "profiles: {quick: {sweep_points: 3}}",
    ],
)
def test_a_key_that_the_report_ignores(cli, write, key):
    text = f"report: accuracy\ndata: [cos]\nmethods: [ols, cb]\n{key}\n"
    for version in ("", "version: 1", "version: 2", "version: 3"):
        said = cli("run", write("my.yaml", text + version), "--dry-run").stderr
        assert said.startswith("Warning")
        assert "my.yaml:4: " in said
        assert "the accuracy report ignores it" in said


def test_extends_takes_a_file_and_drops_rows(cli, write, fit_rows):
    write("base/stars.csv", cli("datasets", "starsCYG").stdout)
    write(
        "base/first.yaml", "data: [{files: stars.csv, folds: 2}]\nmethods: [ols, cb]\nbaseline: cb"
    )
    write("base/second.yaml", "extends: first.yaml\nmethods: [{method: lad, options: {}}]")
    cli("run", write("my.yaml", "extends: base/second.yaml\ndrop: [cb]\nmethods: [pca]"))
    assert [row["method"] for row in fit_rows()[::2]] == ["ols", "lad", "pca"]
    write("base/second.yaml", "extends: first.yaml\nmethods: [{method: lad, options: {a: 1}}]")
    assert "second.yaml:2: methods[0].options.a" in cli("run", "my.yaml", code=2).stderr
    error = cli("run", write("my.yaml", "extends: table14\ndrop: [CBgn]"), code=2).stderr
    assert "my.yaml:2: drop[0]: there is no row 'CBgn' to drop. Did you mean 'CBgen'" in error
