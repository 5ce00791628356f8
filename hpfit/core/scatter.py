"""Least-squares hyperplanes through a set of rows.

The Gram matrix of the centred rows is quick to form but squares their condition number. Each solve
checks that enough digits survive, and otherwise factorises the rows themselves by Householder QR.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import linalg
from scipy.linalg import blas, lapack

from hpfit.core.arrays import Floats, Indices, appended
from hpfit.core.kernels.rows import column_means, gather_centred
from hpfit.errors import InputError

# The least reciprocal condition number of a Gram matrix that we solve with: 8 digits survive.
GRAM_RCOND = 1e-8
# Singular values of equilibrated columns below this share of the largest count as zero.
RANK_TOLERANCE = 1e-12
BLOCK_VALUES = 1 << 15


class Scatter:
    """The spread of some rows of `points` about their mean, or about the origin."""

    def __init__(self, points: Floats, rows: Indices, centred: bool = True) -> None:
        if centred and not len(rows):  # The kernel would read past the end.
            raise InputError(
                "No row is near enough to the hyperplane to refit it. Look for extreme values."
            )
        self._points = points
        self._rows = rows
        self._columns = points.shape[1]
        self._interpolates = len(rows) - centred < self._columns
        self.centre = column_means(points, rows) if centred else np.zeros(self._columns)

    def regression_normal(self) -> Floats:
        """The OLS slopes of the last column on the others, followed by −1.

        Collinear predictors get the least-norm solution in equilibrated units.
        """
        factor, scales = self._equilibrated_factor
        predictors, response = factor[:-1, :-1], factor[:-1, -1]
        if _is_regular(predictors):
            slopes = lapack.dtrtrs(predictors.T, response, lower=True, trans=1)[0]
        else:
            slopes = linalg.lstsq(predictors, response, cond=RANK_TOLERANCE, check_finite=False)[0]
        return appended(slopes * scales[-1] / scales[:-1], -1.0)

    def inverse_predictor_factor(self) -> Floats:
        """A matrix W for which W @ W.T is the inverse of the predictors' Gram matrix."""
        factor, scales = self._equilibrated_factor
        return lapack.dtrtri(factor[:-1, :-1])[0] / scales[:-1, np.newaxis]

    def is_singular(self) -> bool:
        return not _is_regular(self._equilibrated_factor[0])

    def all_regression_normals(self) -> Floats:
        """Normals of the OLS fit of each column on the others: the inverse Gram matrix's rows."""
        factor, scales = self._equilibrated_factor
        inverse = lapack.dtrtri(factor)[0]
        return inverse @ inverse.T / scales

    def least_variance_axis(self) -> Floats:
        """The unit normal of the hyperplane of least squared distances."""
        if self._interpolates:
            return self._normal_through_rows()
        if "principal_axes" in self.__dict__:
            return self.principal_axes[0]
        lowest, axes = linalg.eigh(
            self._gram, lower=False, subset_by_index=(0, 1), check_finite=False
        )
        return axes[:, 0].copy() if self._resolves(lowest) else self._axes_by_svd()[0]

    def greatest_variance_axis(self) -> Floats:
        """The Gram matrix loses no digits of this one."""
        last = (self._columns - 1,) * 2
        axes = linalg.eigh(self._gram, lower=False, subset_by_index=last, check_finite=False)[1]
        return axes[:, 0]

    @cached_property
    def principal_axes(self) -> Floats:
        """One unit axis a row, from least variance to most."""
        if not self._interpolates:
            variances, axes = linalg.eigh(self._gram, lower=False, driver="evd", check_finite=False)
            if self._resolves(variances):
                return axes.T
        return self._axes_by_svd()

    def _resolves(self, ascending_variances: Floats) -> bool:
        """Whether the least variance stands clear of both zero and the next, beyond rounding."""
        least, second = ascending_variances[:2]
        total = np.trace(self._gram)
        return least > 1e-3 * GRAM_RCOND * total and second - least > 0.1 * GRAM_RCOND * total

    def _axes_by_svd(self) -> Floats:
        try:
            axes = linalg.svd(self._householder_factor, check_finite=False)[2]
        except linalg.LinAlgError:  # Divide and conquer fails to converge on rare matrices.
            axes = linalg.svd(self._householder_factor, lapack_driver="gesvd")[2]
        return np.ascontiguousarray(axes[::-1])

    def _normal_through_rows(self) -> Floats:
        """With too few rows to leave an error, the normal is the last column of a full Q."""
        # Centred rows sum to zero, so all but one of them span the rest.
        spanning = self._points[self._rows[: self._columns - 1]] - self.centre
        (reflectors, weights), _ = linalg.qr(spanning.T, mode="raw", check_finite=False)
        last = np.zeros((self._columns, 1))
        last[-1] = 1.0
        return lapack.dormqr("L", "N", reflectors, weights, last, lwork=self._columns)[0][:, 0]

    def _blocks(self) -> Iterator[Floats]:
        """The centred rows, a cache-sized block at a time, in one reused buffer."""
        size = max(BLOCK_VALUES // self._columns, 4 * self._columns)
        buffer = np.empty((min(size, len(self._rows)), self._columns))
        for first in range(0, len(self._rows), size):
            rows = self._rows[first : first + size]
            gather_centred(self._points, rows, self.centre, buffer)
            yield buffer[: len(rows)]

    @cached_property
    def _gram(self) -> Floats:
        """Only the upper triangle is filled."""
        gram = np.zeros((self._columns, self._columns), order="F")
        for block in self._blocks():
            gram = blas.dsyrk(1.0, block.T, beta=1.0, c=gram, overwrite_c=True)
        return gram

    @cached_property
    def _householder_factor(self) -> Floats:
        """The square R of the centred rows' QR factorisation, updated block by block."""
        factor = np.zeros((self._columns, self._columns), order="F")
        for block in self._blocks():
            factor = lapack.dtpqrt(0, min(32, self._columns), factor, block, overwrite_a=True)[0]
        return factor

    @cached_property
    def _equilibrated_factor(self) -> tuple[Floats, Floats]:
        """A triangular R and column scales S, with (RS)ᵀ(RS) the Gram matrix."""
        scales = np.sqrt(self._gram.diagonal())
        if scales.all() and not self._interpolates:
            factor, failed = lapack.dpotrf(self._gram / scales / scales[:, np.newaxis])
            if not failed and reciprocal_condition(factor) ** 2 > GRAM_RCOND:
                return factor, scales
        scales = np.abs(self._householder_factor).max(axis=0)
        scales[scales == 0] = 1.0
        return self._householder_factor / scales, scales


def _is_regular(triangular: Floats) -> bool:
    return reciprocal_condition(triangular) > RANK_TOLERANCE


def reciprocal_condition(upper: Floats) -> float:
    """An estimate in the 1-norm. A triangle is its own LU form, and dtrcon needs SciPy 1.15."""
    return float(lapack.dgecon(upper, lapack.dlange("1", upper))[0])
