"""Errors in proportion to a skewed fitted value, as in a dilution series.

Where a few rows carry the fit, their errors move it at every other row, and the residuals hide the
trend. So each spread gets a fit of its own, and is judged by its restricted likelihood.
"""

import math

import numpy as np
from scipy.special import ndtri

from hpfit.answer import SpreadTerm
from hpfit.core.arrays import Floats, Mask
from hpfit.core.gram import cholesky, weighted_gram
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

_SHARES = np.linspace(0, 1, KNOTS)


def proportional_spread(
    table: SubsetTable, X: Floats, fit: SubsetFit, possible: Mask
) -> list[SpreadTerm]:
    """One term or none. The rejected rows among the `possible` ones are all gross, or all sound."""
    if fit.leverages[possible].max() < CARRYING:
        return []
    direction = table.design.hyperplane(fit.vector).normal[:-1]
    ordered = np.sort((places := X @ direction)[possible])
    knots = np.unique(ordered[(_SHARES * (len(ordered) - 1)).round().astype(int)])
    middle = median(ordered)
    dense_end = min(knots[0], knots[-1], key=lambda end: abs(end - middle))
    if len(knots) <= 2 or FEW * abs(middle - dense_end) > (span := knots[-1] - knots[0]):
        return []
    rises = np.abs(knots - dense_end) / span
    options = np.log1p(np.outer(np.subtract(SPREAD_RATIOS, 1), rises))
    gross = fit.residuals[possible & ~fit.kept]
    at_rows = np.array([np.interp(places, knots, logs) for logs in options])
    either = _nats(table.values, at_rows, fit.kept)
    if len(gross):
        either += _gross_nats(gross, fit.scale)
        either = np.minimum(either, _nats(table.values, at_rows, possible))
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


def _nats(values: Floats, logs: Floats, rows: Mask) -> Floats:
    """Minus the rows' restricted log likelihood, for each line of their spreads' logarithms."""
    factors = (cholesky(weighted_gram(values, each), 0) for each in np.exp(-2 * logs) * rows)
    pivots = np.log([factor.diagonal() for factor in factors])
    freedom = np.count_nonzero(rows) - values.shape[1] + 1
    entropy = pivots[:, -1] + math.log(math.tau * math.e / freedom) / 2
    return logs @ rows + pivots[:, :-1].sum(axis=1) + freedom * entropy
