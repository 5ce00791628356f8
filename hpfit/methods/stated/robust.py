"""`auto` with stated errors: the least χ² of the rows that their own errors explain.

Plain `auto` finds majorities: without weights, with them, and without the remote rows, which could
win by flattening the fit and inflating the scatter.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import chdtr, chdtri, stdtrit

from hpfit.answer import Answer, Details
from hpfit.core.arrays import Floats, Mask
from hpfit.core.chi_square import ChiSquare, Solution, errors_suffice
from hpfit.core.design import centre_and_scales
from hpfit.core.order import kth_smallest, median
from hpfit.core.problem import Problem
from hpfit.core.stated import StatedErrors
from hpfit.core.weighting import Weighting
from hpfit.methods.auto.constants import (
    CUTOFF,
    FEW,
    LEVEL,
    MOST_STEPS,
    SAMPLE_ROWS,
    SAMPLE_ROWS_A_PARAMETER,
)
from hpfit.methods.auto.method import searched
from hpfit.methods.stated.classical import result_of

# In large data, so small a share of the rows may still change sides when the tests end.
RESTLESS = 1e-3
# The chance that good rows have a χ² which counts as too large for their errors.
MISFIT = 0.01


class Settled(NamedTuple):
    start: str
    solution: Solution
    kept: Mask


def fit_robust_chi_square(problem: Problem, errors: StatedErrors) -> Answer:
    whole = ChiSquare(problem, errors)
    count = max(SAMPLE_ROWS, SAMPLE_ROWS_A_PARAMETER * problem.parameters)
    if problem.rows <= count:
        best = _best(problem, errors, whole)
    else:
        rows = np.sort(np.random.default_rng(problem.seed).choice(problem.rows, count, False))
        few = replace(problem, points=problem.points[rows])
        start, solution, _ = _best(few, errors.of_rows(rows), whole.among(rows))
        near = _standardised(whole, solution) <= CUTOFF**2
        best = _settled(start, whole, solution.vector, near, problem)
    solution = _without_needless_scatter(whole.among(best.kept), best.solution)
    return result_of(problem, whole, solution, best.kept, Details(start=best.start))


def _without_needless_scatter(kept: ChiSquare, solution: Solution) -> Solution:
    if kept.kind != "scatter" or not solution.excess:
        return solution
    plain = kept.solved(solution.vector, math.inf)
    return plain if errors_suffice(_standardised(kept, plain).sum(), kept.freedom) else solution


def _best(problem: Problem, errors: StatedErrors, table: ChiSquare) -> Settled:
    """The likeliest. Remote rows cannot outvote a fit that clearly contradicts them.

    Such a fit pays for them only what it may have gained by chance on the other rows.
    """
    remote = _remote(problem)
    found = list(_candidates(problem, errors, table, remote))
    costs = np.array([_costs(table, each) for each in found])
    far = costs[:, remote].sum(axis=1)
    most = [table.parameters if _contradicts(table, each, remote) else math.inf for each in found]
    best = found[int(np.argmin(costs[:, ~remote].sum(axis=1) + np.minimum(far - far.min(), most)))]
    return _widened(problem, table, best, remote)


def _widened(problem: Problem, table: ChiSquare, best: Settled, remote: Mask) -> Settled:
    """With the rejected rows back, or else the remote ones, if they then all fit their errors.

    Rows near each other may agree on a wrong slope by chance, and would outvote those that fix it.
    """
    if table.kind == "factor" or best.kept.all():  # A factor leaves no errors to judge by.
        return best
    pools = [np.ones(table.rows, dtype=bool), best.kept | remote]
    for pool in pools[: 1 + (remote & ~best.kept).any()]:
        if problem.deadline.reached():
            break
        wider = _settled("all rows", table, table.among(pool).first_guess(), pool, problem)
        if wider.kept.sum() > best.kept.sum() and _fit_their_errors(table, wider, best):
            return wider
    return best


def _fit_their_errors(table: ChiSquare, wider: Settled, narrower: Settled) -> bool:
    """By the stated errors alone. Among many rows, χ² could hide a gross move of the fit."""
    stated = wider.solution._replace(excess=0.0)
    now = _standardised(table, stated)
    before = _standardised(table, narrower.solution._replace(excess=0.0))
    spare = np.maximum(1 - table.leverages(stated, wider.kept), 0.01)
    rise = now[narrower.kept].sum() - before[narrower.kept].sum()
    return bool(
        (now / spare)[wider.kept & ~narrower.kept].max() <= CUTOFF**2
        and now[wider.kept].sum() <= chdtri(table.among(wider.kept).freedom, MISFIT)
        and rise <= chdtri(table.parameters, LEVEL**2)
    )


def _contradicts(table: ChiSquare, candidate: Settled, remote: Mask) -> bool:
    """Whether the remote rows that it rejects are further off than its own error explains."""
    _, solution, kept = candidate
    if not (rows := remote & ~kept).any():
        return False
    squares = _standardised(table, solution) / (1 + table.leverages(solution, kept))
    return median(squares[rows]) > CUTOFF**2


def _candidates(
    problem: Problem, errors: StatedErrors, table: ChiSquare, remote: Mask
) -> Iterator[Settled]:
    """No weights suit errors that a scatter swamps, and weights suit errors that stand alone."""
    seen: set[bytes] = set()

    def settled(start: str, pools: list[Mask]) -> Iterator[Settled]:
        for kept in pools:
            if kept.tobytes() not in seen and not (seen and problem.deadline.reached()):
                seen.add(kept.tobytes())
                yield _settled(start, table, table.among(kept).first_guess(), kept, problem)

    sizes = np.array([median(each[each > 0]) if each.any() else 0 for each in errors.deviations.T])
    if problem.regression or not sizes.all():
        response = problem.columns - 1 if problem.regression else _most_precise(problem, sizes)
        plain = _as_regression(problem, response)
    else:
        plain = replace(problem, points=problem.points / sizes)
    yield from (found := list(settled("unweighted", _majorities(plain))))

    vector = found[0].solution.vector
    stated = table.stated_variances(vector)
    if not problem.regression:
        plain = _as_regression(problem, int(np.argmax(np.abs(vector[-len(sizes) :]) * (sizes > 0))))
    if stated.max() > 1.01 * stated.min() and not problem.deadline.reached():
        weights = 1 / np.maximum(stated / median(stated), 1e-6)
        yield from settled("weighted", _majorities(Weighting(plain, weights).problem))
    if remote.any() and not problem.deadline.reached():
        pools = _majorities(replace(plain, points=plain.points[~remote]))
        central = np.zeros((len(pools), problem.rows), dtype=bool)
        central[:, ~remote] = pools
        yield from settled("central", list(central))


def _majorities(problem: Problem) -> list[Mask]:
    """Among the rows that the search looked at, which leaves out copies."""
    whole, cautious, found = searched(problem)
    kept = [each.fit.kept for each in (cautious, *found[:FEW])]
    pools = np.zeros((len(kept), problem.rows), dtype=bool)
    pools[:, whole.sample.origins] = kept
    return list(pools)


def _remote(problem: Problem) -> Mask:
    """The rows whose predictors are far from the others', if those can be fitted without them."""
    X = problem.points[:, : problem.columns - problem.regression]
    centre, scales = centre_and_scales(X, True)
    X = (X - centre) / scales
    limit = chdtri(X.shape[1], LEVEL) / chdtri(X.shape[1], 0.5)
    squares = np.square(X).sum(axis=1)
    near = squares <= np.quantile(squares, 0.7)
    for _ in range(FEW):
        centred = X - X[near].mean(axis=0)
        precision = np.linalg.pinv(centred[near].T @ centred[near], 1e-12, hermitian=True)
        squares = (centred @ precision * centred).sum(axis=1)
        near = squares <= limit * median(squares)
    return ~near & (np.count_nonzero(near) > 2 * problem.parameters)


def _most_precise(problem: Problem, sizes: Floats) -> int:
    """The inexact column that spreads most, in units of its errors."""
    spreads = np.ptp(np.quantile(problem.points, [0.25, 0.75], axis=0), axis=0)
    return int(np.argmax(np.where(sizes > 0, spreads / np.where(sizes > 0, sizes, 1), -1)))


def _as_regression(problem: Problem, response: int) -> Problem:
    order = [*np.delete(np.arange(problem.columns), response), response]
    return replace(problem, points=problem.points.take(order, axis=1), regression=True)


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
            # A row pulls the fit towards itself. No rejected one gets credit for being remote.
            squares[kept] /= np.maximum(1 - table.leverages(solution, kept)[kept], 0.01)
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


def _costs(table: ChiSquare, candidate: Settled) -> Floats:
    """Minus twice each row's log likelihood. An outlier's is that of a row at the cutoff."""
    solution = candidate.solution
    squares = np.where(candidate.kept, _standardised(table, solution), CUTOFF**2)
    unit = max(abs(table.unit(solution.vector)), 1e-300)
    return squares + np.log(table.variances(solution)) - 2 * math.log(unit)
