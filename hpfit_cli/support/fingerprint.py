"""Hashes of values and of files."""

import hashlib
import json
from pathlib import Path
from typing import Any

from hpfit.errors import InputError

Stamp = tuple[int, ...] | None
_ENCODER = json.JSONEncoder(sort_keys=True, default=str)


class ChangedError(InputError):
    """An input is not what its key says. It stops a run, since its rows would be stale."""

    @classmethod
    def during_run(cls, what: object) -> "ChangedError":
        return cls(
            f"{what} changed during the run. The rows from before are kept, and the same command "
            "goes on with the new version."
        )


def digest(*parts: Any) -> str:
    """A stable hash of anything that JSON can hold."""
    return hashlib.sha256(_ENCODER.encode(parts).encode()).hexdigest()[:32]


def seed_from(*parts: Any) -> int:
    return int(digest(*parts)[:8], 16)


def file_digest(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def stamp(path: Path) -> Stamp:
    """What changes with any edit, and costs far less than a hash."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
