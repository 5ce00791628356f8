"""The variance of sums of a regression's coefficients.

A sum is given by its coordinates, in which the kept rows' predictors are orthonormal. Each class
answers with variances, and with the degrees of freedom of those.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import linalg

from hpfit.core.arrays import Floats
from hpfit.core.gram import blocks

# Noise can leave a small sample's loss with no curvature in some direction. It is taken to have at
# least this share of what the weights alone would give.
LEAST_CURVATURE = 0.15
# A row of more leverage fixes a coefficient alone, so its residual says nothing of its variance.
ALONE = 1 - 1e-6
# Only so many rows of high leverage can make the degrees of freedom few enough to matter.
INFLUENTIAL_ROWS = 128


class Scores(NamedTuple):
    """An estimate that solves Σ weight × residual × predictors = 0.

    `slopes` gives the derivative of each row's weight × residual, at any residuals.
    """

    residuals: Floats
    weights: Floats
    slopes: Callable[[Floats], Floats]


class OneSpread(NamedTuple):
    """Least squares under normal errors of one spread."""

    scale: float
    freedom: int

    def of(self, sums: Floats) -> tuple[Floats, Floats]:
        return self.scale**2 * _squares(sums), np.full(len(sums), float(self.freedom))


class Sandwich:
    """Huber's (1967) variance, with Bell and McCaffrey's (2002) allowances for leverage."""

    def __init__(self, rows: Floats, scores: Scores, freedom: int) -> None:
        residuals, weights = scores.residuals, scores.weights
        whitening = linalg.inv(linalg.cholesky(_gram(rows, weights)))
        leverages = weights * _squares(rows @ whitening)
        alone = leverages > ALONE
        spare = np.where(alone, 1.0, 1 - leverages)
        # A row's pull is judged where the others put it, as a jackknife would.
        curvature = whitening.T @ _gram(rows, scores.slopes(residuals / spare)) @ whitening
        values, axes = linalg.eigh(curvature)
        axes = whitening @ axes
        self._bread = axes / np.maximum(values, LEAST_CURVATURE) @ axes.T

        squares, active = np.square(weights * residuals) / spare, weights > 0
        squares[alone] = squares[active & ~alone].mean()
        self._meat, self._active = _gram(rows, squares), _gram(rows, active.astype(float))
        ranks = np.where(alone, 0.0, leverages)
        first = max(len(ranks) - INFLUENTIAL_ROWS, 0)
        top = np.argpartition(ranks, first)[first:]
        top = top[ranks[top] > 0]
        top_rows = np.sqrt(weights[top])[:, np.newaxis] * rows[top] @ whitening
        self._influential = rows[top]
        self._overlaps = np.square(np.eye(len(top)) - top_rows @ top_rows.T) / np.outer(
            spare[top], spare[top]
        )
        self._freedom = freedom

    def of(self, sums: Floats) -> tuple[Floats, Floats]:
        pulls = sums @ self._bread
        total = np.einsum("ij,ij->i", pulls @ self._active, pulls)
        pulls_of_one = pulls / np.sqrt(np.where(total > 0, total, 1.0))[:, np.newaxis]
        shares = (np.square(pulls_of_one[part] @ self._influential.T) for part in blocks(len(sums)))
        unevenness = np.concatenate(
            [[], *((part @ self._overlaps * part).sum(axis=1) for part in shares)]
        )
        variances = np.einsum("ij,ij->i", pulls @ self._meat, pulls)
        return variances, 1 / np.clip(unevenness, 1 / self._freedom, 1.0)


def _squares(rows: Floats) -> Floats:
    return np.einsum("ij,ij->i", rows, rows)


def _gram(rows: Floats, weights: Floats) -> Floats:
    """Unlike those of a fit, these weights may be negative."""
    return np.sum([rows[part].T * weights[part] @ rows[part] for part in blocks(len(rows))], axis=0)
