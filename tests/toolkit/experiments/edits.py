"""A study with every way of using a file or a package, and the edit that each must notice."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ANSWER = "    return [1.0, 1.0], {}\n"
IN_R = "fit <- function(X, y) {{ {}; list(coef = c(1, 1), intercept = level) }}"
HERE = "import importlib, pathlib, runpy, sys\nHERE = pathlib.Path(__file__).parent\n"
PRINTING = (
    "import json\nfrom {} import LEVEL\nprint(json.dumps(dict(coef=[1, 1], intercept=LEVEL)))"
)
METHODS = {
    "data": "float((HERE / 'data' / 'level.txt').read_text())",
    "listed": "len([*(HERE / 'listed').glob('*.csv')])",
    "computed": "importlib.import_module('by_' + 'name').LEVEL",
    "far": "sys.path.append(str(HERE.parent / 'library')) or __import__('far').LEVEL",
    "ran": "runpy.run_path(str(HERE / 'ran.py'))['LEVEL']",
    "wrapped": "__import__('wrapped').LEVEL",
    "shared": "SHRINK",
}
# The generator, the methods and two metrics share one file, and one cached loader.
STUDY = f"""{HERE}from helper import SHRINK
from loader import number

def draw(rng):
    X = rng.standard_normal((12, 2))
    return {{"X": X, "y": number("noise.txt") * rng.standard_normal(12)}}

def level(fit, data):
    return fit.intercept

def scaled(fit, data):
    return number("unit.txt") * fit.intercept
""" + "".join(f"\ndef {name}(X, y):\n" + ANSWER.format(level) for name, level in METHODS.items())
LOADER = f"""{HERE}import functools
@functools.cache
def number(name):
    return float((HERE / name).read_text())
"""
FILES = {
    "py/study.py": STUDY,
    "py/loader.py": LOADER,
    "py/helper.py": "SHRINK = 1.0",
    "py/by_name.py": "LEVEL = 1.0",
    "py/ran.py": "LEVEL = 1.0",
    "py/data/level.txt": "1.0",
    "py/listed/a.csv": "",
    "py/noise.txt": "1.0",
    "py/unit.txt": "1.0",
    "library/far.py": "LEVEL = 1.0",
    "r/sourcing.R": IN_R.format('source(file.path(".", "part.R"))'),
    "r/part.R": "level <- 1.0",
    "r/attaching.R": IN_R.format("library(levelled)"),
    "r-data/reading.R": IN_R.format('level <- scan("level.txt", quiet = TRUE)'),
    "r-data/level.txt": "1.0",
    "script/solve.py": PRINTING.format("sibling"),
    "script/sibling.py": "LEVEL = 1.0",
    "module/solver/__main__.py": PRINTING.format("solver.inner"),
    "module/solver/inner.py": "LEVEL = 1.0",
    "shell/wrapper": "#!/bin/sh\necho >> calls.txt\nexec sh inner.sh",
    "shell/inner.sh": """echo '{"coef": [1, 1], "intercept": 1.0}'""",
}
# Each folder's config extends the one before.
ENTRIES = {
    "r": "[{r: sourcing.R, label: sourcing}, {r: attaching.R, label: attaching}]",
    "r-data": "[{r: reading.R, label: reading}]",
    "script": f"[{{command: ['{sys.executable}', -S, solve.py], label: script}}]",
    "module": f"[{{command: ['{sys.executable}', -S, -m, solver], label: module}}]",
    "shell": "[{command: [./wrapper], label: shell}]",
}
EDITS = {
    "py/data/level.txt": "data",
    "py/by_name.py": "computed",
    "library/far.py": "far",
    "py/ran.py": "ran",
    "py/helper.py": "shared",
    "r/part.R": "sourcing",
    "r-data/level.txt": "reading",
    "script/sibling.py": "script",
    "module/solver/inner.py": "module",
    "shell/inner.sh": "shell",
}
LABELS = {"ols", "listed", "wrapped", "attaching", *EDITS.values()}


def write_study(write):
    """Gives the config that has all the methods."""
    for name, text in FILES.items():
        write(f"project/{name}", text + "\n")
    Path("project/shell/wrapper").chmod(0o755)
    methods = ", ".join(f"{{method: 'study:{name}', label: {name}}}" for name in METHODS)
    write(
        "project/py/my.yaml",
        "data: [{generator: 'study:draw', datasets: 1}]\n"
        f"methods: [{{method: ols, label: ols}}, {methods}]\n"
        "metrics: ['study:level', 'study:scaled']\n",
    )
    for base, (folder, entries) in zip(["py", *ENTRIES], ENTRIES.items(), strict=False):
        config = write(
            f"project/{folder}/my.yaml", f"extends: ../{base}/my.yaml\nmethods: {entries}"
        )
    return config


def edit(name, old="1.0", new="2.0"):
    path = Path("project", name)
    before = path.stat()
    path.write_text(path.read_text().replace(old, new, 1))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))  # As within one second.


def install_packages(folder, version):
    """One for Python and one for R, each with its version as its level."""
    shutil.rmtree(folder / "site-packages", ignore_errors=True)
    files = {
        "site-packages/wrapped.py": f"LEVEL = {version}",
        f"site-packages/wrapped-{version}.dist-info/METADATA": f"Name: wrapped\nVersion: {version}",
        f"site-packages/wrapped-{version}.dist-info/top_level.txt": "wrapped",
        "levelled/DESCRIPTION": f"Package: levelled\nVersion: {version}",
        "levelled/NAMESPACE": "export(level)",
        "levelled/R/level.R": f"level <- {version}",
    }
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text + "\n")
    flags = ["--no-docs", "--no-test-load", "--no-byte-compile", "--no-staged-install"]
    command = ["R", "CMD", "INSTALL", *flags, "-l", folder / "R", folder / "levelled"]
    (folder / "R").mkdir(exist_ok=True)
    subprocess.run(command, check=True, capture_output=True)


def check_every_edit(cli, write, stored, fit_rows, packages, monkeypatch, *flags):
    """`packages` is a folder that workers find Python's and R's packages in."""

    def run(config):
        """The methods that were fitted again, the number of other new scores, and the levels."""
        before = [stored(query) if Path("results").exists() else [] for query in queries]
        said = cli("run", config, *flags).stderr
        rows = {row["key"]: row for row in fit_rows()}
        assert not [(row["method"], row["reason"]) for row in rows.values() if row["reason"]]
        fits, scores = (
            [row for row in stored(query) if row not in old]
            for query, old in zip(queries, before, strict=True)
        )
        keys = {row["key"] for row in fits}
        levels.update({row["method"]: float(row["level"]) for row in rows.values()})
        return (
            {rows[key]["method"] for key in keys},
            sum(s["fit"] not in keys for s in scores),
            said,
        )

    queries, levels = ("SELECT key, seconds FROM fits", "SELECT * FROM scores"), {}
    monkeypatch.syspath_prepend(packages / "site-packages")
    monkeypatch.setenv("R_LIBS", str(packages / "R"))
    install_packages(packages, 1.0)
    config = write_study(write)
    assert run(config)[:2] == (LABELS, 0)

    # Two halves, so that each edit is seen to leave some others of its kind alone.
    for name in [*EDITS][::2]:
        edit(name)
    write("project/py/listed/b.csv", "")
    redone, rescored, said = run(config)
    assert (redone, rescored) == ({"listed", *[*EDITS.values()][::2]}, 0)
    assert "What changed: data/level.txt" in said
    for name in [*EDITS][1::2]:
        edit(name)
    install_packages(packages, 2.0)
    edit("r-data/my.yaml", "label: reading", "label: other")
    assert run(config)[:2] == ({"wrapped", "attaching", *[*EDITS.values()][1::2]}, 0)
    assert {name for name, level in levels.items() if level != 2} == {"ols"}

    # An edit that is undone, a comment, the locale and the folder's place refit nothing.
    edit("py/helper.py", "2.0", "1.0")
    edit("py/by_name.py", "LEVEL", "# A comment.\nLEVEL")
    edit("py/unit.txt")
    monkeypatch.setenv("LC_ALL", "C")
    Path("project").rename("moved")
    config = Path("moved", *config.parts[-2:])
    assert run(config)[:2] == (set(), len(LABELS))
    assert (levels["shared"], levels["other"]) == (1, 2)
    Path("moved/py/noise.txt").write_text("2.0")
    assert len(run(config)[0]) == len(LABELS)
