"""The choice among settled sets: the shortest description of the errors, per row."""

import math

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.order import MAD_TO_SD, median
from hpfit.methods.auto.constants import (
    CLAIM,
    CROWD,
    FAR,
    PEEL,
    POSITIONAL,
    REACH,
    ROW,
    TIGHT,
)
from hpfit.methods.auto.settling import studentised
from hpfit.methods.auto.subsets import SubsetFit, SubsetTable


def cost(table: SubsetTable, fit: SubsetFit, pool: Mask) -> float:
    """The logarithm of the scale, plus what the rejected rows cost beyond kept ones, per row.

    A scale below the data's resolution earns nothing. Without one, an exact fit beats any other.
    """
    finest = table.step(fit.vector) / 2
    scale = max(fit.scale, finest) if finest or not fit.is_exact else math.ulp(1.0)
    if fit.kept.all():
        return math.log(scale)
    kept = float(table.weights[fit.kept].sum())
    freedom = kept - table.parameters
    if freedom <= 0:  # Crowds and too few other rows: any hyperplane through them would do.
        return math.inf

    apart = isolated(fit) if table.regression else isolated(fit) | _remote_crowds(fit)
    coded = ~fit.kept & ~apart
    count, groups = float(table.weights[coded].sum()), _independent_groups(table, fit, apart)
    errors = fit.residuals[coded] / np.sqrt(1 + fit.leverages[coded]) / scale
    charge = (outlier_nats(errors, count, kept) + CLAIM * groups) / (freedom + count + groups)
    if not table.regression:
        changed = float(table.weights[pool != fit.kept].sum())
        charge = min(charge, POSITIONAL + _log_choices(table.weights.sum(), changed) / freedom)
    return math.log(scale) + charge


def isolated(fit: SubsetFit) -> Mask:
    """The rejected rows that their position sets apart: far ones, and a tight group outside."""
    edge = fit.leverages[fit.kept].max()
    outside = fit.leverages > edge
    apart = fit.leverages > FAR * edge
    if np.count_nonzero(outside) >= CROWD:
        deviations = np.abs(fit.residuals - median(fit.residuals[outside]))
        if MAD_TO_SD * median(deviations[outside]) < TIGHT * fit.scale * math.sqrt(1 + edge):
            apart |= outside & (deviations < PEEL * fit.scale)
    return apart


def _remote_crowds(fit: SubsetFit) -> Mask:
    """Rows outside the data and beyond any tail, in crowds that share a prediction error.

    With few rows to spare, a hyperplane can bend through several such crowds at little cost in its
    scale. Charged row by row, rejecting them would be dearer still.
    """
    outside = np.flatnonzero(fit.leverages > fit.leverages[fit.kept].max())
    crowded = np.zeros(len(fit.kept), dtype=bool)
    if len(outside) >= CROWD:
        crowded[outside] = _sharing(fit, outside) >= CROWD
    return crowded & (studentised(fit) > REACH * fit.scale)


def outlier_nats(errors: Floats, count: float, kept: float) -> float:
    """What it takes to say that there are outliers, which rows they are, and their errors.

    Each error, in scales, is given by its gap from the next nearer one, and then their order is. So
    outliers that agree are cheap, and those strewn like a tail are dear. They weigh `count` rows.
    """
    if not len(errors):
        return 0.0
    gaps = np.maximum(np.diff(np.sort(np.append(errors, 0.0))), 1 / len(errors))
    each = (np.log(gaps).sum() + math.lgamma(len(errors) + 1)) / len(errors) + ROW
    return CLAIM + _log_choices(kept + count, count) + count * float(each)


def _independent_groups(table: SubsetTable, fit: SubsetFit, among: Mask) -> float:
    """Rows that share one prediction error are one piece of evidence, however many they are."""
    if not among.any():
        return 0.0
    rows = np.flatnonzero(among)
    return float(np.minimum(1 / _sharing(fit, rows), table.weights[rows]).sum())


def _sharing(fit: SubsetFit, rows: Indices) -> Floats:
    """For each of these rejected rows, how many of them have its prediction error; at least 1."""
    leverages = fit.leverages[rows]
    directions = fit.whitened(rows) / np.sqrt(1 + leverages)[:, np.newaxis]
    if len(rows) < directions.shape[1]:
        squared_correlations = np.square(directions @ directions.T).sum(axis=1)
    else:
        spread = directions @ (directions.T @ directions)
        squared_correlations = np.einsum("ij,ij->i", spread, directions)
    return 1 + squared_correlations - (leverages / (1 + leverages)) ** 2


def _log_choices(total: float, chosen: float) -> float:
    chosen = min(chosen, total / 2)
    return math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)
