"""The elastic net at one penalty, and the pruning of its terms.

`columns` has a predictor in each row. Rows of the data count by `shares`, which add up to 1.
"""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import FLAG, FLOAT, INDICES, MATRIX, OUT_VECTOR, VECTOR, kernel, step
from hpfit.core.kernels.factors import lower_factor, solve

# A solution meets its conditions to this share of the lasso's penalty.
TOLERANCE = 1e-4
MOST_ROUNDS = 200
SWEEPS_A_ROUND = 3
FEWEST_ENTRANTS = 10
# In steps to the first change of sign.
LONGEST_STEP = 256.0
# It keeps Newton's step finite where a lasso holds more terms than there are rows.
DAMPING = 1e-9
# A sum below this share of what it was reduced from is rounding error.
EXHAUSTED = 1e-12


@step
def _block(
    columns: Floats, y: Floats, shares: Floats, centred: bool, terms: Indices
) -> tuple[Floats, Floats]:
    """The terms and then y, on the rows that count, as an unweighted problem; and their means."""
    rows = np.nonzero(shares)[0]
    block, means = np.empty((len(terms) + 1, len(rows))), np.zeros(len(terms) + 1)
    roots = np.sqrt(shares[rows])
    for at in range(len(block)):
        values = columns[terms[at]] if at < len(terms) else y
        if centred:
            for row in rows:
                means[at] += shares[row] * values[row]
        for place in range(len(rows)):
            block[at, place] = roots[place] * (values[rows[place]] - means[at])
    return block, means


@step
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for at in range(len(first)):
        total += first[at] * second[at]
    return total


@step
def _subtract(values: Floats, factor: float, other: Floats) -> None:
    for at in range(len(values)):
        values[at] -= factor * other[at]


@step
def _swept(block: Floats, residuals: Floats, slopes: Floats, lasso: float, ridge: float) -> float:
    """One pass of coordinate descent. It returns the largest gradient that it removed."""
    largest = 0.0
    for at in range(len(slopes)):
        size = _dot(block[at], block[at])
        pull = _dot(block[at], residuals) + size * slopes[at]
        slope = np.sign(pull) * (abs(pull) - lasso) / (size + ridge) if abs(pull) > lasso else 0.0
        change = slope - slopes[at]
        if change != 0:
            _subtract(residuals, change, block[at])
            slopes[at], largest = slope, max(largest, abs(change) * (size + ridge))
    return largest


@step
def _newton_step(block: Floats, gradient: Floats, ridge: float) -> Floats:
    """By the Gram matrix of the terms, or by Woodbury's identity if that of the rows is smaller."""
    is_narrow = len(block) <= block.shape[1]
    gram = block @ block.T if is_narrow else block.T @ block
    for at in range(len(gram)):
        gram[at, at] += ridge
    side = gradient.copy() if is_narrow else gradient @ block
    solve(lower_factor(gram, len(gram), 1), side)
    if is_narrow:
        return side
    direction = gradient.copy()
    for at in range(len(block)):
        direction[at] = (gradient[at] - _dot(block[at], side)) / ridge
    return direction


@step
def _objective(residuals: Floats, slopes: Floats, lasso: float, ridge: float) -> float:
    total = _dot(residuals, residuals) / 2
    for slope in slopes:
        total += lasso * abs(slope) + ridge * slope**2 / 2
    return total


@step
def _solve_for_signs(
    block: Floats, residuals: Floats, slopes: Floats, lasso: float, ridge: float
) -> None:
    """Go to the optimum of the slopes' present signs, dropping those that reach 0 on the way.

    Among columns as alike as a spectrum's, coordinate descent alone needs thousands of passes.
    """
    while np.count_nonzero(slopes):
        active = np.nonzero(slopes)[0]
        part, gradient = np.empty((len(active), len(residuals))), np.empty(len(active))
        for place in range(len(active)):
            at = active[place]
            for row in range(len(residuals)):
                part[place, row] = block[at, row]
            pull = _dot(block[at], residuals)
            gradient[place] = pull - lasso * np.sign(slopes[at]) - ridge * slopes[at]
        direction, first = _newton_step(part, gradient, ridge + DAMPING), 1.0
        for place in range(len(active)):
            if slopes[active[place]] * direction[place] < 0:
                first = min(first, -slopes[active[place]] / direction[place])
        # A long step drops many at once. The one that drops only the first is sure to descend.
        length, before = min(1.0, LONGEST_STEP * first), _objective(residuals, slopes, lasso, ridge)
        while True:
            moved, left = slopes.copy(), residuals.copy()
            for place in range(len(active)):
                at, change = active[place], direction[place]
                is_dropped = slopes[at] * change < 0 and -slopes[at] / change <= length
                moved[at] = 0.0 if is_dropped else slopes[at] + length * change
                _subtract(left, moved[at] - slopes[at], block[at])
            if _objective(left, moved, lasso, ridge) < before:
                break
            if not length > first:
                return
            length = max(length / 4, first)
        for at in range(len(slopes)):
            slopes[at] = moved[at]
        for row in range(len(residuals)):
            residuals[row] = left[row]
        if first == 1:
            return


@step
def _wanted(pulls: Floats, slopes: Floats, bar: float, room: int) -> Indices:
    """The terms in use and about `room` of the strongest `pulls`, if any pull clears the bar."""
    top = 0.0
    for pull in pulls:
        top = max(top, abs(pull))
    is_wanted = np.zeros(len(slopes))
    while top > bar:
        entrants = 0
        for at in range(len(slopes)):
            entrants += abs(pulls[at]) > bar
            is_wanted[at] = slopes[at] != 0 or abs(pulls[at]) > bar
        if entrants <= room or top - bar <= TOLERANCE * top:
            break
        bar += (top - bar) / 8
    return np.nonzero(is_wanted)[0]


@kernel(MATRIX, VECTOR, VECTOR, FLAG, FLOAT, FLOAT, OUT_VECTOR)
def descend(
    columns: Floats,
    y: Floats,
    shares: Floats,
    centred: bool,
    lasso: float,
    ridge: float,
    slopes: Floats,
) -> tuple[float, Floats]:
    """Move `slopes` to the least of Σ shares r² / 2 + lasso ‖β‖₁ + ridge ‖β‖² / 2.

    Only the terms that the gradient has called for are looked at. It returns the intercept, and
    the residuals of all rows.
    """
    terms, intercept, residuals = np.nonzero(slopes)[0], 0.0, y.copy()
    for _ in range(MOST_ROUNDS):
        block, means = _block(columns, y, shares, centred, terms)
        own, left = np.empty(len(terms)), block[-1]
        slack = max(TOLERANCE * lasso, EXHAUSTED * np.sqrt(_dot(left, left)))
        for place, at in enumerate(terms):
            own[place] = slopes[at]
            _subtract(left, own[place], block[place])
        for sweep in range(1, SWEEPS_A_ROUND * MOST_ROUNDS):
            if _swept(block, left, own, lasso, ridge) <= slack:
                break
            if sweep % SWEEPS_A_ROUND == 0:
                _solve_for_signs(block, left, own, lasso, ridge)
        intercept, residuals = means[-1] - _dot(own, means), y.copy()
        for place, at in enumerate(terms):
            slopes[at] = own[place]
            _subtract(residuals, own[place], columns[at])
        pulls = np.empty(len(y))
        for row in range(len(y)):
            residuals[row] -= intercept
            pulls[row] = shares[row] * residuals[row] if shares[row] else 0.0
        pulls = columns @ pulls
        for at in terms:
            pulls[at] = 0.0
        terms = _wanted(pulls, slopes, lasso + slack, max(FEWEST_ENTRANTS, len(terms) // 4))
        if not len(terms):
            break
    return intercept, residuals


@step
def _exchange(gram: Floats, pivot: int) -> None:
    """Gauss-Jordan's step. It takes a term into the regression, and done again takes it out."""
    size = gram[pivot, pivot]
    gram[pivot, pivot] = 1.0
    for at in range(len(gram)):
        gram[pivot, at] /= size
    for at in range(len(gram)):
        if at != pivot:
            factor, gram[at, pivot] = gram[at, pivot], 0.0
            _subtract(gram[at], factor, gram[pivot])


@kernel(MATRIX, VECTOR, VECTOR, FLAG, INDICES, FLOAT)
def prune(
    columns: Floats, y: Floats, shares: Floats, centred: bool, terms: Indices, charge: float
) -> tuple[float, Floats, float]:
    """Least squares on those of the terms that backward elimination finds to cost least.

    With k terms and m rows, the cost is log Σ shares r² − charge log(1 − k / m). It is returned
    with a slope for each of `terms`, and the intercept.
    """
    block, means = _block(columns, y, shares, centred, terms)
    gram, inside, count = block @ block.T, np.zeros(len(terms)), 0
    rounding = EXHAUSTED * gram[-1, -1]
    for at in range(len(terms)):
        if gram[at, at] > 100 * EXHAUSTED * (_dot(block[at], block[at]) + means[at] ** 2):
            _exchange(gram, at)
            inside[at], count = 1.0, count + 1
    least, slopes = np.inf, np.zeros(len(terms))
    while True:
        cost = np.log(max(gram[-1, -1], rounding)) - charge * np.log1p(-count / block.shape[1])
        weakest, loss = -1, np.inf
        for at in range(len(terms)):
            if cost <= least:
                slopes[at] = inside[at] * gram[at, -1]
            if inside[at] and gram[at, -1] ** 2 / gram[at, at] < loss:
                weakest, loss = at, gram[at, -1] ** 2 / gram[at, at]
        least = min(least, cost)
        if weakest < 0:
            return least, slopes, means[-1] - _dot(slopes, means)
        _exchange(gram, weakest)
        inside[weakest], count = 0.0, count - 1
