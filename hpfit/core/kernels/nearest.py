"""Marking the nearest rows of many candidates at once."""

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.jit import INT, MATRIX, VECTOR, kernel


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
