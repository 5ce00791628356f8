"""The mixed-integer models, each stated once.

Each takes the residuals y − Xβ with β first among its variables, and a starting β from which it
works out a complete starting solution. Rows are switched off by SOS-1 pairs, never by a big M.
Any p rows fit exactly, so the bound stays at 0 until every open branch has p + 1 rows. That takes
about 2·C(m − q + p + 1, p + 1) nodes, and no linear bound on β changes it.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.order import kth_smallest, smallest
from hpfit.optimization.mixed_integer.model import Completion, Model


def quantile_cb(X: Floats, y: Floats, start: Floats, count: int) -> Model:
    """MIO-CB: Brooks and Chinneck (2023), equation 5."""
    model, errors, above, below = _split_residuals(X, y, start)
    start_gamma = kth_smallest(errors, count)
    gamma = model.add(np.array([start_gamma]), cost=1)
    relief = model.add(np.maximum(errors - start_gamma, 0))
    covered = _choose(model, smallest(errors, count))
    model.at_most([(1, above), (1, below), (-1, relief), (-1, gamma)], np.zeros(len(y)))
    model.exclude(relief, covered)
    model.completion = _completion(quantile_cb, X, y, count)
    return model


def quantile_bm(X: Floats, y: Floats, start: Floats, count: int) -> Model:
    """MIO-BM: Bertsimas and Mazumder (2014), equation 2.11, with z excluding the excess over γ."""
    model, errors, above, below = _split_residuals(X, y, start)
    start_gamma = kth_smallest(errors, count)
    gamma = model.add(np.array([start_gamma]), cost=1)
    excess = model.add(np.maximum(errors - start_gamma, 0))
    room = model.add(np.maximum(start_gamma - errors, 0))
    covered = _choose(model, smallest(errors, count))
    model.equal([(1, above), (1, below), (-1, gamma), (-1, excess), (1, room)], np.zeros(len(y)))
    model.at_most([(1, room), (-1, gamma)], np.zeros(len(y)))
    model.exclude(excess, room)
    model.exclude(above, below)  # Brooks and Chinneck's copy of the model omits this pair.
    model.exclude(covered, excess)
    model.completion = _completion(quantile_bm, X, y, count)
    return model


def _completion(formulation: Callable[..., Model], X: Floats, y: Floats, count: int) -> Completion:
    return Completion(partial(_gamma, X, y, count), partial(formulation, X, y, count=count))


def _gamma(X: Floats, y: Floats, count: int, beta: Floats) -> float:
    return kth_smallest(np.abs(y - X @ beta), count)


def trimmed_sum(
    X: Floats, y: Floats, start: Floats, count: int, trimmable: Mask, squared: bool
) -> Model:
    """LTS, LTA and LLTA: Sudermann-Merx and Rebennack (2021), equations 3 to 5.

    A trimmed row gets a free shift that takes up its residual, in place of the product b·r.
    """
    residuals = y - X @ start
    kept = kept_rows(np.abs(residuals), count, trimmable)
    counted = np.where(kept, residuals, 0)
    model = Model()
    beta = model.add(start, free=True).T
    if squared:
        errors = [(1.0, model.add(counted, free=True, cost=1, squared=True))]
    else:
        errors = [(sign, model.add(np.maximum(sign * counted, 0), cost=1)) for sign in (1.0, -1.0)]
    shift = model.add((residuals - counted)[trimmable], free=True)

    for rows, extra in ((trimmable, [(1.0, shift)]), (~trimmable, [])):
        row_errors = [(sign, variables[rows]) for sign, variables in errors]
        model.equal([(X[rows], beta), *row_errors, *extra], y[rows])
    if trimmable.any():
        model.exclude(shift, _choose(model, kept[trimmable]))
    return model


def kept_rows(errors: Floats, count: int, trimmable: Mask) -> Mask:
    """The `count` rows left when the worst of the trimmable ones go."""
    return smallest(np.where(trimmable, errors, -1.0), count)


def _split_residuals(X: Floats, y: Floats, start: Floats) -> tuple[Model, Floats, Indices, Indices]:
    """A model with Xβ + above − below = y, and the start's absolute residuals."""
    residuals = y - X @ start
    model = Model()
    beta = model.add(start, free=True).T
    above, below = model.add(np.maximum(residuals, 0)), model.add(np.maximum(-residuals, 0))
    model.equal([(X, beta), (1, above), (-1, below)], y)
    return model, np.abs(residuals), above, below


def _choose(model: Model, start: Mask) -> Indices:
    """Binary variables, of which as many are 1 as in the start."""
    chosen = model.add(start.astype(float), binary=True)
    model.equal([(1, chosen.T)], np.array([start.sum()], dtype=float))
    return chosen
