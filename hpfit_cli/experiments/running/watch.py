"""Adding what workers read to each plug-in's version, and stopping a run whose inputs change."""

import os
import time
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path

from hpfit_cli.experiments.planning.versions import (
    WRITTEN,
    Versions,
    holds,
    in_folders,
    is_printed_to,
)
from hpfit_cli.experiments.store.records import ReadRecord
from hpfit_cli.support import reads
from hpfit_cli.support.console import notice
from hpfit_cli.support.fingerprint import ChangedError, Stamp, stamp
from hpfit_cli.support.plug_ins import PlugIn
from hpfit_cli.support.recording import Told


class Watch:
    """Call `checked` before storing any result, and store what it gives along with that."""

    def __init__(self, versions: Versions) -> None:
        self._reads, self._began = versions.reads, time.time_ns()
        self._plug_ins = {each.version: each for each in versions.reads}
        self._unstored = set(versions.changes)
        self._heard: dict[PlugIn, dict[str, set[str | None]]] = defaultdict(dict)
        self._stamps: dict[tuple[str, str], list[Stamp]] = {}
        self._written: set[Path] = set()
        # Those that have yet to end a job. What changes until then is taken for their output.
        self._starting = set(filter(self._is_unseen, versions.reads))

    def expect(self, plug_ins: Collection[PlugIn]) -> None:
        """Only these have work left."""
        self._starting.intersection_update(plug_ins)

    def hear(self, told: Told) -> None:
        plug_in = self._plug_ins[told.version]
        heard = self._heard[plug_in]
        for name, theirs in told.reads.items():
            heard.setdefault(name, set()).add(theirs)
        for path in (path for name in told.written for path in reads.paths_of(name, plug_in.home)):
            self._written.update((path, path.parent))

    def checked(self) -> list[ReadRecord]:
        records = []
        for plug_in, known in self._reads.items():
            news = dict(self._news(plug_in))
            known.update(news)
            found = known if plug_in in self._unstored else news
            records += [
                ReadRecord(plug_in.identity, plug_in.version, *each) for each in found.items()
            ]
        self._starting.difference_update(self._heard)
        self._unstored.clear()
        self._heard.clear()
        return records

    def _news(self, plug_in: PlugIn) -> Iterator[tuple[str, str]]:
        known, heard = self._reads[plug_in], self._heard.get(plug_in, {})
        for name in known | heard | in_folders(plug_in, known | heard):
            paths, was = reads.paths_of(name, plug_in.home), known.get(name)
            stamps, theirs = [*map(stamp, paths)], heard.get(name, set()) - {None, was}
            before = self._stamps.get((plug_in.version, name), stamps if not paths else None)
            self._stamps[plug_in.version, name] = stamps
            if was == WRITTEN or (was is not None and stamps == before and not theirs):
                continue
            if any(map(is_printed_to, paths)):
                yield name, WRITTEN
                continue
            now = plug_in.digest_of(name)
            if reads.kind_of(name) in reads.INSTALLED:
                theirs = {each for each in theirs if each and _is_other_version(each, now)}
            if was is not None and holds(was, now) and theirs <= {now}:
                continue
            if self._is_output(plug_in, name, paths, was):
                if was and not was.startswith(WRITTEN) and paths[0] not in self._written:
                    notice(f"{reads.shown(name)} changed, and is taken for a method's output.")
                if was or now != reads.ABSENT:  # Or it was a temporary file.
                    yield name, WRITTEN if (was or "").startswith(WRITTEN) else WRITTEN + now
            elif was is not None and not holds(was, now):
                is_guess = self._is_unseen(plug_in) and not any(map(_is_program, paths))
                raise _changed(plug_in, name, not is_guess)
            elif theirs - {now}:
                raise (
                    _read_otherwise(plug_in, name)
                    if self._is_old(paths)
                    else _changed(plug_in, name)
                )
            else:
                yield name, now

    def _is_output(self, plug_in: PlugIn, name: str, paths: list[Path], was: str | None) -> bool:
        """A hook sees what Python writes. What other programs write is told by when it changes."""
        if not paths or reads.kind_of(name) in reads.UNSEEN:
            return False
        if was is not None and was.startswith(WRITTEN):
            return True
        if was is not None and _is_program(paths[0]):
            return False
        is_timely = not self._is_old(paths) if was is None else bool(self._starting)
        return paths[0] in self._written or (is_timely and self._is_unseen(plug_in))

    def _is_old(self, paths: list[Path]) -> bool:
        return all((stamp(path) or (0, 0))[1] < self._began for path in paths)

    def _is_unseen(self, plug_in: PlugIn) -> bool:
        names = self._reads[plug_in].keys() | self._heard.get(plug_in, {})
        return any(reads.kind_of(name) in reads.UNSEEN for name in names)


def _is_other_version(theirs: str, ours: str) -> bool:
    """Two builds of one version differ in their files, and an optional package may be missing."""
    versions = {each.rpartition(" ")[0] for each in (theirs, ours)}
    return reads.ABSENT not in (theirs, ours) and len(versions) > 1


def _is_program(path: Path) -> bool:
    is_executable = path.is_file() and os.access(path, os.X_OK)
    return is_executable or path.suffix.lower() in (*reads.SCRIPTS, ".sh")


def _changed(plug_in: PlugIn, name: str, was_seen: bool = True) -> ChangedError:
    error = ChangedError.during_run(reads.shown(name))
    advice = (
        f" Any file there may be read by '{plug_in.reference}'. If a method writes this one, end "
        "its name in .log."
    )
    return error if was_seen else ChangedError(f"{error}{advice}")


def _read_otherwise(plug_in: PlugIn, name: str) -> ChangedError:
    return ChangedError(
        f"A worker read another {reads.shown(name)} for '{plug_in.reference}' than this machine "
        "has. Every worker needs the same programs and packages, and the same files where a path "
        "is absolute or a file is over 100 MB."
    )
