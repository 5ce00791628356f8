"""Running stored fits again, into a store that is thrown away, and judging each of them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from hpfit_cli.collections.checksum import agree
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.experiments.planning.expansion import Experiment
from hpfit_cli.experiments.planning.tasks import DatasetTask, FitTask
from hpfit_cli.experiments.planning.versions import Versions
from hpfit_cli.experiments.planning.work_left import Redo
from hpfit_cli.experiments.running.runner import Runner
from hpfit_cli.experiments.running.verifying import values
from hpfit_cli.experiments.running.verifying.pairing import Pair, by_row, ended_on_the_clock
from hpfit_cli.experiments.running.workers.pool import Pool
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.records import DatasetRecord, FitRecord
from hpfit_cli.metrics import MEASURES
from hpfit_cli.support.fingerprint import digest

# Why a fit is left out.
CLOCK = "they ended on the clock or lacked a licence"
ROUNDING = "rounding decides them"
TURNED = "this processor draws their data otherwise"
# The relative noise that stands for another processor's rounding, and how often it is tried.
_JITTER, _JITTERS = 1e-14, 6
# A slower machine does not explain why a fit that took this share of its limit now takes it all.
_AMPLE = 0.05
_TIME = MEASURES["seconds"].reference


class Verdict(NamedTuple):
    """`differences` has the stored value and today's, by name. `data` names measures that do."""

    pair: Pair
    fit: FitRecord
    compared: int
    differences: dict[str, tuple[Any, Any]]
    data: list[str]
    left_out: str | None = None

    @property
    def differs(self) -> bool:
        return bool(self.data or (self.differences and not self.left_out))


@dataclass(frozen=True, eq=False)
class _Jittered(DatasetTask):
    """Number 0 has no noise, and so tells whether a fit repeats at all."""

    number: int = 0

    @cached_property
    def key(self) -> str:
        return digest(DatasetTask(self.whole, self.fold, self.spoiling, self.seed).key, self.number)

    def cut_from(self, dataset: Dataset) -> Dataset:
        dataset = super().cut_from(dataset)
        noise = np.random.default_rng(self.number).standard_normal(dataset.points.shape)
        return replace(dataset, points=dataset.points * (1 + _JITTER * bool(self.number) * noise))


@contextmanager
def refitting(experiment: Experiment, pool: Pool, versions: Versions) -> Iterator["Refits"]:
    with TemporaryDirectory() as folder, Store(Path(folder)) as store:
        yield Refits(experiment, store, pool, versions)


@dataclass(frozen=True)
class Refits:
    experiment: Experiment
    store: Store
    pool: Pool
    versions: Versions

    def verdicts(self, pairs: Sequence[Pair]) -> list[Verdict]:
        self._run([pair.task for pair in pairs])
        datasets = self.store.datasets(pair.task.dataset.key for pair in pairs)
        found = [self._verdict(pair, datasets[pair.task.dataset.key]) for pair in pairs]
        if timed := [each for each in found if each.differences and _may_read_times(each)]:
            self.store.add(replace(each.fit, seconds=each.pair.fit.seconds) for each in timed)
            self._run([each.pair.task for each in timed])
            found = [self._verdict(pair, datasets[pair.task.dataset.key]) for pair in pairs]
        # Only the last digits of its bounds tell that a dataset was turned within its plane.
        if any(
            (now.bnd1, now.bnd2) != (pair.dataset.bnd1, pair.dataset.bnd2)
            for pair in pairs
            if _is_unportable(pair) and (now := datasets[pair.task.dataset.key])
        ):
            return [
                each._replace(left_out=TURNED)
                if each.differs and _is_unportable(each.pair)
                else each
                for each in found
            ]
        return found

    def allowing_for_rounding(self, verdicts: Sequence[Verdict]) -> list[Verdict]:
        """A row's fits are all tried only if rounding explains its first that differs."""
        doubted = {id(each.pair): each for each in verdicts if each.differs and not each.data}
        rows = by_row(each.pair for each in doubted.values()).values()
        excused = self._decided_by_rounding([doubted[id(row[0])] for row in rows])
        rest = [doubted[id(pair)] for row in rows if id(row[0]) in excused for pair in row[1:]]
        excused |= self._decided_by_rounding(rest)
        return [
            each._replace(left_out=ROUNDING) if id(each.pair) in excused else each
            for each in verdicts
        ]

    def _decided_by_rounding(self, verdicts: Sequence[Verdict]) -> set[int]:
        rounds = [
            _jittered([each.pair.task for each in verdicts], number)
            for number in range(_JITTERS + 1)
        ]
        self._run(*rounds)
        excused = set()
        for verdict, *tasks in zip(verdicts, *rounds, strict=True):
            again, *others = (self._now(verdict.pair, task)[1] for task in tasks)
            if all(
                not values.unequal(now, again.get(name))
                and values.is_within_scatter(then, now, [each.get(name) for each in others])
                for name, (then, now) in verdict.differences.items()
            ):
                excused.add(id(verdict.pair))
        return excused

    def _run(self, *rounds: list[FitTask]) -> None:
        parts = [self._part(tasks) for tasks in rounds if tasks]
        if parts:
            runner = Runner(parts, self.store, self.pool, Redo(), self.versions)
            for part in parts:
                runner.complete(part)

    def _part(self, tasks: list[FitTask]) -> Experiment:
        used = dict.fromkeys(task.dataset for task in tasks)
        groups = [{task.whole for task in group} for group in self.experiment.groups]
        kept = [[each for each in used if each.whole in wholes] for wholes in groups]
        place = {dataset: at for at, dataset in enumerate(used)}  # A worker keeps one loaded.
        fits = sorted(tasks, key=lambda task: place[task.dataset])
        return replace(self.experiment, groups=[*filter(None, kept)], fits=fits)

    def _now(self, pair: Pair, task: FitTask) -> tuple[FitRecord, values.Values]:
        times = {each.key for each in task.scorings if each.metric.reference == _TIME}
        keys = {name: key for name, key in pair.keys.items() if key not in times}
        fit = self.store.fits([task.key], whole=True)[task.key]
        _, scores = self.store.scores([task.key], [], [*keys.values()]).get(task.key, (None, ()))
        return fit, values.fit_values(fit, dict(zip(keys, scores, strict=False)))

    def _verdict(self, pair: Pair, dataset: DatasetRecord) -> Verdict:
        then, (fit, now) = values.fit_values(pair.fit, pair.scores), self._now(pair, pair.task)
        data = values.differing(values.data_values(pair.dataset), values.data_values(dataset))
        if (
            (sums := pair.dataset.checksum)
            and dataset.checksum
            and not agree(sums, dataset.checksum)
        ):
            data = data or ["values"]
        differences = {name: (then[name], now[name]) for name in values.differing(then, now)}
        had_ample_time = (pair.fit.seconds or pair.fit.time_limit) < _AMPLE * fit.time_limit
        left_out = CLOCK if differences and ended_on_the_clock(fit) and not had_ample_time else None
        compared = sum(then[name] is not None for name in then if name in now)
        return Verdict(pair, fit, compared, differences, data, left_out)


def _may_read_times(verdict: Verdict) -> bool:
    """A user's metric may, so it is scored again with the stored time."""
    users = {each.key for each in verdict.pair.task.scorings if each.metric.folder}
    return any(verdict.pair.keys.get(name) in users for name in verdict.differences)


def _is_unportable(pair: Pair) -> bool:
    return pair.task.dataset.is_drawn and not pair.task.dataset.is_repeatable


def _jittered(tasks: Sequence[FitTask], number: int) -> list[FitTask]:
    plain = {task.dataset for task in tasks}
    noisy = {
        each: _Jittered(each.whole, each.fold, each.spoiling, each.seed, number) for each in plain
    }
    return [
        FitTask.of(noisy[task.dataset], task.fitting, task.seed, task.scorings, task.labels)
        for task in tasks
    ]
