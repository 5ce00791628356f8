"""The steps of `sparse-lts`, after Alfons, Croux and Gelper (2013).

Trimmed fits propose sets of good rows. Cross-validation on each set gives every row a residual from
a fit that never saw it, and those residuals choose the set, and then reweight it.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from hpfit.answer import Answer, Details
from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.order import median
from hpfit.core.problem import Problem
from hpfit.core.threads import without_blas_threads
from hpfit.errors import InputError
from hpfit.methods.sparse.candidates import Candidate, best_of
from hpfit.methods.sparse.reweighting import near_rows, with_groups
from hpfit.methods.sparse.search import proposed_sets, remote_rows
from hpfit.methods.sparse.shapes import MANY_PREDICTORS
from hpfit.methods.sparse.table import Table, Weights
from hpfit.methods.sparse.tuning import Tuning

# The paper's share finds the terms more surely, and the smaller one resists more outliers.
COVERAGES = (0.75, 0.55)
FEWEST_COVERED = 4
# A response with so many ties, and no label of two classes, is a constant with outliers.
CONSTANT_SHARE = 0.85
# The ridge and the lasso judge the rows. A mix of the two is slower, so it is tried once, last.
PURE, MIXED = (0.0, 1.0), 0.2
MOST_REWEIGHTINGS = 2


def fit_sparse_lts(
    problem: Problem,
    penalty: float | None = None,
    l1_ratio: float | None = None,
    coverage: float | None = None,
    weights: Floats | None = None,
) -> Answer:
    weights = np.ones(problem.rows) if weights is None else weights
    firsts, origins = _distinct_rows(problem, weights)
    distinct, usual = replace(problem, points=problem.points[firsts]), median(weights)
    given = Weights(weights[firsts] / usual, np.bincount(origins).astype(float))
    counts = _covered_rows(problem, distinct, coverage)
    with without_blas_threads():
        tuning = _best_tuning(Table.by_medians(distinct, given), counts, penalty, l1_ratio)
        return _answer(problem, tuning, origins, math.sqrt(usual))


def _best_tuning(
    table: Table, counts: list[int], penalty: float | None, l1_ratio: float | None
) -> Tuning:
    tuner = _Tuner(table, penalty, l1_ratio, counts[-1], remote_rows(table))
    deadline, candidates = table.problem.deadline, {}
    for kept in proposed_sets(table, counts, deadline):
        if kept.tobytes() not in candidates:
            candidates[kept.tobytes()] = tuner.tuned(kept)
        if deadline.reached():
            break
    winner = best_of(list(candidates.values()), table)
    for _ in range(MOST_REWEIGHTINGS):
        if (winner.near == winner.tuning.kept).all() or deadline.reached():
            break
        winner = candidates.get(winner.near.tobytes()) or tuner.tuned(winner.near)
    tuning = winner.tuning
    if not deadline.reached():
        flagged = ~(tuning.kept | tuner.is_remote)
        kept = with_groups(tuning.table, tuning.kept, flagged, winner.trial.held_out)
        tuning = tuning if (kept == tuning.kept).all() else tuner.tuned(kept).tuning
    if l1_ratio is None and not deadline.reached():
        tuning.try_mix(MIXED)
    return tuning


def _distinct_rows(problem: Problem, weights: Floats) -> tuple[Indices, Indices]:
    """Their positions, and each row's among them. A copy weighs in a fit, but is no evidence.

    Among few columns, rows may be equal by chance.
    """
    seen: dict[tuple[bytes, float], int] = {}
    rows = zip(problem.points, weights, strict=True) if problem.columns > MANY_PREDICTORS else ()
    origins = np.array([seen.setdefault((row.tobytes(), each), len(seen)) for row, each in rows])
    origins = origins if len(seen) >= FEWEST_COVERED else np.arange(problem.rows)
    return np.unique(origins, return_index=True)[1], origins


def _covered_rows(problem: Problem, distinct: Problem, coverage: float | None) -> list[int]:
    """By default tied responses come on top, or a constant would fit the covered rows exactly."""
    if coverage is not None:
        if (count := problem.covered_rows(coverage)) < FEWEST_COVERED:
            raise InputError(f"sparse-lts must cover at least {FEWEST_COVERED} rows, not {count}.")
        return [max(math.ceil(count * distinct.rows / problem.rows), FEWEST_COVERED)]
    rows, repeats = distinct.rows, np.unique(distinct.points[:, -1], return_counts=True)[1]
    is_constant = len(repeats) > 2 and repeats.max() > CONSTANT_SHARE * rows
    ties = 0 if is_constant else int(repeats.max()) - 1
    return [ties + math.ceil(share * (rows - ties)) for share in COVERAGES]


@dataclass(frozen=True)
class _Tuner:
    search: Table
    penalty: float | None
    l1_ratio: float | None
    fewest_kept: int
    is_remote: Mask

    def tuned(self, kept: Mask) -> Candidate:
        problem = self.search.problem
        table = Table.by_means(problem, self.search.given, kept)
        tuning = Tuning(table, kept, self.penalty, problem.seed, problem.deadline)
        for mix in PURE if self.l1_ratio is None else [self.l1_ratio]:
            tuning.try_mix(mix)
        trial = tuning.choice()
        spreads = np.where(self.is_remote, 1.0, tuning.spreads(trial))
        near = near_rows(trial.held_out / spreads, self.fewest_kept, table.step)
        # If most remote rows are off the fit, the others are on it by luck, and would steer it.
        others = near & ~self.is_remote
        is_luck = 2 * (near & self.is_remote).sum() < self.is_remote.sum()
        return Candidate(
            tuning, trial, others if is_luck and others.sum() >= self.fewest_kept else near
        )


def _answer(problem: Problem, tuning: Tuning, origins: Indices, root: float) -> Answer:
    """`root` is that of the median weight."""
    table, kept, trial = tuning.table, tuning.kept, tuning.choice()
    penalty, model, path = tuning.final(trial)
    unit = table.unit * root
    details = Details(
        scale=unit * math.sqrt(np.square(trial.held_out[kept]).mean()),
        penalty=penalty,
        l1_ratio=trial.l1_ratio,
        refitted=trial.refitted,
        held_out=unit * trial.held_out[origins],
        path=path._replace(errors=unit * path.errors),
    )
    objective = table.objective(kept, model, penalty * (not trial.refitted), trial.l1_ratio)
    return problem.result(
        table.hyperplane(model), objective, outliers=~kept[origins], details=details
    )
