"""Whether the errors' spread follows the fitted value or a predictor, and how.

Its logarithm is a sum of lines or parabolas in normal scores. Those come from ranks, so a skewed
predictor needs no logarithm, and a remote row has no more spread than the last ordinary one.
"""

import math

import numpy as np
from scipy.linalg import lapack
from scipy.special import ndtr, ndtri

from hpfit.answer import SpreadTerm
from hpfit.core.arrays import Floats, Mask
from hpfit.methods.auto.constants import (
    FEW,
    KNOTS,
    LEAST_TREND,
    MOST_SPREAD_TERMS,
    SIZE_CUTOFF,
    SPREAD_LEVEL,
    TRUNCATION,
)

_RIDGE = 1e-6


def find_spread(
    X: Floats,
    slopes: Floats,
    sizes: Floats,
    sound: Mask,
    central: Mask,
    following: Mask,
    possible: Mask,
) -> list[SpreadTerm]:
    """Terms for the errors' `sizes`, added while they are significant.

    The evidence is that of the `sound`, `central` and `following` rows. Gross errors alone could
    give it, so the sound rows must support it. That is not asked of a group, whose sound rows are
    just those that fit. Other `possible` rows join as the spread comes to explain them.
    """
    terms, scores = _candidates(X, slopes, possible)
    if not terms:
        return []
    sure = -ndtri(SPREAD_LEVEL / 2 / len(terms))
    # The sign of the rarer level, for a predictor that has two.
    rarer = np.array([np.sign(term.logs.sum()) * (len(term.knots) == 2) for term in terms])
    chosen: list[int] = []
    relative, basis, factors = sizes, np.ones((1, len(X))), np.empty(1)
    while len(chosen) < MOST_SPREAD_TERMS:
        clipped = np.minimum(relative, SIZE_CUTOFF * relative[sound].mean())
        trends, own = (
            _trends(scores, basis, clipped, rows) for rows in (sound | central | following, sound)
        )
        needed = min(sure - TRUNCATION, LEAST_TREND * math.sqrt(np.count_nonzero(sound)))
        supported = (own * np.sign(trends) > needed) | (trends * rarer > 0)
        if (evidence := np.abs(trends) * supported).max() < sure:
            break
        chosen.append(best := int(evidence.argmax()))
        basis = np.vstack([basis, scores[best]])
        rows = sound | following | (central & bool(rarer[best]))
        factors = np.append(math.log(sizes[sound].mean()), np.zeros(len(chosen)))
        relative = sizes / math.exp(factors[0])
        for step in (0.5, *[1.0] * (2 * FEW - 1)):  # Fisher's scoring, for a mean with a log link.
            excesses = np.minimum(relative[rows], SIZE_CUTOFF) - 1
            factors += step * _regression(basis[:, rows], excesses)
            relative = sizes / np.exp(factors @ basis)
            rows = sound | following | (possible & (relative < SIZE_CUTOFF))
        sound = rows
    return [
        terms[at]._replace(logs=factor * terms[at].logs)
        for at, factor in zip(chosen, factors[1:], strict=True)
    ]


def _candidates(X: Floats, slopes: Floats, among: Mask) -> tuple[list[SpreadTerm], Floats]:
    """The normal scores of each predictor and of the fitted value, and their squares."""
    directions = np.vstack([slopes, np.eye(len(slopes))])[int(len(slopes) == 1) :]
    places, count = directions @ X.T, int(np.count_nonzero(among))
    edge = -ndtri(0.5 / count)
    ranks = (ndtr(np.linspace(-edge, edge, KNOTS)) * count).astype(int)
    terms, rows = [], []
    for direction, place, ordered in zip(
        directions, places, np.sort(places[:, among]), strict=True
    ):
        knots = np.unique(ordered[ranks])
        scores = ndtri(
            (ordered.searchsorted(knots) + ordered.searchsorted(knots, "right")) / count / 2
        )
        along = np.interp(place, knots, scores)
        for power in range(1, min(len(knots), 3)):
            terms.append(SpreadTerm(direction, knots, scores**power))
            rows.append(along**power)
    return terms, np.array(rows)


def _trends(scores: Floats, basis: Floats, sizes: Floats, rows: Mask) -> Floats:
    """Each score's correlation with the sizes, given the basis, in standard errors."""
    table, basis = np.vstack([scores, sizes / sizes.max()])[:, rows], basis[:, rows]
    table -= _regression(basis, table.T).T @ basis
    squares = np.einsum("ij,ij->i", table, table) + _RIDGE
    return table[:-1] @ table[-1] * np.sqrt(basis.shape[1] / (squares[:-1] * squares[-1]))


def _regression(basis: Floats, values: Floats) -> Floats:
    return lapack.dposv(basis @ basis.T + _RIDGE * np.eye(len(basis)), basis @ values)[1]
