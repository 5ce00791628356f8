"""A run replaces only its own files, and shares no path of the machine."""

import lzma
import shutil
from pathlib import Path

import pytest
from matplotlib.figure import Figure

from hpfit.errors import InputError
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.outputs import check_replaceable
from hpfit_cli.experiments.store.sharing import Hider
from hpfit_cli.reports.figures.saving import save_picture

RESULTS = Path(__file__).parents[3] / "results"
STUDY = "data: [{bundled: [wood]}]\nmethods: [ols]\nmetrics: [seconds]\n"
OWN = "data: [{bundled: [wood]}]\nmethods: ['own:fit']\nmetrics: [seconds]\n"
METHOD = "def fit(X, y):\n    return X[0] * 0, {}\n"


def names(folder="results"):
    with Store(Path(folder), create=False) as store:
        return [plan.name for plan in store.plans()]


@pytest.mark.parametrize(
    "end", ["md", "csv", "tex", "cells.csv", "fits.csv", "png", "pdf", "rows.xz"]
)
def test_a_users_file_stops_the_run_before_any_fit(cli, write, end):
    write("paper.yaml", STUDY)
    mine = write(f"paper.{end}", "mine")
    said = cli("run", "paper.yaml", "--out", ".", "--profile", "paper", code=2).stderr
    assert f"overwrite paper.{end}," in said
    assert (mine.read_text(), Path("runs.sqlite").exists()) == ("mine", False)


def test_a_report_spares_what_the_user_put_there_since(cli, write):
    write("my.yaml", STUDY)
    cli("run", "my.yaml", "--profile", "paper")
    cli("run", "my.yaml")
    cli("report")
    page = Path("results/my.md").read_text()
    for name in ("my.md", "report.html", "report.md", "report.png", "paper/my.tex"):
        mine = write(f"results/{name}", f"{page}\nAs the table shows.\n")
        assert str(Path("results", name)) in cli("report", code=2).stderr
        assert mine.read_text().endswith("shows.\n")
        mine.unlink()
    cli("report")


def test_a_file_that_appears_during_the_run_survives(cli, write):
    write(
        "own.py", "from pathlib import Path\n" + METHOD.format("Path('my.tex').write_text('mine')")
    )
    write("my.yaml", OWN)
    assert "my.tex" in cli("run", "my.yaml", "--out", ".", code=2).stderr
    assert Path("my.tex").read_text() == "mine"


def test_pictures_are_told_from_a_users(tmp_path):
    png, pdf, figure = tmp_path / "a.png", tmp_path / "a.pdf", Figure(figsize=(3.4, 1))
    for title in ("Plain (quick profile)", "γ \n(ε) (paper profile)"):
        save_picture(title, [figure], png, pdf)
        check_replaceable([png, pdf])
    compiled = tmp_path / "paper.pdf"
    compiled.write_bytes(b"%PDF-1.5\n" + pdf.read_bytes())
    for path in (png, pdf):
        figure.savefig(path, dpi=150)
    for path in (png, pdf, compiled):
        with pytest.raises(InputError, match="did not write"):
            check_replaceable([path])


def test_the_committed_results_are_ours():
    paths = [path for end in ("md", "png", "xz") for path in RESULTS.rglob(f"*.{end}")]
    assert len(paths) > 50
    check_replaceable(paths)


def test_studies_of_one_name_keep_their_places(cli, write):
    for folder in "abc":
        write(f"project/{folder}/study.yaml", OWN)
        write(f"project/{folder}/own.py", METHOD.format(ord(folder)))

    def run(top, *folders):
        cli("run", *(f"{top}/{each}/study.yaml" for each in folders), "--out", f"{top}/results")
        return names(f"{top}/results")

    assert run("project", "a") == ["study"]
    first = Path("project/results/study.fits.csv").read_text()
    assert run("project", "b") == ["b-study", "study"]
    shutil.move("project", "moved")
    write("moved/b/study.yaml", OWN + "title: Edited")
    assert run("moved", "b", "a") == ["b-study", "study"]
    assert Path("moved/results/b-study.md").read_text().startswith("# Edited")
    shutil.move("moved/a", "moved/renamed")
    assert run("moved", "c") == ["b-study", "c-study", "study"]
    assert run("moved", "renamed") == ["b-study", "c-study", "study"]
    assert Path("moved/results/study.fits.csv").read_text() == first


def test_a_name_whose_files_would_be_anothers_is_taken(cli, write):
    for name in ("stars", "stars.fits", "stars.fits"):
        cli("run", write(f"a/{name}.yaml", STUDY))
    assert names() == ["a-stars.fits", "stars"]


def test_a_bundled_config_does_not_take_a_users_place(cli, write):
    cli("run", write("table01.yaml", STUDY))
    assert "another --out" in cli("run", "table01", code=2).stderr


def test_a_namesake_at_the_paper_profile_is_not_reported_instead(cli, write):
    cli("run", write("a/study.yaml", STUDY), "--profile", "paper")
    cli("run", write("b/study.yaml", STUDY))
    cli("report")
    assert "paper/" not in Path("results/report.md").read_text()


def test_a_plain_report_finds_a_quick_run(cli, write):
    assert "results has no runs.sqlite" in cli("report", code=2).stderr
    cli("run", write("my.yaml", STUDY), "--profile", "quick")
    cli("report")
    assert Path("results/quick/report.html").exists()


def test_no_shared_file_has_a_path_of_the_machine(cli, write, tmp_path):
    folder = tmp_path / "jane doe"
    write(
        "jane doe/own.py",
        "import os\ndef fit(X, y, file):\n    return X[0] * 0, os.stat(file).st_size\n"
        "def score(fit, data):\n    raise ValueError(f'see {__file__}')\n",
    )
    files = [write("jane doe/a/w.txt", "1"), write("jane doe/b/w.txt", "22"), folder / "gone"]
    methods = f"[{{method: 'own:fit', grid: {{file: {[*map(str, files)]}}}}}]"
    config = f"title: In {folder}/x\nmethods: {methods}\n"
    config += "data: [{bundled: [wood]}]\nmetrics: ['own:score']"
    cli("run", write("jane doe/my.yaml", config), "--profile", "paper", "--out", "out")
    cli("report", "out")
    shared = {path.name: path.read_bytes() for path in Path("out").iterdir()}
    assert b"jane doe" in shared.pop("runs.sqlite")
    shared["my.rows.xz"] = lzma.decompress(shared["my.rows.xz"])
    for content in shared.values():
        assert b"doe" not in content
        assert tmp_path.name.encode() not in content
    for text in (b".../w.txt", b"...2/w.txt", b".../gone", b'File "".../own.py"", line 3'):
        assert text in shared["my.fits.csv"]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("cc -I/opt/me/include --out=/srv/me/a.o", "cc -I.../include --out=.../a.o"),
        (r"no 'C:\\Users\\Jane Doe\\w.txt'", "no '.../w.txt'"),
        ("file:///srv/me/a and /home/jane/b/c of m/n", "file://.../a and .../c of m/n"),
        ("HOME is /home/jane.", "HOME is ~."),
        ("m/n, a / b, LTS*/bnd2, ../a/b, https://example.org/a/b", None),
    ],
)
def test_what_counts_as_a_path(monkeypatch, text, shown):
    monkeypatch.setenv("HOME", "/home/jane")
    assert Hider().value(text) == Hider().value(shown or text) == (shown or text)


@pytest.mark.parametrize("name", ["one.csv", "one.npz"])
def test_replay_saves_only_over_what_it_saved(cli, write, name):
    write("own.py", "def draw(rng):\n    return dict(X=rng.random((9, 2)), y=rng.random(9))")
    cli(
        "run",
        write("my.yaml", STUDY.replace("bundled: [wood]", "generator: 'own:draw', datasets: 2")),
    )
    with Store(Path("results")) as store:
        keys = store.plans()[0].groups[0].methods[0].fits
    saved = set()
    for key in keys:
        cli("replay", key, "--save", name)
        saved.add(Path(name).read_bytes())
    assert len(saved) == 2
    mine = write(name, "x1,x2,y\n1.0,2.0,3.0\n")
    assert "overwrite" in cli("replay", keys[0], "--save", name, code=2).stderr
    assert mine.read_text() == "x1,x2,y\n1.0,2.0,3.0\n"
