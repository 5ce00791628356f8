"""Whether rows lie about a curved surface: tests of the fitted value's powers, and of squares.

The first is Ramsey's (1969). Neither has to name the one term that is lacking.
"""

import math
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
    """Further terms: for each direction, the square or cube of a row's place along it."""

    directions: Floats
    powers: Floats

    @classmethod
    def none(cls, table: SubsetTable) -> "Curve":
        return cls(np.empty((0, table.parameters + 1)), np.empty(0))

    @property
    def is_flat(self) -> bool:
        return not len(self.powers)

    def terms(self, values: Floats) -> Floats:
        places = values @ self.directions.T
        if self.is_flat:
            return places
        places = places.clip(-REMOTE, REMOTE)
        return places * places * np.where(self.powers == 3, places, 1.0)  # `**` is far slower.


def find_curve(
    table: SubsetTable, vector: Floats, rows: Mask, weights: Floats, level: float
) -> Curve:
    """The terms that these rows call for, at that level of significance."""
    values, parameters = table.values.compress(rows, axis=0), table.parameters
    if not table.intercept or len(values) <= parameters:
        return Curve.none(table)
    heights = values[:, :-1] @ vector[:-1]
    heights -= (mean := heights.sum() / len(values))
    directions = np.eye(parameters + 1, k=-1)  # The fitted value twice, then each predictor.
    directions[:2, :-1] = vector[:-1]
    directions[:2, 0] -= mean
    directions[:2] /= math.sqrt(heights @ heights / len(values)) or 1.0
    options = [slice(2), slice(2, parameters + 1)] if parameters > 2 else [slice(2)]
    curve = Curve(directions, np.array([2, 3] + [2] * (parameters - 1)))

    roots = np.sqrt(weights[rows])[:, np.newaxis]
    plane = values[:, :-1] * roots
    plane = whitened(plane, cholesky(upper_gram(plane), 1))
    terms = np.concatenate([curve.terms(values), values[:, -1:]], axis=1) * roots
    gram = upper_gram(terms - plane @ (plane.T @ terms))
    is_new = gram.diagonal() > _LEAST_NEW * np.einsum("ij,ij->j", terms, terms)
    called_for = np.zeros(len(directions), dtype=bool)
    for option in options:
        new = np.arange(len(directions))[option][is_new[option]]
        if 0 < FEW * (count := len(new)) <= len(values) - parameters:
            parts = whitened(gram[np.newaxis, new, -1], cholesky(gram[new][:, new], 1))[0]
            gain, freedom = parts @ parts, len(values) - parameters - count
            left = gram[-1, -1] - gain
            called_for[option] = (
                left <= 0 or fdtrc(count, freedom, gain / count / (left / freedom)) < level
            )
    return Curve(directions[called_for], curve.powers[called_for])
