"""The costs of whole commands: starting, the runner, and Table XIV at the paper profile."""

import csv
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
import yaml

from hpfit_cli.collections.generated import generated
from hpfit_cli.experiments.config_files import bundled_configs
from scripts.bench.measuring import environment, print_table, regression_data

# Of each of the eight size classes, this many datasets are fitted.
SAMPLE_A_CLASS = 2


def _seconds(*arguments: object, **variables: str) -> float:
    command = [sys.executable, "-m", "hpfit_cli", *map(str, arguments)]
    began = time.perf_counter()
    subprocess.run(command, capture_output=True, check=True, env=environment() | variables)
    return time.perf_counter() - began


def run_start() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.csv")
        np.savetxt(path, regression_data(100, 3).points, "%.6g", ",", header="a,b,c,y", comments="")
        times = [_seconds("fit", path, NUMBA_CACHE_DIR=folder) for _ in range(8)]
    rows = [
        ["First run, compiling", f"{times[0]:.1f} s"],
        ["Later runs", f"{statistics.median(times[1:]):.2f} s"],
    ]
    print_table("`hpfit fit` on 100 rows, as a whole process", ["", "Time"], rows)


def _fits(
    folder: str, config: dict[str, object], *flags: str
) -> tuple[float, list[dict[str, str]]]:
    path = Path(folder, "bench.yaml")
    path.write_text(yaml.safe_dump(config), encoding="utf-8")
    out = tempfile.mkdtemp(dir=folder)
    seconds = _seconds("run", path, "--out", out, *flags)
    with Path(out, "bench.fits.csv").open(encoding="utf-8") as file:
        return seconds, list(csv.DictReader(file))


def run_runner() -> None:
    """A task measures a dataset or fits it. The cost includes making, scoring and storing."""
    costs = []
    with tempfile.TemporaryDirectory() as folder:
        for count in (10, 10, 1010):
            data = [{"collection": "bm-small", "datasets": count}]
            seconds, fits = _fits(folder, {"data": data, "methods": ["ols", "bb"]}, "--jobs", "1")
            costs.append((seconds - sum(float(fit["seconds"]) for fit in fits), 3 * count))
    extra_seconds, extra_tasks = np.subtract(costs[2], costs[1])
    row = [f"{1e3 * extra_seconds / extra_tasks:.1f} ms", f"{costs[1][0]:.1f} s"]
    print_table("The runner's own cost", ["For each further task", "To start and finish"], [row])


def run_table14() -> None:
    """A ratio estimate within each size class, in which a fit's time goes with m·n²."""
    config = yaml.safe_load(bundled_configs()["table14"].read_text(encoding="utf-8"))
    config["profiles"] = {"paper": {"datasets": 8 * SAMPLE_A_CLASS}}
    with tempfile.TemporaryDirectory() as folder:
        fits = _fits(folder, config, "--profile", "paper", "--jobs", "1")[1]
    shapes = {source.name: source.shape() for source in generated("clustered", 0, draws="authors")}
    work = {name: rows * columns**2 for name, (rows, columns) in shapes.items()}
    classes = {name: index % 8 for index, name in enumerate(shapes)}
    sampled = defaultdict(list)
    for fit in fits:
        if "authors' rule" not in fit["method"]:  # Those rows share the plain rows' regressions.
            sampled[fit["method"], classes[fit["dataset"]]].append(fit)
    hours: dict[str, float] = defaultdict(float)
    for (method, size_class), own in sampled.items():
        rate = sum(float(fit["seconds"] or 0) for fit in own) / sum(work[f["dataset"]] for f in own)
        hours[method] += rate * sum(work[n] for n in work if classes[n] == size_class) / 3600
    rows = [
        [method, f"{each:.2f}"] for method, each in [*hours.items(), ("All", sum(hours.values()))]
    ]
    print_table("Table XIV at the paper profile", ["Method", "Core-hours"], rows)
