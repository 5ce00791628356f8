"""From a start to a settled set: the rows that a fit to those very rows explains."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import stdtrit

from hpfit.core.arrays import Indices, Mask
from hpfit.core.deadline import Deadline
from hpfit.core.order import smallest
from hpfit.methods.auto.constants import (
    CLAIM,
    CROWD,
    FEW,
    LEVEL,
    MOST_STEPS,
    PAIRED_ROWS,
    REACH,
    SAMPLE_LEVEL,
    TOLERANCE,
    TOLERATED_LOSS,
    UNDETERMINED,
)
from hpfit.methods.auto.kernels.search import within_cutoffs
from hpfit.methods.auto.subsets import SubsetFit, SubsetTable


def concentrate(table: SubsetTable, pool: Mask, share: float = 0.5, steps: int = FEW) -> Mask:
    """Concentration steps towards the least trimmed squares of that share of the spare rows."""
    spare, kept = int(np.count_nonzero(pool)) - table.parameters, pool
    count = table.parameters + math.ceil(share * spare)
    for _ in range(steps if count < np.count_nonzero(pool) - 1 else 0):  # One row masks no other.
        kept = smallest(np.where(pool, np.abs(table.fit(kept).residuals), np.inf), count)
    return kept


def settle(table: SubsetTable, pool: Mask, deadline: Deadline) -> SubsetFit:
    """Refit the rows that pass a t-test until they stay the same. They are at least a majority.

    A remote row is predicted badly, so it may lie further off. But the nearest row of a remote
    crowd would pull the fit to the rest. So a crowd is judged whole, by what it costs the others.
    A coefficient that the kept rows leave free takes the value that most rows agree on.
    """
    core = _iterate(table, table.fit(pool), True, deadline)
    if (opened := without_lone_rows(table, core)) is not core:
        core = _iterate(table, opened, True, deadline)
    if not (core.leverages[~core.kept] > 1).any():
        return core
    wider = _iterate(table, core, False, deadline)
    harm = np.square(wider.residuals[core.kept]).sum() - np.square(core.residuals[core.kept]).sum()
    return core if harm > 2 * CLAIM * core.scale**2 else wider


def _iterate(table: SubsetTable, fit: SubsetFit, wary: bool, deadline: Deadline) -> SubsetFit:
    seen = [fit]
    for _ in range(MOST_STEPS):
        following = table.fit(_passing(table, fit, wary))
        if following in seen:  # A fixed point, or a cycle.
            return max(seen[seen.index(following) :], key=lambda each: each.count)
        # In large data a few ordinary rows at the cutoff change nothing that matters.
        sway = fit.leverages[following.kept != fit.kept].sum() / table.parameters
        seen.append(fit := following)
        if sway < TOLERANCE or deadline.reached():
            break
    return fit


def without_lone_rows(table: SubsetTable, fit: SubsetFit) -> SubsetFit:
    """A row that alone sets a coefficient passes any test. If it has rivals, a vote must decide."""
    alone = fit.leverages > 1 - TOLERANCE
    contested = 0 < np.count_nonzero(alone & fit.kept) < np.count_nonzero(alone)
    return table.fit(fit.kept & ~alone) if contested and table.regression else fit


def without_strays(table: SubsetTable, fit: SubsetFit) -> SubsetFit:
    """Where most rows as far out are outliers, the few that fit do so by chance, and sway it."""
    strays = fit.kept & (fit.leverages * fit.count > FEW * table.parameters)
    if not strays.any() or fit.kept.all():
        return fit
    trial = table.fit(fit.kept & ~strays)
    remote = trial.leverages >= trial.leverages[strays].min()
    outnumbered = np.count_nonzero(remote & ~fit.kept) >= CROWD * np.count_nonzero(strays)
    determined = trial.count >= table.majority and trial.leverages[strays].max() < UNDETERMINED
    return without_strays(table, trial) if outnumbered and determined else fit


def _passing(table: SubsetTable, fit: SubsetFit, wary: bool) -> Mask:
    kept_scales, scales = _cutoffs(fit.count, fit.freedom, table.rows, table.parameters)
    errors, cutoff = fit.studentised, scales * fit.scale
    passing, pending = within_cutoffs(
        fit.kept, errors, fit.residuals, fit.leverages, kept_scales * fit.scale, cutoff
    )
    if np.count_nonzero(pending):
        passing &= ~_held_back(fit, pending, cutoff, wary)
    if np.count_nonzero(passing) < table.majority:
        return smallest(np.where(passing, 0.0, errors), table.majority)
    return passing


@lru_cache(maxsize=1024)
def _cutoffs(count: int, freedom: int, rows: int, parameters: int) -> tuple[float, float]:
    """In scales, for a kept row and for another."""
    # With few rows to a parameter each good row is worth more, so the test is more lenient.
    level = min(LEVEL, TOLERATED_LOSS * freedom**2 / (max(count, 1) * parameters))
    level = max(level, SAMPLE_LEVEL / rows * min(2 / parameters, 1) ** 2)
    # With only a row or two to spare, the scale can be far too small by chance.
    most = max(REACH, -float(stdtrit(freedom, LEVEL / 2)))
    cutoff = min(-float(stdtrit(freedom, level / 2)), most)
    if freedom == 1:
        return math.inf, cutoff
    # A kept row is part of its own scale, so the same test has another cutoff.
    quantile = -float(stdtrit(freedom - 1, level / 2))
    return quantile * math.sqrt(freedom / (freedom - 1 + quantile**2)), cutoff


def _held_back(fit: SubsetFit, pending: Mask, cutoff: float, wary: bool) -> Mask:
    """Of remote rows that mostly share a prediction error, admit the one that most agree with."""
    rows = _spread_sample(fit, pending)
    others = _spread_sample(fit, ~fit.kept & ~pending & (fit.leverages > 1) & wary)
    both = np.append(rows, others)
    whitened, variances = fit.whitened(both), 1 + fit.leverages[both]
    covariances = whitened[: len(rows)] @ whitened.T
    slopes = covariances / variances[: len(rows), np.newaxis]
    together = slopes * covariances / variances > 0.5
    predicted = slopes * fit.residuals[rows, np.newaxis]
    agreeing = np.abs(fit.residuals[both] - predicted) <= math.sqrt(2) * cutoff
    support = (together & agreeing).sum(axis=1)
    ranks = np.argsort(np.argsort(-support, kind="stable"))
    held = (together[:, : len(rows)] & (ranks < ranks[:, np.newaxis])).any(axis=1)
    held |= wary & (support >= CROWD) & (fit.leverages[rows] < UNDETERMINED)
    held_back = pending.copy()
    held_back[rows] = held
    return held_back


def _spread_sample(fit: SubsetFit, among: Mask) -> Indices:
    """At most PAIRED_ROWS of these rows, nearest to the fit first."""
    rows = np.flatnonzero(among)
    rows = rows[np.argsort(np.abs(fit.residuals[rows]), kind="stable")]
    return rows[:: -(-len(rows) // PAIRED_ROWS) or 1]
