"""Regressions on a set of rows that changes a little at a time."""

import numpy as np
from scipy import linalg
from scipy.linalg import blas, lapack

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.scatter import GRAM_RCOND, RANK_TOLERANCE


class RunningGram:
    """The Gram matrix of some rows of a design's table, updated by the rows that come and go.

    Regressing column j on the others gives a vector along column j of its inverse.
    """

    def __init__(self, table: Floats) -> None:
        self._table = table
        self._rows = np.zeros(len(table), dtype=bool)
        self._gram = np.zeros((table.shape[1], table.shape[1]), order="F")
        self._peak = np.zeros(table.shape[1])

    def move_to(self, rows: Mask) -> None:
        before, self._rows = self._rows, rows
        if np.count_nonzero(rows != before) <= np.count_nonzero(rows):
            self._add(rows & ~before, 1.0)
            self._peak = np.maximum(self._peak, self._gram.diagonal())
            self._add(before & ~rows, -1.0)
            # Taking away far rows leaves their rounding behind.
            if (self._gram.diagonal() >= 1e-3 * self._peak).all():
                return
        self._gram[:] = 0.0
        self._add(rows, 1.0)
        self._peak = self._gram.diagonal().copy()

    def _add(self, rows: Mask, sign: float) -> None:
        """To the lower triangle."""
        if len(members := self._table.compress(rows, axis=0)):
            blas.dsyrk(sign, members.T, beta=1.0, c=self._gram, lower=True, overwrite_c=True)

    def regression(self, response: int) -> Floats:
        """The least-squares vector that has −1 for this column."""
        factor = self._factor()
        if factor is None:
            return self._singular_regression(response, self._rows)
        vector = lapack.dpotrs(factor, np.arange(len(factor)) == response, lower=True)[0]
        return vector / -vector[response]

    def nearby_regressions(self, responses: Indices, row_sets: Mask) -> Floats:
        """One vector for each response, on its own rows, which differ from ours in few places.

        Woodbury's identity corrects the one factorisation for those rows.
        """
        factor = self._factor()
        if factor is None:
            return np.array(list(map(self._singular_regression, responses, row_sets)))
        inverse = lapack.dtrtri(factor, lower=True)[0].T
        differences = row_sets != self._rows
        involved = np.flatnonzero(differences.any(axis=0))
        whitened = self._table[involved] @ inverse
        signs = np.where(self._rows[involved], -1.0, 1.0)

        solutions, singular = inverse[responses], []
        for index, changed in enumerate(differences[:, involved]):
            if changed.any() and not _correct(solutions[index], whitened[changed], signs[changed]):
                singular.append(index)
        vectors = solutions @ inverse.T
        pivots = np.arange(len(vectors)), responses
        # The correction for a wild row can cancel every digit.
        for index in {*singular, *np.flatnonzero(vectors[pivots] == 0).tolist()}:
            vectors[index] = self._singular_regression(responses[index], row_sets[index])
        return vectors / -vectors[pivots][:, np.newaxis]

    def _factor(self) -> Floats | None:
        """A lower-triangular square root of the Gram matrix, unless that is singular."""
        diagonal = self._gram.diagonal()
        factor, failed = lapack.dpotrf(self._gram, lower=True)
        if not failed and (factor.diagonal() ** 2 > GRAM_RCOND * diagonal).all():
            return factor
        if np.count_nonzero(self._rows) < len(diagonal):
            return None
        factor = linalg.qr(self._table[self._rows], mode="raw", check_finite=False)[1].T
        return factor if (factor.diagonal() ** 2 > RANK_TOLERANCE**2 * diagonal).all() else None

    def _singular_regression(self, response: int, rows: Mask) -> Floats:
        members = self._table[rows]
        predictors = np.delete(members, response, axis=1)
        scales = np.maximum(np.abs(predictors).max(axis=0), 1.0)
        slopes = linalg.lstsq(
            predictors / scales, members[:, response], cond=RANK_TOLERANCE, lapack_driver="gelsy"
        )[0]
        return np.insert(slopes / scales, response, -1.0)


def _correct(vector: Floats, rows: Floats, signs: Floats) -> bool:
    """Multiply in place by the inverse of I + rowsᵀ diag(signs) rows, if it has one."""
    few = len(rows) < len(vector)
    if few:
        matrix, side = rows @ rows.T, rows @ vector
        matrix.flat[:: len(rows) + 1] += signs
    else:
        matrix, side = (rows.T * signs) @ rows + np.eye(len(vector)), vector
    factors, _, solution, failed = lapack.dgesv(matrix, side)
    if failed or np.abs(factors.diagonal()).min() < 1e-10:
        return False
    vector[:] = vector - solution @ rows if few else solution
    return True
