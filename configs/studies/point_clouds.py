"""Point clouds with one plane or none, and whether a method finds it."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator, RandomState

from hpfit_cli.collections.generators.scenes import in_clutter


def cluttered(
    rng: Generator, rows: int, columns: int, share: float, noise: float
) -> dict[str, Any]:
    points, on_plane, _, _ = in_clutter(RandomState(rng.bit_generator), rows, columns, share, noise)
    return {"X": points, "inliers": on_plane}


def shapeless(rng: Generator, cloud: str, shape: list[int]) -> dict[str, Any]:
    return {"X": rng.uniform(size=shape) if cloud == "even clutter" else rng.normal(size=shape)}


def scan(rng: Generator, name: str) -> dict[str, Any]:
    """From scans/NAME.npz, which has `points` and the mask `on_plane`."""
    with np.load(Path(__file__).with_name("scans") / f"{name}.npz") as arrays:
        return {"X": arrays["points"], "inliers": arrays["on_plane"]}


def distance_ratio(fit: Any, data: Any) -> float:
    """The rms distance of the plane's own points, over the least. Infinite if none is found."""
    on_plane = data.X[data.inliers]
    least = np.linalg.eigvalsh(np.cov(on_plane.T, bias=True))[0]
    ratio = np.sqrt(np.square(fit.intercept + on_plane @ fit.coef).mean() / least)
    return float(ratio) if fit.details.get("found", True) else np.inf


def reports_a_plane(fit: Any, data: Any) -> float:
    return 100.0 * fit.details["found"]
