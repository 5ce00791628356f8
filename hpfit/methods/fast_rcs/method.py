"""FastRCS: the residual congruent subset of Vakili and Schmitt.

A growing step keeps the rows whose squared residual, over the subset's mean, is least on average
over its hyperplanes; the paper's formula averages in another order. The I-index is the mean log
ratio of the subset's mean square to that of the h nearest rows, on further hyperplanes.
"""

import logging
import math
from functools import partial

import numpy as np

from hpfit.answer import Answer, Details
from hpfit.core.arrays import Floats, Indices
from hpfit.core.coverage import is_minority
from hpfit.core.design import Design
from hpfit.core.order import median
from hpfit.core.problem import OUTLIER_SCALES, Problem
from hpfit.core.threads import thread_count, threaded_map
from hpfit.errors import InputError, ShapeError
from hpfit.methods.each_response import best_response, one_at_a_time
from hpfit.methods.fast_rcs.kernels.lanes import HYPERPLANES
from hpfit.methods.fast_rcs.kernels.starts import EXACT_FIT, GROWING_STEPS, most_congruent

NORMAL_QUARTILE = 0.6745
# Multiplications: of a turn, of a thread between looks at the clock, and of some minutes.
TURN_WORK = 5e6
WAVE_WORK = 8e7
IMPRACTICAL_WORK = 5e11


def fit_fast_rcs(
    problem: Problem,
    coverage: float | None = None,
    alpha: float | None = None,
    n_starts: int | None = None,
    cutoff: float = OUTLIER_SCALES,
) -> Answer:
    """Find the h-subset of least I-index, fit it, and refit the rows within `cutoff` scales."""
    count, share = _coverage_and_alpha(problem, coverage, alpha)
    n_starts = n_starts or _default_starts(problem, share)
    if not problem.regression:
        regress = partial(fit_fast_rcs, coverage=count, n_starts=n_starts, cutoff=cutoff)
        return best_response(problem, one_at_a_time(regress, share_time=True), count)

    design = Design(problem)
    predictors = problem.points[:, :-1]
    lowest, highest = predictors.min(axis=0), predictors.max(axis=0)
    if (((predictors == lowest) | (predictors == highest)).all(axis=0) & (lowest < highest)).any():
        logging.getLogger("hpfit").warning(
            "fast-rcs assumes continuous predictors. With dummies it can fit a level to that "
            "level's outliers: compare it with auto."
        )
    index, rows, vectors, tried = _search(problem, design, count, n_starts)
    subset = np.isin(np.arange(problem.rows), rows)
    raw_errors = problem.errors(problem.least_squares(subset))
    # In an exact fit the median is zero or rounding, and the subset's own errors set the scale.
    exact = index == EXACT_FIT
    raw_scale = max(median(raw_errors), raw_errors[subset].max() * exact) / NORMAL_QUARTILE
    if is_minority(count, problem.rows):
        raw_scale = problem.minority_cutoff(raw_errors, count) / OUTLIER_SCALES
    with np.errstate(divide="ignore", invalid="ignore"):
        outlyingness = np.where(raw_errors > 0, raw_errors / raw_scale, 0.0)
    kept = outlyingness <= cutoff
    plane = problem.least_squares(kept)
    other = {"subset": subset, "exact_fit": bool(exact), "starts": tried}
    details = Details(
        scale=problem.residual_scale(plane, kept),
        hyperplanes=None if exact else design.in_own_units(vectors),
        outlyingness=outlyingness,
        other=other | {"hyperplanes": None} if exact else other,
    )
    return problem.result(plane, max(index, 0.0), outliers=~kept, details=details)


def _coverage_and_alpha(
    problem: Problem, coverage: float | None, alpha: float | None
) -> tuple[int, float]:
    """α runs from 0.5 to 1 as h runs from ⌈(m + p + 1) / 2⌉ to m."""
    half = problem.upper_half
    spare = problem.rows - half
    if coverage is None:
        alpha = 0.5 if alpha is None else alpha
        return half + int((2 * alpha - 1) * spare), alpha
    if alpha is not None:
        raise InputError("alpha sets the coverage, so give only one of them.")
    count = problem.covered_rows(coverage)
    if count <= problem.parameters:
        raise InputError(f"fast-rcs must cover over {problem.parameters} rows, not {count}.")
    return count, 0.5 + max(count - half, 0) / max(2 * spare, 1)


def required_starts(parameters: int, alpha: float) -> float:
    """Equation 3.6: enough for a 99% chance of one clean start, at 4(1 − α)/5 outliers."""
    clean = (1 - 4 * (1 - alpha) / 5) ** (parameters + 1)
    return 1.0 if clean == 1 else math.log(0.01) / math.log1p(-max(clean, 1e-300))


def _work_a_start(problem: Problem) -> float:
    size = problem.columns + 1
    return HYPERPLANES * (GROWING_STEPS + 1) * (size**3 / 3 + problem.rows * size)


def _default_starts(problem: Problem, alpha: float) -> int:
    starts = required_starts(problem.parameters, alpha)
    regressions = 1 if problem.regression else problem.columns
    if starts * regressions * _work_a_start(problem) > IMPRACTICAL_WORK:
        fact = (
            f"With {problem.parameters} parameters and {problem.rows} rows, fast-rcs needs "
            f"{starts:.3g} starts to be 99% sure of a clean one, which is impractical."
        )
        if math.isinf(problem.deadline.remaining()):
            raise ShapeError(f"{fact} Cap them with n_starts, or give a time_limit.")
        logging.getLogger("hpfit").warning("%s It will stop at the time limit.", fact)
    return math.ceil(starts)


def _search(
    problem: Problem, design: Design, count: int, n_starts: int
) -> tuple[float, Indices, Floats, int]:
    """Each start has its own seed and the first wins a tie, so the threads change nothing."""
    columns = np.ascontiguousarray(design.table.T)
    random = np.random.default_rng(problem.seed)
    turn = max(1, int(TURN_WORK / _work_a_start(problem)))
    # Any index seen so far lets a turn abandon worse starts, whichever thread saw it.
    seen = [np.inf]

    def grow(seeds: Indices) -> tuple[float, Indices, Floats]:
        found = most_congruent(design.table, columns, count, seen[-1], seeds)
        if found[0] < seen[-1]:
            seen.append(found[0])
        return found

    def draw(size: int) -> Indices:
        return (random.random(size) * 2**32).astype(np.int64)

    best, tried = grow(draw(1)), 1
    with threaded_map() as mapper:
        while tried < n_starts and best[0] != EXACT_FIT and not problem.deadline.reached():
            # Several turns a thread, so that none waits long for another; fewer if each is long.
            turns = thread_count() * max(min(int(WAVE_WORK / turn / _work_a_start(problem)), 16), 1)
            seeds = draw(min(turns * turn, n_starts - tried))
            found = mapper(grow, np.array_split(seeds, min(turns, len(seeds))))
            best = min([best, *found], key=lambda each: each[0])
            tried += len(seeds)
    return (*best, tried)
