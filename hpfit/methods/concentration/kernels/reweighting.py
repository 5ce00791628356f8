"""Iteratively reweighted least squares on a design's table, for many candidates in one call."""

from collections.abc import Callable

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.jit import inlined, inner_step, step

# Candidates that move together, so that a step is a few matrix products that stay in the cache.
BATCH = 25
BLOCK_ROWS = 256
MOST_STRETCH = 1.95
# The candidates' vectors, scales and criteria, and whether any was still moving.
Improved = tuple[Floats, Floats, Floats, bool]
# From residuals, a guess at their scale and a target: fill in the weights and give the scale.
Weigh = Callable[[Floats, float, float, Floats], float]
Judge = Callable[[Floats, float, float], float]


@inner_step
def _solve(packed: Floats, side: Floats, factor: Floats) -> None:
    """Solve in place for a Gram matrix, given as its lower triangle row by row, by Cholesky.

    An unknown whose column depends on earlier ones is left at zero.
    """
    size, position = len(factor), 0
    for row in range(size):
        for column in range(row + 1):
            entry = packed[position]
            for inner in range(column):
                entry -= factor[row, inner] * factor[column, inner]
            if column < row:
                factor[row, column] = entry * factor[column, column]
            else:  # The diagonal holds reciprocals.
                factor[row, row] = 1 / np.sqrt(entry) if entry > 1e-13 * packed[position] else 0.0
            position += 1
        entry = side[row]
        for inner in range(row):
            entry -= factor[row, inner] * side[inner]
        side[row] = entry * factor[row, row]
    for row in range(size - 1, -1, -1):
        value = side[row] * factor[row, row]
        side[row] = value
        for inner in range(row):
            side[inner] -= factor[row, inner] * value


@inner_step
def _add_products(row: Floats, weight: float, packed: Floats) -> None:
    position = 0
    for first in range(len(row) - 1):
        packed_row, scaled = packed[position:], weight * row[first]
        for second in range(first + 1):
            packed_row[second] += scaled * row[second]
        position += first + 1


@step
def _refresh_gram(table: Floats, weights: Floats, before: Floats, packed: Floats) -> None:
    """Bring one Gram matrix from the weights `before` to these; by updates, if few have changed."""
    rows, width = table.shape
    changed = 0
    for row in range(rows):
        changed += weights[row] != before[row]
    few = 16 * changed < rows
    for row in range(rows if few else 0):
        if weights[row] != before[row]:
            for value in table[row, :-1]:
                few &= abs(value) < 1e3  # Taking a huge row out again would leave its rounding.
            _add_products(table[row], weights[row] - before[row], packed)
    if not few:
        gram, part = np.zeros((width, width)), np.empty((width, width))
        block, held = np.empty((max(BLOCK_ROWS, 2 * width), width)), 0
        for row in range(rows):
            root = np.sqrt(weights[row])
            for column in range(width):
                block[held, column] = root * table[row, column]
            held += root > 0
            if held == len(block) or (held and row == rows - 1):
                np.dot(block[:held].T, block[:held], part)
                for first in range(width):
                    for second in range(first + 1):
                        gram[first, second] += part[first, second]
                held = 0
        for first in range(width - 1):
            for second in range(first + 1):
                packed[first * (first + 1) // 2 + second] = gram[first, second]
    for row in range(rows):
        before[row] = weights[row]


@step
def _fill_residuals(table: Floats, vectors: Floats, residuals: Floats) -> None:
    if len(vectors) == 1:
        np.dot(table, vectors[0], residuals[0])
    else:
        np.dot(vectors, table.T, residuals)


@inner_step
def _stretch(change: Floats, previous: Floats, before: float) -> float:
    """The secant estimate of the best step. Any under twice the plain one lowers the criterion."""
    square = fall = 0.0
    for column in range(len(change)):
        square += previous[column] ** 2
        fall += previous[column] * (previous[column] - change[column])
    return min(max(before * square / fall, 1.0), MOST_STRETCH) if fall > 0 else MOST_STRETCH


@inlined
def improve(
    weigh: Weigh,
    judge: Judge,
    table: Floats,
    vectors: Floats,
    scales: Floats,
    target: float,
    steps: int,
    together: bool,
) -> Improved:
    """Up to `steps` steps for each vector. A scale of zero is no guess.

    `together` stores the predictors' pairwise products, which give many Gram matrices at once.
    """
    rows, width = table.shape
    vectors, scales, values = vectors.copy(), scales.copy(), np.empty(len(vectors))
    batch, pairs = min(BATCH if together else 1, len(vectors)), width * (width - 1) // 2
    products, before = np.zeros((rows if together else 0, pairs)), np.zeros(rows)
    for row in range(len(products)):
        _add_products(table[row], 1.0, products[row])
    all_residuals, all_weights = np.empty((batch, rows)), np.empty((batch, rows))
    grams, sides = np.zeros((batch, pairs)), np.empty((batch, width))
    previous, stretches = np.empty((batch, width - 1)), np.empty(batch)
    factor, unsettled = np.empty((width - 1, width - 1)), False

    for first in range(0, len(vectors), batch):
        planes = vectors[first : first + batch]
        residuals, weights, moving = all_residuals[: len(planes)], all_weights[: len(planes)], True
        for number in range(steps):
            _fill_residuals(table, planes, residuals)
            for at in range(len(planes)):
                scales[first + at] = weigh(residuals[at], scales[first + at], target, weights[at])
                for row in range(rows):
                    residuals[at, row] *= weights[at, row]
            if together:
                np.dot(weights, products, grams[: len(planes)])
                np.dot(residuals, table, sides[: len(planes)])
            else:
                _refresh_gram(table, weights[0], before, grams[0])
                np.dot(table.T, residuals[0], sides[0])
            moving = False
            for at in range(len(planes)):
                # Solving for the change keeps a coefficient that the weighted rows do not fix.
                _solve(grams[at], sides[at], factor)
                change = sides[at, :-1]
                stretch = _stretch(change, previous[at], stretches[at]) if number > 1 else 1.0
                stretches[at] = stretch
                for column in range(width - 1):
                    planes[at, column] -= stretch * change[column]
                    previous[at, column] = change[column]
                    moving |= abs(sides[at, column]) > 1e-8 * scales[first + at] + 1e-15
            if not moving:
                break
        unsettled |= moving
        _fill_residuals(table, planes, residuals)
        for at in range(len(planes)):
            values[first + at] = judge(residuals[at], scales[first + at], target)
    return vectors, scales, values, unsettled
