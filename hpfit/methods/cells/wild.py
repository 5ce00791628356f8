"""Which cells are wild.

Far cells are hidden, a law is fitted to the others, and each is judged by its column's tail and by
its row. No cell is wild until the table as a whole makes that claim, by the lenient testimony.
"""

import numpy as np
from scipy.special import bdtrc, pdtrc

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.deadline import Deadline
from hpfit.core.order import median
from hpfit.methods.cells.constants import (
    CODE,
    DOUBTING_TURNS,
    FAR,
    FAR_BEYOND,
    FEWEST_IN_GROUP,
    FIRST_CLAIM,
    GROSS,
    GROUP,
    NEAR,
    ROWWISE,
    SUSPECT,
    TELLING_CELLS,
    TIGHT,
    TURNS,
    UNSCATTERED,
)
from hpfit.methods.cells.law import Model
from hpfit.methods.cells.rows import off_the_plane, testimony
from hpfit.methods.cells.table import CellTable
from hpfit.methods.cells.tails import Tails


def wild_cells(table: CellTable, deadline: Deadline, judged: Mask | None = None) -> Mask | None:
    """A mask of the predictors, or None if no cell is wild."""
    if judged is None and _is_cleared_by_sample(table, deadline):
        return None
    judged = table.judged if judged is None else judged
    scores, missing = table.scores, table.missing[:, :-1]
    X, y = scores[:, :-1], scores[:, -1]
    eligible = judged & table.trusted[:, np.newaxis] & ~missing
    tails, wild, model = Tails(X * eligible, SUSPECT), np.zeros(X.shape, dtype=bool), None
    wild[tails.rows, tails.columns] = True
    rows, off = table.sample, np.abs(y) > GROSS
    whole = np.zeros(len(X), dtype=bool)
    for turn in range(TURNS):
        if not (len(tails.rows) and wild.any()) or deadline.reached():
            return None
        some = rows[~whole[rows]]
        hidden = np.column_stack([wild[some] | missing[some], off[some]])
        model = (model or Model.first(scores[some], hidden)).refined(scores[some], hidden)
        model = model.refined(scores[some], hidden) if turn else model
        if turn == DOUBTING_TURNS:  # The wild cells no longer widen these spreads.
            better = (X - model.law.mean) / np.sqrt(model.law.covariance.diagonal())
            if not len((tails := Tails(better * eligible, NEAR)).rows):
                return None
        lenient, strict = testimony(model, scores, wild, missing, tails.rows, tails.columns)
        # A count's steps fit no tail well, so only its far cells are judged.
        is_step = table.coarse[tails.columns] & ~table.far[tails.rows, tails.columns]
        lenient[is_step] = strict[is_step] = -np.inf
        if (
            turn < DOUBTING_TURNS
            and not (claimed := tails.claimed(lenient, 1.0 if turn else FIRST_CLAIM)).any()
        ):
            return None
        strict[~claimed[tails.columns]] = -np.inf
        off[some] = off_the_plane(model, model.law.filled(X[some], hidden[:, :-1]), y[some])
        wild[:] = False
        wild[tails.rows, tails.columns] = tails.chances(strict) > 0.5
        if (groups := _with_groups(X, wild, judged)).any():
            return wild_cells(table, deadline, judged & ~groups)
        whole = _spoilt_whole(np.count_nonzero(wild, axis=1), np.count_nonzero(judged))
    # If most such rows have more wrong with them than a cell, so do the others, by all odds.
    touched = wild[rows].any(axis=1)
    if np.count_nonzero(touched & (whole | off)[rows]) >= ROWWISE * np.count_nonzero(touched) > 0:
        return None
    wild[whole] = False
    return wild if wild.any() else None


def _is_cleared_by_sample(table: CellTable, deadline: Deadline) -> bool:
    """This spares a large table with long tails the judging of each cell in them."""
    rows = table.sample
    if 2 * len(rows) > np.count_nonzero(table.trusted) or table.far[rows].sum() < TELLING_CELLS:
        return False
    reach = np.sort(np.abs(table.scores[rows]), axis=0)[-len(rows) // 100]
    if (np.abs(table.scores) > FAR_BEYOND * reach)[:, :-1].any(where=table.far):
        return False
    some = CellTable(table.points[rows], table.judged) if not table.has_gaps else None
    return some is not None and wild_cells(some, deadline, some.judged) is None


def _with_groups(X: Floats, wild: Mask, judged: Mask) -> Mask:
    """The columns whose far cells are those of a group of rows, such as another species.

    Such cells are far more than other columns have. And unlike a fault, a group is large, or has
    its own values in other columns too.
    """
    rows, counts = len(X), np.count_nonzero(wild, axis=0)
    others = (counts.sum() - counts) / rows / max(np.count_nonzero(judged) - 1, 1)
    groups = (counts >= FEWEST_IN_GROUP) & (bdtrc(counts - 1, rows, others) < UNSCATTERED)
    for at in np.flatnonzero(groups):
        members, share = wild[:, at], counts[at] / rows
        rest, beside = X[~members, at], X[:, judged & (np.arange(len(judged)) != at)]
        apart = median(np.abs(X[members, at] - rest.mean())) / (rest.std() or np.inf)
        beside = beside.clip(-GROSS, GROSS)
        variances, shifts = beside.var(axis=0), beside[members].mean(axis=0) - beside.mean(axis=0)
        differs = (counts[at] * shifts**2 > FAR**2 * variances * (1 - share)).any()
        is_crowd = beside[members].var(axis=0).sum() < TIGHT * variances.sum()
        groups[at] = is_crowd or apart < (CODE if differs else CODE / 3 * (share > GROUP))
    return groups


def _spoilt_whole(counts: Indices, width: int) -> Mask:
    """The rows with so many wild cells that scattering explains under a third of such rows."""
    # Such rows inflate the mean count. They hardly change the share of rows with none.
    share = min(counts.mean() / width, 1.5 * (1 - np.mean(counts == 0) ** (1 / width)))
    found = np.bincount(counts)[::-1].cumsum()[::-1]
    expected = len(counts) * bdtrc(np.arange(len(found)) - 1, width, min(share, 1.0))
    excess = (found > 3 * expected) & (pdtrc(found - 1, expected) < 10 * UNSCATTERED)
    excess[:2] = False
    return counts >= (excess.argmax() if excess.any() else len(found))
