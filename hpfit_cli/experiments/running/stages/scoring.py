"""The score stage."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np

from hpfit_cli.experiments.planning.tasks import Scoring
from hpfit_cli.experiments.planning.truth_protocol import options_from_truth
from hpfit_cli.experiments.running.workers.isolation import killed_after
from hpfit_cli.experiments.store.plain_values import plain
from hpfit_cli.experiments.store.records import BY_INLIERS, FitRecord, ScoreRecord
from hpfit_cli.metrics.views import Data, MissingError, StoredAnswer
from hpfit_cli.support.faults import message_of, printable, reason_of


def scored(
    fit: FitRecord, data: Data, scorings: Sequence[Scoring], seconds: float
) -> list[ScoreRecord]:
    """A user's metric is killed after so many seconds."""
    answers = {way: _answer(fit, data, way) for way in {each.by_inliers for each in scorings}}
    records = []
    for scoring in scorings:
        answer = answers[scoring.by_inliers]
        if scoring.metric.folder is None:
            value, note = _score(scoring, answer, data)
        else:
            with scoring.metric.in_use(), killed_after(seconds):
                value, note = _score(scoring, answer, data)
        records.append(ScoreRecord(fit.key, scoring.key, value, note))
    return records


def _answer(fit: FitRecord, data: Data, by_inliers: bool) -> StoredAnswer:
    parts = {name: getattr(fit, name) for name in ("coef", "intercept", "outliers", "objective")}
    parts |= fit.scores.get(BY_INLIERS, {}) if by_inliers else {}
    outliers = np.zeros(len(data.X), dtype=bool)
    outliers[np.array(parts["outliers"], dtype=int) - 1] = True
    return StoredAnswer(
        data,
        np.array(parts["coef"], dtype=float),
        parts["intercept"],
        outliers,
        seconds=fit.seconds or 0.0,
        status=fit.status,
        objective=parts["objective"],
        lower_bound=fit.lower_bound,
        options=fit.options | options_from_truth(data.dataset, fit.uses_truth),
        stored_details=fit.details or {},
    )


def _score(scoring: Scoring, answer: StoredAnswer, data: Data) -> tuple[Any, str | None]:
    try:
        value = scoring.metric.load()(answer, data, **scoring.options)
        if scoring.any_value:
            return plain(value), None
        if isinstance(value, np.ndarray | np.generic) and value.size == 1:
            value = value.item()
        if not isinstance(value, Real) or math.isnan(value):
            shown = "NaN" if isinstance(value, Real) else type(value).__name__.removesuffix("Type")
            return None, f"it returned {printable(shown)}, and not a number"
        return float(value), None
    except MissingError as error:
        return None, message_of(error)
    except BaseException as error:
        return None, reason_of(error)
