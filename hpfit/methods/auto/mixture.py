"""From starts to majorities, by the EM algorithm for a mixture of normal errors and outliers.

A test of each row lets in the nearest outliers, which widen the scale and so let in more. Here the
outliers have a law of their own, Laplace's, which holds on to them.
"""

import numpy as np
from scipy.special import expit

from hpfit.core.arrays import Floats, Mask
from hpfit.core.gram import RIDGE
from hpfit.methods.auto.constants import CUTOFF, FEW, LEAST_SCALE
from hpfit.methods.auto.subsets import SubsetTable


def majorities(table: SubsetTable, starts: Mask) -> Mask:
    """For each row of `starts`, the table's rows that end up likelier inliers than outliers."""
    inlying, crowding = starts.astype(float), table.weights[:, np.newaxis]
    for _ in range(2 * FEW):
        residuals, least_scales = _residuals(table, inlying)
        freedom = np.maximum(inlying @ crowding - table.parameters, 1)
        scales = np.sqrt((inlying * residuals**2) @ crowding / freedom)
        errors, outlying = residuals / np.maximum(scales, least_scales), 1 - inlying
        # One imagined outlier at the cutoff keeps their law defined when there are few.
        count = outlying @ crowding + 1
        deviations = np.abs(errors - (outlying * errors) @ crowding / count)
        spread = np.maximum(((outlying * deviations) @ crowding + CUTOFF) / count, 1)
        prior = np.maximum(crowding.sum() / count - 1, 1) * spread * np.sqrt(2 / np.pi)
        inlying = expit(np.log(prior) + deviations / spread - errors**2 / 2)
    return inlying > 0.5


def _residuals(table: SubsetTable, weights: Floats) -> tuple[Floats, Floats]:
    """Of least squares for each row of weights, by inverse iteration; and the least scales."""
    values, metric = table.values, table.metric
    grams = np.array([(values.T * each) @ values for each in weights])
    grams += RIDGE * np.eye(len(metric)) * (grams + table.rows)
    inverses, vectors = np.linalg.inv(grams), np.ones((len(weights), len(metric)))
    for _ in range(1 if table.regression else 2 * FEW):
        vectors = np.einsum("sij,sj->si", inverses, metric * vectors)
        vectors /= np.abs(vectors).max(axis=1, keepdims=True)
        vectors /= np.sqrt(vectors**2 @ metric)[:, np.newaxis]
    rounding = LEAST_SCALE * np.abs(vectors).sum(axis=1, keepdims=True)
    return vectors @ values.T, np.maximum(rounding, table.floor)
