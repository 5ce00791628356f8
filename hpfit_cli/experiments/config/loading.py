"""Finding and loading configs, bundled or a user's own, with those that they extend."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from hpfit.errors import InputError, suggestion
from hpfit_cli.collections.downloads import UnavailableError
from hpfit_cli.experiments.config.comparing import CLAIMS_FILE
from hpfit_cli.experiments.config.report_kinds import DECLARATIONS
from hpfit_cli.experiments.config.top_level import CONFIG_VERSION, Config
from hpfit_cli.support.plug_ins import forget_plug_ins
from hpfit_cli.support.resources import CONFIGS, STUDIES
from hpfit_cli.support.schema import Location, check_version, validated
from hpfit_cli.support.yaml_file import YamlFile

# They belong to one kind of report, so another kind does not inherit them.
_REPORT_SPECIFIC_KEYS = ("published", "notes", "pairs", "contests", "baseline", "claims")


@dataclass(frozen=True)
class Merged:
    """A config's keys together with those that it inherits.

    Attributes:
        files: The config, then the one that it extends, and so on.
        origins: The file that gave each key.
        method_origins: For each method, its file and its place in that file's list.
    """

    document: dict[Any, Any]
    files: list[YamlFile]
    origins: dict[Any, YamlFile]
    method_origins: list[tuple[YamlFile, int]]

    def origin(self, location: Location) -> tuple[YamlFile, Location]:
        match location:
            case ("methods", int(index), *rest):
                file, index_in_file = self.method_origins[index]
                return file, ("methods", index_in_file, *rest)
        return self.origins.get(location[0] if location else None, self.files[0]), location

    def place(self, location: Location) -> str:
        file, location_in_file = self.origin(location)
        return file.place(location_in_file)


@dataclass(frozen=True)
class ConfigFile:
    """`name` names the experiment's output files."""

    name: str
    merged: Merged
    config: Config

    def place(self, *location: str | int) -> str:
        return self.merged.place(location)

    @contextmanager
    def errors_at(self, *location: str | int) -> Iterator[None]:
        try:
            yield
        except (UnavailableError, _PlacedError):
            raise
        except InputError as error:
            raise _PlacedError(f"{self.place(*location)}: {error}") from None

    def folder(self, *location: str | int) -> Path:
        """Paths and modules count from the folder of the file that names them."""
        return self.merged.origin(location)[0].path.parent

    def resolve(self, path: str, *location: str | int) -> Path:
        return self.folder(*location) / os.path.expanduser(path)  # noqa: PTH111 (never raises)

    @property
    def is_bundled(self) -> bool:
        return _bundled_name(self.merged.files[0].path) is not None

    def bundled_bases(self) -> list[str]:
        return [name for file in self.merged.files[1:] if (name := _bundled_name(file.path))]

    def texts(self) -> dict[Path, str]:
        """What `reloaded` needs to give this config again, whatever becomes of its files."""
        user_files = (file for file in self.merged.files if _bundled_name(file.path) is None)
        return {file.path.resolve(): file.text for file in user_files}

    def gives(self, key: str) -> bool:
        """Whether that key is its own. An inherited one may name what it has dropped."""
        return key in self.merged.files[0].document


class _PlacedError(InputError):
    """It has its file and line already."""


@cache
def bundled_configs() -> dict[str, Path]:
    paths = sorted(CONFIGS.rglob("*.yaml"), key=lambda path: (len(path.parts), path))
    configs = (path for path in paths if path.name not in (CLAIMS_FILE, DECLARATIONS))
    return {path.relative_to(CONFIGS).with_suffix("").as_posix(): path for path in configs}


def paper_configs() -> dict[str, Path]:
    """What `all` stands for. The studies need R, and further packages."""
    return {name: path for name, path in bundled_configs().items() if STUDIES not in path.parents}


def _bundled_name(path: Path) -> str | None:
    """A bundled config keeps its folder in its name: several papers have a Table 1."""
    path = path.resolve()
    return path.relative_to(CONFIGS).with_suffix("").as_posix() if CONFIGS in path.parents else None


def load_configs(arguments: list[str]) -> list[ConfigFile]:
    """Each argument is a file, the name of a bundled config, or "all" for the papers' ones."""
    forget_plug_ins()
    paths = {path.resolve(): path for argument in arguments for path in _paths_of(argument)}
    return [_loaded(_bundled_name(path) or path.stem, path, {}) for path in paths.values()]


def bundled(name: str) -> ConfigFile:
    return _loaded(name, bundled_configs()[name], {})


def reloaded(name: str, texts: Mapping[Path, str]) -> ConfigFile:
    """A config as it was. Without texts it is the bundled one of that name."""
    forget_plug_ins()
    return _loaded(name, next(iter(texts), None) or _paths_of(name)[0], texts)


def _paths_of(argument: str) -> list[Path]:
    if Path(argument).is_file():
        return [Path(argument)]
    if argument == "all":
        return list(paper_configs().values())
    bundled, name = bundled_configs(), argument.removeprefix("configs/").removesuffix(".yaml")
    if name in bundled and (name == argument or argument.startswith("configs/")):
        return [bundled[name]]
    raise InputError(
        f"There is no config file '{argument}', nor a bundled config of that name. "
        + suggestion(name, ["all", *bundled])
    )


def _loaded(name: str, path: Path, texts: Mapping[Path, str]) -> ConfigFile:
    merged = _merged(path, texts, ())
    return ConfigFile(name, merged, validated(Config, merged.document, merged.place))


def _merged(path: Path, texts: Mapping[Path, str], extending: Sequence[Path]) -> Merged:
    file = YamlFile(path, text=texts.get(path.resolve()))
    document = file.document
    check_version(path, "config", document.get("version", 1), CONFIG_VERSION)
    methods = document.get("methods", [])
    places = [(file, index) for index in range(len(methods) if isinstance(methods, list) else 0)]
    alone = Merged(document, [file], dict.fromkeys(document, file), places)
    if document.get("extends") is None:
        if document.get("drop"):
            raise InputError(f"{file.place(('drop',))}: drop goes only with extends.")
        return alone
    chain = [*extending, path.resolve()]
    base = _merged(_base_path(file, texts, chain), texts, chain)
    inherited, kept = _inherited(base, file)
    merged = inherited | document
    if isinstance(methods, list):
        merged["methods"] = [base.document["methods"][index] for index in kept] + methods
        places = [base.method_origins[index] for index in kept] + places
    return Merged(merged, [file, *base.files], base.origins | alone.origins, places)


def _base_path(file: YamlFile, texts: Mapping[Path, str], chain: Sequence[Path]) -> Path:
    name, bundled = str(file.document["extends"]), bundled_configs()
    path = bundled.get(name, file.path.parent / os.path.expanduser(name))  # noqa: PTH111
    if path.resolve() in chain:
        raise InputError(f"{file.place(('extends',))}: '{name}' leads back to this config.")
    if not path.is_file() and path.resolve() not in texts:
        raise InputError(
            f"{file.place(('extends',))}: there is no bundled config '{name}', nor a file {path}. "
            + suggestion(name, bundled)
        )
    return path


def _inherited(base: Merged, file: YamlFile) -> tuple[dict[Any, Any], list[int]]:
    """The base's keys that still apply, and the positions of its methods that are not dropped."""
    document, left_out = file.document, {"version", "extends", "drop"}
    if {"seed", "data"} & set(document):  # It asks for other datasets than the paper's.
        left_out.add("draws")
    report = str(document.get("report", base.document.get("report")))
    if report != str(base.document.get("report")) and ":" not in report:
        left_out.update(_REPORT_SPECIFIC_KEYS)
    inherited = {key: value for key, value in base.document.items() if key not in left_out}
    # A base may leave its data to those that extend it.
    config = validated(Config, {"data": ["cos"]} | base.document, base.place)
    labels = [entry.title for entry in config.methods]
    dropped = validated(
        Config, {"data": ["cos"], "drop": document.get("drop", [])}, file.place
    ).drop
    for index, label in enumerate(dropped):
        if label not in labels:
            raise InputError(
                f"{file.place(('drop', index))}: there is no row '{label}' to drop. "
                + suggestion(label, labels)
            )

    def stay(rows: Sequence[str]) -> bool:
        """A row of a grid has its entry's label, and then its options in brackets."""
        entries = (row if row in labels else row.rpartition(" (")[0] for row in rows)
        return not any(entry in dropped for entry in entries)

    if "pairs" in inherited:
        inherited["pairs"] = [pair for pair in config.pairs if stay(pair)]
    if "contests" in inherited:
        inherited["contests"] = {name: rows for name, rows in config.contests.items() if stay(rows)}
    if config.baseline and not stay([config.baseline]):
        inherited.pop("baseline", None)
    return inherited, [index for index, label in enumerate(labels) if label not in dropped]
