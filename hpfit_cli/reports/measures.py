"""What can be read off a fit, and how it is to be averaged and judged."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hpfit_cli.reports.results import Results, Trial

# A fit has broken down if its error is over so many times the least possible.
BREAKDOWN = 2.0


@dataclass(frozen=True)
class Measure:
    """A `ratio` is averaged geometrically. A value worse than `limit` is a breakdown."""

    name: str
    read: Callable[[Trial], float | None]
    ratio: bool = False
    best: Literal["low", "high"] = "low"
    limit: float | None = None

    def __call__(self, trial: Trial) -> float | None:
        return self.read(trial)


def _squared_error(trial: Trial) -> float | None:
    error = trial.fit.scores.get("error")
    return None if error is None else float(np.square(error).sum())


def _flagged_percent(trial: Trial) -> float | None:
    flagged, inliers = trial.fit.scores.get("flagged_inliers"), trial.dataset.inliers
    return 100 * flagged / inliers if inliers and flagged is not None else None


# Those of the papers' tables.
MEASURES = {
    measure.name: measure
    for measure in (
        Measure("R", lambda trial: trial.ratio, ratio=True, limit=BREAKDOWN),
        Measure("inlier-error ratio", lambda t: t.inlier_ratio, ratio=True, limit=BREAKDOWN),
        Measure("inliers flagged (%)", _flagged_percent),
        Measure("γ", lambda trial: trial.fit.scores.get("gamma"), ratio=True),
        Measure("time", lambda trial: trial.fit.seconds),
        Measure("bias", lambda trial: trial.fit.scores.get("bias")),
        Measure("misclassification", lambda trial: trial.fit.scores.get("misclassified")),
        Measure("squared error", _squared_error),
        Measure("share proved", lambda trial: float(trial.proved), best="high"),
    )
}


def metrics_of(results: Results) -> list[Measure]:
    """Those that its config names."""

    def reader(index: int) -> Callable[[Trial], float | None]:
        return lambda trial: trial.values[index]

    return [
        Measure(metric.name, reader(index), metric.ratio, metric.best, metric.limit)
        for index, metric in enumerate(results.plan.metrics)
    ]
