"""The entries of a config's lists: data, methods and metrics."""

import shlex
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from hpfit.errors import suggestion
from hpfit_cli.collections.dataset import Draws
from hpfit_cli.collections.spoiling import SpoilKind
from hpfit_cli.collections.synthetic import COLLECTIONS
from hpfit_cli.experiments.config.profiles import Profile
from hpfit_cli.experiments.config.value_types import (
    Arguments,
    Count,
    Grid,
    Number,
    OptionGrid,
    Options,
    Seconds,
    Text,
    Texts,
    as_list,
    not_a_flag,
)
from hpfit_cli.experiments.config.vocabulary import PICKS, LeastRows, TruthUse
from hpfit_cli.metrics import METRICS
from hpfit_cli.support.schema import Section

OLIVE = "olive"
_SOURCES = ("collection", "generator", "bundled", "folder", "files", "authors_folder")
_FILE_KEYS = (
    *("inlier_column", "outlier_column", "response", "predictors", "general", "decimal", "header"),
    *("id_column", "categorical", "delimiter", "encoding", "sheet", "skip", "missing", "unnamed"),
)


def _exactly_one(entry: Section, keys: tuple[str, ...]) -> None:
    if sum(getattr(entry, key) is not None for key in keys) != 1:
        raise ValueError(f"give exactly one of {', '.join(keys[:-1])} and {keys[-1]}.")


def _not_in_both(fixed: dict[str, Any], grid: dict[str, Any], key: str) -> None:
    for name in (name for name in grid if name in fixed):
        raise ValueError(f"{name} is in both {key} and grid.")


class _Nameable(Section):
    """A bare name is the value of its first key."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return {next(iter(cls.model_fields)): value} if isinstance(value, str) else value


class Budget(Section):
    datasets: Count | Literal["all"] = "all"
    time_limit: Seconds | None = None
    sweep_points: Annotated[Count, Field(ge=2)] | None = None
    repeats: Count | None = None

    @field_validator("datasets", mode="before")
    @classmethod
    def _count_or_all(cls, value: Any) -> Any:
        digits = str(value).removesuffix(".0")
        if value != "all" and not (digits.isdecimal() and int(digits) >= 1):
            raise ValueError(f"expected a whole number from 1 up, or all; found {value!r}.")
        return value


class DataBudget(Budget):
    """`parameters` and `grid` take the place of the entry's own of those names."""

    parameters: Arguments = Field(default_factory=dict)
    grid: Grid = Field(default_factory=dict)


class Spoil(_Nameable):
    """Lists make a grid."""

    kind: Annotated[list[SpoilKind], BeforeValidator(as_list), Field(min_length=1)]
    share: Annotated[
        list[Annotated[Number, Field(ge=0, lt=1)]], BeforeValidator(as_list), Field(min_length=1)
    ] = Field(default=[0.1])
    size: Annotated[Number, Field(gt=0, le=1e12)] | None = None


class DataEntry(Section):
    collection: Text | None = None
    generator: Text | None = None
    parameters: Arguments = Field(default_factory=dict)
    grid: Grid = Field(default_factory=dict)
    depends: Texts = Field(default_factory=list)
    bundled: Annotated[list[Text], Field(min_length=1)] | None = None
    folder: Text | None = None
    files: Text | None = None
    authors_folder: Text | None = None
    label: Text | None = None
    datasets: Count | None = None
    folds: Annotated[Count, Field(ge=2)] | None = None
    spoil: Spoil | None = None
    draws: Draws | None = None
    max_rows: Count | None = None
    max_columns: Count | None = None
    size_classes: Annotated[list[Count], Field(min_length=1)] | None = None
    options: Options = Field(default_factory=dict)
    profiles: dict[Profile, DataBudget] = Field(default_factory=dict)
    inlier_column: Text | None = None
    outlier_column: Text | None = None
    response: Text | None = None
    predictors: list[Text] | None = None
    general: bool = False
    decimal: Literal[".", ","] | None = None
    header: bool | None = None
    id_column: Text | None = None
    categorical: list[Text] | None = None
    delimiter: Text | None = None
    encoding: Text | None = None
    sheet: Text | None = None
    skip: Annotated[int, BeforeValidator(not_a_flag), Field(ge=0, le=10**9)] | None = None
    missing: Texts | None = None
    unnamed: Literal["first", "last"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        if isinstance(value, str):
            return {"generator" if ":" in value else "collection": value}
        return value

    @field_validator("collection")
    @classmethod
    def _known_collection(cls, name: str | None) -> str | None:
        known = [*COLLECTIONS, OLIVE]
        name = name and name.lower()
        if name is not None and name not in known:
            raise ValueError(f"unknown collection '{name}'. {suggestion(name, known)}")
        return name

    @field_validator("generator")
    @classmethod
    def _function_or_collection(cls, name: str | None) -> str | None:
        if name is not None and ":" not in name and (name := name.lower()) not in COLLECTIONS:
            raise ValueError(
                f"'{name}' is neither module:function nor a collection. "
                + suggestion(name, COLLECTIONS)
            )
        return name

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _exactly_one(self, _SOURCES)
        synthetic, generator = self.collection in COLLECTIONS, self.generator is not None
        for keys, allowed, owner in (
            (
                ("size_classes", "draws", "max_rows", "max_columns"),
                synthetic,
                "synthetic collection",
            ),
            (("parameters",), synthetic or generator, "synthetic collection or a generator"),
            (("grid", "depends"), generator, "generator"),
        ):
            for key in () if allowed else keys:
                if any(getattr(each, key, None) for each in (self, *self.profiles.values())):
                    raise ValueError(f"{key} goes only with a {owner}.")
        _not_in_both(self.parameters, self.grid, "parameters")
        if self.files is None:
            given = self.model_fields_set - ({"predictors"} if self.bundled else set())
            if misplaced := [key for key in _FILE_KEYS if key in given]:
                raise ValueError(f"{misplaced[0]} goes only with files.")
        elif self.inlier_column is not None and self.outlier_column is not None:
            raise ValueError("files take only one of inlier_column and outlier_column.")
        elif self.general and self.response is not None:
            raise ValueError("a general fit has no response.")
        return self

    def at(self, profile: Profile) -> Self:
        budget = self.profiles.get(profile, DataBudget())
        parameters = {k: v for k, v in self.parameters.items() if k not in budget.grid}
        grid = {k: v for k, v in self.grid.items() if k not in budget.parameters}
        update = {"parameters": parameters | budget.parameters, "grid": grid | budget.grid}
        return self.model_copy(update=update)

    @property
    def is_unlabelled(self) -> bool:
        return bool(self.files) and not (self.inlier_column or self.outlier_column or self.spoil)

    @property
    def title(self) -> str:
        source = next(filter(None, (getattr(self, key) for key in _SOURCES)))
        name = source if isinstance(source, str) else ", ".join(source)
        return self.label or ", ".join([name, *(self.spoil.kind if self.spoil else ())])


def _as_words(value: Any) -> Any:
    """A command as one text is split as a shell would, but nothing in it is expanded."""
    return shlex.split(value) if isinstance(value, str) else value


class MethodEntry(_Nameable):
    method: Text | None = None
    estimator: Text | None = None
    r: Text | None = None
    command: Annotated[list[Text], BeforeValidator(_as_words), Field(min_length=1)] | None = None
    label: Text | None = None
    options: Options = Field(default_factory=dict)
    grid: OptionGrid = Field(default_factory=dict)
    repeats: Count = 1
    depends: Texts = Field(default_factory=list)
    uses_truth: list[TruthUse] = Field(default_factory=list)
    max_columns: Count | None = None
    min_rows: LeastRows | None = None
    profiles: dict[Profile, Budget] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        _exactly_one(self, ("method", "estimator", "r", "command"))
        _not_in_both(self.options, self.grid, "options")
        if set(PICKS) <= set(self.uses_truth):
            raise ValueError("the response is picked twice. Give each rule a row of its own.")
        if len(self.coverage_rule) > 1:
            raise ValueError(f"the coverage is set twice: {self.coverage_rule}.")
        return self

    @property
    def coverage_rule(self) -> list[str]:
        """Whatever sets the coverage."""
        given = [repr(each["coverage"]) for each in (self.options, self.grid) if "coverage" in each]
        return given + [use for use in self.uses_truth if use.startswith("cover-")]

    @property
    def kind(self) -> str:
        return next(key for key in ("method", "estimator", "r", "command") if getattr(self, key))

    @property
    def title(self) -> str:
        name = self.method or self.r or (self.estimator or "").rpartition(":")[2]
        return self.label or name or " ".join(self.command or ())


class MetricEntry(_Nameable):
    metric: Text
    label: Text | None = None
    options: Arguments = Field(default_factory=dict)
    depends: Texts = Field(default_factory=list)
    best: Literal["low", "high"] | None = None
    limit: Number | None = None
    ratio: bool | None = None

    @field_validator("metric")
    @classmethod
    def _function_or_built_in(cls, name: str) -> str:
        known = {each.lower(): each for each in METRICS}
        if ":" not in name and name.lower() not in known:
            raise ValueError(
                f"unknown metric '{name}'. Name your own as module:function. "
                + suggestion(name, METRICS)
            )
        return known.get(name.lower(), name)

    @property
    def title(self) -> str:
        return self.label or self.metric.rpartition(":")[2]
