"""A few quick fits for each row of a table, by which to tell whether today's code still gives it.

A sample is one number that sums up a fit's scores. It has to come out the same on any machine. So
a dataset that rounding decides gives way to hpfit's own draw of its size class, and a row without
a quick fit is sampled on a tiny dataset.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pydantic import TypeAdapter, ValidationError
from threadpoolctl import ThreadpoolController

from hpfit.errors import InputError
from hpfit_cli.collections.checksum import GOLDEN, checksum
from hpfit_cli.collections.dataset import Dataset, Source
from hpfit_cli.collections.generated import Generated
from hpfit_cli.experiments.planning.tasks import DatasetTask, FitTask, Whole
from hpfit_cli.experiments.running.stages.data import MeasureJob, loaded, measure
from hpfit_cli.experiments.running.stages.fitting import fitted
from hpfit_cli.metrics import METRICS

RECORD_NAME = "samples.json"
# Far below what a table prints, and far above what rounding does to a stable fit.
TOLERANCE = 1e-6
# The relative noise that stands for another processor's rounding, and how often it is tried.
_JITTER, _JITTERS = 1e-14, 6
# No sample comes near it, even on a busy machine.
_TIME_LIMIT = 30.0
_TINY_ROWS, _TINY_COLUMNS, _TINY_OUTLIERS = 13, 3, 3
_libraries = cache(ThreadpoolController)


class Sampled(NamedTuple):
    """What is recorded of a table, of a group's data or of a row.

    Attributes:
        design: A hash of what the config asks for.
        samples: Each has its place among the datasets or fits, or None for the tiny dataset.
    """

    design: str
    samples: list[tuple[int | None, float]]


# By the table's name, and then by the part's.
SampleRecord = dict[str, dict[str, Sampled]]


def part_name(group: str, row: str | None = None) -> str:
    return f"the data of {group}" if row is None else f"{row} on {group}"


def read_record(path: Path) -> SampleRecord:
    """It is empty if there is no file."""
    try:
        return TypeAdapter(SampleRecord).validate_json(path.read_bytes()) if path.exists() else {}
    except ValidationError:
        raise InputError(f"{path} is damaged. Restore it, or move it aside.") from None


def data_sample(task: DatasetTask) -> float:
    """Its measures stay the same if rounding turns a dataset within its plane."""
    [record] = measure(MeasureJob(task, "", needs_bounds=False), None)
    sums = checksum(loaded(task).dataset) if _is_portable(task.source) and record.rows else None
    return _summed(
        [record.rows, record.columns, record.inliers, record.bnd1, record.bnd2, record.facts, sums]
    )


def fit_sample(task: FitTask, tiny: bool = False, jitter: int = 0) -> float | None:
    """None without a fit, or at the time limit. A `jitter` seeds noise of rounding's size."""
    from hpfit_cli.experiments.running.stages.scoring import scored  # These two compile kernels.
    from hpfit_cli.metrics.views import Data

    options, source = task.fitting.options, task.dataset.source
    if tiny:
        dataset = _tiny(bool(source.regression), source.location)
        options = {k: v for k, v in options.items() if not (k == "coverage" and v > 1)}
    elif _is_portable(source):
        dataset = loaded(task.dataset).dataset
    else:
        assert isinstance(source, Generated)
        dataset = loaded(DatasetTask(Whole(replace(source, draws="own")))).dataset
    if jitter:
        noise = _JITTER * np.random.default_rng(jitter).standard_normal(dataset.points.shape)
        dataset = replace(dataset, points=dataset.points * (1 + noise))
    fitting = replace(task.fitting, options=options, time_limit=_TIME_LIMIT)
    with _libraries().limit(limits=1):  # As in a worker.
        fit = fitted(replace(task, fitting=fitting, seed=task.seed * (not tiny)), dataset, False)
        if fit.outcome != "fitted" or fit.status == "time_limit":
            return None
        scorings = [s for s in task.scorings if s.metric.reference != METRICS["seconds"].reference]
        scores = scored(fit, Data(dataset), scorings, _TIME_LIMIT)
    return _summed([fit.status == "optimal", *(score.value for score in scores)])


def is_same(now: float | None, then: float, tolerance: float = TOLERANCE) -> bool:
    return now is not None and abs(now - then) <= tolerance


def still_gives(task: FitTask, tiny: bool, then: float) -> bool:
    """Rounding may have broken a tie the other way, and then some jitter breaks it back."""
    for jitter in range(_JITTERS + 1):
        if (now := fit_sample(task, tiny, jitter)) is None or is_same(now, then):
            return now is not None
    return False


def _is_portable(source: Source) -> bool:
    return not isinstance(source, Generated) or source.is_portable


def _tiny(regression: bool, location: bool) -> Dataset:
    random = np.random.RandomState(0)  # Its stream is the same in every NumPy.
    points = random.standard_normal((_TINY_ROWS, _TINY_COLUMNS))
    points[:, -1] = points[:, :-1].sum(axis=1) + 0.1 * points[:, -1] + 1
    points[:_TINY_OUTLIERS, -1] += 10
    return Dataset(points, np.arange(_TINY_ROWS) >= _TINY_OUTLIERS, regression, location=location)


def _summed(values: Sequence[Any]) -> float:
    """The asinh counts a large value's relative change, and lets the rounding of a zero vanish."""
    terms = (
        (1 + place * GOLDEN % 1) * math.asinh(value)
        for place, value in enumerate(_numbers(values))
        if math.isfinite(value)
    )
    return round(math.fsum(terms), 8)


def _numbers(value: Any) -> Iterator[float]:
    if isinstance(value, dict):
        value = [value[key] for key in sorted(value)]
    if isinstance(value, list):
        for each in value:
            yield from _numbers(each)
    else:
        yield math.nan if value is None else float(value)
