"""The work of each stage, and the key under which its result is stored."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

import numpy as np

from hpfit.methods import METHODS
from hpfit.methods.entry import Method
from hpfit.methods.running import mends_cells
from hpfit_cli.collections.dataset import Dataset, Source
from hpfit_cli.collections.drawing import Draw
from hpfit_cli.collections.folds import Fold
from hpfit_cli.collections.spoiling import Spoiling
from hpfit_cli.experiments.config.truth_rules import TruthUse
from hpfit_cli.experiments.store.environment import environment
from hpfit_cli.experiments.store.records import FitRecord, Outcome
from hpfit_cli.support.fingerprint import ChangedError, digest, file_digest, seed_from
from hpfit_cli.support.plug_ins import PlugIn
from hpfit_cli.support.tracing import SOLVERS, code_digest

_RUNNING, _CELLS = "hpfit.methods.running", "hpfit.methods.cells.method"
# It imports these for some methods only. One that needs them imports them itself, or is told below.
_NOT_FOR_ALL = (
    "hpfit.core.threads",
    "hpfit.core.weighting",
    "hpfit.inputs.options",
    _CELLS,
    "hpfit.methods.location.cloud",
    "hpfit.optimization.mixed_integer.solvers",
)
_PROTOCOL = "hpfit_cli.experiments.planning.truth_protocol"


@dataclass(frozen=True, eq=False)
class Whole:
    """A dataset as its source gives it. The key holds its files' bytes as they are at planning."""

    source: Source

    @cached_property
    def file_digests(self) -> list[str]:
        return [file_digest(path) for path in self.source.paths]

    @cached_property
    def key(self) -> str:
        return digest(self.source.identity(), self.file_digests)

    @property
    def reads_files(self) -> bool:
        return bool(self.file_digests)

    @property
    def generator(self) -> PlugIn | None:
        return getattr(self.source, "generator", None)

    def load(self) -> Dataset:
        try:
            return self.source.load()
        finally:
            self._require_unchanged()

    def _require_unchanged(self) -> None:
        for path, planned in zip(self.source.paths, self.file_digests, strict=True):
            if not path.is_file() or file_digest(path) != planned:
                raise ChangedError.during_run(path)


@dataclass(frozen=True, eq=False)
class DatasetTask:
    """What methods are fitted to: a whole dataset or a fold's training rows, perhaps spoilt."""

    whole: Whole
    fold: Fold | None = None
    spoiling: Spoiling | None = None
    seed: int = 0

    @property
    def source(self) -> Source:
        return self.whole.source

    @property
    def is_drawn(self) -> bool:
        return isinstance(self.source, Draw)

    @property
    def is_repeatable(self) -> bool:
        """Whether it is drawn, and must come out the same wherever that is done."""
        return isinstance(self.source, Draw) and self.source.is_portable

    @cached_property
    def key(self) -> str:
        steps = [
            (each, code_digest(type(each).__module__))
            for each in (self.fold, self.spoiling)
            if each
        ]
        return digest(self.whole.key, steps, self.seed) if steps else self.whole.key

    @property
    def parameters(self) -> dict[str, Any]:
        setting = self.source.setting() if isinstance(self.source, Draw) else {}
        return {**setting, **(self.spoiling.parameters if self.spoiling else {})}

    def cut_from(self, dataset: Dataset) -> Dataset:
        if self.fold is not None:
            dataset = self.fold.applied(dataset, self._rng())
        if self.spoiling is not None:
            dataset = self.spoiling.applied(dataset, self._rng(self.fold, self.spoiling.kind))
        return dataset

    def _rng(self, *purpose: Any) -> np.random.Generator:
        return np.random.default_rng(seed_from(self.seed, self.source.name, "rows", *purpose))


@dataclass(frozen=True, eq=False)
class Fitting:
    """A method with all that is set for it. `starts` are the methods that it starts from."""

    method: Method
    options: dict[str, Any]
    uses_truth: list[TruthUse]
    time_limit: float
    starts: Sequence[Method] = ()
    plug_ins: Sequence[PlugIn] = ()

    @cached_property
    def code(self) -> str:
        chain = [self.method, *self.starts]
        chain += [METHODS[self.method.if_wide]] if self.method.if_wide else []
        references = [method.function for method in chain if not method.external]
        references += SOLVERS if any(method.uses_solver for method in chain) else ()
        references += [_CELLS] * mends_cells(self.method)
        for plug_in in self.plug_ins:
            references += ["hpfit.methods.external", type(plug_in).__module__]
        return digest(
            code_digest(_RUNNING, without=_NOT_FOR_ALL),
            code_digest(*references),
            [plug_in.code for plug_in in self.plug_ins],
            self.uses_truth and code_digest(_PROTOCOL),
        )

    @cached_property
    def key(self) -> str:
        return digest(
            self.method.name,
            self.method.function,
            self.code,
            self.options,
            sorted(self.uses_truth),
            self.time_limit,
        )

    @cached_property
    def owner(self) -> str:
        """The same for all settings of a user's method, and empty for those that are built in."""
        return " ".join(plug_in.code for plug_in in self.plug_ins)

    @contextmanager
    def in_use(self) -> Iterator[None]:
        with ExitStack() as stack:
            for plug_in in self.plug_ins:
                stack.enter_context(plug_in.in_use())
            yield

    @property
    def kill_after(self) -> float:
        """A method looks at its deadline only between steps, so it gets time to finish one."""
        return 1.2 * self.time_limit + 3


@dataclass(frozen=True, eq=False)
class Scoring:
    """A metric with its options.

    Attributes:
        other_plane: It scores the other response that a fit may keep.
        any_value: It need not give a number.
    """

    metric: PlugIn
    options: dict[str, Any] = field(default_factory=dict)
    other_plane: bool = False
    any_value: bool = False

    @cached_property
    def key(self) -> str:
        """Short, since each score holds one, and it need only tell one fit's metrics apart."""
        parts = (self.metric.reference, self.metric.code, self.options, self.other_plane)
        return digest(*parts)[:12]


@dataclass(frozen=True, eq=False, slots=True)
class FitTask:
    """One method on one dataset. `labels` are those by which its row can be asked for."""

    key: str
    dataset: DatasetTask
    fitting: Fitting
    seed: int
    scorings: tuple[Scoring, ...] = ()
    labels: tuple[str, ...] = ()

    @classmethod
    def of(cls, dataset: DatasetTask, fitting: Fitting, seed: int, *rest: Any) -> "FitTask":
        return cls(digest(dataset.key, fitting.key, seed), dataset, fitting, seed, *rest)

    def record(self, outcome: Outcome, **result: Any) -> FitRecord:
        fitting = self.fitting
        return FitRecord(
            key=self.key,
            dataset=self.dataset.key,
            method=fitting.method.name,
            options=fitting.options,
            uses_truth=list(fitting.uses_truth),
            seed=self.seed,
            time_limit=fitting.time_limit,
            code=fitting.code,
            environment=environment(),
            finished=datetime.now(UTC).isoformat(timespec="seconds"),
            outcome=outcome,
            **result,
        )
