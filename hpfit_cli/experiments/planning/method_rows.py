"""A config's methods as the rows of its table: one for each point of an entry's grid."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hpfit.errors import InputError
from hpfit.methods import find_any
from hpfit.methods.entry import Method
from hpfit_cli.collections.drawing import grid_points
from hpfit_cli.experiments.config.entries import MethodEntry
from hpfit_cli.experiments.config.loading import ConfigFile
from hpfit_cli.experiments.config.truth_rules import picks
from hpfit_cli.experiments.planning.versions import Versions
from hpfit_cli.experiments.running.adapters.base import Adapted, Adapter
from hpfit_cli.experiments.running.adapters.command import Command
from hpfit_cli.experiments.running.adapters.estimator import Estimator
from hpfit_cli.experiments.running.adapters.r import RScript
from hpfit_cli.support.process_settings import set_up_for
from hpfit_cli.support.settings import shown_setting
from hpfit_cli.support.yaml_scalars import with_flags

MOST_GRID_ROWS = 1000


@dataclass(frozen=True, eq=False)
class Row:
    """`index` is the entry's place in the config, and `point` the row's in its grid."""

    index: int
    entry: MethodEntry
    folder: Path
    method: Method
    point: dict[str, Any]

    @property
    def label(self) -> str:
        return self.entry.title + f" ({shown_setting(self.point)})" * bool(self.point)


def rows_of(file: ConfigFile, versions: Versions) -> list[Row]:
    rows: dict[str, Row] = {}
    for index, entry in enumerate(file.config.methods):
        folder = file.folder("methods", index).resolve()
        with file.errors_at("methods", index, entry.kind):
            method = _method_of(entry, folder)
        with file.errors_at("methods", index, "depends"):
            if isinstance(method, Adapted):
                method = replace(method, adapter=versions.pinned(method.adapter))
            elif entry.depends:
                raise InputError("it goes only with a method of your own.")
        with file.errors_at("methods", index, "grid"):
            for point in grid_points(as_options(method, entry.grid), MOST_GRID_ROWS):
                row = Row(index, entry, folder, method, point)
                if rows.setdefault(row.label, row) is not row:
                    raise InputError(f"two rows are called '{row.label}'.")
    return list(rows.values())


def as_options(method: Method, given: dict[str, Any]) -> dict[str, Any]:
    """None of hpfit's own methods takes yes or no as text."""
    is_flag = method.adapter.flags() if isinstance(method, Adapted) else dict.fromkeys(given, True)
    return with_flags(given, is_flag)


def _method_of(entry: MethodEntry, folder: Path) -> Method:
    depends = tuple(entry.depends)
    adapter: Adapter
    if entry.estimator is not None:
        if ":" not in entry.estimator:
            raise InputError("name it as module:class, like sklearn.linear_model:HuberRegressor.")
        adapter = Estimator(entry.estimator, folder, depends)
    elif entry.r is not None:
        adapter = RScript(entry.r, folder, depends)
    elif entry.command is not None:
        adapter = Command(" ".join(entry.command), folder, depends, tuple(entry.command))
    elif ":" in str(entry.method):
        adapter = Adapter(str(entry.method), folder, depends)
    elif (method := find_any(str(entry.method))).external:
        adapter = Adapter(method.function, folder, depends)
    else:
        return method
    name = entry.method or adapter.reference
    with set_up_for(adapter):  # Finds a missing function or program now.
        return Adapted.of(name, adapter, picks_response=bool(picks(entry.uses_truth)))
