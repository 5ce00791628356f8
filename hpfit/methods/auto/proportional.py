"""Errors in proportion to a skewed fitted value, as in a dilution series.

Where a few rows carry the fit, their errors move it at every other row, and the residuals hide the
trend. So each spread gets a fit of its own, and is judged by its restricted likelihood.
"""

import math

import numpy as np
from scipy.special import ndtri

from hpfit.answer import SpreadTerm
from hpfit.core.arrays import Floats, Mask
from hpfit.core.gram import cholesky, upper_gram
from hpfit.core.order import median
from hpfit.methods.auto.constants import (
    CARRYING,
    CROWD,
    FEW,
    GROSS_NATS,
    KNOTS,
    SPREAD_LEVEL,
    SPREAD_RATIOS,
)
from hpfit.methods.auto.subsets import SubsetFit, SubsetTable


def proportional_spread(
    table: SubsetTable, X: Floats, fit: SubsetFit, possible: Mask
) -> list[SpreadTerm]:
    """One term or none. The rejected rows among the `possible` ones are all gross, or all sound."""
    if fit.leverages[possible].max() < CARRYING:
        return []
    direction = table.design.hyperplane(fit.vector).normal[:-1]
    ordered = np.sort((places := X @ direction)[possible])
    knots = np.unique(ordered[np.linspace(0, len(ordered) - 1, KNOTS).round().astype(int)])
    middle = median(ordered)
    dense_end = min(knots[0], knots[-1], key=lambda end: abs(end - middle))
    if len(knots) <= 2 or FEW * abs(middle - dense_end) > np.ptp(knots):
        return []
    rises = np.abs(knots - dense_end) / np.ptp(knots)
    options = np.log1p(np.outer(np.subtract(SPREAD_RATIOS, 1), rises))
    gross = fit.residuals[possible & ~fit.kept]

    def nats(rows: Mask) -> Floats:
        each = (np.interp(places[rows], knots, logs) for logs in options)
        return np.array([_nats(table.values[rows], logs) for logs in each])

    either = nats(fit.kept)
    if len(gross):
        either = np.minimum(either + _gross_nats(gross, fit.scale), nats(possible))
    gains = either[0] - either
    if gains.max() < ndtri(SPREAD_LEVEL / 2) ** 2 / 2:
        return []
    logs = options[gains.argmax()]
    return [SpreadTerm(direction, knots, logs - median(logs))]


def _gross_nats(errors: Floats, scale: float) -> float:
    """Of so many faults, or else of one that made a cluster."""
    logs = np.log(np.maximum(np.abs(errors), scale))
    scatter = math.log(math.tau * math.e * max(errors.var(), scale**2)) / 2
    cluster = logs.mean() + CROWD * GROSS_NATS + (len(errors) - 1) * scatter
    return float(min(logs.sum() + len(errors) * GROSS_NATS, cluster))


def _nats(values: Floats, logs: Floats) -> float:
    """Minus the restricted log likelihood, given the logarithm of each row's spread."""
    factor = cholesky(upper_gram(values * np.exp(-logs)[:, np.newaxis]), 0)
    pivots, freedom = np.log(factor.diagonal()), len(values) - values.shape[1] + 1
    entropy = pivots[-1] + math.log(math.tau * math.e / freedom) / 2
    return float(logs.sum() + pivots[:-1].sum() + freedom * entropy)
