"""What the store holds: datasets, fits, and the plans that arrange them into experiments."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

from pydantic import Field

from hpfit_cli.experiments.profiles import Profile
from hpfit_cli.support.schema import Section

ReportKind = Literal[
    "accuracy",
    "ratios",
    "robustness",
    "quantile",
    "relative-accuracy",
    "early-stop",
    "bounds",
    "quantile-against-trimmed",
    "sweep",
    "contamination",
    "residuals",
    "location-error",
    "location-bias",
    "centres",
    "flagged",
    "summary",
    "datasets",
    "size-classes",
    "imbalance",
    "time-against-size",
]
LOCATION_REPORTS: tuple[ReportKind, ...] = ("location-error", "location-bias", "centres")
TruthUse = Literal[
    "pick-response", "pick-response-by-inliers", "cover-inliers", "cover-half-inliers"
]
PICKS: tuple[TruthUse, ...] = ("pick-response", "pick-response-by-inliers")
# The two rules choose among the same regressions, so they share a row. Its fields are those of the
# first. Where the second chooses otherwise, its own are in the scores, under this key.
BY_INLIERS = "by_inliers"
Outcome = Literal[
    "fitted", "unsupported", "no_solution", "timed_out", "out_of_memory", "crashed", "failed"
]
# Outcomes that another try could change.
# Begins the reason of a failure that was the licence's. Such a fit is tried again by every run.
UNLICENSED = "No licence: "
FAILURES: tuple[Outcome, ...] = ("no_solution", "timed_out", "out_of_memory", "crashed", "failed")


@dataclass(frozen=True)
class DatasetRecord:
    """A sum of squared errors counts as 0 up to `zero`."""

    key: str
    name: str
    task: str
    rows: int
    columns: int
    inliers: int
    bnd1: float | None
    bnd2: float
    zero: float
    facts: dict[str, float]


@dataclass(frozen=True)
class FitRecord:
    """One task's row. Unless the outcome is "fitted", there is a reason and no result."""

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


class Published(Section):
    """A paper's figures, as printed, by panel, row and statistic.

    Attributes:
        compared: False if they are context, and no figures that ours should equal.
    """

    version: int = 1
    source: str
    compared: bool = True
    notes: list[str] = Field(default_factory=list)
    figures: dict[str, dict[str, dict[str, Decimal]]]


class PlannedMethod(Section):
    """`fits` keys the tasks. `too_wide` datasets have more than `max_columns` columns."""

    label: str
    uses_truth: list[TruthUse]
    time_limit: float
    fits: list[str]
    max_columns: int | None = None
    too_wide: int = 0
    uses_solver: bool = False
    searches: bool = False
    ours: bool = False
    external: bool = False
    # How many datasets its fits cover, where a sweep gives each several.
    datasets: int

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
    """

    label: str
    available: int
    datasets: list[str]
    methods: list[PlannedMethod]
    authors_draws: bool = False


class Plan(Section):
    name: str
    title: str
    report: ReportKind
    profile: Profile
    seed: int
    notes: list[str]
    published: Published | None
    groups: list[PlannedGroup]
    pairs: list[tuple[str, str]] = Field(default_factory=list)
    contests: dict[str, list[str]] = Field(default_factory=dict)
