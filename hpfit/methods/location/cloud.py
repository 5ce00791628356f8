"""One location problem."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.coverage import row_count
from hpfit.core.deadline import Deadline
from hpfit.core.order import beyond_three_mads, smallest
from hpfit.result import Location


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
        details: Mapping[str, Any] | None = None,
    ) -> Location:
        """The objective is the sum of the `count` least distances, in the 1-norm or the 2-norm."""
        distances = np.linalg.norm(self.points - center, ord=norm, axis=1)
        objective = float(distances[smallest(distances, count)].sum())
        return Location(
            center=center + 0.0,
            outliers=beyond_three_mads(distances),
            objective=objective,
            lower_bound=objective if optimal else None,
            status=self.deadline.status(optimal),
            details=details or {},
        )
