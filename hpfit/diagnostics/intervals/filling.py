"""What the coefficients owe to the error in the rule by which cells were filled in.

Each filled cell's own error is in its row's residual, which the sandwich sees. But one estimated
regression fills all the cells of a column, so they also share an error, which no residual shows.
"""

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.diagnostics.assessment import Assessment
from hpfit.methods.cells.law import LEAST_UNEXPLAINED, Law


def covariance_from_filling(fit: Assessment, rows: Floats) -> Floats:
    """In coordinates in which the weighted `rows` that were kept are orthonormal."""
    cells, found = fit.mended.among(fit.kept[fit.mended.rows]), np.zeros((rows.shape[1],) * 2)
    if fit.details.moments is None or not len(cells.rows):
        return found
    unweighted = rows if fit.weights is None else rows / np.sqrt(fit.weights)[:, np.newaxis]
    whole = unweighted[fit.kept].T @ unweighted[fit.kept]
    doubts = fit.result.coef[fit.columns] ** 2 / Law(*fit.details.moments).precision.diagonal()
    for column, doubt in zip(fit.columns, doubts, strict=True):
        if len(filled := cells.rows[cells.columns == column]):
            values, axes = np.linalg.eigh(whole - unweighted[filled].T @ unweighted[filled])
            seen = values > LEAST_UNEXPLAINED * whole.diagonal().max()
            root = rows[filled].T @ rows[filled] @ (axes[:, seen] / np.sqrt(values[seen]))
            found += doubt * root @ root.T
    return found
