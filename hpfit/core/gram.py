"""Normal equations on a design's table, which must work for any subset or weighting of its rows."""

import numpy as np
from scipy.linalg import blas, lapack

from hpfit.core.arrays import Floats, appended
from hpfit.core.kernels.factors import BLOCK_ROWS, lower_factor, lower_gram


def blocks(rows: int) -> list[slice]:
    """Parts of a table that stay in the cache."""
    return [slice(first, first + BLOCK_ROWS) for first in range(0, rows, BLOCK_ROWS)]


def upper_gram(rows: Floats) -> Floats:
    return blas.dsyrk(1.0, rows.T) if len(rows) else np.zeros((rows.shape[1],) * 2)


def weighted_gram(rows: Floats, weights: Floats, width: int | None = None) -> Floats:
    """Of the first `width` columns, or of all."""
    rows, width = np.ascontiguousarray(rows), rows.shape[1] if width is None else width
    return lower_gram(rows, np.ascontiguousarray(weights, float), width).T


def cholesky(gram: Floats, count: int) -> Floats:
    """The upper factor of a Gram matrix of `count` standardised rows, even a singular one."""
    return lower_factor(np.ascontiguousarray(gram.T), len(gram), count).T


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
