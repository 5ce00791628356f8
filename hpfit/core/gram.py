"""Normal equations on a design's table, which must work for any subset or weighting of its rows."""

from functools import reduce

import numpy as np
from scipy.linalg import blas, lapack

from hpfit.core.arrays import Floats, appended
from hpfit.core.kernels.rows import weighted_rows

# Added to a Gram matrix's diagonal, so that a direction which the rows leave undetermined gets a
# coefficient of zero and a huge leverage. It is a few hundred times the rounding of that diagonal.
RIDGE = 1e-13
BLOCK_ROWS = 4096


def blocks(rows: int) -> list[slice]:
    """Parts of a table that stay in the cache."""
    return [slice(first, first + BLOCK_ROWS) for first in range(0, rows, BLOCK_ROWS)]


def upper_gram(rows: Floats) -> Floats:
    return blas.dsyrk(1.0, rows.T) if len(rows) else np.zeros((rows.shape[1],) * 2)


def weighted_gram(rows: Floats, weights: Floats, width: int | None = None) -> Floats:
    """Of the first `width` columns, or of all."""
    rows, width = np.ascontiguousarray(rows), rows.shape[1] if width is None else width
    parts = (weighted_rows(rows[part], weights[part], width) for part in blocks(len(rows)))
    return reduce(np.add, map(upper_gram, parts))


def cholesky(gram: Floats, count: int) -> Floats:
    """The upper factor of a Gram matrix of `count` standardised rows, even a singular one."""
    ridge = RIDGE * (np.abs(gram.diagonal()) + max(count, 1))
    while True:
        damped = gram.copy(order="F")
        damped.ravel("F")[:: len(damped) + 1] += ridge
        factor, failed = lapack.dpotrf(damped, overwrite_a=True)
        if not failed or not np.isfinite(ridge).all():
            return factor
        ridge *= 100


def whitened(rows: Floats, factor: Floats) -> Floats:
    """The rows in coordinates where the factor's Gram matrix is the identity."""
    return blas.dtrsm(1.0, factor, rows.T, trans_a=1).T


def reweighted(table: Floats, vector: Floats, residuals: Floats, weights: Floats) -> Floats:
    """A regression's vector after one step of weighted least squares.

    It solves for the change, so a coefficient that the weighted rows do not fix stays as it was.
    """
    factor = cholesky(weighted_gram(table, weights, len(vector) - 1), len(table))
    gradient = (weights * residuals) @ table
    return vector - appended(lapack.dpotrs(factor, gradient[:-1])[0], 0.0)
