"""Choosing the samples of an experiment that has just been run, and trying them again later."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from hpfit.errors import InputError
from hpfit_cli.collections.checksum import GOLDEN
from hpfit_cli.experiments.config.loading import ConfigFile
from hpfit_cli.experiments.planning.expansion import Experiment
from hpfit_cli.experiments.planning.tasks import DatasetTask, FitTask
from hpfit_cli.experiments.running.spot_checks import (
    TOLERANCE,
    Sampled,
    data_sample,
    fit_sample,
    is_same,
    part_name,
    still_gives,
)
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.records import FitRecord, Plan
from hpfit_cli.support.fingerprint import digest

CONFIG = "the config"
# Seconds for the samples of a table. One at the paper profile is reused by users, and gets more.
_BUDGETS, _USUAL_BUDGET = {"paper": 8.0}, 1.2
# A row has at most so many samples, tries so many fits for them, and none slower than this.
_MOST_SAMPLES, _MOST_TRIES, _SLOWEST = 8, 16, 0.4
_MOST_DATASETS = 3

# Many rows have only the tiny dataset, and many of those the same method.
_tiny_verdicts: dict[tuple[str, tuple[str, ...], bool | None, float], bool] = {}


@dataclass(frozen=True)
class Part:
    """A group's datasets, or else a row's fits."""

    name: str
    design: str
    datasets: Sequence[DatasetTask] = ()
    fits: Sequence[FitTask] = ()

    def fault(self, recorded: Sampled | None) -> str | None:
        if recorded is None:
            return f"{self.name} is new"
        if recorded.design != self.design:
            return f"the config has changed for {self.name}"
        if not all(self._gives(*sample) for sample in recorded.samples):
            return f"today's code changes {self.name}"
        return None

    def _gives(self, place: int | None, then: float) -> bool:
        if self.datasets:
            return is_same(data_sample(self.datasets[place or 0]), then)
        if place is not None:
            return still_gives(self.fits[place], False, then)
        task = self.fits[0]
        scorings = tuple(each.key for each in task.scorings)
        key = task.fitting.key, scorings, task.dataset.source.regression, then
        if key not in _tiny_verdicts:
            _tiny_verdicts[key] = still_gives(task, True, then)
        return _tiny_verdicts[key]


def config_design(file: ConfigFile) -> str:
    """It needs no data, so it also guards a table whose data are not downloaded."""
    config = file.config
    methods = [
        (each.title, each.method, each.options, each.grid, each.uses_truth, each.repeats)
        for each in config.methods
    ]
    metrics = [(each.metric, each.options, each.limit) for each in config.metric_entries()]
    figures = config.report_kind, config.pairs, config.contests, config.baseline
    return _design(methods, metrics, figures, config.seed)


def parts_of(experiment: Experiment) -> Iterator[Part]:
    tasks = {(task.labels[0], task.key): task for task in experiment.fits}
    for group, datasets in zip(experiment.plan.groups, experiment.groups, strict=True):
        described = [(each.source.name, each.parameters, each.fold) for each in datasets]
        yield Part(part_name(group.label), _design(described, group.authors_draws), datasets)
        for row in group.methods:
            fits = [tasks[row.label, key] for key in row.fits]
            asked = [(task.dataset.source.name, task.fitting.options, task.seed) for task in fits]
            yield Part(part_name(group.label, row.label), _design(asked, row.time_limit), fits=fits)


def _design(*parts: object) -> str:
    return digest(*parts)[:8]


def faults(experiment: Experiment, recorded: dict[str, Sampled]) -> list[str]:
    """Why the table that was recorded is not the one that this experiment would give."""
    parts = list(parts_of(experiment))
    gone = recorded.keys() - {CONFIG, *(part.name for part in parts)}
    found = [part.fault(recorded.get(part.name)) for part in parts]
    return [*filter(None, found), *(f"{name} is gone" for name in sorted(gone))]


def sampled(
    experiment: Experiment, stored: Plan, store: Store, before: dict[str, Sampled]
) -> dict[str, Sampled]:
    """`stored` names the fits of the table. Samples that still hold are kept, to spare a diff."""
    keys = {part_name(g.label, row.label): row.fits for g in stored.groups for row in g.methods}
    budget = _BUDGETS.get(stored.profile, _USUAL_BUDGET) / max(len(keys), 1)
    record = {CONFIG: Sampled(config_design(experiment.file), [])}
    for part in parts_of(experiment):
        fits = store.fits(keys.get(part.name, ()))
        if len(fits) < len(set(keys.get(part.name, ()))):
            raise InputError(f"{stored.name} has fits that are not run yet, of {part.name}.")
        if (earlier := before.get(part.name)) and earlier.samples and not part.fault(earlier):
            record[part.name] = earlier
        elif part.datasets:
            record[part.name] = Sampled(part.design, _of_data(part.datasets, store))
        else:
            rows = [fits[key] for key in keys[part.name]]
            record[part.name] = Sampled(part.design, _of_fits(part.fits, rows, budget))
    return record


def _of_data(datasets: Sequence[DatasetTask], store: Store) -> list[tuple[int | None, float]]:
    stored = store.datasets(task.key for task in datasets)
    sizes = [stored[task.key].rows * stored[task.key].columns for task in datasets]
    smaller = sorted(range(len(sizes)), key=sizes.__getitem__)[: len(sizes) // 4 + _MOST_DATASETS]
    return [(at, data_sample(datasets[at])) for at in sorted(_spread(smaller)[:_MOST_DATASETS])]


def _of_fits(
    tasks: Sequence[FitTask], rows: Sequence[FitRecord], budget: float
) -> list[tuple[int | None, float]]:
    """Those that rounding would change are passed over."""
    seconds = {
        place: row.seconds or 0.0
        for place, row in enumerate(rows)
        if row.outcome == "fitted" and row.status != "time_limit" and (row.seconds or 0) <= _SLOWEST
    }
    quick = [place for place in seconds if seconds[place] <= budget]
    candidates = _spread(quick) or sorted(seconds, key=seconds.__getitem__)
    samples: list[tuple[int | None, float]] = []
    for place in candidates[:_MOST_TRIES]:
        if samples and (seconds[place] > budget or len(samples) == _MOST_SAMPLES):
            continue
        value, took = _stable_sample(tasks[place], tiny=False)
        if value is not None and took <= (budget if samples else 2 * _SLOWEST):
            samples.append((place, value))
            budget -= took
    if not samples and tasks and (value := _stable_sample(tasks[0], tiny=True)[0]) is not None:
        return [(None, value)]
    return sorted(samples)


def _stable_sample(task: FitTask, tiny: bool) -> tuple[float | None, float]:
    """And its seconds. The first try pays for loading, so the second is timed."""
    first = fit_sample(task, tiny, jitter=1)
    began = time.process_time()
    value = None if first is None else fit_sample(task, tiny)
    took = time.process_time() - began
    is_stable = value is not None and is_same(first, value, TOLERANCE / 10)
    return value if is_stable else None, took


def _spread(places: Sequence[int]) -> list[int]:
    """In an order of which every beginning covers the size classes and the settings evenly."""
    return sorted(places, key=lambda place: place * GOLDEN % 1)
