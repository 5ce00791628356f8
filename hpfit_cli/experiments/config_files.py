"""Finding and loading configs, bundled or a user's own."""

import os
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from hpfit.errors import InputError, suggestion
from hpfit_cli.experiments.config import CONFIG_VERSION, Config
from hpfit_cli.experiments.records import Published
from hpfit_cli.support.resources import CONFIGS, PUBLISHED
from hpfit_cli.support.schema import Location, check_version, validated
from hpfit_cli.support.yaml_file import YamlFile


@dataclass(frozen=True)
class ConfigFile:
    """`name` names the experiment's output files. The first `inherited` methods are its base's."""

    name: str
    file: YamlFile
    config: Config
    inherited: int = 0

    def place(self, location: Location) -> str:
        return _place(self.file, self.inherited, location)

    def resolve(self, path: str) -> Path:
        """Paths count from the config's folder."""
        return self.file.path.parent / os.path.expanduser(path)  # noqa: PTH111 (never raises)

    def published(self) -> Published | None:
        name = self.config.published
        if name is None:
            return None
        bundled = _yaml_files(PUBLISHED)
        path = bundled.get(name, self.resolve(name))
        if not path.is_file():
            raise InputError(
                f"{self.file.place(('published',))}: there is no file '{name}'. "
                + suggestion(name, bundled)
            )
        file = YamlFile(path, decimals_as_text=True)
        check_version(path, "file of figures", file.document.get("version", 1), CONFIG_VERSION)
        return validated(Published, file.document, file.place)


def bundled_configs() -> dict[str, Path]:
    return {
        name: path for name, path in _yaml_files(CONFIGS).items() if PUBLISHED not in path.parents
    }


def _yaml_files(folder: Path) -> dict[str, Path]:
    paths = sorted(folder.rglob("*.yaml"), key=lambda path: (len(path.parts), path))
    return {path.relative_to(folder).with_suffix("").as_posix(): path for path in paths}


def load_configs(arguments: list[str]) -> list[ConfigFile]:
    """Each argument is a file, the name of a bundled config, or "all" for every bundled one."""
    bundled = bundled_configs()
    paths: dict[str, Path] = {}
    for argument in arguments:
        for path in _paths_of(argument, bundled):
            # A bundled config keeps its folder in its name: several papers have a Table 1.
            name = next((name for name, own in bundled.items() if own.samefile(path)), path.stem)
            if not paths.setdefault(name, path).samefile(path):
                raise InputError(
                    f"{paths[name]} and {path} would write the same files. Rename one."
                )
    return [_load(name, path) for name, path in paths.items()]


def _paths_of(argument: str, bundled: dict[str, Path]) -> list[Path]:
    if Path(argument).is_file():
        return [Path(argument)]
    if argument == "all":
        return list(bundled.values())
    name = argument.removeprefix("configs/").removesuffix(".yaml")
    if name in bundled and (name == argument or argument.startswith("configs/")):
        return [bundled[name]]
    raise InputError(
        f"There is no config file '{argument}', nor a bundled config of that name. "
        + suggestion(name, ["all", *bundled])
    )


def _load(name: str, path: Path) -> ConfigFile:
    file = YamlFile(path)
    check_version(path, "config", file.document.get("version", 1), CONFIG_VERSION)
    document, inherited = file.document, []
    if (base_name := document.get("extends")) is not None:
        bundled = bundled_configs()
        if str(base_name) not in bundled:
            raise InputError(
                f"{file.place(('extends',))}: there is no bundled config '{base_name}'. "
                + suggestion(str(base_name), bundled)
            )
        base = YamlFile(bundled[base_name]).document
        if {"seed", "data"} & set(document):  # It asks for other datasets than the paper's.
            base.pop("draws", None)
        document, inherited = base | document, base.get("methods", [])
        if isinstance(own := file.document.get("methods", []), list):
            document["methods"] = inherited + own
    _make_importable(path.parent, document.get("methods"))
    config = validated(Config, document, partial(_place, file, len(inherited)))
    return ConfigFile(name, file, config, len(inherited))


def _place(file: YamlFile, inherited: int, location: Location) -> str:
    match location:
        case ("methods", int(index), *rest) if index >= inherited:
            return file.place(("methods", index - inherited, *rest))
        case ("methods", int(), *_):
            return file.place(("extends",))
    return file.place(location)


def _make_importable(folder: Path, methods: object) -> None:
    """A method's module may lie beside the config. Last on the path, it hides no other."""
    entries = methods if isinstance(methods, list) else []
    names = (entry.get("method") if isinstance(entry, dict) else entry for entry in entries)
    if any(":" in str(name) for name in names) and str(folder.resolve()) not in sys.path:
        sys.path.append(str(folder.resolve()))
