"""Which cells are wild.

Far cells are hidden, a law is fitted to the others, and each is judged by its column's tail and by
its row. No cell is wild until the table as a whole makes that claim, by the lenient testimony.
"""

import numpy as np

from hpfit.core.arrays import Floats, Mask
from hpfit.core.deadline import Deadline
from hpfit.methods.cells.constants import (
    AGAINST_A_CELL,
    CLAIM,
    CODE,
    DOUBTING_TURNS,
    FAR,
    FAR_BEYOND,
    FIRST_CLAIM,
    GROSS,
    LEAST_AGAINST,
    NEAR,
    ROWWISE,
    SUSPECT,
    TELLING_CELLS,
    TIED_CODE,
    TURNS,
)
from hpfit.methods.cells.groups import spoilt_whole, with_groups
from hpfit.methods.cells.law import Model
from hpfit.methods.cells.rows import joint_testimony, off_the_plane, testimony
from hpfit.methods.cells.table import CellTable
from hpfit.methods.cells.tails import Tails


def wild_cells(table: CellTable, deadline: Deadline) -> Mask | None:
    """A mask of the predictors, or None if no cell is wild."""
    return None if _is_cleared_by_sample(table, deadline) else _among(table, table.judged, deadline)


def _among(
    table: CellTable, judged: Mask, deadline: Deadline, widened: Mask | bool = False
) -> Mask | None:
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
        if turn < DOUBTING_TURNS:
            claimed = tails.claimed(lenient, 1.0 if turn else FIRST_CLAIM)
            if not claimed.any():
                return None
        strict[~claimed[tails.columns]] = -np.inf
        off[some] = off_the_plane(model, model.law.filled(X[some], hidden[:, :-1]), y[some])
        wild[:] = False
        wild[tails.rows, tails.columns] = tails.chances(strict) > 0.5
        nats, slopes = joint_testimony(model, scores, wild, missing)
        followed = (np.abs(slopes) > FAR) & (nats < 0) & (turn == TURNS - 1)
        if (groups := followed | with_groups(table, wild, judged, slopes > FAR)).any():
            # Wild cells may lie beyond a group. A column with a second one is left alone.
            wider = table.with_room_for(wild & groups)
            return _among(wider, judged & ~(groups & widened), deadline, widened | groups)
        whole = spoilt_whole(wild, judged)
    if nats.sum() < _needed_against(X, tails, wild):
        return None
    # If most such rows have more wrong with them than a cell, so do the others, by all odds.
    touched = wild[rows].any(axis=1)
    if np.count_nonzero(touched & (whole | off)[rows]) >= ROWWISE * np.count_nonzero(touched) > 0:
        return None
    wild[whole] = False
    return wild if wild.any() else None


def _needed_against(X: Floats, tails: Tails, wild: Mask) -> float:
    """Nats. More if other cells stand as far apart and are true, and less for an obvious code."""
    cells = tails.rows, tails.columns
    true = float(tails.apart() @ (~wild[cells] & (np.abs(X[cells]) > GROSS)))
    remote = X[wild & (np.abs(X) > CODE)]
    is_code = 2 * len(np.unique(remote)) < len(remote)
    return LEAST_AGAINST + min(true * AGAINST_A_CELL, 2 * CLAIM) - TIED_CODE * is_code


def _is_cleared_by_sample(table: CellTable, deadline: Deadline) -> bool:
    """This spares a large table with long tails the judging of each cell in them."""
    rows = table.sample
    if table.has_gaps or 2 * len(rows) > np.count_nonzero(table.trusted):
        return False
    if np.count_nonzero(table.far[rows]) < TELLING_CELLS:
        return False
    reach = np.sort(np.abs(table.scores[rows]), axis=0)[-len(rows) // 100]
    if (np.abs(table.scores) > FAR_BEYOND * reach)[:, :-1].any(where=table.far):
        return False
    some = CellTable(table.points[rows], table.judged)
    return _among(some, some.judged, deadline) is None
