"""Which version of a plug-in a run uses: a stored one whose reads still hold, or else a new one.

A result's key holds the version. So an edit leaves the old rows in the store, and undoing it brings
them back.
"""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from hpfit_cli.experiments.store.records import Reads
from hpfit_cli.support import reads
from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.plug_ins import PlugIn
from hpfit_cli.support.read_names import name_of

AnyPlugIn = TypeVar("AnyPlugIn", bound=PlugIn)
# Before the digest of a file that a run wrote. Alone, it stands for any content, as of a log.
WRITTEN = "written "


class Versions:
    """Attributes:
    reads: What each pinned plug-in is known to read.
    changes: For one with a new version, the names of what changed since the last.
    """

    def __init__(self, stored: Mapping[str, Mapping[str, Reads]] | None = None) -> None:
        """`stored` is by a plug-in's identity and then by its versions, the latest last."""
        self._stored = stored or {}
        self._pinned: dict[PlugIn, PlugIn] = {}
        self.reads: dict[PlugIn, Reads] = {}
        self.changes: dict[PlugIn, list[str]] = {}

    def pinned(self, plug_in: AnyPlugIn) -> AnyPlugIn:
        if plug_in not in self._pinned:
            self._pinned[plug_in] = self._pin(plug_in)
        return replace(plug_in, version=self._pinned[plug_in].version)

    def files(self) -> set[Path]:
        return {
            path
            for plug_in, known in self.reads.items()
            for name in known
            for path in reads.paths_of(name, plug_in.home)
        }

    def _pin(self, plug_in: PlugIn) -> PlugIn:
        first, stored = plug_in.first_reads(), self._stored.get(plug_in.identity, {})
        # The same code in another folder could go on to read other files.
        taken = {each.version for each in self.reads}
        changes: list[str] = []
        for version in (each for each in reversed([*stored]) if each not in taken):
            if not (found := differences(plug_in, stored[version], first)):
                self.reads[pinned := replace(plug_in, version=version)] = dict(stored[version])
                return pinned
            changes = changes or found
        version = digest(plug_in.identity, sorted(_essentials(first).values()))
        while version in stored or version in taken:
            version = digest(version)
        pinned = replace(plug_in, version=version)
        self.reads[pinned] = {n: plug_in.digest_of(n) for n in in_folders(plug_in, first)} | first
        self.changes[pinned] = changes
        return pinned


def differences(plug_in: PlugIn, then: Reads, first: Reads | None = None) -> list[str]:
    """The names of what is no longer as it was read. `first` has its first reads of today."""
    changed = [name for name, was in then.items() if not holds(was, plug_in.digest_of(name))]
    written = {reads.shown(name) for name, was in then.items() if was.startswith(WRITTEN)}
    found = in_folders(plug_in, then).items()
    added = {
        n: plug_in.digest_of(n) for n, path in found if n not in then and not is_printed_to(path)
    }
    known = {*_essentials(then).values()}
    changed += [
        name
        for name, (shown, now) in _essentials((first or {}) | added).items()
        if shown not in written and (shown, now) not in known
    ]
    return [*dict.fromkeys(changed)]


def holds(was: str, now: str) -> bool:
    if not was.startswith(WRITTEN):
        return was == now
    return now == reads.ABSENT or was.removeprefix(WRITTEN) in ("", now)


def is_printed_to(path: Path) -> bool:
    """Whether a shell sends this run's own output there."""
    with suppress(OSError):
        return any(os.path.samestat(path.stat(), os.fstat(stream)) for stream in (1, 2))
    return False


def in_folders(plug_in: PlugIn, names: Mapping[str, object]) -> dict[str, Path]:
    """The files that count because reads in their folder cannot be seen, by name."""
    return {
        name_of(reads.FILE, path, plug_in.home): path
        for name in names
        if (kind := reads.kind_of(name)) in reads.UNSEEN
        for folder in reads.paths_of(name, plug_in.home)
        for path in reads.counted_files(kind, folder)
    }


def _essentials(found: Reads) -> dict[str, tuple[str, str]]:
    """Without what depends on the folder's place, or on which packages a process had imported."""
    return {
        name: (reads.shown(name), each)
        for name, each in found.items()
        if reads.kind_of(name) not in reads.INSTALLED
    }
