"""The score stage."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from functools import cache, partial
from numbers import Real
from typing import Any

import numpy as np

from hpfit_cli.collections.drawing import seed_global_streams
from hpfit_cli.experiments.config import truth_rules
from hpfit_cli.experiments.planning.tasks import Scoring
from hpfit_cli.experiments.planning.truth_protocol import options_from_truth
from hpfit_cli.experiments.running.stages.refitting import refitted
from hpfit_cli.experiments.running.workers.isolation import killed_after
from hpfit_cli.experiments.store.plain_values import plain
from hpfit_cli.experiments.store.records import FitRecord, ScoreRecord
from hpfit_cli.metrics.views import Data, MissingError, StoredAnswer
from hpfit_cli.support import reads
from hpfit_cli.support.faults import message_of, printable, reason_of
from hpfit_cli.support.process_settings import set_up_for


def scored(
    fit: FitRecord, data: Data, scorings: Sequence[Scoring], seconds: float
) -> list[ScoreRecord]:
    """A user's metric is killed after so many seconds."""
    shared = {each.other_plane for each in scorings if each.metric.folder is None}
    answers, records = {way: _answer(fit, data, way) for way in shared}, []
    refit = cache(lambda other_plane: refitted(fit, _answer(fit, data, other_plane)))
    for scoring in scorings:
        if scoring.metric.folder is None:
            value, note = _score(scoring, answers[scoring.other_plane], data)
        else:
            answer = _answer_of_its_own(fit, data, scoring.other_plane)
            answer = replace(answer, as_fit=partial(_asked, scoring, refit))
            with scoring.metric.in_use(), killed_after(seconds):
                seed_global_streams(fit.seed)
                value, note = _score(scoring, answer, answer.data)
        records.append(ScoreRecord(fit.key, scoring.key, value, note))
    return records


def _asked(scoring: Scoring, refit: Callable[[bool], Any]) -> Any:
    """Metrics share one refit, and each that asks for it has read the code that makes it."""
    scoring.metric.recorder.note(reads.OWN_CODE, refitted.__module__)
    return refit(scoring.other_plane)


def _answer_of_its_own(fit: FitRecord, data: Data, other_plane: bool) -> StoredAnswer:
    """A metric may change what it is handed. It shares only arrays, which are read-only."""
    dataset, extras = data.dataset, dict(data.dataset.extras)
    for name, each in extras.items():
        with suppress(Exception):  # A generator may hand on anything, even an open file.
            extras[name] = each if isinstance(each, np.ndarray) else deepcopy(each)
    own = Data(replace(dataset, parameters=deepcopy(dataset.parameters), extras=extras))
    return _answer(replace(fit, options=deepcopy(fit.options)), own, other_plane)


def _answer(fit: FitRecord, data: Data, other_plane: bool) -> StoredAnswer:
    parts = {name: getattr(fit, name) for name in ("coef", "intercept", "outliers", "objective")}
    parts |= truth_rules.other_plane(fit.scores) if other_plane else {}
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
        options = scoring.options if scoring.metric.folder is None else deepcopy(scoring.options)
        with set_up_for(scoring.metric):
            value = scoring.metric.load()(answer, data, **options)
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
    except MemoryError:
        raise
    except BaseException as error:
        return None, reason_of(error)
