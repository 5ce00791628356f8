"""How often tests reject a true hypothesis, and how often a rare level's interval misses."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

import hpfit
from hpfit.core.arrays import Floats

SITES = 4
# With clusters, the site and the second predictor belong to the cluster, as a treatment does.
CLUSTER_ROWS = 5


def draw(rng: Generator, rows: int, clusters: bool, outliers: float, rare: int) -> dict[str, Any]:
    """The columns are two predictors of slope 1, a site of no effect, and a cluster's label.

    With clusters, half of the errors' variance is the cluster's. `rare` rows are of a fifth site.
    """
    units = np.arange(rows) // (CLUSTER_ROWS if clusters else 1)
    own, shared = rng.standard_normal((2, rows)), rng.standard_normal((2, rows))[:, units]
    sites = np.where(np.arange(rows) < rare, SITES, units % SITES)
    y = own[0] + shared[0] + (own[1] + shared[1]) / np.sqrt(2)
    bad = rare + rng.permutation(rows - rare)[: round(outliers * rows)]
    y[bad] += rng.uniform(8, 15, len(bad))
    return {"X": np.column_stack([own[0], shared[0], sites, units]), "y": y}


def tested(X: Floats, y: Floats, method: str) -> dict[str, Any]:
    sites = pd.Categorical(X[:, 2].astype(int))
    fit = hpfit.fit(pd.DataFrame({"a": X[:, 0], "b": X[:, 1], "site": sites}), y, method=method)
    clusters = X[:, 3] if X[-1, 3] < len(X) - 1 else None
    hypotheses = {"category": "site", "difference": "a - b = 0", "last level": fit.names[-1]}
    details = {name: fit.test(text, clusters).p_value for name, text in hypotheses.items()}
    return {"coef": np.append(fit.coef[:2], [0, 0]), "intercept": fit.intercept, "details": details}


def rejected(fit: Any, data: Any, hypothesis: str) -> float:
    return 100.0 * (fit.details[hypothesis] < 0.05)
