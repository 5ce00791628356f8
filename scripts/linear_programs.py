"""Our solver beside HiGHS on the duals of the same linear programs."""

import time
from collections.abc import Callable
from functools import partial
from typing import TypeVar

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from threadpoolctl import threadpool_limits

from hpfit.core.arrays import Floats
from hpfit.core.order import smallest
from hpfit.core.problem import Problem
from hpfit.optimization.linear.fits import LinearFits
from hpfit_cli.collections.generators.regression import BertsimasMazumder

SIZES = [(200, 5), (2000, 10), (10_000, 20), (500, 50), (2000, 300), (4000, 1000)]
HIGHS_SECONDS = 20

Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def highs(X: Floats, y: Floats, count: int | None, pull: Floats) -> tuple[float | None, float]:
    """The optimum and the time of the faster of its simplex and interior-point methods.

    The dual is: maximise y·d subject to Xᵀd = −pull, |d| ≤ 1 and Σ|d| ≤ count.
    """
    if count is None:
        model = {"c": -y, "A_eq": sparse.csc_array(X.T), "bounds": (-1, 1)}
    else:
        model = {"c": np.concatenate([-y, y]), "A_eq": sparse.csc_array(np.hstack([X.T, -X.T]))}
        model |= {"A_ub": np.ones((1, 2 * len(y))), "b_ub": [count], "bounds": (0, 1)}
    model |= {"b_eq": -pull, "options": {"time_limit": HIGHS_SECONDS, "presolve": False}}
    runs = [timed(partial(linprog, **model, method=name)) for name in ("highs-ds", "highs-ipm")]
    result, seconds = min(runs, key=lambda run: (not run[0].success, run[1]))
    return (-result.fun, seconds) if result.success else (None, HIGHS_SECONDS)


def compare(rows: int, parameters: int) -> list[str]:
    points = BertsimasMazumder(rows, parameters, 20, "B").draw(np.random.RandomState(0)).points
    problem = Problem(points, regression=True)
    X, y = np.column_stack([points[:, :-1], np.ones(rows)]), points[:, -1]
    start = problem.least_squares()
    inner = smallest(problem.errors(start), rows // 2)
    zero = np.zeros(parameters)
    pull = np.sign(points @ start.normal + start.offset)[~inner] @ X[~inner]
    programs = [
        (lambda: LinearFits(problem).least_absolute()[0], X, y, None, zero),
        (lambda: LinearFits(problem).chebyshev(start, inner), X[inner], y[inner], 1, zero),
        (
            lambda: LinearFits(problem).linearised_quantile(start, inner),
            X,
            y,
            rows - rows // 2 + 1,
            pull,
        ),
    ]
    cells = []
    for solve, own_X, own_y, count, own_pull in programs:
        plane, ours = timed(solve)
        optimum, theirs = highs(own_X, own_y, count, own_pull)
        beta = np.delete(plane.as_row(), -2)
        reached = np.sort(np.abs(own_y - own_X @ beta))[::-1][:count].sum() - own_pull @ beta
        if optimum is not None and not np.isclose(reached, optimum, rtol=1e-6):
            raise SystemExit(f"The optima differ at {rows} × {parameters}: {reached}, {optimum}.")
        cells.append(f"{ours:.2g} s, {'> ' if optimum is None else ''}{theirs / ours:.1f}×")
    return cells


def main() -> None:
    with threadpool_limits(1):
        compare(50, 3)
        print("| m × p | LAD | Chebyshev | Algorithm 1 |\n|---|---|---|---|")
        for rows, parameters in SIZES:
            print(
                f"| {rows:,} × {parameters:,} | {' | '.join(compare(rows, parameters))} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
