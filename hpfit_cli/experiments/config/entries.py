"""The entries of a config's lists: data, methods and metrics."""

import shlex
from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from hpfit.errors import InputError, suggestion
from hpfit_cli.collections.dataset import Draws
from hpfit_cli.collections.generated import BuiltInGenerator
from hpfit_cli.collections.spoiling import SpoilKind
from hpfit_cli.collections.synthetic import COLLECTIONS
from hpfit_cli.experiments.config.least_rows import LeastRows
from hpfit_cli.experiments.config.profiles import Profile
from hpfit_cli.experiments.config.truth_rules import TruthUse, picks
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
from hpfit_cli.metrics import MEASURES
from hpfit_cli.support.schema import Nameable, Section, exactly_one
from hpfit_cli.support.settings import parameter_name, shown_value

OLIVE = "olive"
_SOURCES = ("collection", "generator", "bundled", "folder", "files", "authors_folder")
_FILE_KEYS = (
    *("inlier_column", "outlier_column", "response", "predictors", "general", "decimal", "header"),
    *("id_column", "categorical", "delimiter", "encoding", "sheet", "skip", "missing", "unnamed"),
    "keep",
)


def _not_in_both(fixed: dict[str, Any], grid: dict[str, Any], key: str) -> None:
    for name in (name for name in grid if name in fixed):
        raise ValueError(f"{name} is in both {key} and grid.")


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


class Spoil(Nameable):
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
    keep: Texts | None = None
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
        exactly_one(self, _SOURCES)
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

    def whole_grid(self) -> dict[str, list[Any]]:
        """Each parameter's values, at any profile."""
        grids: list[dict[str, Any]] = []
        for entry in (self, *map(self.at, self.profiles)):
            listing = as_list if self.collection else lambda value: [value]
            given = {name: listing(each) for name, each in entry.parameters.items()} | entry.grid
            name = self.collection or self.generator
            with suppress(InputError):  # Planning tells of that, with its line.
                is_ours = name in COLLECTIONS and (self.generator or COLLECTIONS[name].chosen({}))
                grids.append(BuiltInGenerator(str(name)).grid(given) if is_ours else given)
        if self.spoil:
            grids.append({"spoil": self.spoil.kind, "spoil_share": self.spoil.share})
        found: dict[str, dict[str, Any]] = {}
        for key, values in (item for grid in grids for item in grid.items()):
            found.setdefault(key, {}).update((shown_value(value), value) for value in values)
        return {parameter_name(key): list(values.values()) for key, values in found.items()}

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


class MethodEntry(Nameable):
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
        exactly_one(self, ("method", "estimator", "r", "command"))
        _not_in_both(self.options, self.grid, "options")
        if picks(self.uses_truth) > 1:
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


class MetricEntry(Nameable):
    metric: Text
    label: Text | None = None
    options: Arguments = Field(default_factory=dict)
    depends: Texts = Field(default_factory=list)
    best: Literal["low", "high"] | None = None
    target: Number | None = None
    limit: Number | None = None
    ratio: bool | None = None
    shown: bool = True

    @model_validator(mode="after")
    def _one_aim(self) -> Self:
        if self.best and self.target is not None:
            raise ValueError("give only one of best and target.")
        return self

    @field_validator("metric")
    @classmethod
    def _function_or_built_in(cls, name: str) -> str:
        known = {each.lower(): each for each in MEASURES}
        if ":" not in name and name.lower() not in known:
            raise ValueError(
                f"unknown metric '{name}'. Name your own as module:function. "
                + suggestion(name, MEASURES)
            )
        return known.get(name.lower(), name)

    @property
    def title(self) -> str:
        return self.label or self.metric.rpartition(":")[2]
