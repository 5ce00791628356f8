"""The loops of the error model: of `spread`, `shapes` and `tails`, in that order."""

import math

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.jit import FLOAT, INDICES, INT, MASK, MATRIX, OUT_VECTOR, VECTOR, inner_step, kernel
from hpfit.core.kernels.factors import lower_factor, lower_gram, solve

# A sum of squares of about 1 a row that is under this is none.
_LEAST_SQUARES = 1e-6
_NORMAL_ENTROPY = math.log(math.tau * math.e) / 2


@kernel(VECTOR, VECTOR, INDICES, VECTOR, exact_order=True)
def normal_scores(
    places: Floats, ordered: Floats, ranks: Indices, quantiles: Floats
) -> tuple[Floats, Floats, Floats]:
    """The distinct knots at these ranks, their scores, and those of the places between them.

    There are two `quantiles` to a rank, since tied values share their mean rank.
    """
    knots, scores, count, end = np.empty(len(ranks)), np.empty(len(ranks)), 0, 0
    for rank in ranks:
        if rank >= end:
            start, end = rank, rank + 1
            while start and ordered[start - 1] == ordered[rank]:
                start -= 1
            while end < len(ordered) and ordered[end] == ordered[rank]:
                end += 1
            knots[count], scores[count] = ordered[rank], quantiles[start + end]
            count += 1
    along = np.empty(len(places))
    for row in range(len(places)):
        at = 0
        for knot in range(1, count):
            at += knots[knot] <= places[row]
        along[row] = scores[at]
        if at < count - 1 and places[row] > knots[at]:
            share = (places[row] - knots[at]) / (knots[at + 1] - knots[at])
            along[row] += share * (scores[at + 1] - scores[at])
    return knots[:count], scores[:count], along


@kernel(MATRIX, MATRIX, VECTOR, MASK)
def partial_trends(scores: Floats, basis: Floats, sizes: Floats, rows: Mask) -> Floats:
    """Each score's correlation with the sizes, given the basis, in standard errors."""
    units, count = np.empty((len(basis) + 1, len(rows))), 0
    for at in range(len(units)):  # Gram and Schmidt's, with the sizes last.
        unit, given = units[at], basis[at] if at < len(basis) else sizes
        for row in range(len(rows)):
            unit[row] = given[row] if rows[row] else 0.0
        for earlier in range(at):
            share = np.dot(units[earlier], unit)
            for row in range(len(rows)):
                unit[row] -= share * units[earlier, row]
        squares = np.dot(unit, unit)
        factor = 1 / math.sqrt(squares) if squares > _LEAST_SQUARES else 0.0
        for row in range(len(rows)):
            unit[row] *= factor
    for row in range(len(rows)):
        count += rows[row]
    trends = np.empty(len(scores))
    for at in range(len(scores)):
        squares = _LEAST_SQUARES
        for row in range(len(rows)):
            squares += rows[row] * scores[at, row] ** 2
        for earlier in range(len(basis)):
            squares -= np.dot(scores[at], units[earlier]) ** 2
        trends[at] = np.dot(scores[at], units[-1]) * math.sqrt(count / squares)
    return trends


@kernel(MATRIX, VECTOR, MASK, FLOAT, FLOAT, OUT_VECTOR, OUT_VECTOR)
def scoring_step(
    basis: Floats,
    sizes: Floats,
    rows: Mask,
    cutoff: float,
    length: float,
    factors: Floats,
    relative: Floats,
) -> None:
    """Fisher's, for a mean with a log link. Moves the factors, and the sizes over their mean."""
    table = np.empty((len(basis) + 1, len(rows)))
    for row in range(len(rows)):
        for at in range(len(basis)):
            table[at, row] = basis[at, row] if rows[row] else 0.0
        table[-1, row] = min(relative[row], cutoff) - 1 if rows[row] else 0.0
    system = np.dot(table, table.T)
    for at in range(len(basis)):
        system[at, at] += _LEAST_SQUARES
    solve(lower_factor(system, len(basis), 1), system[-1])
    for at in range(len(basis)):
        factors[at] += length * system[-1, at]
    logs = np.dot(factors, basis)
    for row in range(len(rows)):
        relative[row] = sizes[row] / math.exp(logs[row])


@inner_step
def _gross_nats(
    count: int, above: int, logs: float, squares: float, crowd: int, breadth: float
) -> float:
    """Minus the log likelihood of so many gross errors: of their sizes, and of their share a side.

    A crowd of imagined ones keeps the breadth of their law defined when they are few.
    """
    variance = (squares - logs**2 / max(count, 1) + crowd * breadth**2) / (count + crowd)
    sides = above * math.log(max(above, 1)) + (count - above) * math.log(max(count - above, 1))
    return logs + count * (math.log(variance) / 2 + _NORMAL_ENTROPY) - sides


@kernel(VECTOR, VECTOR, MASK, INT, FLOAT, INT, FLOAT, FLOAT, FLOAT)
def likeliest_cut(
    errors: Floats,
    logs: Floats,
    sound: Mask,
    fewest: int,
    least_variance: float,
    crowd: int,
    breadth: float,
    upper: float,
    lower: float,
) -> tuple[float, int, float, float, float]:
    """Where gross errors begin, among ascending `errors`. `logs` are those of 1 plus their sizes.

    Gives the nats, the count within it, and on the normal scale their mean, variance and reach.
    """
    normal, middle, held = np.empty(len(errors)), 0.0, 0
    above, gross_logs, gross_squares = 0, 0.0, 0.0
    for row in range(len(errors)):
        power = upper if errors[row] >= 0 else lower
        normal[row] = math.copysign(math.expm1(power * logs[row]) / power, errors[row])
        middle, held = middle + sound[row] * normal[row], held + sound[row]
        above += errors[row] >= 0
        gross_logs, gross_squares = gross_logs + logs[row], gross_squares + logs[row] ** 2
    middle, high = middle / held, 0
    for row in range(len(errors)):
        normal[row] -= middle
        high += normal[row] < 0

    low, total, squares, stretch = high - 1, 0.0, 0.0, 0.0
    least, best, mean, variance, reach = np.inf, 0, 0.0, 0.0, np.inf
    for count in range(1, len(errors) + 1):  # From the middle out.
        goes_up = low < 0 or (high < len(errors) and normal[high] < -normal[low])
        row, low, high = (high, low, high + 1) if goes_up else (low, low - 1, high)
        if count > 1 and best == count - 1:
            reach = (reach + abs(normal[row])) / 2
        total, squares = total + normal[row], squares + normal[row] ** 2
        stretch += ((upper if errors[row] >= 0 else lower) - 1) * logs[row]
        above -= errors[row] >= 0
        gross_logs, gross_squares = gross_logs - logs[row], gross_squares - logs[row] ** 2
        if count >= min(fewest, len(errors)):
            own = max(squares / count - (total / count) ** 2, least_variance)
            nats = count * (math.log(own / count**2) / 2 + _NORMAL_ENTROPY) - stretch
            nats += _gross_nats(
                len(errors) - count, above, gross_logs, gross_squares, crowd, breadth
            )
            if nats < least:
                least, best, mean, variance = nats, count, middle + total / count, own
                reach = abs(normal[row]) if count < len(errors) else np.inf
    return least, best, mean, variance, reach


@kernel(VECTOR, FLOAT, FLOAT, FLOAT, FLOAT)
def student_weights(
    residuals: Floats, freedom: float, skew: float, scale: float, reach: float
) -> Floats:
    weights = np.empty(len(residuals))
    for row in range(len(residuals)):
        side = skew if residuals[row] > 0 else 1 / skew
        fading = max(1 - (residuals[row] / reach) ** 2, 0.0) ** 2
        weights[row] = fading / (side**2 + (residuals[row] / scale) ** 2 / freedom)
    return weights


@kernel(MATRIX, VECTOR, OUT_VECTOR, OUT_VECTOR)
def reweighting_step(
    values: Floats, weights: Floats, vector: Floats, residuals: Floats
) -> tuple[float, float]:
    """`reweighted`, in place. Gives the new weighted sum of squares, and the mean change."""
    rows, size, pulls = len(values), len(vector) - 1, np.empty(len(values))
    for row in range(rows):
        pulls[row] = weights[row] * residuals[row]
    change = np.dot(pulls, values)
    solve(lower_factor(lower_gram(values, weights, size), size, rows), change)
    for at in range(size):
        vector[at] += change[at]
    heights, squares, moved = np.dot(values, vector), 0.0, 0.0
    for row in range(rows):
        moved += abs(residuals[row] + heights[row])
        squares += weights[row] * heights[row] ** 2
        residuals[row] = -heights[row]
    return squares, moved / rows
