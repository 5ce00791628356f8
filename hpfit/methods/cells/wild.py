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
    CLAIM,
    CLAIM_A_CELL,
    CODE,
    DOUBTING_TURNS,
    GROSS,
    GROUP,
    NEAR,
    SUSPECT,
    TURNS,
    UNSCATTERED,
)
from hpfit.methods.cells.law import Model
from hpfit.methods.cells.rows import off_the_plane, testimony
from hpfit.methods.cells.table import CellTable
from hpfit.methods.cells.tails import Tails


def wild_cells(table: CellTable, deadline: Deadline, judged: Mask | None = None) -> Mask | None:
    """A mask of the predictors, or None if no cell is wild."""
    judged = table.judged if judged is None else judged
    scores, missing = table.scores, table.missing[:, :-1]
    X, y = scores[:, :-1], scores[:, -1]
    tails, wild, model = Tails(X * judged, SUSPECT), np.zeros(X.shape, dtype=bool), None
    wild[tails.rows, tails.columns] = True
    rows, off = np.arange(len(X))[table.sample], np.abs(y) > GROSS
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
            if not len((tails := Tails(better * (judged & ~missing), NEAR)).rows):
                return None
        lenient, strict = testimony(model, scores, wild, missing, tails.rows, tails.columns)
        if turn < DOUBTING_TURNS:
            chances, evidence = tails.verdict(lenient)
            if evidence < turn * (CLAIM + CLAIM_A_CELL * chances.sum()):
                return None
        off[some] = off_the_plane(model, model.law.filled(X[some], hidden[:, :-1]), y[some])
        wild[:] = False
        wild[tails.rows, tails.columns] = tails.verdict(strict, established=True).chances > 0.5
        if (groups := _with_groups(X, wild, judged)).any():
            return wild_cells(table, deadline, judged & ~groups)
        whole = _spoilt_whole(np.count_nonzero(wild, axis=1), np.count_nonzero(judged))
    wild[whole] = False
    return wild if wild.any() else None


def _with_groups(X: Floats, wild: Mask, judged: Mask) -> Mask:
    """The columns whose far cells are a second group of rows, such as another species."""
    rows, counts = len(X), np.count_nonzero(wild, axis=0)
    others = (counts.sum() - counts) / rows / max(np.count_nonzero(judged) - 1, 1)
    groups = (counts > GROUP * rows) & (bdtrc(counts - 1, rows, others) < UNSCATTERED)
    for at in np.flatnonzero(groups):
        far, rest = X[wild[:, at], at], X[~wild[:, at], at]
        groups[at] = not median(np.abs(far - rest.mean())) > CODE * rest.std() > 0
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
