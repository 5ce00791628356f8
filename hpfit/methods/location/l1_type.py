"""The L1-type estimator of location and shape: Roelant and Van Aelst (2007).

It minimises the sum of the rows' Mahalanobis distances, over all centres and all shapes of
determinant 1. So it follows any affine change of the data, and in one column it is the median.
It trims nothing, and a few remote rows can distort its shape.
"""

import numpy as np

from hpfit.answer import Answer, Details
from hpfit.core.arrays import Floats
from hpfit.core.order import beyond_three_mads, column_medians
from hpfit.methods.location.cloud import Cloud

MOST_STEPS = 2000
# It stops once a step gains under this share. A row nearer than this share counts as that near.
TOLERANCE = 1e-13


def locate_l1_type(cloud: Cloud) -> Answer:
    """Reweight the mean and the covariance by one over each row's distance, until they settle."""
    origin = column_medians(cloud.points)
    points = cloud.points - origin
    weights, objective = np.ones(len(points)), np.inf
    for _ in range(MOST_STEPS):
        center = weights @ points / weights.sum()
        distances = _distances(points - center, weights)
        earlier, objective = objective, float(distances.sum())
        if (
            not objective
            or earlier - objective <= TOLERANCE * objective
            or cloud.deadline.reached()
        ):
            break
        weights = 1 / np.maximum(distances / distances.mean(), TOLERANCE)
    status = cloud.deadline.status(optimal=False)
    outliers, details = beyond_three_mads(distances), Details(distances=distances)
    return Answer(origin + center, 0.0, outliers, objective, None, status, details)


def _distances(centred: Floats, weights: Floats) -> Floats:
    """Under the weighted covariance, scaled to determinant 1 in the directions that vary."""
    scales = np.abs(centred).max(axis=0)
    varying = centred[:, scales > 0] / scales[scales > 0]
    if not varying.size:
        return np.zeros(len(centred))
    _, spreads, axes = np.linalg.svd(np.sqrt(weights)[:, None] * varying, full_matrices=False)
    used = spreads > 1e3 * TOLERANCE * spreads[0]
    volume = np.log(spreads[used]).mean() + np.log(scales[scales > 0]).mean()
    return np.exp(volume) * np.linalg.norm(varying @ axes[used].T / spreads[used], axis=1)
