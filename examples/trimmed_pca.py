"""An example of your own method. `hpfit run examples/table14-mine.yaml` adds it to Table XIV."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def fit(X: Floats, y: Floats | None, share: float = 0.6) -> tuple[Floats, float]:
    """PCA on the share of the rows that lie nearest to the median."""
    if y is not None:
        raise ValueError("This method fits only general hyperplanes.")
    distances = np.linalg.norm(X - np.median(X, axis=0), axis=1)
    near = X[np.argsort(distances)[: max(int(share * len(X)), X.shape[1])]]
    centre = near.mean(axis=0)
    normal = np.linalg.eigh((near - centre).T @ (near - centre))[1][:, 0]
    return normal, -float(centre @ normal)
