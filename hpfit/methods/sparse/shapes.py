"""Which regressions are too wide for a method that needs rows to spare."""

import numpy as np

from hpfit.core.arrays import Floats

# Cross-validation and trimming leave nothing of fewer.
FEWEST_ROWS = 8
# With so many measured predictors to each spare row, a search without a penalty breaks down at 10%
# outliers, and gains nothing on clean data. Small tables and panels keep their intervals.
MANY_PREDICTORS, PREDICTORS_A_SPARE_ROW = 20, 4


def is_wide(points: Floats, intercept: bool) -> bool:
    rows, predictors = len(points), points.shape[1] - 1
    if rows < FEWEST_ROWS or (spare := rows - predictors - intercept) < 0:
        return rows >= FEWEST_ROWS
    if predictors < (least := max(MANY_PREDICTORS, PREDICTORS_A_SPARE_ROW * spare)):
        return False
    X = points[:, :-1]
    is_measured = ((X.min(axis=0) < X) & (X.max(axis=0) > X)).any(axis=0)
    return bool(np.count_nonzero(is_measured) >= least)
