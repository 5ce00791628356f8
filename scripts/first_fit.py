"""A first fit of 100 rows, from an empty cache, beside a later one.

python scripts/first_fit.py [--turns 3]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

PROGRAM = "import hpfit, numpy; t = numpy.loadtxt('t.txt'); hpfit.fit(t[:, :-1], t[:, -1])"
WAYS = {"hpfit fit": ["-m", "hpfit_cli", "fit", "t.txt"], "hpfit.fit": ["-c", PROGRAM]}


def first_and_later(arguments: list[str]) -> tuple[float, float]:
    random = np.random.default_rng(0)
    X = random.standard_normal((100, 4))
    y = X.sum(axis=1) + random.standard_normal(100) + 20 * (np.arange(100) < 15)
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "t.txt"), np.c_[X, y])
        settings = os.environ | {"NUMBA_CACHE_DIR": folder}

        def seconds() -> float:
            began, command = time.perf_counter(), [sys.executable, *arguments]
            subprocess.run(command, cwd=folder, env=settings, capture_output=True, check=True)
            return time.perf_counter() - began

        first = seconds()
        while any(Path(folder).rglob("compiling")):
            time.sleep(0.2)
        return first, min(seconds(), seconds())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turns", type=int, default=3)
    turns = parser.parse_args().turns
    for name, arguments in WAYS.items():
        first, later = np.min([first_and_later(arguments) for _ in range(turns)], axis=0)
        print(f"{name}: first {first:.2f} s, later {later:.2f} s, ratio {first / later:.2f}")


if __name__ == "__main__":
    main()
