"""`auto` with stated errors: the least χ² of the rows that their own errors explain.

Plain `auto` finds the majority. docs/errors.md gives the reasons for the steps.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import chdtr, stdtrit

from hpfit.core.arrays import Floats, Mask
from hpfit.core.chi_square import ChiSquare, Solution
from hpfit.core.order import kth_smallest, median
from hpfit.core.problem import Problem
from hpfit.core.stated import StatedErrors
from hpfit.core.weighting import Weighting
from hpfit.details import Details
from hpfit.methods.auto.constants import (
    CUTOFF,
    FEW,
    LEVEL,
    MOST_STEPS,
    SAMPLE_ROWS,
    SAMPLE_ROWS_A_PARAMETER,
)
from hpfit.methods.auto.method import fit_auto
from hpfit.methods.stated.classical import result_of
from hpfit.result import Fit

# In large data, so small a share of the rows may still change sides when the tests end.
RESTLESS = 1e-3


class Settled(NamedTuple):
    start: str
    solution: Solution
    kept: Mask


def fit_robust_chi_square(problem: Problem, errors: StatedErrors) -> Fit:
    whole = ChiSquare(problem, errors)
    count = max(SAMPLE_ROWS, SAMPLE_ROWS_A_PARAMETER * problem.parameters)
    if problem.rows <= count:
        best = min(_candidates(problem, errors, whole), key=lambda each: _cost(whole, each))
    else:
        rows = np.sort(np.random.default_rng(problem.seed).choice(problem.rows, count, False))
        few, table = replace(problem, points=problem.points[rows]), whole.among(rows)
        found = _candidates(few, errors.of_rows(rows), table)
        start, solution, _ = min(found, key=lambda each: _cost(table, each))
        near = _standardised(whole, solution) <= CUTOFF**2
        best = _settled(start, whole, solution.vector, near, problem)
    return result_of(problem, whole, best.solution, best.kept, Details(start=best.start))


def _candidates(problem: Problem, errors: StatedErrors, table: ChiSquare) -> Iterator[Settled]:
    """The first suits errors that a scatter swamps, and the second errors that stand alone."""
    sizes = np.array([median(each[each > 0]) if each.any() else 0 for each in errors.deviations.T])
    if problem.regression or not sizes.all():
        response = problem.columns - 1 if problem.regression else _most_precise(problem, sizes)
        kept = _majority_of_regression(problem, response, None)
    else:
        kept = ~fit_auto(replace(problem, points=problem.points / sizes)).outliers
    first = _settled("unweighted", table, table.among(kept).first_guess(), kept, problem)
    yield first

    vector = first.solution.vector
    stated = table.stated_variances(vector)
    if stated.max() > 1.01 * stated.min() and not problem.deadline.reached():
        response = int(np.argmax(np.abs(vector[-problem.columns :]) * (sizes > 0)))
        response = problem.columns - 1 if problem.regression else response
        weights = 1 / np.maximum(stated / median(stated), 1e-6)
        kept = _majority_of_regression(problem, response, weights)
        yield _settled("weighted", table, table.among(kept).first_guess(), kept, problem)


def _most_precise(problem: Problem, sizes: Floats) -> int:
    """The inexact column that spreads most, in units of its errors."""
    spreads = np.ptp(np.quantile(problem.points, [0.25, 0.75], axis=0), axis=0)
    return int(np.argmax(np.where(sizes > 0, spreads / np.where(sizes > 0, sizes, 1), -1)))


def _majority_of_regression(problem: Problem, response: int, weights: Floats | None) -> Mask:
    order = [*np.delete(np.arange(problem.columns), response), response]
    regression = replace(problem, points=problem.points.take(order, axis=1), regression=True)
    return ~fit_auto(Weighting(regression, weights).problem).outliers


def _settled(start: str, table: ChiSquare, vector: Floats, kept: Mask, problem: Problem) -> Settled:
    """Refit the rows that pass a t-test until they stay the same. They are at least a majority."""
    majority, seen = (table.rows + table.parameters + 1) // 2, set()
    for turn in range(MOST_STEPS):
        part = table.among(kept)
        cutoff = -float(stdtrit(part.freedom, LEVEL / 2))
        # The rejected tails of the good rows would have added to χ².
        solution = part.solved(vector, part.freedom * chdtr(3, cutoff**2) / chdtr(1, cutoff**2))
        vector, squares = solution.vector, _standardised(table, solution)
        if table.rows <= FEW * SAMPLE_ROWS_A_PARAMETER * table.parameters + SAMPLE_ROWS:
            squares /= _inflation(table, solution, kept)
        passed = squares <= max(cutoff**2, kth_smallest(squares, majority))
        seen.add(np.packbits(kept).tobytes())
        if (
            np.count_nonzero(passed != kept) <= RESTLESS * table.rows
            or np.packbits(passed).tobytes() in seen
            or turn == MOST_STEPS - 1
            or problem.deadline.reached()
        ):
            break
        kept = passed
    return Settled(start, solution, kept)


def _standardised(table: ChiSquare, solution: Solution) -> Floats:
    """The square of each residual over its own standard deviation."""
    with np.errstate(over="ignore"):
        return np.square(solution.vector @ table.table) / table.variances(solution)


def _inflation(table: ChiSquare, solution: Solution, kept: Mask) -> Floats:
    """What the fit's own error does to a residual's variance.

    A row gets no credit for being remote, or any far outlier would pass.
    """
    leverages, variances = table.leverages(solution, kept), table.variances(solution)
    most = np.where(np.isinf(leverages), np.inf, np.maximum(median(variances) / variances, 1.0))
    return np.where(kept, np.maximum(1 - leverages, 0.01), 1 + np.minimum(leverages, most))


def _cost(table: ChiSquare, candidate: Settled) -> float:
    """Minus twice the log likelihood, if each outlier lay at the cutoff."""
    solution = candidate.solution
    squares = np.where(candidate.kept, _standardised(table, solution), CUTOFF**2)
    unit = max(abs(table.unit(solution.vector)), 1e-300)
    return float((squares + np.log(table.variances(solution))).sum() / table.rows) - 2 * math.log(
        unit
    )
