"""`hpfit verify`."""

import lzma
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from hpfit_cli.experiments.running.verifying.pairing import Pair, sample_of
from hpfit_cli.experiments.store.records import DatasetRecord, FitRecord

FILES = {
    "my.yaml": """
data: [{generator: "design:draw", grid: {rows: [20, 30]}, datasets: 2}]
methods: [{method: "mine:fit", label: mine, options: {shrink: 1.0}}, ols]
metrics: [{metric: "scores:size", label: size}, {metric: "scores:pace", label: pace}, seconds]
""",
    "design.py": """
def draw(rng, rows):
    X = rng.standard_normal((rows, 2))
    return {"X": X, "y": 1.0 * X.sum(axis=1) + rng.standard_normal(rows)}
""",
    "mine.py": """
import numpy as np

def fit(X, y, shrink):
    scale = float(np.loadtxt(OUTSIDE))
    return 1.0 * scale * shrink * np.linalg.lstsq(X, y, rcond=None)[0], 0.0
""",
    "scores.py": """
def size(fit, data):
    return 1.0 * 1e-15 * abs(fit.coef[0])

def pace(fit, data):
    return 1 / fit.seconds
""",
}


def edit(path, old, new):
    text = Path(path).read_text("utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new), "utf-8")


def change_store(statement, folder="copy/deeper/results"):
    with closing(sqlite3.connect(Path(folder, "runs.sqlite"))) as store, store:
        store.execute(statement)


@pytest.fixture
def study(cli, write):
    """A study that was run, and then moved."""
    outside = write("elsewhere/scale.txt", "1.0")
    for name, text in FILES.items():
        write(f"study/{name}", text.replace("OUTSIDE", repr(str(outside))))
    cli("run", "study/my.yaml", "--out", "study/results")
    return Path(shutil.move("study", "copy/deeper"))


@pytest.mark.parametrize("from_archive", [False, True])
def test_only_an_edit_that_moves_results_fails_and_is_named(cli, study, from_archive):
    folder = study / "results"
    if from_archive:
        (folder / "runs.sqlite").unlink()
    before = {path: path.read_bytes() for path in folder.iterdir()}
    edit(study / "mine.py", "def fit", "# A comment.\ndef fit")
    assert cli("verify", folder).stdout.splitlines() == [
        f"my: compared 8 of 8 fits. The same: all {48 if from_archive else 64} values."
    ]
    for path, found, cause in [
        (study / "mine.py", "Different: 4.\n  mine on", "reads: mine.py."),
        (study / "scores.py", "4 of 4, in size.", "reads: scores.py."),
        (
            study / "design.py",
            "Different: 8.",
            "reads: design.py." if from_archive else "data: the values of",
        ),
        (study / "my.yaml", "Different: 4.", "config: the options of mine."),
        (Path("elsewhere/scale.txt"), "Different: 4.", "reads: .../scale.txt."),
    ]:
        edit(path, "1.0", "1.001")
        said = cli("verify", folder, code=1).stdout
        assert found in said
        assert cause in said
        edit(path, "1.001", "1.0")
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_an_archive_has_no_path_and_finds_its_study(cli, study, tmp_path):
    cli("run", study / "my.yaml", "--out", "far/away")
    assert tmp_path.name.encode() not in lzma.decompress(Path("far/away/my.rows.xz").read_bytes())
    Path("far/away/runs.sqlite").unlink()
    study = study.rename("beside")
    assert "The same" in cli("verify", "far/away").stdout
    edit(study / "my.yaml", ", ols]", "]")
    assert "give --study" in cli("verify", "far/away", code=2).stderr
    said = cli("verify", "far/away", "--study", study, code=1).stdout
    assert "ols on design:draw is no longer in the config" in said
    (study / "my.yaml").unlink()
    assert "as it was stored" in cli("verify", "far/away", "--study", study, "--all").stderr
    assert "has no runs.sqlite" in cli("verify", "far", code=2).stderr


def test_a_data_file_is_named(cli, write):
    write("my.yaml", "data: [{files: d.csv, folds: 2}]\nmethods: [ols]")
    path = write("d.csv", "x,y\n" + "".join(f"{x},{x * x % 7}.25\n" for x in range(12)))
    cli("run", "my.yaml", "--profile", "quick")
    Path("results/quick/runs.sqlite").unlink()
    cli("verify", "results/quick")
    edit(path, "4.25", "4.254")
    assert "Changed in the data: d.csv." in cli("verify", "results/quick", code=1).stdout


def test_the_clock_and_the_environment_are_told(cli, study):
    change_store("UPDATE fits SET environment = json_set(environment, '$.python', '2.7')")
    change_store("UPDATE fits SET status = 'time_limit', coef = '[0, 0]' WHERE method = 'ols'")
    said = cli("verify", study / "results").stdout
    assert "ended on the clock or lacked a licence: 4 fits" in said
    assert "Not checked at all: ols on" in said
    assert "Python was 2.7 and is 3." in said
    change_store("UPDATE fits SET status = 'time_limit'")
    assert "No fit" in cli("verify", study / "results", code=1).stderr


@pytest.mark.parametrize(
    ("slope", "code", "words"),
    [
        ("np.sin(X[0, 0] * 1e15)", 0, "rounding decides them: 2 fits"),
        ("X[0, 0]", 1, "Different: 2"),
        ("np.random.default_rng().random()", 1, "may ignore its seed"),
    ],
)
def test_rounding_excuses_only_what_it_decides(cli, write, slope, code, words):
    write("my.yaml", "data: [{collection: bm-small, datasets: 2}]\nmethods: [mine:fit, ols]")
    write("mine.py", f"import numpy as np\nfit = lambda X, y: (X[1] * 0 + {slope}, 0)")
    cli("run", "my.yaml")
    change_store(
        "UPDATE fits SET coef = json_set(coef, '$[0]', 0.1 + json_extract(coef, '$[0]')) "
        "WHERE method != 'ols'",
        "results",
    )
    assert words in cli("verify", "results", code=code).stdout


def test_a_sample_covers_each_row_and_point_with_quick_fits():
    def pair(row, point, seconds):
        fit = FitRecord("", "", "", {}, [], 0, 60, "", {}, "", "fitted", seconds=seconds)
        dataset = DatasetRecord("", "", "", 9, 2, parameters={"point": point})
        return Pair(row, fit, dataset, {}, None, {})

    pairs = [pair("quick", at % 20, 0.001 if at % 7 else 5) for at in range(400)]
    pairs += [pair("slow", 0, seconds) for seconds in (30, 20, 40)]
    *quick, slow = sample_of(pairs)
    assert slow.fit.seconds == 20
    assert {each.dataset.parameters["point"] for each in quick} == set(range(20))
    assert {each.fit.seconds for each in quick} == {0.001}
    assert len(quick) <= 21
