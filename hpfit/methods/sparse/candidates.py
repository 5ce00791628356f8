"""Choosing among sets of rows. The set that flags fewest stands until another earns its place."""

import math
import sys
from typing import NamedTuple

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.methods.sparse.search import remote_rows, remoteness
from hpfit.methods.sparse.table import Table
from hpfit.methods.sparse.tuning import Trial, Tuning, lead

# By how many standard errors a smaller set must predict better. A fit of many terms cannot predict
# an unusual group that it has not seen, such as another tissue. The burden is reversed if the fit
# is plainly sparse, or the group is remote in most columns.
MARGIN, SPARSE_MARGIN = 3.0, -1.0
# A shrunk fit can take in a cluster of up to this share of the rows at little cost to the others.
CLUSTER_SHARE = 0.2
# A term can be made to suit about so many chosen rows, which are then no evidence.
ROWS_A_TERM = 2
ODDS = 20


class Candidate(NamedTuple):
    """The best trial on a set of rows, and the rows that it would keep."""

    tuning: Tuning
    trial: Trial
    near: Mask

    @property
    def residuals(self) -> Floats:
        return self.trial.held_out * self.tuning.table.unit

    @property
    def about_mean(self) -> Floats:
        return self.tuning.of_mean * self.tuning.table.unit

    def terms(self) -> int:
        """How many it picked. A ridge picks none, so those count that pruning would leave it."""
        tuning, model = self.tuning, self.tuning.final(self.trial)[1]
        model = model if self.trial.l1_ratio else tuning.table.pruned(tuning.kept, model).model
        return int(np.count_nonzero(model.slopes))


def best_of(candidates: list[Candidate], table: Table) -> Candidate:
    """`table` is the search's."""
    best, *others = sorted(candidates, key=lambda each: (-each.near.sum(), -each.tuning.kept.sum()))
    for other in others:
        if _replaces(other, best, table):
            best = other
    return best


def _replaces(smaller: Candidate, larger: Candidate, table: Table) -> bool:
    """They are compared on the rows that both would keep."""
    common, disputed = larger.near & smaller.near, larger.near & ~smaller.near
    ahead = lead(smaller.residuals[common], larger.residuals[common])
    if not disputed.any():
        return ahead > 0
    if remote_rows(table)[disputed].mean() > 0.5:
        return ahead > -MARGIN
    if ahead <= (SPARSE_MARGIN if smaller.tuning.is_plainly_sparse(smaller.trial) else MARGIN):
        return False
    return _is_beyond_chance(smaller, larger, table)


def _is_beyond_chance(smaller: Candidate, larger: Candidate, table: Table) -> bool:
    """Whether the likelihood gains more than the choice of its rows and terms explains.

    Among many columns, some few fit some half of any rows, even when those are held out in turn.
    """
    common, disputed = larger.near & smaller.near, larger.near & ~smaller.near
    may_hide = not larger.trial.refitted and disputed.mean() <= CLUSTER_SHARE
    usual = larger.about_mean if may_hide else larger.residuals
    # Rows that X alone picks out are no choice.
    pool = min(int((each[larger.near] >= each[disputed].min()).sum()) for each in remoteness(table))
    ways, known = ODDS * math.comb(pool, disputed.sum()), larger.trial.refitted and larger.terms()
    for residuals, terms in ((smaller.about_mean, 0), (smaller.residuals, smaller.terms())):
        gain = _cost(usual[larger.near]) - _cost(residuals[common]) - _cost(usual[disputed])
        gain *= max(1 - ROWS_A_TERM * (terms + 1) / common.sum(), 0)
        if gain > math.log(ways * math.comb(len(table.columns), max(terms - known, 0))):
            return True
    return False


def _cost(residuals: Floats) -> float:
    scale = math.hypot(*residuals) / math.sqrt(len(residuals))
    return len(residuals) * math.log(max(scale, sys.float_info.min))
