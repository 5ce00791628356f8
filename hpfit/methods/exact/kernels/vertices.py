"""Every hyperplane through p rows, by an elimination that subsets share while their rows agree."""

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import INT, OUT_INDICES, OUT_MATRIX, OUT_VECTOR, VECTOR, inner_step, kernel
from hpfit.core.kernels.selection import cutoff_for


@inner_step
def _eliminated(tableau: Floats, row: int, least_pivot: float, reduced: Floats) -> bool:
    """Fill in what is left of the columns once this row is fitted, unless earlier rows fix it."""
    pivot = 0
    for column in range(len(reduced)):
        if abs(tableau[column, row]) > abs(tableau[pivot, row]):
            pivot = column
    if not abs(tableau[pivot, row]) > least_pivot:
        return False
    along = tableau[pivot]
    for column in range(len(reduced)):
        source, target = tableau[column + (column >= pivot)], reduced[column]
        factor = source[row] / along[row]
        for other in range(len(target)):
            target[other] = source[other] - factor * along[other]
    return True


@inner_step
def _capped_sum(residuals: Floats, cap: float, count: int) -> float:
    """At most the sum of the `count` least magnitudes, and equal to it if `cap` is their cutoff."""
    total, beyond = 0.0, 0
    for row in range(len(residuals)):
        near = abs(residuals[row]) < cap
        total += abs(residuals[row]) if near else 0.0
        beyond += not near
    missing = beyond - (len(residuals) - count)
    return total + missing * cap if missing else total


@kernel(OUT_MATRIX, VECTOR, INT, OUT_INDICES, OUT_VECTOR, OUT_INDICES, INT)
def try_subsets(
    tableaus: Floats,
    least_pivots: Floats,
    count: int,
    place: Indices,
    best: Floats,
    best_rows: Indices,
    budget: int,
) -> int:
    """Go on from `place` for about `budget` passes over the rows. Gives the number of fits tried.

    `tableaus` stacks the table's columns, and then those left by each fitted row, one fewer each
    time. `place` has the rows of a subset, then how many of them are fitted, or −1 at the end.
    `best` has the least trimmed sum so far, and the cutoff of its rows.
    """
    size, rows = len(best_rows), tableaus.shape[1]
    level, tried = place[size], 0
    while level >= 0 and budget > 0:
        place[level] += 1
        row, width = place[level], size + 1 - level
        if row > rows - size + level:
            level -= 1
            continue
        end = (level + 1) * (size + 1) - level * (level + 1) // 2
        reduced = tableaus[end : end + width - 1]
        budget -= width
        if not _eliminated(tableaus[end - width : end], row, least_pivots[row], reduced):
            continue
        if level < size - 1:
            level += 1
            place[level] = row
            continue
        tried += 1
        if _capped_sum(reduced[0], best[1], count) < best[0]:
            cutoff = cutoff_for(reduced[0], count, best[1])
            total = _capped_sum(reduced[0], cutoff, count)
            if total < best[0]:
                best[0], best[1] = total, cutoff
                best_rows[:] = place[:size]
    place[size] = level
    return tried
