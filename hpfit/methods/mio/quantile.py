"""The least quantile error by mixed-integer optimisation: MIO-CB and MIO-BM."""

from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np

from hpfit.answer import Answer
from hpfit.core.arrays import Floats
from hpfit.core.problem import Hyperplane, Problem
from hpfit.errors import InputError
from hpfit.methods.cb.method import fit_cb
from hpfit.methods.concentration.fast_lts import fit_fast_lts
from hpfit.methods.quantile.cbq import refined
from hpfit.methods.quantile.criterion import Quantile
from hpfit.methods.sampled.method import rough_plane
from hpfit.methods.start import Start
from hpfit.optimization.mixed_integer import formulations
from hpfit.optimization.mixed_integer.driver import Limits, MixedIntegerSearch, Objective
from hpfit.optimization.mixed_integer.model import Model


def _fit_mio(
    formulation: Callable[..., Model],
    problem: Problem,
    coverage: float | None = None,
    solver: str = "auto",
    start: Start | Literal["cold"] | None = None,
    first_solution: bool = False,
    constraints: tuple[Floats, Floats] | None = None,
    box: float | None = None,
) -> Answer:
    quantile = Quantile(problem, coverage)
    regression = quantile.regression
    if isinstance(start, str) or (start is None and first_solution):
        plane = None
    else:
        plane = _default_start(quantile) if start is None else quantile.starting_plane(start)

    objective = Objective(
        count=quantile.count,
        value=quantile.gamma,
        model=partial(formulation, count=quantile.count),
        polish=lambda found: quantile.programs.chebyshev(found, quantile.covered(found)),
    )
    search = MixedIntegerSearch(
        regression, objective, solver, _limits(regression, constraints, box, plane)
    )
    proof = search.run(plane, rough_plane(regression, quantile.count), first_solution)
    return quantile.result(*proof)


fit_mio_cb = partial(_fit_mio, formulations.quantile_cb)
fit_mio_bm = partial(_fit_mio, formulations.quantile_bm)


def _default_start(quantile: Quantile) -> Hyperplane:
    """CBq, or its steps from FAST-LTS, which copes with more outliers."""
    from_cb = refined(quantile, quantile.starting_plane(fit_cb))
    if quantile.regression.deadline.reached():
        return from_cb
    lts = fit_fast_lts(quantile.regression, quantile.count)
    from_lts = refined(quantile, quantile.regression.hyperplane(lts.coef, lts.intercept))
    return min(from_cb, from_lts, key=quantile.gamma)


def _limits(
    regression: Problem,
    constraints: tuple[Floats, Floats] | None,
    box: float | None,
    start: Hyperplane | None,
) -> Limits | None:
    """The user's Aβ ≤ b, and Bertsimas and Mazumder's box (5.2) about the start, or else OLS."""
    size, slopes = regression.parameters, regression.columns - 1
    matrices, sides = [], []
    if constraints is not None:
        width = constraints[0].shape[1]
        if width not in (slopes, size):
            also = f", or {size} with the intercept last" if size > slopes else ""
            raise InputError(f"The constraints' A has {width} columns. It needs {slopes}{also}.")
        matrices.append(np.pad(constraints[0], ((0, 0), (0, size - width))))
        sides.append(constraints[1])
    if box is not None:
        centre = regression.beta(start or regression.least_squares())
        matrices += [np.eye(size), -np.eye(size)]
        sides += [box + centre, box - centre]
    return Limits(np.vstack(matrices), np.concatenate(sides)) if matrices else None
