"""Algorithm 3 of Bertsimas and Mazumder (2014), as Brooks and Chinneck (2023) ran it.

It is here to replay their tables. docs/papers/departures.md lists how it differs from the paper's.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from hpfit.answer import Answer, Details
from hpfit.core.arrays import Floats
from hpfit.core.deadline import Deadline
from hpfit.core.order import smallest
from hpfit.core.problem import Problem
from hpfit.methods.lad import fit_lad
from hpfit.methods.least_squares import fit_pca
from hpfit.methods.quantile.criterion import Quantile
from hpfit.methods.quantile.descent import PERTURBATION, STEPS, row_products, step_size
from hpfit.methods.quantile.kernels import best_on_path

# MATLAB's default generator, which they reset for each dataset, is NumPy's from this seed.
MATLAB_SEED = 5489


def fit_as_run(problem: Problem, coverage: float | None, n_starts: int) -> Answer:
    quantile = Quantile(problem, coverage)
    start = (fit_lad if problem.regression else fit_pca)(problem)
    # Their intercept comes first, and so takes the first random number of a restart.
    first = 1 - problem.fit_intercept
    X = np.column_stack([np.ones(problem.rows), problem.points[:, : len(start.coef)]])[:, first:]
    y = problem.points[:, -1] if problem.regression else np.zeros(problem.rows)
    # In a general fit both subgradients have the reverse sign.
    direction = 1.0 if problem.regression else -1.0
    beta = np.append(start.intercept, start.coef)[first:]
    beta = _best_restart(X, y, beta, direction, quantile.count, n_starts, problem.deadline)

    shortfalls = y - X @ beta
    sides = direction * np.sign(shortfalls) * smallest(-np.abs(shortfalls), quantile.count)
    if problem.regression:
        near = problem.plane_of(np.roll(beta, -problem.fit_intercept))
    else:
        near = quantile.regression.least_squares()
    largest = problem.rows - quantile.count + 1
    solved = quantile.programs.least_largest(near, largest, sides)

    # Their program drops its objective's constant, yet keeps the rest from falling below 0.
    # Where that floor is reached, a whole region is optimal, and the solver picks a point in it.
    at_floor = False
    if problem.regression:
        fitted = X @ np.roll(problem.beta(solved), problem.fit_intercept)
        at_floor = bool(np.sort(np.abs(y - fitted))[-largest:].sum() + sides @ fitted < 0)
    if at_floor and (picked := _on_the_floor(X, y, largest, sides, problem.deadline)) is not None:
        solved = problem.plane_of(np.roll(picked, -problem.fit_intercept))
    return quantile.result(solved, details=Details(other={"at_floor": at_floor}))


def _on_the_floor(
    X: Floats, y: Floats, largest: int, sides: Floats, deadline: Deadline
) -> Floats | None:
    """The β at which a general solver ends, or None if it does not."""
    if deadline.reached():
        return None
    rows = len(y)
    costs = np.concatenate([[largest], np.ones(rows), sides @ X])
    band = sparse.hstack([np.ones((rows, 1)), sparse.eye(rows)])
    slopes = sparse.coo_matrix(X)
    below = sparse.vstack([sparse.bmat([[band, slopes], [band, -slopes]]), costs[np.newaxis]])
    bounds = np.tile([-np.inf, np.inf], (len(costs), 1))
    bounds[1 : rows + 1, 0] = 0.0
    limits, options = np.concatenate([-y, y, [0.0]]), {"time_limit": deadline.remaining()}
    solution = linprog(costs, -below, limits, bounds=bounds, options=options)
    deadline.cut_short |= solution.status == 1
    return solution.x[rows + 1 :] if solution.success else None


def _best_restart(
    X: Floats,
    y: Floats,
    beta: Floats,
    direction: float,
    count: int,
    restarts: int,
    deadline: Deadline,
) -> Floats:
    """Each restart perturbs the best point of the one before."""
    random = np.random.RandomState(MATLAB_SEED)
    columns, products = np.ascontiguousarray(X.T), row_products(X)
    effects = np.empty((0, 0)) if products is None else products
    step = direction * step_size(X)
    best, least = beta, np.inf
    for _ in range(restarts):
        if deadline.reached():
            break
        beta = beta + random.uniform(-PERTURBATION, PERTURBATION, len(beta)) * np.abs(beta)
        gamma = best_on_path(columns, effects, X @ beta - y, beta, step, STEPS, count)
        if gamma < least:
            best, least = beta, gamma
    return best
