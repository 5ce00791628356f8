"""Point clouds with known planes or none, and whether a method finds them."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator, RandomState
from scipy.stats import special_ortho_group

import hpfit
from hpfit.core.arrays import Floats
from hpfit_cli.collections.generators.scenes import in_clutter

# A true plane must be found if it has this share of the returned rows, and within 5°.
LEAST_SHARE, PARALLEL = 0.03, np.cos(np.radians(5))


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


def projected(rng: Generator, shape: list[int], outliers: float, moved: str) -> dict[str, Any]:
    """A standard normal cloud, with its other rows moved onto a hyperplane, with noise 0.02.

    If `moved`, that lies up to 2 from the centre, and the cloud is shifted and stretched by 1 to 5.
    """
    shift = 2 * (moved != "not at all")
    (rows, columns), count = shape, round(shape[0] * (1 - outliers))
    X, normal = rng.standard_normal(shape), special_ortho_group.rvs(columns, random_state=rng)[0]
    heights = shift * rng.uniform(-1, 1) + 0.02 * rng.standard_normal(count)
    X[:count] += np.outer(heights - X[:count] @ normal, normal)
    matrix = np.diag(5 ** (rng.uniform(size=columns) * bool(shift)))
    if moved == "along any axes":
        matrix = matrix @ special_ortho_group.rvs(columns, random_state=rng)
    X = X @ matrix + 10 * shift * rng.standard_normal(columns)
    normal = np.linalg.solve(matrix, normal)
    coef = normal / np.linalg.norm(normal)
    intercept = -X[:count].mean(axis=0) @ coef
    return {"X": X, "inliers": np.arange(rows) < count, "coef": coef, "intercept": intercept}


def within_a_degree(fit: Any, data: Any) -> float:
    near = abs(fit.coef @ data.coef) > np.cos(np.radians(1))
    return 100.0 * (near and fit.details.get("found", True))


def segmented(X: Floats, seed: int = 0) -> dict[str, Any]:
    """`segment` as a method: its first plane, and all of them in the details."""
    planes = hpfit.segment(X, seed=seed) or [hpfit.fit(X, method="dominant", seed=seed)]
    labels = np.select([~plane.outliers for plane in planes], range(len(planes)), -1)
    details = {"normals": np.array([plane.coef for plane in planes]), "labels": labels}
    return {"coef": planes[0].coef, "intercept": planes[0].intercept, "details": details}


def _matches(fit: Any, data: Any) -> dict[int, int]:
    """For each true plane, the first reported one that is mostly its rows, and is parallel."""
    matches: dict[int, int] = {}
    for number in np.unique(fit.details["labels"][fit.details["labels"] >= 0]):
        labels = data.labels[fit.details["labels"] == number]
        true = int(np.bincount(labels + 1).argmax()) - 1
        parallel = abs(fit.details["normals"][number] @ data.planes[true, :3]) > PARALLEL
        if true >= 0 and parallel and np.mean(labels == true) > 0.5:
            matches.setdefault(true, number)
    return matches


def planes_found(fit: Any, data: Any) -> float:
    """Of the true planes that are not small, the percentage whose match has most of their rows."""
    counts, matches = np.bincount(data.labels[data.labels >= 0]), _matches(fit, data)
    wanted = np.flatnonzero(counts >= LEAST_SHARE * data.X.any(axis=1).sum()).tolist()
    held = [fit.details["labels"][data.labels == true] == matches.get(true, -2) for true in wanted]
    return 100 * float(np.mean([each.mean() > 0.5 for each in held]))


def planes_false(fit: Any, data: Any) -> float:
    """The percentage of the reported planes that match no true one, or repeat another."""
    return 100 * (1 - len(_matches(fit, data)) / len(fit.details["normals"]))
