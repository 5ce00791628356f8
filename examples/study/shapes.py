"""A generator: from a random stream and the config's parameters to a dataset with its truth."""

from typing import Any

import numpy as np


def draw(rng: np.random.Generator, rows: int, predictors: int, share: float) -> dict[str, Any]:
    """A regression in which a share of the rows form a cluster, far out along one predictor."""
    coef = rng.uniform(1, 3, predictors)
    X = rng.standard_normal((rows, predictors))
    y = X @ coef + rng.standard_normal(rows)
    inliers = rng.permutation(rows) >= round(share * rows)
    X[~inliers, 0] += 8
    return {"X": X, "y": y, "inliers": inliers, "coef": coef, "intercept": 0.0}
