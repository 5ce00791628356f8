"""What a run of many small fits costs besides the fitting.

python scripts/runner_cost.py [--datasets 5000] [--turns 3] [--beside CHECKOUT]

It fits bm-small by ols and lad on two workers. With another checkout, the two take turns.
"""

import argparse
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

import psutil

HERE = Path(__file__).parents[1]


class Cost(NamedTuple):
    """`megabytes` is the most that the command and its workers held together."""

    seconds: float
    fitting: float
    megabytes: float


def watched(checkout: Path, *arguments: object) -> tuple[float, float]:
    """The seconds and megabytes of a command of that checkout's hpfit."""
    command = [sys.executable, "-m", "hpfit_cli", *map(str, arguments)]
    began, most = time.perf_counter(), 0
    quiet = subprocess.DEVNULL
    with psutil.Popen(command, cwd=checkout, stdout=quiet, stderr=quiet) as process:
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                most = max(most, sum(each.memory_info().rss for each in family))
            time.sleep(0.1)
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} failed in {checkout}.")
    return time.perf_counter() - began, most / 1e6


def cost(checkout: Path, datasets: int) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "small.yaml")
        config.write_text(
            f"data: [{{collection: bm-small, datasets: {datasets}}}]\nmethods: [ols, lad]"
        )
        seconds, megabytes = watched(checkout, "run", config, "--out", folder, "--jobs", 2)
        with closing(sqlite3.connect(Path(folder, "runs.sqlite"))) as store:
            [(fitting,)] = store.execute("SELECT sum(seconds) FROM fits")
    return Cost(seconds, fitting, megabytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", type=int, default=5000)
    parser.add_argument("--turns", type=int, default=3)
    parser.add_argument("--beside", type=Path)
    arguments = parser.parse_args()
    checkouts = [HERE, *filter(None, [arguments.beside])]
    turns = [[cost(each, arguments.datasets) for each in checkouts] for _ in range(arguments.turns)]
    best = [min(costs) for costs in zip(*turns, strict=True)]
    for checkout, least in zip(checkouts, best, strict=True):
        print(
            f"{checkout}: {least.seconds:.1f} s ({least.seconds / best[0].seconds:.2f}×), with "
            f"{least.fitting:.1f} core-seconds of fitting, in {least.megabytes:,.0f} MB"
        )


if __name__ == "__main__":
    main()
