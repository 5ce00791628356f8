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


def _seconds(checkout: Path, *arguments: object, **variables: str) -> float:
    command = [sys.executable, "-m", "hpfit_cli", *map(str, arguments)]
    own = environment() | variables
    began = time.perf_counter()
    subprocess.run(command, capture_output=True, check=True, cwd=checkout, env=own)
    return time.perf_counter() - began


def first_and_later_fits(checkout: Path) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.csv")
        np.savetxt(path, regression_data(100, 3).points, "%.6g", ",", header="a,b,c,y", comments="")
        first = _seconds(checkout, "fit", path, NUMBA_CACHE_DIR=folder)
        while any(Path(folder).rglob("compiling")):
            time.sleep(1)
        later = [_seconds(checkout, "fit", path, NUMBA_CACHE_DIR=folder) for _ in range(7)]
    return first, statistics.median(later)


def run_start() -> None:
    row = [f"{seconds:.2f} s" for seconds in first_and_later_fits(CHECKOUT)]
    print_table("`hpfit fit` on 100 rows, as a whole process", ["The first time", "Later"], [row])


def fits_of(
    config: dict[str, object], *flags: str, checkout: Path = CHECKOUT
) -> tuple[float, list[dict[str, str]]]:
    """The time of a run with one worker, and its rows."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "bench.yaml")
        path.write_text(yaml.safe_dump(config), encoding="utf-8")
        seconds = _seconds(checkout, "run", path, "--out", folder, "--jobs", 1, *flags)
        with Path(folder, "bench.fits.csv").open(encoding="utf-8") as file:
            return seconds, list(csv.DictReader(file))


def run_runner() -> None:
    """A task measures a dataset or fits it. The cost includes making, scoring and storing."""
    costs = []
    for count in (10, 10, 1010):
        data = [{"collection": "bm-small", "datasets": count}]
        seconds, fits = fits_of({"data": data, "methods": ["ols", "bb"]})
        costs.append((seconds - sum(float(fit["seconds"]) for fit in fits), 3 * count))
    extra_seconds, extra_tasks = np.subtract(costs[2], costs[1])
    row = [f"{1e3 * extra_seconds / extra_tasks:.1f} ms", f"{costs[1][0]:.1f} s"]
    print_table("The runner's own cost", ["For each further task", "To start and finish"], [row])
