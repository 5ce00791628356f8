"""The config file: its keys and their checks."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from hpfit.errors import suggestion
from hpfit.methods import find_any
from hpfit_cli.collections.dataset import Draws
from hpfit_cli.collections.synthetic import COLLECTIONS
from hpfit_cli.experiments.profiles import Profile
from hpfit_cli.experiments.records import LOCATION_REPORTS, PICKS, ReportKind, TruthUse
from hpfit_cli.experiments.solver_choice import Solver
from hpfit_cli.support.schema import Section

CONFIG_VERSION = 2
OLIVE = "olive"
_SYNTHETIC_KEYS = ("size_classes", "parameters", "draws", "max_rows", "max_columns")
_FILE_KEYS = (
    "inlier_column",
    "outlier_column",
    "response",
    "predictors",
    "general",
    "decimal",
    "header",
    "id_column",
    "categorical",
    "delimiter",
    "encoding",
    "sheet",
    "skip",
    "missing",
    "unnamed",
)


def _not_yes_or_no(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"expected a number, not {str(value).lower()}.")
    return value


def _as_text(value: Any) -> Any:
    return str(value) if type(value) in (int, float) else value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _not_the_runners(options: dict[str, Any]) -> dict[str, Any]:
    for name, place in (("seed", "at the top of the config"), ("time_limit", "under profiles")):
        if name in options:
            raise ValueError(f"set {name} {place}.")
    return options


Options = Annotated[dict[str, Any], AfterValidator(_not_the_runners)]
Count = Annotated[int, BeforeValidator(_not_yes_or_no), Field(ge=1)]
Values = Annotated[list[float], BeforeValidator(_as_list), Field(min_length=1)]
Seconds = Annotated[float, BeforeValidator(_not_yes_or_no), Field(gt=0, le=1e6)]
Text = Annotated[str, BeforeValidator(_as_text), Field(min_length=1)]


class Budget(Section):
    datasets: Count | Literal["all"] = "all"
    time_limit: Seconds | None = None
    sweep_points: Annotated[Count, Field(ge=2)] | None = None

    @field_validator("datasets", mode="before")
    @classmethod
    def _count_or_all(cls, value: Any) -> Any:
        if value != "all" and not (str(value).isdecimal() and int(value) >= 1):
            raise ValueError(f"expected a whole number from 1 up, or all; found {value!r}.")
        return value


class DataBudget(Budget):
    """`parameters` take the place of the entry's own of those names."""

    parameters: dict[str, Values] = Field(default_factory=dict)


class DataEntry(Section):
    collection: Text | None = None
    parameters: dict[str, Values] = Field(default_factory=dict)
    bundled: Annotated[list[Text], Field(min_length=1)] | None = None
    folder: Text | None = None
    files: Text | None = None
    authors_folder: Text | None = None
    label: Text | None = None
    datasets: Count | None = None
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
    skip: Annotated[int, BeforeValidator(_not_yes_or_no), Field(ge=0, le=10**9)] | None = None
    missing: Annotated[list[Text], BeforeValidator(_as_list)] | None = None
    unnamed: Literal["first", "last"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return {"collection": value} if isinstance(value, str) else value

    @field_validator("collection")
    @classmethod
    def _known_collection(cls, name: str | None) -> str | None:
        known = [*COLLECTIONS, OLIVE]
        name = name and name.lower()
        if name is not None and name not in known:
            raise ValueError(f"unknown collection '{name}'. {suggestion(name, known)}")
        return name

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        kinds = [self.collection, self.bundled, self.folder, self.files, self.authors_folder]
        if len(kinds) - kinds.count(None) != 1:
            raise ValueError(
                "give exactly one of collection, bundled, folder, files and authors_folder."
            )
        if self.collection not in COLLECTIONS:
            for key in (key for key in _SYNTHETIC_KEYS if getattr(self, key)):
                raise ValueError(f"{key} goes only with a synthetic collection.")
            if any(budget.parameters for budget in self.profiles.values()):
                raise ValueError("parameters goes only with a synthetic collection.")
        if self.files is None:
            given = self.model_fields_set - ({"predictors"} if self.bundled else set())
            if misplaced := [key for key in _FILE_KEYS if key in given]:
                raise ValueError(f"{misplaced[0]} goes only with files.")
        elif (self.inlier_column is None) == (self.outlier_column is None):
            raise ValueError("files need exactly one of inlier_column and outlier_column.")
        elif self.general and self.response is not None:
            raise ValueError("a general fit has no response.")
        return self

    def at(self, profile: Profile) -> Self:
        own = self.profiles.get(profile, DataBudget()).parameters
        return self.model_copy(update={"parameters": self.parameters | own})

    @property
    def title(self) -> str:
        given = self.label or self.collection or self.folder or self.files or self.authors_folder
        return given or ", ".join(self.bundled or ())


class MethodEntry(Section):
    method: Text
    label: Text | None = None
    options: Options = Field(default_factory=dict)
    uses_truth: list[TruthUse] = Field(default_factory=list)
    max_columns: Count | None = None
    profiles: dict[Profile, Budget] = Field(default_factory=dict)

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return {"method": value} if isinstance(value, str) else value

    @field_validator("method")
    @classmethod
    def _known_method(cls, name: str) -> str:
        find_any(name)
        return name

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        if set(PICKS) <= set(self.uses_truth):
            raise ValueError("the response is picked twice. Give each rule a row of its own.")
        if len(self.coverage_rule) > 1:
            raise ValueError(f"the coverage is set twice: {self.coverage_rule}.")
        return self

    @property
    def coverage_rule(self) -> list[str]:
        """Whatever sets the coverage."""
        given = [repr(self.options["coverage"])] if "coverage" in self.options else []
        return given + [use for use in self.uses_truth if use.startswith("cover-")]

    @property
    def title(self) -> str:
        return self.label or self.method


class Config(Section):
    version: int = CONFIG_VERSION
    extends: Text | None = None
    title: Text | None = None
    report: ReportKind = "accuracy"
    published: Text | None = None
    notes: list[Text] = Field(default_factory=list)
    seed: Annotated[int, BeforeValidator(_not_yes_or_no), Field(ge=0)] = 0
    draws: Draws = "own"
    data: Annotated[list[DataEntry], Field(min_length=1)]
    methods: list[MethodEntry] = Field(default_factory=list)
    solver: Solver = "auto"
    pairs: list[tuple[Text, Text]] = Field(default_factory=list)
    contests: dict[Text, Annotated[list[Text], Field(min_length=2)]] = Field(default_factory=dict)
    profiles: dict[Profile, Budget] = Field(default_factory=dict)

    def draws_of(self, data: DataEntry) -> Draws | None:
        """None for data that are not generated."""
        return (data.draws or self.draws) if data.collection in COLLECTIONS else None

    @field_validator("data", "methods")
    @classmethod
    def _distinct_labels(cls, entries: list[DataEntry] | list[MethodEntry]) -> Any:
        titles = [entry.title for entry in entries]
        for title in titles:
            if titles.count(title) > 1:
                raise ValueError(f"two entries are called '{title}'. Give each its own label.")
        return entries

    @model_validator(mode="after")
    def _report_has_its_methods(self) -> Self:
        describes_data = self.report in ("summary", "datasets", "size-classes", "imbalance")
        if describes_data == bool(self.methods):
            needs = "takes no methods" if describes_data else "needs at least one of `methods`"
            raise ValueError(f"the {self.report} report {needs}.")
        names = [find_any(entry.method).name for entry in self.methods]
        for name in (n for n in names if find_any(n).locates != (self.report in LOCATION_REPORTS)):
            raise ValueError(
                f"the {self.report} report cannot take {name}. Location methods, and only those, "
                f"go with {', '.join(LOCATION_REPORTS)}."
            )
        if self.report == "flagged" and names != ["cb"]:
            raise ValueError("the flagged report needs cb as its only method.")
        rules = {str(entry.coverage_rule) for entry in self.methods}
        if self.report in ("quantile", "relative-accuracy") and len(rules) > 1:
            raise ValueError(f"the {self.report} report needs one coverage for all its methods.")
        if self.report == "sweep" and any(entry.coverage_rule for entry in self.methods):
            raise ValueError("the sweep report sets the coverage itself.")
        with_solver = {"mio-cb", "mio-bm"} & set(names)
        if self.report == "early-stop" and not with_solver:
            raise ValueError(f"the {self.report} report needs mio-cb or mio-bm.")
        if self.report == "quantile-against-trimmed" and not (with_solver or "exact-lqs" in names):
            raise ValueError(f"the {self.report} report needs mio-cb, mio-bm or exact-lqs.")
        if self.report == "bounds" and not all(find_any(name).proves for name in names):
            raise ValueError("the bounds report takes only mixed-integer and exact methods.")
        labels = [entry.title for entry in self.methods]
        for key, lists in (("pairs", self.pairs), ("contests", self.contests.values())):
            for label in (label for own in lists for label in own if label not in labels):
                raise ValueError(f"{key} names no method '{label}'. {suggestion(label, labels)}")
        return self
