"""An experiment's rows without the folders of the user's machine.

Every page, table, picture and archive is made without them. The store keeps the whole paths.
"""

import os
import re
from dataclasses import replace
from itertools import takewhile
from typing import Any

from pydantic import BaseModel

from hpfit_cli.experiments.store.scored_fits import ExperimentFits, GroupFits, ScoredFit

# A slash within a word, a ratio or a web address begins no path. After a flag, as in -I, it does.
_BEFORE = r"""(?:(?<![^\s'"`\u2018“«(\[{<>=:,;@|])|(?<=file://)|(?<=\\[nt])|(?<=\W-\w)|(?<=^-\w))"""
_NAME = r"""[^\s/\\'"`,;:|<>]+"""
_FOLDER = re.compile(rf"{_BEFORE}(?:/(?={_NAME})|~/|[A-Za-z]:[/\\]+|\\\\+)(?:{_NAME}[/\\]+)*")
_FILE = re.compile(r"[\w-]*")
# These hold keys.
_PASSED_OVER = ("fits", "datasets")


def shareable(experiment: ExperimentFits) -> ExperimentFits:
    """An absolute path becomes .../NAME."""
    hider = Hider()
    plan = hider.value(experiment.plan)
    groups = [
        GroupFits(
            {
                key: hider.record(each, "name", "parameters", "failure", "traceback")
                for key, each in datasets.items()
            },
            [[hider.row(row) for row in rows] for rows in methods],
        )
        for datasets, methods in experiment.groups
    ]
    return experiment._replace(plan=plan, groups=groups)


def without_folders(value: Any) -> Any:
    return Hider().value(value)


class Hider:
    """A second file of one name becomes ...2/NAME, so that labels and settings stay apart."""

    def __init__(self) -> None:
        self._folders: dict[str, dict[str, int]] = {}
        self._texts: dict[str, str] = {}
        self._shared: dict[int, Any] = {}
        home = os.path.expanduser("~").rstrip("/\\") or "~"  # noqa: PTH111 (never raises)
        self._home = re.compile(rf"{_BEFORE}{re.escape(home)}(?![\w-])")

    def row(self, row: ScoredFit) -> ScoredFit:
        fit = self.record(row.fit, "method", "options", "environment", "reason", "details")
        notes = tuple(map(self.value, row.notes)) if any(row.notes) else row.notes
        return row if fit is row.fit and notes is row.notes else row._replace(fit=fit, notes=notes)

    def record(self, record: Any, *fields: str) -> Any:
        """Many records share one object, which is then looked at once."""
        changes = {}
        for name in fields:
            if old := getattr(record, name):
                if (new := self._shared.get(id(old))) is None:
                    new = self.value(old)
                    new = self._shared[id(old)] = old if new == old else new
                if new is not old:
                    changes[name] = new
        return replace(record, **changes) if changes else record

    def value(self, value: Any) -> Any:
        if isinstance(value, str):
            return self._text(value) if "/" in value or "\\" in value else value
        if isinstance(value, dict):
            return {self.value(key): self.value(each) for key, each in value.items()}
        if isinstance(value, list | tuple):
            return type(value)(map(self.value, value))
        if isinstance(value, BaseModel):
            shown = {name: self.value(each) for name, each in value if name not in _PASSED_OVER}
            return value.model_copy(update=shown)
        return value

    def _text(self, text: str) -> str:
        if text not in self._texts:
            lines = self._home.sub("~", text).split("\n")
            self._texts[text] = "\n".join(map(self._line, lines))
        return self._texts[text]

    def _line(self, line: str) -> str:
        shown, done = "", 0
        for found in _FOLDER.finditer(line):
            if found.start() >= done and len(folder := _whole_folder(found)) > 2:
                shown += line[done : found.start()]
                done = found.start() + len(folder)
                namesakes = self._folders.setdefault(_FILE.findall(line, done)[0], {})
                number = namesakes.setdefault(folder, len(namesakes) + 1)
                shown += f"...{number if number > 1 else ''}/"
        return shown + line[done:]


def _whole_folder(found: re.Match[str]) -> str:
    """It goes on past a space if it is within quotes, or if there is such a folder."""
    line, start = found.string, found.start()
    if (quote := line[start - 1 : start]) in ("'", '"') and quote in line[start:]:
        quoted = line[start:].partition(quote)[0]
        return quoted[: max(map(quoted.rfind, "/\\")) + 1]
    longer = (line[start : each.end()] for each in re.compile(r"[/\\]").finditer(line, found.end()))
    existing = takewhile(lambda each: os.path.isdir(os.path.expanduser(each)), longer)  # noqa: PTH111, PTH112 (never raise)
    return [found[0], *existing][-1]
