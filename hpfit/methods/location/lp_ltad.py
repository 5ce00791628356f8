"""LP-LTAD: Zioutas, Chatzinakos, Nguyen and Pitsoulis, algorithm 4.1. It depends on the origin.

A trimmed row is shrunk to the origin, where it still counts. Once the origin is inside the cloud,
about half of the shrunk rows sit on it, so their median is zero and the algorithm stops.
"""

import logging

import numpy as np

from hpfit.answer import Answer, Details
from hpfit.core.order import column_medians, median
from hpfit.methods.location.cloud import Cloud
from hpfit.methods.location.shrinkage import STEPS, by_highs, by_subgradient

MOST_ROUNDS = 200
# The algorithm's ε, as a share of the data's spread.
TOLERANCE = 1e-3
# While the origin is this many spreads from the data, later rounds mend a rough solution.
FAR = 5
ROUGH_STEPS = 20
MOST_VALUES_FOR_HIGHS = 500


def locate_lp_ltad(cloud: Cloud, coverage: float | None = None, solver: str = "auto") -> Answer:
    """Move the origin to the LP's m until that is zero. The centre is the sum of the moves."""
    count, points = cloud.covered_rows(coverage), cloud.points
    if solver == "auto":
        solver = "highs" if points.size <= MOST_VALUES_FOR_HIGHS else "subgradient"
    middle = column_medians(points)
    deviations = np.abs(points - middle).ravel()
    spread = median(deviations[deviations > 0]) if deviations.any() else np.abs(points).max()

    center = np.zeros(points.shape[1])
    for rounds in range(1, MOST_ROUNDS + 1):  # noqa: B007 (reported below)
        if solver == "highs":
            weights, move = by_highs(points - center, count)
        else:
            steps = ROUGH_STEPS if median(np.abs(middle - center)) > FAR * spread else STEPS
            weights, move = by_subgradient(points - center, count, cloud.deadline, steps)
        center = center + move
        converged = bool(np.abs(move).max() <= TOLERANCE * spread)
        if converged or cloud.deadline.reached():
            break
    else:
        logging.getLogger("hpfit").warning("lp-ltad was still moving after %d rounds.", rounds)
    details = Details(weights=weights, other={"rounds": rounds, "converged": converged})
    return cloud.result(center, count, norm=1, details=details)
