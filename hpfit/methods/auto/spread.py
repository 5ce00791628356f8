"""Whether the errors' spread follows the fitted value or a predictor, and how.

Its logarithm is a sum of lines or parabolas in normal scores. Those come from ranks, so a skewed
predictor needs no logarithm, and a remote row has no more spread than the last ordinary one.
"""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from hpfit.answer import SpreadTerm
from hpfit.core.arrays import Floats, Mask
from hpfit.core.order import largest
from hpfit.methods.auto.constants import (
    FEW,
    KNOTS,
    LEAST_TREND,
    MOST_SPREAD_TERMS,
    SIZE_CUTOFF,
    SPREAD_LEVEL,
    TRUNCATION,
)
from hpfit.methods.auto.kernels.errors import normal_scores, partial_trends, scoring_step

_GRID = np.linspace(-1, 1, KNOTS)


def find_spread(
    candidates: tuple[list[SpreadTerm], Floats],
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
    terms, scores = candidates
    if not terms:
        return []
    sure = -ndtri(SPREAD_LEVEL / 2 / len(terms))
    # The sign of the rarer level, for a predictor that has two.
    rarer = np.array([np.sign(term.logs.sum()) if len(term.knots) == 2 else 0 for term in terms])
    chosen: list[int] = []
    relative, basis, factors = sizes, np.ones((1, len(sizes))), np.empty(1)
    while len(chosen) < MOST_SPREAD_TERMS:
        clipped = np.minimum(relative, SIZE_CUTOFF * relative[sound].mean())
        clipped /= largest(clipped)
        trends = partial_trends(scores, basis, clipped, sound | central | following)
        own = partial_trends(scores, basis, clipped, sound)
        needed = min(sure - TRUNCATION, LEAST_TREND * math.sqrt(np.count_nonzero(sound)))
        supported = (own * np.sign(trends) > needed) | (trends * rarer > 0)
        if largest(evidence := np.abs(trends) * supported) < sure:
            break
        chosen.append(best := int(evidence.argmax()))
        basis = np.vstack([basis, scores[best]])
        rows = sound | following | (central & bool(rarer[best]))
        factors = np.append(math.log(sizes[sound].mean()), np.zeros(len(chosen)))
        relative = sizes / math.exp(factors[0])
        for step in (0.5, *[1.0] * (2 * FEW - 1)):
            scoring_step(basis, sizes, rows, SIZE_CUTOFF, step, factors, relative)
            rows = sound | following | (possible & (relative < SIZE_CUTOFF))
        sound = rows
    return [
        terms[at]._replace(logs=factor * terms[at].logs)
        for at, factor in zip(chosen, factors[1:], strict=True)
    ]


def spread_candidates(X: Floats, slopes: Floats, among: Mask) -> tuple[list[SpreadTerm], Floats]:
    """The normal scores of each predictor and of the fitted value, and their squares."""
    directions = np.concatenate([[slopes], np.eye(len(slopes))])[int(len(slopes) == 1) :]
    places, count = directions @ X.T, int(np.count_nonzero(among))
    quantiles = ndtri(np.arange(2 * count) / count / 2)
    ranks = (ndtr(-quantiles[1] * _GRID) * count).astype(np.int64)
    ascending = np.sort(places.compress(among, axis=1))
    terms, rows = [], []
    for direction, place, ordered in zip(directions, places, ascending, strict=True):
        knots, scores, along = normal_scores(place, ordered, ranks, quantiles)
        for power in range(1, min(len(knots), 3)):
            terms.append(SpreadTerm(direction, knots, scores**power))
            rows.append(along**power)
    return terms, np.array(rows)
