"""Least trimmed squares, with a proof."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from hpfit.core.arrays import Floats, Mask
from hpfit.core.design import Design
from hpfit.core.order import smallest, trimmed_squares
from hpfit.core.problem import Hyperplane, Problem
from hpfit.methods.concentration.fast_lts import fit_fast_lts
from hpfit.methods.each_response import best_response, one_at_a_time
from hpfit.methods.exact.kernels.tableau import Explored, States
from hpfit.methods.exact.kernels.trimmed_tree import explore_trimmed
from hpfit.methods.exact.proof import prove, require_searchable
from hpfit.methods.sampled.method import rough_plane
from hpfit.methods.start import Start, require_named, starting_plane
from hpfit.result import Fit


def fit_exact_lts(
    problem: Problem, coverage: float | None = None, start: Start | None = None
) -> Fit:
    """Minimise the sum of the h smallest squared residuals: the least of any h rows."""
    require_searchable(problem, "exact-lts", instead="fast-lts")
    if not problem.regression:
        return _each_response(problem, coverage, start)
    count = problem.covered_rows(coverage)
    criterion = _RootSquares(problem, count)
    planes = [rough_plane(problem, count)]
    if start is not None:
        planes.append(starting_plane(problem, start))
    first = min(planes, key=criterion.value)
    concentrated = problem.least_squares(smallest(problem.errors(first), count))
    proof = prove(
        problem, Design(problem), criterion, min(concentrated, first, key=criterion.value)
    )
    return problem.result(
        proof.plane,
        float(trimmed_squares(problem.errors(proof.plane), count)),
        optimal=proof.optimal,
        lower_bound=proof.lower_bound**2,
        details={"nodes": proof.nodes},
    )


def _each_response(problem: Problem, coverage: float | None, start: Start | None) -> Fit:
    require_named(start)
    nodes = []

    def regress(regression: Problem) -> Fit:
        fit = fit_exact_lts(regression, coverage, start)
        nodes.append(fit.details["nodes"])
        return fit

    fit = best_response(problem, one_at_a_time(regress, share_time=True), coverage)
    return replace(fit, details={**fit.details, "nodes": sum(nodes)})


@dataclass(frozen=True)
class _RootSquares:
    problem: Problem
    count: int

    def value(self, plane: Hyperplane) -> float:
        return math.sqrt(trimmed_squares(self.problem.errors(plane), self.count))

    def refit(self, rows: Mask) -> Hyperplane:
        return self.problem.least_squares(rows)

    def explore(self, table: Floats, bound: float, branches: States, budget: int) -> Explored:
        return explore_trimmed(table, self.count, bound, branches, budget)

    def heuristic_planes(self) -> Iterator[Hyperplane]:
        yield starting_plane(self.problem, fit_fast_lts(self.problem, self.count))
