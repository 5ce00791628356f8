"""The entries that say what to make of the scores: summaries and claims."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field, field_validator, model_validator

from hpfit.errors import suggestion
from hpfit_cli.experiments.config.value_types import Arguments, Grid, Number, Text, Texts
from hpfit_cli.support.schema import Nameable, Section, exactly_one

BuiltInSummary = Literal["mean", "median", "sd", "trimmed-mean", "worst"]
CLAIMS_FILE = "claims.yaml"


class SummaryEntry(Nameable):
    """A figure that is made of all the datasets of a cell."""

    summary: Text
    of: Texts = Field(default_factory=list)
    label: Text | None = None
    options: Arguments = Field(default_factory=dict)
    best: Literal["low", "high"] | None = None
    target: Number | None = None

    @field_validator("summary")
    @classmethod
    def _function_or_built_in(cls, name: str) -> str:
        if ":" not in name and name not in get_args(BuiltInSummary):
            raise ValueError(
                f"unknown summary '{name}'. Name your own as module:function. "
                + suggestion(name, get_args(BuiltInSummary))
            )
        return name

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.best and self.target is not None:
            raise ValueError("give only one of best and target.")
        if not self.is_function and (len(self.of) != 1 or self.options):
            raise ValueError(f"{self.summary} needs one metric in `of`, and takes no options.")
        return self

    @property
    def is_function(self) -> bool:
        return ":" in self.summary

    @property
    def title(self) -> str:
        own = self.summary.rpartition(":")[2]
        return self.label or (own if self.is_function else f"{own} {self.of[0]}")


class PlannedSummary(SummaryEntry):
    """It has a `baseline` if its function takes one."""

    baseline: str | None = None


class ClaimEntry(Section):
    """Entries with the same text make one claim. The manual explains each key."""

    claim: Text | None = None
    finding: Text | None = None
    section: Text | None = None
    note: Text | None = None
    to_settle: Text | None = None
    languages: Text | None = None
    config: Texts = Field(default_factory=list)
    check: Annotated[Text, Field(pattern=":")] | None = None
    of: Texts = Field(default_factory=list)
    method: Texts = Field(default_factory=list)
    against: Texts = Field(default_factory=list)
    where: Grid = Field(default_factory=dict)
    by: Texts | None = None
    under: Number | None = None
    over: Number | None = None
    matches: bool = False
    tolerance: Annotated[Number, Field(ge=0)] = 0
    exact: bool = False
    partial: bool = False
    only_if: Literal["paper-profile", "long-search", "every-dataset", "never-stopped"] | None = None
    settled: Literal["holds", "fails"] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        exactly_one(self, ("claim", "finding"))
        if self.check:
            keys = ("of", "method", "against", "where", "by", "matches")
            for key in (key for key in keys if getattr(self, key)):
                raise ValueError(f"{key} does not go with check, whose function picks its figures.")
        elif not self.of:
            raise ValueError("give a figure in `of`, or a function in `check`.")
        elif bool(self.limits) == self.matches:
            raise ValueError("give a limit in `under` or `over`, or else `matches: true`.")
        elif self.matches and (self.against or self.by is not None):
            raise ValueError("matches takes neither against nor by.")
        return self

    @property
    def cells(self) -> dict[str, list[Any]]:
        """The values that name its cells."""
        return self.where | {"figure": self.of} | ({"method": self.method} if self.method else {})

    @property
    def limits(self) -> list[tuple[Literal["over", "under"], float]]:
        sides: tuple[Literal["over", "under"], ...] = ("over", "under")
        return [(side, limit) for side in sides if (limit := getattr(self, side)) is not None]

    @property
    def text(self) -> str:
        return str(self.claim or self.finding)


class PlannedClaim(ClaimEntry):
    """`config` has every config that the claim rests on, and `place` is the entry's in its list."""

    paper: str
    place: int


class ClaimsFile(Section):
    """Claims that several configs share."""

    version: int = 1
    paper: Text | None = None
    claims: list[ClaimEntry]
