"""The subdifferential steps of Bertsimas and Mazumder's Algorithm 2, for many starts at once."""

from typing import NamedTuple

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.deadline import Deadline
from hpfit.methods.quantile.kernels import move_and_select

STEPS = 500
PERTURBATION = 2
BATCH_VALUES = 1 << 16
MOST_ROWS_FOR_PRODUCTS = 5000


class Paths(NamedTuple):
    """For each start that there was time for: the best β on its path, that γ, and its own γ."""

    betas: Floats
    gammas: Floats
    at_starts: Floats


def standard_units(X: Floats, intercept: bool) -> Floats:
    """A matrix T for which X @ T has deviation 1, and mean 0 if the last column is of ones."""
    centre = X.mean(axis=0) * intercept
    spreads = np.sqrt(np.square(X - centre).mean(axis=0))
    spreads[spreads <= 1e-12 * np.abs(centre)] = 1.0
    turn = np.diag(1 / spreads)
    if intercept:
        turn[-1, :-1] = -centre[:-1] / spreads[:-1]
    return turn


def step_size(X: Floats) -> float:
    return float(1 / (np.sqrt(np.einsum("ij,ij->i", X, X).max()) or 1.0))


def row_products(X: Floats) -> Floats | None:
    """Moving β along row i changes the residuals by column i of XXᵀ.

    Storing that pays off when a product with X would cost more than fetching the column.
    """
    rows, parameters = X.shape
    return X @ X.T if rows <= min(MOST_ROWS_FOR_PRODUCTS, parameters * 200) else None


def descended(
    X: Floats, y: Floats, starts: Floats, count: int, deadline: Deadline, turn: Floats | None = None
) -> Paths:
    """With `turn`, the steps are those for the predictors X @ turn."""
    if turn is not None:
        paths = descended(X @ turn, y, starts @ np.linalg.inv(turn).T, count, deadline)
        return paths._replace(betas=paths.betas @ turn.T)
    rows, parameters = X.shape
    products = row_products(X)
    size = max(BATCH_VALUES // rows, parameters + 4 if products is None else 4)
    batches: list[Paths] = []
    for first in range(0, len(starts), size):
        if batches and deadline.reached():
            break
        batches.append(_descend(X, y, starts[first : first + size], count, deadline, products))
    return Paths(*map(np.concatenate, zip(*batches, strict=True)))


def _descend(
    X: Floats, y: Floats, starts: Floats, count: int, deadline: Deadline, products: Floats | None
) -> Paths:
    """Follows the residuals alone. A β is its start plus the rows that it has moved along."""
    length = step_size(X)
    residuals = starts @ X.T - y
    each, effects = np.arange(len(starts)), np.empty_like(residuals)
    rows = np.zeros((STEPS + 2, len(starts)), dtype=np.int64)
    steps, gammas = np.zeros(rows.shape), np.full(rows.shape, np.inf)
    gammas[0] = 0.0
    for turn in range(STEPS + 1):
        if products is None:
            along = (np.matmul(X[rows[turn]], X.T, out=effects), each)
        else:
            along = (products, rows[turn])
        move_and_select(residuals, *along, steps[turn], count, gammas[turn], rows[turn + 1])
        at_quantile = residuals[each, rows[turn + 1]]
        gammas[turn + 1], steps[turn + 1] = np.abs(at_quantile), -length * np.sign(at_quantile)
        if deadline.reached():
            break
    best = gammas[1:].argmin(axis=0)
    moves = [steps[: last + 1, path] @ X[rows[: last + 1, path]] for path, last in enumerate(best)]
    return Paths(starts + moves, gammas[best + 1, each], gammas[1])
