"""Time and peak memory of `hpfit fit` as a whole process, on a large CSV file and a tenth of it."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from hpfit_cli.collections.generators.regression import BertsimasMazumder

PREDICTORS = 20


def write(path: Path, rows: int) -> None:
    """At full precision, which is the slowest to read."""
    dataset = BertsimasMazumder(rows, PREDICTORS + 1, 20, "B").draw(np.random.RandomState(0))
    header = ",".join([*(f"x{number}" for number in range(PREDICTORS)), "y"])
    np.savetxt(path, dataset.points, "%.17g", ",", header=header, comments="")


def measured(path: Path) -> tuple[float, float]:
    began = time.perf_counter()
    command = [sys.executable, "-m", "hpfit_cli", "fit", str(path), "--response", "y"]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("hpfit fit failed.")
    return time.perf_counter() - began, usage.ru_maxrss / 1e6


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path, figures = Path(folder, "data.csv"), []
        for rows in (100, 100_000, 1_000_000):
            # In a process of its own, since a child inherits its parent's peak memory.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(write, path, rows).result()
            figures.append(measured(path))
            size = path.stat().st_size / 1e6
            print(f"{rows:,} rows, {size:.0f} MB: {figures[-1][0]:.1f} s, {figures[-1][1]:.2f} GB")
    time_ratio, memory_ratio = np.divide(figures[2], figures[1])
    print(f"Ten times the rows: {time_ratio:.1f}× the time and {memory_ratio:.1f}× the memory")


if __name__ == "__main__":
    main()
