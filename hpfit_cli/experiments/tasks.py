"""The units of work that a worker receives."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from hpfit.methods import method_chain
from hpfit.methods.entry import Method
from hpfit_cli.collections.dataset import Source
from hpfit_cli.experiments.environment import environment
from hpfit_cli.experiments.records import FitRecord, Outcome, TruthUse
from hpfit_cli.support.fingerprint import code_digest, digest

_SCORING = "hpfit_cli.experiments.scoring"
_SOLVERS = ("hpfit.optimization.mixed_integer.gurobi", "hpfit.optimization.mixed_integer.scip")


@dataclass(frozen=True, eq=False)
class DatasetTask:
    """Measure a dataset: its shape and its bounds."""

    source: Source

    @cached_property
    def key(self) -> str:
        return digest(self.source.identity(), code_digest(_SCORING))


@dataclass(frozen=True, eq=False)
class FitTask:
    """Fit one method to one dataset, and score it. `keeps_rows` stores each row's residual."""

    dataset: DatasetTask
    method: Method
    options: dict[str, Any]
    uses_truth: list[TruthUse]
    seed: int
    time_limit: float
    keeps_rows: bool = False

    @cached_property
    def code(self) -> str:
        chain = method_chain(self.method, self.options, self.dataset.source.regression)
        # The solvers' own modules are imported by name, in a process of their own.
        solvers = _SOLVERS if any(method.uses_solver for method in chain) else ()
        return code_digest("hpfit.methods.running", *solvers, *(method.module for method in chain))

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
            self.keeps_rows,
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
