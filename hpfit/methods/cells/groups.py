"""Far cells that are no faults of their own: those of a group of rows, or of a spoilt row."""

import numpy as np
from scipy.special import bdtrc, pdtrc

from hpfit.core.arrays import Indices, Mask
from hpfit.core.order import median
from hpfit.methods.cells.constants import (
    CODE,
    FAR,
    FEWEST_IN_GROUP,
    GROSS,
    GROUP,
    LONGEST_STEP,
    TIGHT,
    UNSCATTERED,
)
from hpfit.methods.cells.table import CellTable


def with_groups(table: CellTable, wild: Mask, judged: Mask, rising: Mask) -> Mask:
    """The columns whose far cells are those of a group of rows, such as another species.

    They have far more than the others do. The response is `rising` with some columns' cells.
    """
    rows, counts = len(wild), np.count_nonzero(wild, axis=0)
    others = (counts.sum() - counts) / rows / max(np.count_nonzero(judged) - 1, 1)
    chances = bdtrc(counts - 1, rows, others)
    groups: Mask = (counts >= FEWEST_IN_GROUP) & (chances < UNSCATTERED)
    for at in np.flatnonzero(groups).tolist():
        groups[at] = _is_group(table, wild[:, at], at, judged, rising[at])
    return groups


def _is_group(table: CellTable, members: Mask, at: int, judged: Mask, rising: bool) -> bool:
    """Unlike a fault it is a crowd, or the next dose of a series; or it is nearer than a code, and
    either large or set apart by the rest of its rows."""
    X, seen = table.scores[:, :-1], ~table.missing[:, at]
    far, rest, share = X[members, at], X[seen & ~members, at], members[seen].mean()
    beside = X[:, judged & (np.arange(len(judged)) != at)].clip(-GROSS, GROSS)
    variances, shifts = beside.var(axis=0), beside[members].mean(axis=0) - beside.mean(axis=0)
    if beside[members].var(axis=0).sum() < TIGHT * variances.sum():
        return True
    if table.coarse[at] and (rising or np.abs(far).min() < LONGEST_STEP * np.abs(rest).max()):
        return True
    apart = median(np.abs(far - rest.mean())) / (rest.std() or np.inf)
    if rising or (len(far) * shifts**2 > FAR**2 * variances * (1 - share)).any():
        return bool(apart < CODE)
    return bool(share > GROUP and apart < CODE / 3)


def spoilt_whole(wild: Mask, judged: Mask) -> Mask:
    """The rows with so many wild cells that scattering explains under a third of such rows."""
    counts: Indices = np.count_nonzero(wild, axis=1)
    width = max(int(np.count_nonzero(judged)), 1)
    # Such rows inflate the mean count. They hardly change the share of rows with none.
    share = min(counts.mean() / width, 1.5 * (1 - np.mean(counts == 0) ** (1 / width)))
    found = np.bincount(counts)[::-1].cumsum()[::-1]
    expected = len(counts) * bdtrc(np.arange(len(found)) - 1, width, share)
    excess = (found > 3 * expected) & (pdtrc(found - 1, expected) < 10 * UNSCATTERED)
    excess[:2] = False
    return counts >= (excess.argmax() if excess.any() else len(found))
