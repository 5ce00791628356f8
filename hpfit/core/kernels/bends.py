"""The passes of `hpfit.core.curvature`, whose terms these are."""

import numpy as np

from hpfit.core.arrays import Floats, Indices
from hpfit.core.jit import FLAG, INDEX_MATRIX, MATRIX, OUT_MATRIX, VECTOR, kernel

# Spreads. Beyond this a value is a gross error, whose square would swamp the other rows.
FARTHEST = 1e4
MOST_MULTIPLIED = 6
# A term is new if the predictors leave this share of its sum of squares.
NEW = 1e-10
# A term is the product of two columns. With this for the second, it is the log of the first.
LOGARITHM = -1


@kernel(MATRIX)
def candidate_terms(points: Floats) -> Indices:
    """One a row: squares, logs and then products. Two values alone show no curve."""
    predictors = points.shape[1] - 1
    terms = np.empty((2 * predictors + MOST_MULTIPLIED**2, 2), np.int64)
    lows, count = np.empty(predictors), 0
    for column in range(predictors):
        low = high = points[0, column]
        for row in range(len(points)):
            low, high = min(low, points[row, column]), max(high, points[row, column])
        for row in range(len(points)):
            if low < points[row, column] < high:
                terms[count, 0], terms[count, 1], lows[count] = column, column, low
                count += 1
                break
    for square in range(count):
        if lows[square] > 0:
            terms[count, 0], terms[count, 1] = terms[square, 0], LOGARITHM
            count += 1
    for second in range(predictors if predictors <= MOST_MULTIPLIED else 0):
        for first in range(second):
            terms[count, 0], terms[count, 1] = first, second
            count += 1
    return terms[:count]


@kernel(MATRIX, FLAG, exact_order=True)
def means_and_deviations(points: Floats, centred: bool) -> tuple[Floats, Floats]:
    """Each column's mean, or else 0, and its mean distance from that, which is never quite 0."""
    means, deviations = np.empty(points.shape[1]), np.empty(points.shape[1])
    for column in range(points.shape[1]):
        total = distance = 0.0
        for row in range(len(points)):
            total += points[row, column]
        means[column] = mean = total / len(points) * centred
        for row in range(len(points)):
            distance += abs(points[row, column] - mean)
        deviations[column] = distance / len(points) + 1e-300
    return means, deviations


@kernel(MATRIX, VECTOR, VECTOR, FLAG, INDEX_MATRIX, exact_order=True)
def table_with_terms(
    points: Floats, centre: Floats, units: Floats, intercept: bool, terms: Indices
) -> Floats:
    """Any ones, the predictors, the response, and then the terms."""
    ones, columns = int(intercept), points.shape[1]
    table = np.empty((len(points), ones + columns + len(terms)))
    for row in range(len(points)):
        table[row, 0] = 1.0
        for column in range(columns):
            standard = (points[row, column] - centre[column]) / units[column]
            table[row, ones + column] = min(max(standard, -FARTHEST), FARTHEST)
    for term in range(len(terms)):
        first, second, place = terms[term, 0], terms[term, 1], ones + columns + term
        for row in range(len(points)):
            if second == LOGARITHM:
                table[row, place] = np.log(max(points[row, first], 1e-300))
            else:
                table[row, place] = table[row, ones + first] * table[row, ones + second]
    return table


@kernel(MATRIX, OUT_MATRIX, exact_order=True)
def subtract_fitted(table: Floats, fitted: Floats) -> tuple[Floats, Floats]:
    """Turn the fitted values of the table's last columns into residuals.

    Gives the sums of their squares, and of the columns' own.
    """
    left, whole = np.zeros(fitted.shape[1]), np.zeros(fitted.shape[1])
    for row in range(len(table)):
        values, residuals = table[row, table.shape[1] - len(left) :], fitted[row]
        for column in range(len(left)):
            residuals[column] = residual = values[column] - residuals[column]
            left[column] += residual * residual
            whole[column] += values[column] * values[column]
    return left, whole


@kernel(VECTOR, VECTOR, VECTOR, exact_order=True)
def greatest_gain(products: Floats, left: Floats, whole: Floats) -> tuple[int, float]:
    """The first best term, and the share of the error that it removes. The response leads."""
    best, greatest = 0, 0.0
    for term in range(len(products)):
        if left[term + 1] > NEW * whole[term + 1]:
            gain = products[term] * products[term] / (left[0] * left[term + 1] + 1e-300)
            if gain > greatest:
                best, greatest = term, gain
    return best, greatest
