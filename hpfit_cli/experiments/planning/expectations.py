"""What a config's scores are made into and compared with, checked before anything is fitted."""

import inspect
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from hpfit.core.wording import listed
from hpfit.errors import InputError, suggestion
from hpfit_cli.experiments.config import functions
from hpfit_cli.experiments.config.comparing import (
    ClaimEntry,
    ClaimsFile,
    PlannedClaim,
    PlannedSummary,
)
from hpfit_cli.experiments.config.loading import ConfigFile, bundled, bundled_configs
from hpfit_cli.experiments.config.published import Line, Published, read_lines
from hpfit_cli.experiments.config.report_kinds import COMPARISON, named_kinds
from hpfit_cli.experiments.config.top_level import CONFIG_VERSION
from hpfit_cli.experiments.store.records import Plan
from hpfit_cli.metrics import ALWAYS_MEASURED
from hpfit_cli.support.fingerprint import Stamp, stamp
from hpfit_cli.support.plug_ins import check_signature
from hpfit_cli.support.schema import check_version, validated
from hpfit_cli.support.settings import comparable, shown_setting, shown_value
from hpfit_cli.support.yaml_file import YamlFile


def expectations(file: ConfigFile, methods: Sequence[str]) -> dict[str, Any]:
    """The fields of its plan that the last three stages read. `methods` are its rows' labels."""
    config, report = file.config, file.config.report_kind
    is_plain = report == COMPARISON  # Another report may make cells of its own.
    if report not in named_kinds():
        with file.errors_at("report"):
            report, tables = _function_of_tables(report, file.folder("report"), file)
            is_plain = "study" not in tables
    cells = _Cells(file, methods, is_plain and bool(methods))
    with file.errors_at("math"):
        options = [name for entry in config.methods for name in (entry.title, *entry.grid)]
        _check_mathematics(file, [*methods, *options, *cells.figures, *cells.parameters])
    is_csv = config.published and config.published.file.lower().endswith(".csv")
    own = {
        "published": is_csv and file.gives("published") and not is_plain,
        "claims": file.gives("claims"),
    }
    return {
        "report": report,
        "summaries": [_summary(file, index) for index in range(len(config.summaries))],
        "published": _published(file, cells),
        "claims": _claims(file, cells),
        "unchecked": [key for key in own if own[key] and not file.is_bundled],
        "math": config.math,
    }


def with_todays_expectations(plan: Plan) -> Plan:
    """A bundled experiment is compared with its paper as hpfit has it now, whenever it was run."""
    if plan.configs or plan.name not in bundled_configs():
        return plan
    config = (file := bundled(plan.name)).config
    grids = {data.title: data.whole_grid() for data in config.data}
    if (config.title, [*grids]) != (plan.title, [group.label for group in plan.groups]):
        return plan  # It is a namesake, from a store that kept no configs.
    groups = [group.model_copy(update={"grid": grids[group.label]}) for group in plan.groups]
    cells = _Cells(file)
    today = {"published": _published(file, cells), "claims": _claims(file, cells)}
    return plan.model_copy(update=today | {"groups": groups})


class _Cells:
    """Those that a config gives at any profile. Unless they `are_known`, its report adds some."""

    def __init__(self, file: ConfigFile, methods: Sequence[str] = (), known: bool = False) -> None:
        config, self.are_known = file.config, known
        self.methods, self.grids = methods, {data.title: data.whole_grid() for data in config.data}
        self.parameters = {name: None for grid in self.grids.values() for name in grid}
        self.metrics = [each.title for each in config.metric_entries()]
        self.figures = [each.title for each in config.metric_entries() if each.shown]
        self.figures += [each.title for each in config.summaries]

    def entries_at(self, where: Mapping[str, Sequence[Any]]) -> list[str]:
        """The data entries that have such a point."""
        fitting = list(self.grids)
        for name, values in where.items():
            require_known("parameter", [name], ["data", *self.parameters])
            has = {
                label: [label] if name == "data" else grid.get(name, ())
                for label, grid in self.grids.items()
            }
            require_known(name, values, [value for own in has.values() for value in own])
            wanted = {*map(comparable, values)}
            fitting = [label for label in fitting if wanted & {*map(comparable, has[label])}]
        if not fitting:
            raise InputError(f"no data entry has {shown_setting(where)}.")
        return fitting

    def check_line(self, line: Line) -> None:
        require_known("figure", line.figures, self.figures)
        require_known("method", [line.key.get("method", "")], self.methods)
        point = {name: [value] for name, value in line.key.items() if name != "method"}
        label, *others = self.entries_at(point)
        if others:
            raise InputError(f"it fits both '{label}' and '{others[0]}'. Add a column `data`.")
        varying = [name for name, values in self.grids[label].items() if len(values) > 1]
        if 0 < len(lacking := [name for name in varying if name not in point]) < len(varying):
            raise InputError(f"it lacks {listed(lacking)}. Give all parameters of a cell, or none.")

    def check_claim(self, claim: ClaimEntry) -> None:
        require_known("figure", claim.of, [*self.figures, *self.metrics, *ALWAYS_MEASURED])
        require_known("method", [*claim.method, *claim.against], self.methods)
        require_known("parameter", claim.by or (), ["data", *self.parameters])
        self.entries_at(claim.where)


def require_known(what: str, given: Iterable[Any], known: Collection[Any]) -> None:
    for value in (each for each in given if comparable(each) not in map(comparable, known)):
        hint = suggestion(shown_value(value), [*dict.fromkeys(map(shown_value, known))])
        raise InputError(f"there is no {what} '{shown_value(value)}'. {hint}")


def _function_of_tables(reference: str, folder: Path, file: ConfigFile) -> tuple[str, list[str]]:
    """As a plan names it, with the tables that it takes."""
    reference = functions.located(reference, folder, file.folder())
    if reference.startswith("@"):  # Ours would import all of the engine, and have their tests.
        return reference, ["study"]
    with functions.loaded(reference, file.folder()) as function:
        return reference, functions.tables_for(function)


def _summary(file: ConfigFile, index: int) -> PlannedSummary:
    config, entry = file.config, file.config.summaries[index]
    metrics = [each.title for each in config.metric_entries()]
    with file.errors_at("summaries", index):
        require_known("metric", entry.of, [*metrics, *ALWAYS_MEASURED])
        if entry.title in metrics:
            raise InputError(f"a metric is called '{entry.title}' too. Give it another label.")
        if not entry.is_function:
            return PlannedSummary(**dict(entry))
        reference = functions.located(entry.summary, file.folder("summaries"), file.folder())
        with functions.loaded(reference, file.folder()) as function:
            is_paired = "baseline" in inspect.signature(function).parameters
            given = [*entry.options, *["baseline"] * is_paired]
            check_signature(entry.summary, function, ("fits",), given)
        if is_paired and not config.baseline:
            raise InputError("its function takes a baseline, and the config names none.")
    baseline = config.baseline if is_paired else None
    return PlannedSummary(**dict(entry) | {"summary": reference}, baseline=baseline)


def _published(file: ConfigFile, cells: _Cells) -> Published | None:
    if (entry := file.config.published) is None:
        return None
    name, path = entry.file, file.resolve(entry.file, "published")
    if name in bundled_configs() and (theirs := bundled(name)).config.published:
        return _published(theirs, _Cells(theirs))
    if not path.is_file():
        hint = suggestion(name, bundled_configs())
        raise InputError(f"{file.place('published')}: there is no file '{name}'. {hint}")
    if path.suffix.lower() in (".yaml", ".yml"):
        panels = YamlFile(path, decimals_as_text=True)
        check_version(path, "file of figures", panels.document.get("version", 1), CONFIG_VERSION)
        return validated(Published, panels.document, panels.place)
    for index, cause in enumerate(entry.causes if cells.are_known else ()):
        with file.errors_at("published", "causes", index):
            require_known("parameter", cause.where, ["data", "method", "figure", *cells.parameters])
    lines: dict[Any, Line] = {}
    for number, line in read_lines(path, cells.parameters, cells.figures):
        try:
            if cells.are_known and file.gives("published"):
                cells.check_line(line)
            key = frozenset((name, comparable(value)) for name, value in line.key.items())
            if lines.setdefault(key, line) is not line:
                raise InputError("an earlier line is of the same cell.")
        except InputError as error:
            raise InputError(f"{path}:{number}: {error}") from None
    described = dict(entry) | {"source": entry.source or path.name}
    del described["file"]
    return Published(lines=list(lines.values()), **described)


def _claims(file: ConfigFile, cells: _Cells) -> list[PlannedClaim]:
    config, stem, claims = file.config, file.merged.files[0].path.stem, []
    lists = [("claims", file.folder("claims"), ClaimsFile(claims=config.claims), file.merged.place)]
    if config.claims_file:
        path = file.resolve(config.claims_file, "claims_file")
        with file.errors_at("claims_file"):
            lists.append(("claims_file", path.parent, *_claims_file(path, stamp(path))))
    for key, folder, shared, place in lists:
        paper = shared.paper or (config.published and config.published.source)
        for index, claim in enumerate(shared.claims):
            try:
                if file.gives(key) and not file.is_bundled:
                    near = file.folder().glob("*.y*ml")
                    require_known("config", claim.config, [stem, *(each.stem for each in near)])
                if stem not in (claim.config or [stem]):
                    continue
                if cells.are_known and file.gives(key):
                    cells.check_claim(claim)
                if claim.matches and config.published is None:
                    raise InputError("matches needs `published` figures.")
                check = claim.check and _function_of_tables(claim.check, folder, file)[0]
            except InputError as error:
                raise InputError(f"{place(('claims', index))}: {error}") from None
            parts = (each for each in shared.claims if each.text == claim.text)
            configs = [*dict.fromkeys(name for each in parts for name in each.config)]
            keys = claim.model_dump(exclude_defaults=True) | {"check": check, "config": configs}
            claims.append(PlannedClaim(**keys, paper=paper or config.title or stem, place=index))
    return claims


@cache
def _claims_file(path: Path, _: Stamp) -> tuple[ClaimsFile, Any]:
    file = YamlFile(path)
    check_version(path, "file of claims", file.document.get("version", 1), CONFIG_VERSION)
    return validated(ClaimsFile, file.document, file.place), file.place


def _check_mathematics(file: ConfigFile, labels: Sequence[str]) -> None:
    math = file.config.math
    require_known("label", math if file.gives("math") else (), labels)
    for text in math.values():
        from matplotlib.mathtext import MathTextParser

        try:
            MathTextParser("path").parse(text)
        except ValueError as error:
            raise InputError(f"{text} cannot be set: {str(error).splitlines()[-1]}") from None
