"""Gram matrices and their Cholesky factors, as lower triangles, for kernels to build on."""

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.fortran import NO, TRANSPOSED, UPPER, routine
from hpfit.core.jit import INT, MATRIX, VECTOR, inner_step, kernel

# Added to a Gram matrix's diagonal, so that a direction which the rows leave undetermined gets a
# coefficient of zero and a huge leverage. It is a few hundred times the rounding of that diagonal.
RIDGE = 1e-13
BLOCK_ROWS = 4096

dsyrk = routine("blas", "dsyrk")
dtrsv, dpotrf = routine("blas", "dtrsv"), routine("lapack", "dpotrf")


@kernel(MATRIX, VECTOR, INT)
def lower_gram(rows: Floats, weights: Floats, width: int) -> Floats:
    """Of the first `width` columns."""
    gram, block, held = np.zeros((width, width)), np.empty((min(len(rows), BLOCK_ROWS), width)), 0
    for row in range(len(rows)):
        root = np.sqrt(weights[row])
        for column in range(width):
            block[held, column] = root * rows[row, column]
        held += int(root != 0)
        if held == len(block) or row == len(rows) - 1:
            dsyrk(UPPER, NO, width, held, 1.0, block, max(width, 1), 1.0, gram, max(width, 1))
            held = 0
    return gram


@kernel(MATRIX, INT, INT)
def lower_factor(gram: Floats, size: int, count: int) -> Floats:
    """Of the first `size` columns of `count` standardised rows, even if they are dependent."""
    factor, failed, ridge = np.zeros((size, size)), np.zeros(1, np.int32), RIDGE
    while True:
        finite = True
        for row in range(size):
            for column in range(row + 1):
                factor[row, column] = gram[row, column]
            factor[row, row] += ridge * (abs(gram[row, row]) + max(count, 1))
            finite &= abs(factor[row, row]) < np.inf
        dpotrf(UPPER, size, factor, max(size, 1), failed)
        if not (failed[0] and finite):
            return factor
        ridge *= 100


@inner_step
def solve(factor: Floats, side: Floats) -> None:
    """In place, for the factor's Gram matrix. Further entries of the side stay as they are."""
    size = len(factor)
    dtrsv(UPPER, TRANSPOSED, NO, size, factor, max(size, 1), side, 1)
    dtrsv(UPPER, NO, NO, size, factor, max(size, 1), side, 1)
