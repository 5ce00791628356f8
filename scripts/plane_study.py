"""How often `dominant` finds a plane that is there, and one that is not.

python scripts/plane_study.py [--draws 100] [--scans FOLDER]

A scan is an npz file with `points` and the mask `on_plane`.
"""

import argparse
import logging
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from numpy.random import RandomState

import hpfit
from hpfit.core.arrays import Floats, Mask
from hpfit_cli.collections.generators.scenes import in_clutter

# The plane's own points may be this much further from a right fit than from their own, in rms.
RIGHT = 1.1
SCAN_SEEDS = 10
# Lower seeds were seen while the constants were set.
FIRST_SEED = 10_000
# Rows, columns, the plane's share, and its noise in a unit cube.
PLANES = [(5000, 3, 0.1, 0.01), (1000, 3, 0.1, 0.01), (2000, 3, 0.1, 0.02), (5000, 6, 0.3, 0.01)]
EMPTY = [(30, 2), (200, 3), (5000, 3), (2000, 6)]
CLOUDS: dict[str, Callable[..., Floats]] = {
    "Even clutter": RandomState.uniform,
    "A normal blob": RandomState.normal,
}


def score(points: Floats, on_plane: Mask, seed: int = 0) -> float:
    fit, own = hpfit.fit(points, method="dominant", seed=seed), points[on_plane]
    least = np.linalg.eigvalsh(np.cov(own.T, bias=True))[0]
    ratio = np.sqrt(np.square(fit.distances(own)).mean() / least)
    return float(ratio) if fit.details["found"] else np.inf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=100)
    parser.add_argument("--scans", type=Path)
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    say, seeds = partial(print, flush=True), range(FIRST_SEED, FIRST_SEED + arguments.draws)
    for path in sorted(arguments.scans.glob("*.npz")) if arguments.scans else ():
        scan = np.load(path)
        points, on_plane = scan["points"].astype(float), scan["on_plane"]
        worst = max(score(points, on_plane, seed) for seed in range(SCAN_SEEDS))
        say(f"{path.stem}, {on_plane.mean():.0%} on the plane: at worst {worst:.3f}")
    for rows, columns, share, noise in PLANES:
        drawn = (in_clutter(RandomState(seed), rows, columns, share, noise) for seed in seeds)
        right = sum(score(points, on_plane) <= RIGHT for points, on_plane, _, _ in drawn)
        say(f"{share:.0%} of {rows:,} × {columns}, noise {noise}: right in {right}")
    for name, draw in CLOUDS.items():
        for shape in EMPTY:
            fits = (hpfit.fit(draw(RandomState(s), size=shape), method="dominant") for s in seeds)
            say(f"{name}, {shape}: a plane in {sum(fit.details['found'] for fit in fits)}")


if __name__ == "__main__":
    main()
