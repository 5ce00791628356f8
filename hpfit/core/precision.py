"""What a search in double precision can prove about a regression.

Rounding moves an error by about 10⁻¹⁶ of its terms, which matters if errors are tiny or slopes
huge. So a bound is lowered by a margin. Huge slopes can cover rows only if their predictors are
nearly collinear, so each such set must be exactly collinear, or plainly fit worse than the best.
"""

import logging
import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from hpfit.answer import Answer, Details
from hpfit.core.arrays import Floats, Mask
from hpfit.core.compensated import compensated_residuals
from hpfit.core.design import Design
from hpfit.core.kernels.elemental import elemental_vectors
from hpfit.core.order import kth_smallest
from hpfit.core.problem import Hyperplane, Problem
from hpfit.core.relations import EPSILON, NEARLY_COLLINEAR, are_determined, are_exactly_flat

# A proof holds if the objective is within this share of the bound.
TOLERANCE = 1e-6
# A search's rounding moves an error by up to this share of the largest value in its table.
SEARCH_ROUNDING = 16 * EPSILON
# Rows whose predictors keep a relation to this share of their size allow slopes beyond its inverse.
LEAST_FLATNESS, MOST_FLATNESS = 1e-5, 1e-2
# Random draws miss a set of such rows once in e to this power.
SURENESS = 15
MOST_DRAWS = 1_000_000
# So many nearly flat sets, and subsets of each, are bounded one by one.
MOST_SUBSETS = 5000
BATCH_VALUES = 1 << 18

TOO_FINE = "the errors are too small beside the largest values for double precision"


class Proof(NamedTuple):
    """How a search ended. The bound and the details are in the objective's units."""

    plane: Hyperplane
    optimal: bool
    lower_bound: float
    details: Details

    def answer(self, problem: Problem, objective: float, covered: int) -> Answer:
        plane, optimal, bound, details = self
        return problem.result(
            plane, objective, optimal=optimal, lower_bound=bound, covered=covered, details=details
        )


class Precision:
    """For a criterion on `count` rows. Errors are one row's, in the problem's own units."""

    def __init__(self, problem: Problem, design: Design, count: int) -> None:
        self._problem, self._design, self._count = problem, design, count
        self._suspects: dict[float, str | list[tuple[Mask, float]]] = {}
        largest = float(np.abs(design.table).max()) * design.amplification
        self.margin = SEARCH_ROUNDING * largest * design.unit

    def is_true_zero(self, plane: Hyperplane) -> bool:
        """Whether errors that count as zero are so, and not just lost among huge terms."""
        problem = self._problem
        errors = problem.errors(plane)
        if kth_smallest(errors, self._count):
            return False
        # A response far from the origin may itself have no more digits.
        allowed = TOLERANCE * self._design.unit + 4 * EPSILON * np.abs(problem.points[:, -1])
        zeros = (errors == 0) & (self.exact_errors(plane) <= allowed)
        return bool(np.count_nonzero(zeros) >= self._count)

    def exact_errors(self, plane: Hyperplane) -> Floats:
        """In twice the precision, and with none taken for zero."""
        return np.abs(compensated_residuals(self._problem.points, *plane))

    def doubt(self, error: float) -> str | None:
        """Why no bound can be trusted where the best errors are of this size, or None."""
        if self.margin >= error:
            return TOO_FINE
        needed = EPSILON * self._design.amplification * self._design.unit / (TOLERANCE * error)
        flatness = min(max(10 ** math.ceil(math.log10(needed)), LEAST_FLATNESS), MOST_FLATNESS)
        if flatness not in self._suspects:
            self._suspects[flatness] = self._nearly_flat(flatness)
        if isinstance(suspects := self._suspects[flatness], str):
            return suspects
        for rows in (rows for rows, least in suspects if least <= error):
            return f"in {np.count_nonzero(rows):,} rows {NEARLY_COLLINEAR}"
        return None

    def _nearly_flat(self, flatness: float) -> str | list[tuple[Mask, float]]:
        """Sets of rows that the search may misjudge, each with a bound of its own; or a doubt."""
        problem, design = self._problem, self._design
        predictors, intercept = problem.points[:, :-1], problem.fit_intercept
        if not are_determined(predictors, design.predictors, intercept):
            return NEARLY_COLLINEAR
        # A subset can have a wild hyperplane only if all of its rows are nearly flat.
        fitted_columns, units = predictors[:, design.predictors], design.scales[design.predictors]
        if (flats := self._flats(flatness)) is None:
            return "there are too many predictors to rule out near-collinear subsets"
        suspects = []
        for rows in flats:
            least = self._least_rms(rows) if len(flats) <= MOST_SUBSETS else 0.0
            # An exact relation leaves a singular value of zero.
            if least or not are_exactly_flat(fitted_columns[rows], units, intercept, flatness):
                suspects.append((rows, least))
                if not least:
                    break
        return suspects

    def _least_rms(self, rows: Mask) -> float:
        """No `count` of these rows have a lower rms error, even after rounding. 0 if unknown."""
        design, count = self._design, self._count
        if count <= design.parameters or math.comb(int(rows.sum()), count) > MOST_SUBSETS:
            return 0.0
        subsets = design.table[list(combinations(np.flatnonzero(rows), count))]
        # A residual is at least the least singular value, and that is stable under rounding.
        least = np.linalg.svd(subsets, compute_uv=False)[:, -1].min()
        return max(least * design.unit / math.sqrt(count) - count * self.margin, 0.0)

    def _flats(self, flatness: float) -> list[Mask] | None:
        """Sets of `count` rows or more whose predictors lie near one hyperplane of their own."""
        table = np.ascontiguousarray(self._design.table[:, :-1])
        rows, width = table.shape
        table = table / np.maximum(np.abs(table).max(axis=1, keepdims=True), 1.0)
        chance = math.prod((self._count - at) / (rows - at) for at in range(min(width - 1, rows)))
        draws = math.ceil(SURENESS / chance) if chance > 0 else SURENESS * rows
        if draws > MOST_DRAWS:
            return None
        batch = min(max(BATCH_VALUES // rows, 1), draws)
        found: dict[bytes, Mask] = {}
        for seed in range(-(-draws // batch)):
            vectors = elemental_vectors(table, np.empty((batch, 0), np.int64), False, seed)
            vectors /= np.abs(vectors).max(axis=1, keepdims=True)
            near = np.abs(vectors @ table.T) <= flatness
            enough = np.count_nonzero(near, axis=1) >= self._count
            found |= {flat.tobytes(): flat for flat in near[enough]}
        return list(found.values())


def warn_unproved(cause: str) -> None:
    logging.getLogger("hpfit").warning("The fit is not proved optimal: %s.", cause)
