"""Times one fit from Python, as peers.R does for R. It takes the same arguments, then options."""

import json
import logging
import os
import statistics
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats


def _ransac(points: Floats) -> Floats:
    from sklearn.linear_model import RANSACRegressor

    line = RANSACRegressor(random_state=0).fit(points[:, :-1], points[:, -1]).estimator_
    return np.append(line.intercept_, line.coef_)


def _deterministic_s(points: Floats) -> Floats:
    from statsmodels.robust.resistant_linear_model import RLMDetS

    design = np.column_stack([np.ones(len(points)), points[:, :-1]])
    return RLMDetS(points[:, -1], design).fit((len(points) + design.shape[1] + 1) // 2).params


def _pylmrob(points: Floats) -> Floats:
    import pandas as pd
    from pylmrob import lmrob

    names = [f"x{number}" for number in range(points.shape[1] - 1)]
    frame = pd.DataFrame(points, columns=[*names, "y"])
    return lmrob(f"y ~ {' + '.join(names)}", frame, seed=0).coef_


_PEERS = {"RANSAC": _ransac, "RLMDetS": _deterministic_s, "pylmrob": _pylmrob}


def _three_svds(points: Floats, kept: list[Any]) -> Floats:
    for rows in kept:
        subset = points[rows[rows < len(points)]]
        centre = subset.mean(axis=0)
        normal = np.linalg.svd(subset - centre, full_matrices=False)[2][-1]
    return np.append(-centre @ normal, normal)


def _open3d(points: Floats, threshold: float) -> Callable[[Floats], Floats]:
    """It gets its own kind of cloud beforehand, and stops early when it is sure, as by default."""
    import open3d

    open3d.utility.random.seed(0)
    open3d.utility.set_max_threads(int(os.environ["OMP_NUM_THREADS"]))  # It does not look there.
    cloud = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(points))
    return lambda _: np.roll(cloud.segment_plane(threshold, 3, 1000)[0], 1)


def _fitter(name: str, points: Floats, options: dict[str, Any]) -> Callable[[Floats], Floats]:
    if name == "Open3D":
        return _open3d(points, **options)
    if name in _PEERS:
        return _PEERS[name]
    import hpfit

    if name == "three SVDs":
        stages = hpfit.fit(points, method="cb").details["stages"]
        kept = [np.flatnonzero(~stage["dropped"]) for stage in stages]
        return lambda table: _three_svds(table, kept)
    from hpfit.core import first_use
    from hpfit.methods import find_method
    from hpfit.methods.running import fit_with

    first_use.PATIENCE_SECONDS = 0  # Or an empty cache would have plain Python timed.
    general, path = options.pop("general", False), options.pop("path", "fit")
    if path == "silent":
        logging.getLogger("hpfit").setLevel(logging.ERROR)

    def fit(table: Floats) -> Floats:
        if name in ("ltad", "lted"):
            return hpfit.locate(table, method=name).center
        X, y = (table, None) if general else (table[:, :-1], table[:, -1])
        if path == "experiment":
            result = fit_with(find_method(name), X, y, options).as_fit()
        else:
            result = hpfit.fit(X, y, method=name, **options)
        return np.append(result.intercept, result.coef)

    return fit


def _memory(field: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return 1024.0 * next(int(line.split()[1]) for line in lines if line.startswith(field))


def main() -> None:
    name, path, rows, *_, options = sys.argv[1:]
    points = np.fromfile(path).reshape(int(rows), -1)
    warnings.simplefilter("ignore")
    fit = _fitter(name, points, json.loads(options))
    for _turn in range(1 if name == "Open3D" else 3):
        fit(points[: max(100, points.shape[1] + 10)] if len(points) > 100 else points[:20])

    Path("/proc/self/clear_refs").write_text("5")  # Resets the peak.
    before, peak = _memory("VmRSS"), 0.0
    times: list[float] = []
    while sum(times) < 1 and len(times) < 25:
        began = time.perf_counter()
        beta = fit(points)
        times.append(time.perf_counter() - began)
        peak = peak if len(times) > 1 else _memory("VmHWM") - before
    print(statistics.median(times), peak, *beta)


if __name__ == "__main__":
    main()
