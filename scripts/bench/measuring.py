"""Running one contestant in a process of its own, so that its memory and threads are its own."""

import importlib.util
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hpfit.core.arrays import Floats
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.collections.generators.regression import BertsimasMazumder

CHECKOUT = Path(__file__).parents[2]
PATIENCE = 60.0
SUBSETS = 3000
_THREAD_VARIABLES = ("NUMBA", "OMP", "OPENBLAS", "MKL")
_R_PACKAGES = {"ltsReg": "robustbase", "lmrob": "robustbase", "lqs,": "MASS", "rq,": "quantreg"}
_R_PACKAGES["sparseLTS"] = "robustHD"
_PYTHON_PACKAGES = {
    "RANSAC": ("sklearn", "scikit-learn"),
    "RLMDetS": ("statsmodels",) * 2,
    "pylmrob": ("pylmrob",) * 2,
    "Open3D": ("open3d", "open3d-cpu"),
}


class Run(NamedTuple):
    """The median time, the growth of the peak memory in bytes, and the intercept and slopes."""

    seconds: float
    memory: float
    beta: Floats


def regression_data(rows: int, predictors: int, percent: int = 20) -> Dataset:
    return BertsimasMazumder(rows, predictors + 1, percent, "B").draw(np.random.RandomState(0))


def normal_data(rows: int, predictors: int) -> Dataset:
    random = np.random.RandomState(0)
    X = random.normal(size=(rows, predictors))
    return Dataset(np.column_stack([X, 1 + X.sum(axis=1) + random.normal(size=rows)]), None, True)


def skewed_data(rows: int, predictors: int) -> Dataset:
    """Lognormal amounts, whose spread is in proportion to their level."""
    random = np.random.RandomState(0)
    X = random.lognormal(size=(rows, predictors))
    y = X.sum(axis=1) * random.lognormal(sigma=0.5, size=rows)
    return Dataset(np.column_stack([X, y]), None, True)


def environment(threads: int = 1) -> dict[str, str]:
    return os.environ | {f"{name}_NUM_THREADS": str(threads) for name in _THREAD_VARIABLES}


def _r_package(name: str) -> str | None:
    return next((package for key, package in _R_PACKAGES.items() if name.startswith(key)), None)


@cache
def remedy(name: str) -> str | None:
    """The command that installs a missing peer."""
    if package := _r_package(name):
        check = ["Rscript", "-e", f"library({package})"]
        if not shutil.which("Rscript") or subprocess.run(check, capture_output=True).returncode:
            manager = "conda install r" if package == "robustHD" else "apt-get install r-cran"
            return f"{manager}-{package.lower()}"
    elif name in _PYTHON_PACKAGES and not importlib.util.find_spec(_PYTHON_PACKAGES[name][0]):
        libraries = "; apt-get install libusb-1.0-0 libgl1" * (name == "Open3D")
        return f"pip install {_PYTHON_PACKAGES[name][1]}{libraries}"
    return None


def measure(
    name: str, points: Floats, threads: int = 1, patience: float = PATIENCE, **options: Any
) -> Run | str:
    """A run, or why there is none."""
    if command := remedy(name):
        return f"missing: `{command}`"
    rows, columns = points.shape
    with tempfile.NamedTemporaryFile() as file:
        points.tofile(file.name)
        arguments = [
            name,
            file.name,
            *map(str, (rows, columns, (rows + columns + 1) // 2, SUBSETS)),
        ]
        program = [sys.executable, "-m", "scripts.bench.worker", *arguments, json.dumps(options)]
        if _r_package(name):
            program = ["Rscript", str(Path(__file__).with_name("peers.R")), *arguments]
        try:
            done = subprocess.run(
                program,
                capture_output=True,
                text=True,
                cwd=CHECKOUT,
                env=environment(threads),
                timeout=patience,
            )
        except subprocess.TimeoutExpired:
            return f"over {patience:g} s"
    if done.returncode:
        return f"failed: {' '.join(done.stderr.split())[-80:]}"
    seconds, memory, *beta = map(float, done.stdout.splitlines()[-1].split())
    return Run(seconds, memory, np.array(beta))


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def milliseconds(seconds: float) -> str:
    return f"{1e3 * seconds:,.{(seconds < 0.01) + (seconds < 0.001)}f} ms"
