"""The units of work that a worker receives."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from hpfit.methods import start_method
from hpfit.methods.entry import Method
from hpfit_cli.data.dataset import Source
from hpfit_cli.experiments.environment import environment
from hpfit_cli.experiments.records import FitRecord, Outcome, TruthUse
from hpfit_cli.fingerprint import code_digest, digest

_SCORING = "hpfit_cli.experiments.scoring"


@dataclass(frozen=True, eq=False)
class DatasetTask:
    """Measure a dataset: its shape and its bounds."""

    source: Source

    @cached_property
    def key(self) -> str:
        return digest(self.source.identity(), code_digest(_SCORING))


@dataclass(frozen=True, eq=False)
class FitTask:
    """Fit one method to one dataset, and score it."""

    dataset: DatasetTask
    method: Method
    options: dict[str, Any]
    uses_truth: list[TruthUse]
    seed: int
    time_limit: float

    @property
    def methods(self) -> list[Method]:
        """Its own, and the one that it starts from."""
        starter = start_method(self.method, self.options, self.dataset.source.regression)
        return [self.method] if starter is None else [self.method, starter]

    @cached_property
    def code(self) -> str:
        return code_digest("hpfit.api", *(method.module for method in self.methods))

    @cached_property
    def key(self) -> str:
        """A hash of everything that the row depends on."""
        return digest(
            self.dataset.key,
            self.method.name,
            self.method.function,
            self.code,
            self.options,
            sorted(self.uses_truth),
            self.seed,
            self.time_limit,
        )

    @property
    def kill_after(self) -> float:
        """A method looks at its deadline only between steps, so it gets time to finish one."""
        return 1.2 * self.time_limit + 3

    def record(self, outcome: Outcome, **result: Any) -> FitRecord:
        return FitRecord(
            key=self.key,
            dataset=self.dataset.key,
            method=self.method.name,
            options=self.options,
            uses_truth=list(self.uses_truth),
            seed=self.seed,
            time_limit=self.time_limit,
            code=self.code,
            environment=environment(),
            finished=datetime.now(UTC).isoformat(timespec="seconds"),
            outcome=outcome,
            **result,
        )
