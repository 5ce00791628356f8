"""The choice among settled sets: the least scale, after what choosing rows gains by chance."""

import math

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.methods.auto.subsets import SubsetFit, Table

REFERENCE_ROWS = 256
# A crowd of rows counts as this many, of the reference rows.
NEIGHBOURS = 3
# Picking rows among e^n subsets can shrink a scale by e^(n / freedom). A set that has also settled
# gains less than that by chance in a large sample, and more in a small one.
LARGE_SAMPLE_SHARE = 0.6
SMALL_SAMPLE_FREEDOM = 16
# Rejecting a remote row, or crowd, costs this much: it is worth it from a t of about 2.5.
REMOTE_NATS = 3.0
# The charge for a set that was picked by the rows' positions, without a look at their errors.
POSITIONAL_CHARGE = 1.0


def crowding_weights(positions: Floats, random: np.random.Generator) -> Floats:
    """1, except for rows that lie far closer together than is usual."""
    rows = len(positions)
    if rows <= 2 * NEIGHBOURS:
        return np.ones(rows)
    reference = positions[random.permutation(rows)[:REFERENCE_ROWS]]
    squares = positions @ (-2 * reference.T)
    squares += np.einsum("ij,ij->i", positions, positions)[:, np.newaxis]
    squares += np.einsum("ij,ij->i", reference, reference)
    squares.partition(NEIGHBOURS, axis=1)
    usual = np.partition(squares[:, NEIGHBOURS], rows // 2)[rows // 2]
    crowds = (squares <= usual / 4 + 1e-9).sum(axis=1, dtype=np.int16)
    return NEIGHBOURS / np.maximum(crowds, NEIGHBOURS)


def cost(table: Table, fit: SubsetFit, pool: Mask) -> float:
    """The logarithm of the scale, plus a charge for the rejected rows."""
    exact = fit.scale == fit.least_scale
    log_scale = math.log(1e-15 if exact else fit.scale)
    if fit.kept.all():
        return log_scale
    total = float(table.weights.sum())
    freedom = float(table.weights[fit.kept].sum()) - table.parameters
    if freedom <= 0:  # Crowds and too few other rows: any hyperplane through them would do.
        return math.inf
    changed = float(table.weights[pool != fit.kept].sum())
    by_position = POSITIONAL_CHARGE + _log_choices(total, changed) / freedom
    return log_scale + min(_rejection_nats(table, fit, total, freedom) / freedom, by_position)


def _rejection_nats(table: Table, fit: SubsetFit, total: float, freedom: float) -> float:
    """Rows that share one prediction error are one piece of evidence, however many they are."""
    rejected = np.flatnonzero(~fit.kept)
    leverages = fit.leverages[rejected]
    directions = fit.whitened(rejected) / np.sqrt(1 + leverages)[:, np.newaxis]
    if len(rejected) < directions.shape[1]:
        squared_correlations = np.square(directions @ directions.T).sum(axis=1)
    else:
        spread = directions @ (directions.T @ directions)
        squared_correlations = np.einsum("ij,ij->i", spread, directions)
    sharing = 1 + squared_correlations - (leverages / (1 + leverages)) ** 2
    counts = np.minimum(1 / sharing, table.weights[rejected])

    each = _log_choices(total, counts.sum()) / counts.sum()
    remoteness = np.log(np.maximum(leverages * fit.freedom / table.parameters, 1.0))
    share = LARGE_SAMPLE_SHARE * (1 + SMALL_SAMPLE_FREEDOM / freedom)
    nats = np.minimum(each, np.maximum(each - remoteness, REMOTE_NATS / min(share, 1)))
    return share * float(counts @ nats)


def _log_choices(total: float, chosen: float) -> float:
    chosen = min(chosen, total / 2)
    return math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)
