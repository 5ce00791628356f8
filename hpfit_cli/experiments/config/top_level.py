"""The config file's top-level keys."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, field_validator

from hpfit.errors import suggestion
from hpfit_cli.collections.dataset import Draws
from hpfit_cli.collections.synthetic import COLLECTIONS
from hpfit_cli.experiments.config.comparing import ClaimEntry, SummaryEntry
from hpfit_cli.experiments.config.entries import Budget, DataEntry, MethodEntry, MetricEntry
from hpfit_cli.experiments.config.profiles import DEFAULT_PROFILE, Profile
from hpfit_cli.experiments.config.published import PublishedEntry
from hpfit_cli.experiments.config.report_kinds import COMPARISON, named_kinds
from hpfit_cli.experiments.config.solver_choice import Solver
from hpfit_cli.experiments.config.value_types import Text, Texts, not_a_flag
from hpfit_cli.support.schema import Section

CONFIG_VERSION = 4


class Config(Section):
    version: int = CONFIG_VERSION
    extends: Text | None = None
    drop: Texts = Field(default_factory=list)
    title: Text | None = None
    report: Text | None = None
    published: PublishedEntry | None = None
    claims: list[ClaimEntry] = Field(default_factory=list)
    claims_file: Text | None = None
    math: dict[Text, Text] = Field(default_factory=dict)
    notes: list[Text] = Field(default_factory=list)
    seed: Annotated[int, BeforeValidator(not_a_flag), Field(ge=0)] = 0
    draws: Draws = "own"
    data: Annotated[list[DataEntry], Field(min_length=1)]
    methods: list[MethodEntry] = Field(default_factory=list)
    metrics: list[MetricEntry] = Field(default_factory=list)
    summaries: list[SummaryEntry] = Field(default_factory=list)
    solver: Solver = "auto"
    baseline: Text | None = None
    pairs: list[tuple[Text, Text]] = Field(default_factory=list)
    contests: dict[Text, Annotated[list[Text], Field(min_length=2)]] = Field(default_factory=dict)
    profiles: dict[Profile, Budget] = Field(default_factory=dict)

    @field_validator("report")
    @classmethod
    def _function_or_kind(cls, name: str | None) -> str | None:
        if name is not None and ":" not in name and name not in named_kinds():
            raise ValueError(f"unknown name '{name}'. {suggestion(name, named_kinds())}")
        return name

    @field_validator("data", "methods", "metrics", "summaries")
    @classmethod
    def _distinct_labels(cls, entries: list[Any]) -> Any:
        seen = set()
        # The rows of a method's grid have its options in their labels.
        for title in (e.title for e in entries if not (isinstance(e, MethodEntry) and e.grid)):
            if title in seen:
                raise ValueError(f"two entries are called '{title}'. Give each its own label.")
            seen.add(title)
        return entries

    @property
    def report_kind(self) -> str:
        compares = any([self.metrics, self.summaries, self.baseline, *(e.folds for e in self.data)])
        return self.report or (COMPARISON if compares else "accuracy")

    def metric_entries(self) -> list[MetricEntry]:
        """A comparison that names none gets the error that its data allow, and the time."""
        if self.metrics or self.report_kind != COMPARISON:
            return self.metrics
        names = {"test-error" if entry.folds else "inlier-error": None for entry in self.data}
        return [MetricEntry(metric=name) for name in (*names, "seconds")]

    def budgets_for(self, profile: Profile) -> Profile:
        """A config that says nothing of `overnight` runs there as it does by default."""
        named = {*self.profiles, *(name for entry in self.data for name in entry.profiles)}
        named.update(name for entry in self.methods for name in entry.profiles)
        is_silent = profile == "overnight" and profile not in named
        return DEFAULT_PROFILE if is_silent else profile

    def draws_of(self, data: DataEntry) -> Draws | None:
        """None for data that are not of a synthetic collection."""
        return (data.draws or self.draws) if data.collection in COLLECTIONS else None
