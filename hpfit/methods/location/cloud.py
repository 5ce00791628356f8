"""One location problem."""

from dataclasses import dataclass

import numpy as np

from hpfit.answer import NO_DETAILS, Answer, Details
from hpfit.core.arrays import Floats, Mask
from hpfit.core.coverage import is_minority, row_count
from hpfit.core.deadline import Deadline
from hpfit.core.order import MAD_TO_SD, beyond_three_mads, median, smallest


@dataclass(frozen=True, eq=False)
class Cloud:
    points: Floats
    seed: int
    deadline: Deadline

    def covered_rows(self, coverage: float | None) -> int:
        """By default just over half."""
        rows = len(self.points)
        return rows // 2 + 1 if coverage is None else row_count(coverage, rows)

    def result(
        self,
        center: Floats,
        count: int,
        norm: int,
        optimal: bool = False,
        details: Details = NO_DETAILS,
    ) -> Answer:
        """The objective is the sum of the `count` least distances, in the 1-norm or the 2-norm."""
        distances = np.linalg.norm(self.points - center, ord=norm, axis=1)
        objective = float(distances[smallest(distances, count)].sum())
        return Answer(
            coef=center + 0.0,
            intercept=0.0,
            outliers=_outliers(distances, count),
            objective=objective,
            lower_bound=objective if optimal else None,
            status=self.deadline.status(optimal),
            details=details,
        )


def _outliers(distances: Floats, count: int) -> Mask:
    """Three scaled MADs past the median. About a minority, of the rows that it gathers in turn."""
    if not is_minority(count, len(distances)):
        return beyond_three_mads(distances)
    ascending, gathered = np.sort(distances), 0
    while gathered < count:
        gathered, middle = count, median(ascending[:count])
        limit = middle + 3 * MAD_TO_SD * median(np.abs(ascending[:count] - middle))
        count = int(np.searchsorted(ascending, limit, side="right"))
    return distances > ascending[gathered - 1]
