"""Choosing the penalty, its mix and whether to refit, by cross-validation on the kept rows."""

import math
from collections.abc import Iterator, Sequence
from enum import IntEnum
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from hpfit.answer import PenaltyPath
from hpfit.core.arrays import Floats, Mask
from hpfit.core.deadline import Deadline
from hpfit.methods.sparse.table import Model, Table

FOLDS = 10
# Each penalty is this share of the one before, down to the least share of the first.
LASSO_STEP, LEAST_LASSO = 0.7, 1e-4
# A path ends after so many penalties that fail to save this share of its least loss.
PATIENCE, LEAST_GAIN = 3, 0.005
# It also ends at this many terms to a row. Beyond, it is slow and much like the ridge.
MOST_TERMS_A_ROW = 4
# Beyond so many scales an error counts by its size, and not its square (Huber 1964).
CORNER = 2.5
# The standard errors by which a fit must beat the choice so far. The mean is the hardest to beat,
# since the best of many lassos often does so by luck.
OVER_MEAN, RIDGE_OVER_MEAN, OVER_STEADIER, PLAINLY_SPARSE = 2.0, 1.5, 0.5, -1.0
# With fewer rows, luck so often favours a sparse fit that it needs a wider margin.
FEW_ROWS = 50
# A refit is plainly sparse if its error is under this share of that of any fit that picks no terms.
SPARSE_ERROR = 0.7
# A path keeps the slopes of so many terms, for its plot.
PATH_TERMS = 50

_COST = attrgetter("cost")


class _Kind(IntEnum):
    MEAN, RIDGE, SPARSE, REFIT = range(4)


class Trial(NamedTuple):
    """A setting, with each row's residual from a fit that did not see the row."""

    penalty: float
    l1_ratio: float
    refitted: bool
    held_out: Floats


def folds_of(table: Table, kept: Mask, seed: int) -> list[Mask]:
    """Each fold's training rows. Folds span the response alike, whatever the rows' order."""
    lengths = np.einsum("ij,ij->j", table.columns, table.columns)[kept].round(6)
    ranks = np.unique(np.column_stack([table.y[kept], lengths]), axis=0, return_inverse=True)[1]
    ranks = ranks.ravel() if ranks.any() else np.arange(len(lengths))
    count, labels = min(FOLDS, ranks.max() + 1), np.full(len(kept), -1)
    draws = np.random.default_rng(seed).random((ranks.max() // count + 1, count))
    labels[kept] = draws.argsort(axis=1).ravel()[ranks]
    return [kept & (labels != fold) for fold in range(count)]


def losses(residuals: Floats) -> Floats:
    """For rival fits, one in each row, by the least of their scales."""
    sizes, shares = np.abs(residuals), np.array([0.5, 0.9])
    scales = (np.quantile(sizes, shares, axis=1).T / ndtri((1 + shares) / 2)).max(axis=1)
    inner = np.minimum(sizes, CORNER * scales.min() or math.inf)
    return inner * (2 * sizes - inner)


def lead(first: Floats, second: Floats) -> float:
    """By how many standard errors the first residuals are smaller than the second."""
    if len(first) < 2:
        return 0.0
    gains = np.diff(losses(np.array([first, second])), axis=0)[0]
    return float(gains.mean() * math.sqrt(len(gains) - 1) / (gains.std() or math.inf))


class Tuning:
    """The trials on one set of rows. A given `penalty` is the only one that can be chosen.

    Attributes:
        of_mean: The held-out residuals of the fit that has no term.
    """

    def __init__(
        self, table: Table, kept: Mask, penalty: float | None, seed: int, deadline: Deadline
    ) -> None:
        self.table, self.kept, self._penalty, self._deadline = table, kept, penalty, deadline
        self._folds = folds_of(table, kept, seed)
        self._trials: list[Trial] = []
        self.of_mean = self._held_out([table.mean(rows).residuals for rows in self._folds])

    def _held_out(self, residuals: Sequence[Floats]) -> Floats:
        """From the residuals of each fold. A row that no fold saw gets their mean."""
        unseen = ~np.array(self._folds)
        return np.einsum("f...i,fi->...i", np.array(residuals), unseen / unseen.sum(axis=0))

    def try_mix(self, l1_ratio: float) -> None:
        self._trials += self._elastic_nets(l1_ratio) if l1_ratio else self._ridges()

    def _down_to_given(self, penalties: Floats) -> Floats:
        given = self._penalty
        return penalties if given is None else np.append(penalties[penalties > given], given)

    def _ridges(self) -> Iterator[Trial]:
        penalties = self._down_to_given(self.table.ridge_penalties)
        residuals = [self.table.ridge(rows).residuals(penalties) for rows in self._folds]
        for penalty, held_out in zip(penalties.tolist(), self._held_out(residuals), strict=True):
            yield Trial(penalty, 0.0, False, held_out)

    def _elastic_nets(self, l1_ratio: float) -> Iterator[Trial]:
        table, folds, is_free = self.table, self._folds, self._penalty is None
        largest = table.largest_penalty(self.kept) / l1_ratio
        penalties = largest * LASSO_STEP ** np.arange(1, math.log(LEAST_LASSO, LASSO_STEP))
        models = [table.mean(rows) for rows in folds]
        refits = list(map(table.pruned, folds, models)) if is_free and l1_ratio == 1 else []
        if is_free:
            yield Trial(largest, l1_ratio, False, self.of_mean)
        least, waited = math.inf, 0
        for penalty in self._down_to_given(penalties).tolist():
            for at, rows in enumerate(folds):
                models[at] = table.elastic_net(rows, penalty, l1_ratio, models[at])
                if refits:
                    refits[at] = min(refits[at], table.pruned(rows, models[at]), key=_COST)
            held_out = self._held_out([model.residuals for model in models])
            yield Trial(penalty, l1_ratio, False, held_out)
            loss = losses(held_out[np.newaxis, self.kept]).mean()
            least, waited = (loss, 0) if loss < least * (1 - LEAST_GAIN) else (least, waited + 1)
            is_dense = np.count_nonzero(models[0].slopes) > MOST_TERMS_A_ROW * len(self.kept)
            if is_free and (waited == PATIENCE or is_dense or self._deadline.reached()):
                break
        if refits:
            residuals = [each.residuals for each in map(table.settled, folds, refits)]
            yield Trial(penalty, l1_ratio, True, self._held_out(residuals))

    def _errors(self, trials: Sequence[Trial]) -> Floats:
        return np.sqrt(losses(np.array([each.held_out[self.kept] for each in trials])).mean(axis=1))

    def is_plainly_sparse(self, trial: Trial) -> bool:
        rivals = [t for t in self._trials if not t.l1_ratio or t.held_out is self.of_mean]
        own, *others = self._errors([trial, *rivals])
        return trial.refitted and own < SPARSE_ERROR * min(others)

    def choice(self) -> Trial:
        """From the steadiest kind of fit to the least, the best of each challenges the choice."""
        trials = [each for each in self._trials if self._penalty in (None, each.penalty)]
        ranked = [trials[at] for at in np.argsort(self._errors(trials), kind="stable")]
        bests = {self._kind(each): each for each in reversed(ranked)}
        chosen, *others = (bests[kind] for kind in sorted(bests))
        for other in others:
            if self._kind(chosen) == _Kind.MEAN:
                margin = RIDGE_OVER_MEAN if self._kind(other) == _Kind.RIDGE else OVER_MEAN
            else:
                margin = OVER_STEADIER * max(1, FEW_ROWS / np.count_nonzero(self.kept)) ** 2
                margin = PLAINLY_SPARSE if self.is_plainly_sparse(other) else margin
            if lead(other.held_out[self.kept], chosen.held_out[self.kept]) > margin:
                chosen = other
        return chosen

    def spreads(self, trial: Trial) -> Floats:
        """How much less surely than usual each row is predicted, by the best ridge's account."""
        ridges = [each for each in self._trials if not each.l1_ratio]
        if not ridges or self.is_plainly_sparse(trial):
            return np.ones(len(self.kept))
        penalty = ridges[np.argmin(self._errors(ridges))].penalty
        return self.table.ridge(self.kept).spreads(penalty)

    def _kind(self, trial: Trial) -> _Kind:
        if trial.held_out is self.of_mean:
            return _Kind.MEAN
        return _Kind.REFIT if trial.refitted else _Kind.SPARSE if trial.l1_ratio else _Kind.RIDGE

    def final(self, trial: Trial) -> tuple[float, Model, PenaltyPath]:
        """The fit to all kept rows, with its penalty and the path of its mix."""
        table, kept = self.table, self.kept
        trials = [t for t in self._trials if t.l1_ratio == trial.l1_ratio and not t.refitted]
        models = dict(self._along(trials))
        if trial.refitted:
            refits = {penalty: table.pruned(kept, model) for penalty, model in models.items()}
            penalty = min(refits, key=lambda each: refits[each].cost)
            model = table.settled(kept, refits[penalty])
        else:
            penalty, model = trial.penalty, models[trial.penalty]
        slopes = np.array([each.slopes for each in models.values()])
        sizes = np.abs(slopes).max(axis=0)
        terms = np.lexsort((-sizes, -np.abs(model.slopes)))[:PATH_TERMS]
        terms = terms[(sizes[terms] > 0) | (model.slopes[terms] != 0)]
        errors = np.sqrt([np.square(each.held_out[kept]).mean() for each in trials])
        return penalty, model, PenaltyPath(np.array(list(models)), errors, terms, slopes[:, terms])

    def _along(self, trials: Sequence[Trial]) -> Iterator[tuple[float, Model]]:
        table, mix = self.table, trials[0].l1_ratio
        ridge, model = None if mix else table.ridge(self.kept), table.mean(self.kept)
        for penalty, *_ in trials:
            model = (
                ridge.model(penalty) if ridge else table.elastic_net(self.kept, penalty, mix, model)
            )
            yield penalty, model
