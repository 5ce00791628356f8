"""Whether the errors' spread follows the fitted value or a predictor, and how.

Its logarithm is a sum of lines or parabolas in normal scores. Those come from ranks, so a skewed
predictor needs no logarithm, and a remote row has no more spread than the last ordinary one.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, ndtr

from hpfit.answer import SpreadTerm
from hpfit.core.arrays import Floats, Mask
from hpfit.methods.auto.constants import *


class _Covariate(NamedTuple):
    direction: Floats
    knots: Floats
    scores: Floats


def _covariates(X: Floats, slopes: Floats, among: Mask) -> tuple[list[_Covariate], Floats]:
    directions = np.vstack([slopes, np.eye(len(slopes))])[len(slopes) == 1 :]
    places, count = directions @ X.T, int(np.count_nonzero(among))
    edge = -ndtri(0.5 / count)
    picks = (ndtr(np.linspace(-edge, edge, KNOTS)) * count).astype(int)
    found, rows = [], []
    for direction, place, ascending in zip(directions, places, np.sort(places[:, among]), strict=True):
        knots = np.unique(ascending[picks])
        scores = ndtri((ascending.searchsorted(knots) + ascending.searchsorted(knots, "right")) / (2 * count))
        along = np.interp(place, knots, scores)
        for power in range(1, min(len(knots), 3)):
            found.append(_Covariate(direction, knots, scores**power))
            rows.append(along**power)
    return found, np.reshape(rows, (-1, len(X)))


def find_spread(X: Floats, slopes: Floats, sizes: Floats, sound: Mask, usable: Mask, inner: Mask) -> list[SpreadTerm]:
    """`sizes` are those of the errors. The `sound` rows must show a trend themselves."""
    covariates, scores = _covariates(X, slopes, usable)
    if not covariates:
        return []
    sure = -ndtri(SPREAD_LEVEL / 2 / len(covariates))
    levels = np.array([len(each.knots) == 2 for each in covariates])
    chosen: list[int] = []
    relative, basis = sizes, np.ones((1, len(X)))
    while len(chosen) < MOST_SPREAD_TERMS:
        usual = relative[sound].mean()
        clipped = np.minimum(relative, SIZE_CLIP * usual)
        wide, narrow = (_trends(scores, basis, clipped, rows) for rows in (usable & (inner | sound), sound))
        evidence = np.abs(wide) * ((narrow * np.sign(wide) > sure - OWN_EVIDENCE) | (levels & (wide * np.sign(scores[:, sound].mean(axis=1) - np.median(scores, axis=1)) > 0)))
        if evidence.max() < sure:
            break
        chosen.append(int(evidence.argmax()))
        basis = np.vstack([basis, scores[chosen[-1]]])
        logs = np.append(math.log(sizes[sound].mean()), np.zeros(len(chosen)))
        rows, relative = usable & (inner | sound) if levels[chosen[-1]] else sound, sizes / math.exp(logs[0])
        for _ in range(2 * FEW):
            part = basis[:, rows]
            logs += np.linalg.solve(part @ part.T + 1e-3 * np.eye(len(part)), part @ (np.minimum(relative[rows], SIZE_CLIP) - 1)) * (0.5 if _ == 0 else 1)
            relative = sizes / np.exp(logs @ basis)
            rows = sound | (usable & (relative < SIZE_CLIP))
        sound = rows
    return [
        SpreadTerm(direction, knots, factor * values)
        for factor, (direction, knots, values) in zip(logs[1:] if chosen else [], (covariates[at] for at in chosen), strict=True)
    ]


def _trends(scores: Floats, basis: Floats, sizes: Floats, rows: Mask) -> Floats:
    """Each covariate's partial correlation with the sizes, in standard errors."""
    table, basis = np.vstack([scores, sizes])[:, rows], basis[:, rows]
    table -= (table @ basis.T) @ np.linalg.solve(basis @ basis.T + 1e-9 * np.eye(len(basis)), basis)
    squares = np.einsum("ij,ij->i", table, table) + 1e-6 * np.append(np.ones(len(scores)), 1e-200)
    return table[:-1] @ table[-1] * np.sqrt(basis.shape[1] / (squares[:-1] * squares[-1]))
