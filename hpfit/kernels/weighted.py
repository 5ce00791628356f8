"""Weights and weighted least squares for many candidates at once, one a row."""

import numpy as np

from hpfit.arrays import Floats
from hpfit.kernels import INT, MATRIX, VECTOR, kernel


@kernel(MATRIX, VECTOR, INT)
def mark_smallest(values: Floats, cutoffs: Floats, count: int) -> Floats:
    """1 for each row's `count` smallest values, given the largest of them. Earlier ties win."""
    marks = np.empty(values.shape)
    for row in range(len(values)):
        marked = 0.0
        for column in range(values.shape[1]):
            mark = 1.0 if values[row, column] <= cutoffs[row] else 0.0
            marks[row, column] = mark
            marked += mark
        column = values.shape[1] - 1
        while marked > count and column >= 0:
            if values[row, column] == cutoffs[row]:
                marks[row, column] = 0.0
                marked -= 1
            column -= 1
    return marks


@kernel(MATRIX, MATRIX)
def solve_semidefinite(packed: Floats, sides: Floats) -> Floats:
    """Solve each Gram matrix, given as its lower triangle row by row, by Cholesky's method.

    An unknown whose column depends on earlier ones is left at zero.
    """
    size = sides.shape[1]
    solutions = np.empty(sides.shape)
    factor = np.empty((size, size))
    inverse = np.empty(size)
    for system in range(len(sides)):
        position = 0
        solution = solutions[system]
        for row in range(size):
            for column in range(row + 1):
                entry = packed[system, position]
                for inner in range(column):
                    entry -= factor[row, inner] * factor[column, inner]
                if column == row:
                    regular = entry > 1e-13 * packed[system, position]
                    inverse[row] = 1 / np.sqrt(entry) if regular else 0.0
                factor[row, column] = entry * inverse[column]
                position += 1
            entry = sides[system, row]
            for inner in range(row):
                entry -= factor[row, inner] * solution[inner]
            solution[row] = entry * inverse[row]
        for row in range(size - 1, -1, -1):
            value = solution[row] * inverse[row]
            solution[row] = value
            for inner in range(row):
                solution[inner] -= factor[row, inner] * value
    return solutions
