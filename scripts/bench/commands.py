"""The costs of whole commands: starting, and the runner."""

import csv
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import yaml

from scripts.bench.measuring import CHECKOUT, environment, print_table, regression_data

_PROGRAM = """import sys, hpfit, numpy
table = numpy.loadtxt(sys.argv[1], delimiter=",", skiprows=1)
hpfit.fit(table[:, :-1], table[:, -1])"""
_WAYS = {"`hpfit fit`": ("-m", "hpfit_cli", "fit"), "`hpfit.fit`": ("-c", _PROGRAM)}


def _seconds(*arguments: object, **variables: str) -> float:
    command, settings = [sys.executable, *map(str, arguments)], environment() | variables
    began = time.perf_counter()
    subprocess.run(command, capture_output=True, check=True, cwd=CHECKOUT, env=settings)
    return time.perf_counter() - began


def _first_and_later_fit(*way: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.csv")
        np.savetxt(path, regression_data(100, 3).points, "%.6g", ",", header="a,b,c,y", comments="")
        first = _seconds(*way, path, NUMBA_CACHE_DIR=folder)
        while any(Path(folder).rglob("compiling")):
            time.sleep(1)
        later = [_seconds(*way, path, NUMBA_CACHE_DIR=folder) for _ in range(5)]
    return first, statistics.median(later)


def run_start() -> None:
    rows = []
    for name, way in _WAYS.items():
        first, later = _first_and_later_fit(*way)
        rows.append([name, f"{first:.2f} s", f"{later:.2f} s", f"{first / later:.1f}×"])
    print_table("A fit of 100 rows, as a whole process", ["", "First", "Later", "Ratio"], rows)


def _fits_of(config: dict[str, object]) -> tuple[float, list[dict[str, str]]]:
    """The time of a run with one worker, and its rows."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bench.yaml")
        path.write_text(yaml.safe_dump(config), encoding="utf-8")
        seconds = _seconds("-m", "hpfit_cli", "run", path, "--out", folder, "--jobs", 1)
        with Path(folder, "bench.fits.csv").open(encoding="utf-8") as file:
            return seconds, list(csv.DictReader(file))


def run_runner() -> None:
    """A task measures a dataset or fits it. The cost includes making, scoring and storing."""
    costs = []
    for count in (10, 10, 1010):
        data = [{"collection": "bm-small", "datasets": count}]
        seconds, fits = _fits_of({"data": data, "methods": ["ols", "bb"]})
        costs.append((seconds - sum(float(fit["seconds"]) for fit in fits), 3 * count))
    extra_seconds, extra_tasks = np.subtract(costs[2], costs[1])
    row = [f"{1e3 * extra_seconds / extra_tasks:.1f} ms", f"{costs[1][0]:.1f} s"]
    print_table("The runner's own cost", ["For each further task", "To start and finish"], [row])
