"""Whether rows lie about a curved surface: tests of the fitted value's powers, and of squares.

The first is Ramsey's (1969). Neither has to name the one term that is lacking.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from hpfit.core.arrays import Floats, Mask
from hpfit.core.clouds import REMOTE
from hpfit.core.gram import cholesky, upper_gram, whitened
from hpfit.methods.auto.constants import FEW
from hpfit.methods.auto.subsets import SubsetTable

# A term of which the hyperplane leaves less than this share, such as a dummy's square, is none.
_LEAST_NEW = 1e-8


class Curve(NamedTuple):
    """Further terms: for each direction, a power of a row's place along it."""

    directions: Floats
    powers: Floats

    @classmethod
    def none(cls, table: SubsetTable) -> "Curve":
        return cls(np.empty((0, table.parameters + 1)), np.empty(0))

    @property
    def is_flat(self) -> bool:
        return not len(self.powers)

    def terms(self, values: Floats) -> Floats:
        return np.clip(values @ self.directions.T, -REMOTE, REMOTE) ** self.powers


def find_curve(
    table: SubsetTable, vector: Floats, rows: Mask, weights: Floats, level: float
) -> Curve:
    """The terms that these rows call for, at that level of significance."""
    found, values, parameters = [Curve.none(table)], table.values[rows], table.parameters
    if not table.intercept or len(values) <= parameters:
        return found[0]
    fitted = np.append(vector[:-1], 0.0)
    heights = values @ fitted
    fitted[0] -= heights.mean()
    options = [Curve(np.array([fitted, fitted]) / (heights.std() or 1.0), np.array([2, 3]))]
    if parameters > 2:
        options.append(Curve(np.eye(parameters + 1)[1:-1], np.full(parameters - 1, 2)))

    roots = np.sqrt(weights[rows])[:, np.newaxis]
    plane, y = _orthonormal(values[:, :-1] * roots), values[:, -1] * roots[:, 0]
    errors = y - plane @ (y @ plane)
    for curve in options:
        terms = curve.terms(values) * roots
        new = terms - plane @ (plane.T @ terms)
        new = new[:, np.square(new).sum(axis=0) > _LEAST_NEW * np.square(terms).sum(axis=0)]
        if not 0 < FEW * (count := new.shape[1]) <= len(values) - parameters:
            continue
        gain, freedom = np.square(errors @ _orthonormal(new)).sum(), len(y) - parameters - count
        left = errors @ errors - gain
        if left <= 0 or fdtrc(count, freedom, gain / count / (left / freedom)) < level:
            found.append(curve)
    return Curve(*map(np.concatenate, zip(*found, strict=True)))


def _orthonormal(columns: Floats) -> Floats:
    return whitened(columns, cholesky(upper_gram(columns), 1))
