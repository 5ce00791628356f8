"""L1 and Euclidean distances to many centres."""

import numpy as np

from hpfit.arrays import Floats
from hpfit.kernels import FLAG, MATRIX, kernel


@kernel(MATRIX, MATRIX, FLAG)
def distances_to(columns: Floats, centres: Floats, euclidean: bool) -> Floats:
    """A row for each centre. `columns` holds the points, one a column."""
    distances = np.zeros((len(centres), columns.shape[1]))
    for index, own in enumerate(distances):
        for column, values in enumerate(columns):
            at = centres[index, column]
            if euclidean:
                for row in range(len(own)):
                    own[row] += (values[row] - at) ** 2
            else:
                for row in range(len(own)):
                    own[row] += abs(values[row] - at)
        if euclidean:
            for row in range(len(own)):
                own[row] = np.sqrt(own[row])
    return distances
