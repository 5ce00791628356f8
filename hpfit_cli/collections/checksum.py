"""Telling whether two draws gave the same values, whatever each machine's rounding."""

from collections.abc import Sequence
from numbers import Real

import numpy as np

from hpfit_cli.collections.dataset import Dataset

Checksum = Sequence[float]
TOLERANCE = 1e-11
GOLDEN = (5**0.5 - 1) / 2


def checksum(dataset: Dataset) -> list[float]:
    """For the points and for each piece of truth: the size of its values, and a weighted sum."""
    parts = [dataset.points, dataset.inliers, *(dataset.true_plane or ()), *dataset.extras.values()]
    sums = []
    for part in parts:
        if isinstance(part, Real | np.ndarray) and np.asarray(part).dtype.kind in "biuf":
            # The logarithm keeps a huge outlier from hiding a change in the other rows.
            values = np.asarray(part, dtype=float).ravel()
            values = np.copysign(np.log1p(np.abs(values)), values)[np.isfinite(values)]
            weights = 1 + np.modf(GOLDEN * np.arange(len(values)))[0]
            sums += [float(np.abs(values).sum()), float(values @ weights)]
    return sums


def agree(one: Checksum, other: Checksum) -> bool:
    return len(one) == len(other) and all(
        abs(a - b) <= TOLERANCE * one[at - at % 2]
        for at, (a, b) in enumerate(zip(one, other, strict=True))
    )
