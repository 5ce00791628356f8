"""`ols` and `pca` with stated errors: the least χ² of all rows."""

import math
from dataclasses import replace

import numpy as np

from hpfit.answer import NO_DETAILS, Answer, Details
from hpfit.core.arrays import Mask
from hpfit.core.chi_square import ChiSquare, Solution
from hpfit.core.order import median
from hpfit.core.problem import OUTLIER_SCALES, ROUNDING, Problem
from hpfit.core.stated import StatedErrors
from hpfit.errors import InputError


def fit_least_chi_square(problem: Problem, errors: StatedErrors) -> Answer:
    whole = ChiSquare(problem, errors)
    solution = whole.solved(whole.first_guess(), whole.freedom)
    return result_of(problem, whole, solution)


def result_of(
    problem: Problem,
    whole: ChiSquare,
    solution: Solution,
    kept: Mask | None = None,
    details: Details = NO_DETAILS,
) -> Answer:
    """Without `kept`, all rows were fitted, and those 2.5 of their own errors away are flagged."""
    vector, excess = solution
    if problem.regression and abs(vector[-1]) <= ROUNDING:
        raise InputError(
            "The nearest hyperplane is parallel to the response's axis and predicts nothing. "
            "The predictors may vary by no more than their errors. Ask for a general fit."
        )
    squares, variances = np.square(vector @ whole.table), whole.variances(solution)
    terms = squares / whole.stated_variances(vector)
    terms = terms if kept is None else terms[kept]
    chi_square = float(terms.sum())
    details = replace(
        details,
        scale=math.sqrt(median(variances)) / abs(whole.unit(vector)),
        scatter=math.sqrt(excess) if whole.kind == "scatter" else None,
        factor=math.sqrt(excess) if whole.kind == "factor" else None,
        reduced_chi_square=chi_square / max(len(terms) - whole.parameters, 1),
    )
    outliers = squares > OUTLIER_SCALES**2 * variances if kept is None else ~kept
    return problem.result(whole.hyperplane(vector), chi_square, outliers=outliers, details=details)
