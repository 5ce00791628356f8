"""What the store holds: datasets, fits, and the plans that arrange them into experiments."""

import os
from collections.abc import Hashable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import Field

from hpfit_cli.experiments.config.comparing import PlannedClaim, PlannedSummary
from hpfit_cli.experiments.config.least_rows import LeastRows
from hpfit_cli.experiments.config.profiles import Profile
from hpfit_cli.experiments.config.published import Published
from hpfit_cli.experiments.config.truth_rules import TruthUse
from hpfit_cli.support.schema import Section

Outcome = Literal[
    "fitted", "unsupported", "no_solution", "timed_out", "out_of_memory", "crashed", "failed"
]
# Begins the reason of a failure that was the licence's. Such a fit is tried again by every run.
UNLICENSED = "No licence: "
# Outcomes that another try could change.
FAILURES: tuple[Outcome, ...] = ("no_solution", "timed_out", "out_of_memory", "crashed", "failed")
# The columns that identify a fit in the table of fits, or say how it ended.
FIT_COLUMNS = (
    *("experiment", "data", "dataset", "task", "method", "key", "seed", "repeat", "fold"),
    *("options", "outcome", "status", "seconds", "reason", "traceback"),
)


@dataclass(frozen=True, slots=True)
class DatasetRecord:
    """Attributes:
    inliers, bnd2: None if the rows have no labels.
    zero: A sum of squared errors counts as 0 up to this.
    whole: For a fold or a spoilt copy, the key of the dataset that it was made from.
    checksum: Of generated values, to tell whether a later draw gives the same.
    code: A hash of the code that measured it.
    failure: Why its generator gave no dataset. It then has no rows.
    """

    key: str
    name: str
    task: str
    rows: int
    columns: int
    inliers: int | None = None
    bnd1: float | None = None
    bnd2: float | None = None
    zero: float = 0.0
    facts: dict[str, float] = field(default_factory=dict)
    parameters: dict[str, Any] = field(default_factory=dict)
    fold: int | None = None
    whole: str | None = None
    checksum: list[float] | None = None
    code: str | None = None
    failure: str | None = None
    traceback: str | None = None

    @property
    def outliers(self) -> int:
        return 0 if self.inliers is None else self.rows - self.inliers


@dataclass(frozen=True, slots=True)
class FitRecord:
    """One task's row. Unless the outcome is "fitted", there is a reason and no result.

    A failure has its traceback in `details`.
    """

    key: str
    dataset: str
    method: str
    options: dict[str, Any]
    uses_truth: list[str]
    seed: int
    time_limit: float
    code: str
    environment: dict[str, Any]
    finished: str
    outcome: Outcome
    reason: str | None = None
    seconds: float | None = None
    peak_memory: int | None = None
    status: str | None = None
    objective: float | None = None
    lower_bound: float | None = None
    scores: dict[str, Any] = field(default_factory=dict)
    intercept: float | None = None
    coef: list[float] | None = None
    outliers: list[int] | None = None
    details: dict[str, Any] | None = None

    @property
    def identity(self) -> Hashable:
        """Rows of a table may share a fit. An archived one has no key by which to tell."""
        return self.key or (self.dataset, self.method, str(self.options), self.seed, self.seconds)


class ScoreRecord(NamedTuple):
    """One metric of one fit, both by their keys. Without a value, `note` may say why."""

    fit: str
    metric: str
    value: Any = None
    note: str | None = None


class ReadRecord(NamedTuple):
    """One thing that a version of a user's generator, method or metric read."""

    plug_in: str
    version: str
    name: str
    digest: str


Record = DatasetRecord | FitRecord | ScoreRecord | ReadRecord
# Digests, by the names of what was read.
Reads = dict[str, str]


class PlannedMetric(Section):
    """A `ratio` is averaged geometrically. A value worse than `limit` counts as a breakdown."""

    name: str
    best: Literal["low", "high"] = "low"
    limit: float | None = None
    ratio: bool = False
    target: float | None = None
    shown: bool = True


class PlannedMethod(Section):
    """A row of the table.

    Attributes:
        fits: The tasks' keys. A dataset's `repeats` follow each other.
        too_wide: How many datasets are beyond `max_columns` or `min_rows`.
        entry, point: For a row of a grid, its entry's label and the options that vary.
        scores, metrics: The keys of the papers' measures and of the config's metrics, by name.
        shipped: How many of the fits came with hpfit, from another machine.
    """

    label: str
    uses_truth: list[TruthUse]
    time_limit: float
    fits: list[str]
    max_columns: int | None = None
    min_rows: LeastRows | None = None
    too_wide: int = 0
    uses_solver: bool = False
    searches: bool = False
    ours: bool = False
    external: bool = False
    # How many datasets its fits cover, where a sweep gives each several.
    datasets: int
    repeats: int = 1
    entry: str | None = None
    point: dict[str, Any] = Field(default_factory=dict)
    scores: dict[str, str] = Field(default_factory=dict)
    metrics: dict[str, str] = Field(default_factory=dict)
    shipped: int = 0

    @property
    def proves(self) -> bool:
        return self.uses_solver or self.searches

    @property
    def from_a_paper(self) -> bool:
        return not (self.ours or self.external)


class PlannedGroup(Section):
    """`available` counts the whole collection, and `datasets` keys the part that this run uses.

    Attributes:
        authors_draws: The datasets are those of the paper, made again from its seeds.
        generated: A generator draws them.
        grid: Each parameter's values, at any profile.
    """

    label: str
    available: int
    datasets: list[str]
    methods: list[PlannedMethod]
    authors_draws: bool = False
    generated: bool = False
    grid: dict[str, list[Any]] = Field(default_factory=dict)


class Plan(Section):
    """Attributes:
    unchecked: Of `published` and `claims`, the user's own that its report has yet to match.
    configs: The text of a user's config and its bases, by path from the store's folder.
    versions: Those of the user's generators, methods and metrics.
    inputs: The digests of the user's data files, by their names.
    """

    name: str
    title: str
    report: str
    profile: Profile
    seed: int
    notes: list[str]
    published: Published | None
    groups: list[PlannedGroup]
    pairs: list[tuple[str, str]] = Field(default_factory=list)
    contests: dict[str, list[str]] = Field(default_factory=dict)
    metrics: list[PlannedMetric] = Field(default_factory=list)
    summaries: list[PlannedSummary] = Field(default_factory=list)
    claims: list[PlannedClaim] = Field(default_factory=list)
    unchecked: list[str] = Field(default_factory=list)
    math: dict[str, str] = Field(default_factory=dict)
    baseline: str | None = None
    configs: dict[str, str] = Field(default_factory=dict)
    versions: list[str] = Field(default_factory=list)
    inputs: dict[str, list[str]] = Field(default_factory=dict)

    @property
    def is_partial(self) -> bool:
        """Whether it is that of an archive which has only the fits made so far."""
        return any(len(m.fits) < m.datasets * m.repeats for g in self.groups for m in g.methods)

    def configs_from_study(self) -> dict[str, str]:
        """By path from the first one's folder, which names no place of this machine."""
        home = Path(next(iter(self.configs), "")).parent
        return {
            Path(os.path.relpath(path, home)).as_posix(): text
            for path, text in self.configs.items()
        }
