"""Optima by enumeration in exact arithmetic, and data on which rounding could hide them."""

from fractions import Fraction
from itertools import combinations
from math import lcm

import numpy as np


def whole_numbers(X, y, intercept):
    """Each row as integers, with y last; and what y was multiplied by."""
    columns = [
        list(map(Fraction, own.tolist())) for own in [np.ones(len(y))] * intercept + [*X.T, y]
    ]
    units = [lcm(*(value.denominator for value in own)) for own in columns]
    scaled = (
        [int(value * unit) for value in own] for own, unit in zip(columns, units, strict=True)
    )
    return list(map(list, zip(*scaled, strict=True))), units[-1]


def eliminated(rows, width):
    """The rows that remain once the first `width` columns are cleared, and their common factor."""
    rows, factor = list(rows), 1
    for column in range(width):
        if (at := next((at for at, row in enumerate(rows) if row[column]), None)) is not None:
            pivot = rows.pop(at)
            rows = [
                [
                    (a * pivot[column] - b * row[column]) // factor
                    for a, b in zip(row, pivot, strict=True)
                ]
                for row in rows
            ]
            factor = pivot[column]
    return rows, factor


def least_gamma(X, y, count, intercept=True):
    """By duality, a subset's Chebyshev error is the greatest of its minimal dependent sets."""
    table, unit = whole_numbers(X, y, intercept)
    width, levels = len(table[0]) - 1, []
    for size in range(1, width + 2):
        for rows in combinations(range(len(y)), size):
            tagged = [table[row] + [int(row == other) for other in rows] for row in rows]
            if len(rest := eliminated(tagged, width)[0]) == 1:
                level = Fraction(abs(rest[0][width]), unit * sum(map(abs, rest[0][width + 1 :])))
                levels.append((float(level), sum(1 << row for row in rows)))
    heights, masks = map(np.array, zip((0.0, 0), *levels, strict=True))
    subsets = (sum(1 << row for row in rows) for rows in combinations(range(len(y)), count))
    return min(heights[masks & subset == masks].max() for subset in subsets)


def least_squares(X, y, count, intercept=True):
    table, unit = whole_numbers(X, y, intercept)
    products = np.array([np.outer(*[np.array(row, object)] * 2) for row in table])

    def squares(rows):
        rest, factor = eliminated(products[list(rows)].sum(axis=0).tolist(), len(table[0]) - 1)
        return float(Fraction(rest[-1][-1], factor * unit**2))

    return min(map(squares, combinations(range(len(y)), count)))


def least_absolute(X, y, count, intercept=True):
    """The least trimmed sum of the fits through as many rows as the predictors have rank."""
    table, unit = whole_numbers(X, y, intercept)
    width = len(table[0]) - 1
    rank, sums = len(y) - len(eliminated(table, width)[0]), []
    for rows in combinations(table, rank):
        if not eliminated(rows, width)[0]:
            rest, factor = eliminated([*rows, *table], width)
            total = sum(sorted(abs(row[-1]) for row in rest)[:count])
            sums.append(float(Fraction(total, abs(factor) * unit)))
    return min(sums)


KINDS = (
    "near dependence",
    "near dependence in some rows",
    "mixed scales",
    "mixed responses",
    "tiny noise",
    "tiny noise and outliers",
    "near repeats",
    "huge rows",
    "offset",
)


def treacherous(kind, digits, seed, rows=10):
    """Two predictors and a response, with a feature of relative size 10 ** -digits."""
    random, small = np.random.default_rng(seed), 10.0**-digits
    X, z, noise = random.normal(size=(rows, 2)), random.normal(size=rows), random.normal(size=rows)
    some = np.arange(rows) < random.integers(4, 8)
    y = X[:, 0] + 0.3 * noise
    if kind.startswith("near dependence"):
        X[:, 1] = np.where(some | (kind == "near dependence"), X[:, 0] + small * z, X[:, 1])
        y += 3 * z
    elif kind == "mixed scales":
        X[:, 1] = np.where(some, small * z, 1 + X[:, 1] / 3)
        y += 3 * z
    elif kind == "mixed responses":
        y = np.where(some, small * y, y)
    elif kind.startswith("tiny noise"):
        y = 1 + X @ [1, 0.5] + small * noise + ("outliers" in kind) * ~some * z
    elif kind == "near repeats":
        X = X[random.integers(0, 4, rows)] + small * random.normal(size=X.shape)
    elif kind == "huge rows":
        X[:2] /= small
        y[1:3] /= small
    elif kind == "offset":
        X, y = X + 1 / small, y + (seed % 2) / small
    return X, y
