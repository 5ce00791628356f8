"""The choice among sets of rows: what each one costs, and whether a tighter one can be believed."""

import math

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.clouds import squared_distances
from hpfit.core.order import centred_ranks, correlation
from hpfit.methods.auto.constants import (
    CAUTION,
    CURVE_GAP,
    CUTOFF,
    NO_GAP,
    NO_LEAD,
    PAIRED_ROWS,
    PRIOR,
    ROW,
)
from hpfit.methods.auto.subsets import SubsetFit, SubsetTable


def cost(table: SubsetTable, fit: SubsetFit, position: Mask | None, cautious: bool) -> float:
    """The logarithm of the scale, plus a charge for the rejected rows, per degree of freedom.

    Leaving out any rows makes the others fit better by chance, the more so the fewer are to spare.
    In a general fit, that does not hold for rows which their `position` alone had left out.
    A row costs less to reject the further its predictors lie outside the kept rows'.
    """
    freedom = float(table.weights[fit.kept].sum()) - table.parameters
    if fit.kept.all() or freedom <= 0:  # Any hyperplane through a few crowds would fit them.
        return _log_scale(table, fit) if fit.kept.all() else math.inf
    near, chance = fit.nearness[~fit.kept], table.parameters / freedom
    charges = CAUTION * near + chance if cautious else near * (ROW * near + chance)
    charge = table.weights[~fit.kept] @ charges / freedom
    if position is not None and not table.regression:
        dropped = table.weights[position & ~fit.kept].sum()
        charge = min(charge, ROW + dropped * (ROW + chance) / freedom)
    return _log_scale(table, fit) + float(charge)


def excess(
    table: SubsetTable, fit: SubsetFit, residuals: Floats, spreads: Floats | float = 1.0
) -> float:
    """Another fit's squared error on a fit's own rows, over that of the fit."""
    weights = table.weights * fit.kept / spreads**2
    least = weights.sum() * max(table.step(fit.vector) / 2, fit.least_scale) ** 2
    return (weights @ residuals**2 + least) / (weights @ fit.residuals**2 + least)


def log_odds(
    table: SubsetTable, tight: SubsetFit, saving: float, curved: bool, least: float
) -> float:
    """That the rows which a tight fit rejects are gross errors, and no curve, tail or regime.

    Few predictors leave real data more room to bend, so the prior odds grow with their number.
    They fall for outliers just past the cutoff, a slim majority, and a pattern in the kept errors.
    Where the rows are known to be `curved`, a tight part is to be expected, and only a gap tells.
    A crowd is one fault, which no tail or regime would make. Odds under the `least` are a bound.
    """
    if not (rejected := ~tight.kept).any():
        return -math.inf
    marginal = 1 / np.maximum(tight.studentised[rejected] / (CUTOFF * tight.scale), 1)
    faults, count = table.weights[rejected], float(table.weights[tight.kept].sum())
    adjoining = (faults * np.square(marginal)).mean() * (
        NO_GAP * tight.nearness[rejected].mean() + CURVE_GAP * curved
    )
    lead = (count - table.parameters) * (1 - faults.sum() / count)
    doubt = adjoining + NO_LEAD / math.sqrt(max(lead, 1))
    odds = float(PRIOR + 2 * math.log(table.points.shape[1]) + CAUTION * saving - doubt)
    return odds - misfit(table, tight) if odds > least else odds


def _log_scale(table: SubsetTable, fit: SubsetFit) -> float:
    """A scale below the data's resolution earns nothing. Without one, an exact fit beats all."""
    finest = table.step(fit.vector) / 2
    return math.log(max(fit.scale, finest) if finest or not fit.is_exact else math.ulp(1.0))


def misfit(table: SubsetTable, fit: SubsetFit) -> float:
    """How far the kept rows' errors are from plain noise, in standard errors.

    It joins four correlations: of their size with the fitted value and with the leverage, and of
    the errors themselves with a bend and with their nearest neighbours'.
    """
    rows = np.flatnonzero(fit.kept)[:: -(-fit.count // PAIRED_ROWS)]
    errors, places = fit.residuals[rows] * (not fit.is_exact), fit.whitened(rows)
    np.fill_diagonal(distances := squared_distances(places, places), np.inf)
    along = centred_ranks(table.values[rows, :-1] @ fit.vector[:-1]) * table.regression
    return math.sqrt(len(rows)) * math.hypot(
        correlation(along, np.abs(errors)),
        correlation(centred_ranks(fit.leverages[rows]), np.abs(errors)),
        correlation(along**2, errors),
        max(correlation(errors[distances.argmin(axis=1)], errors), 0) / math.sqrt(2),
    )
