"""A file's bytes, which can be read again and again, and the limits on their size."""

import io
import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Self

from hpfit.errors import InputError

STANDARD_INPUT = Path("-")
MOST_BYTES = 2_000_000_000
MOST_CELLS = 100_000_000
MOST_COLUMNS = 100_000
BLOCK_BYTES = 1 << 22


@dataclass(frozen=True)
class Content:
    """A plain file is opened for each pass. What was piped in or unpacked is `held`.

    `kind` is its format, once that is known.
    """

    path: Path
    held: bytes | None = None
    kind: str = "text"

    @classmethod
    def of(cls, path: Path) -> Self:
        if path == STANDARD_INPUT:
            if sys.stdin is None or sys.stdin.isatty():
                raise InputError("nothing is piped in.")
            return cls.held_from(path, sys.stdin.buffer)
        if path.is_file():
            require_bytes(path.stat().st_size)
            return cls(path)
        with path.open("rb") as stream:
            return cls.held_from(path, stream)

    @classmethod
    def held_from(cls, path: Path, stream: IO[bytes]) -> Self:
        """A block at a time, since a small compressed file can fill the memory."""
        held = io.BytesIO()
        while held.write(stream.read(BLOCK_BYTES)):
            require_bytes(held.tell())
        return cls(path, held.getvalue())

    def open(self) -> IO[bytes]:
        return self.path.open("rb") if self.held is None else io.BytesIO(self.held)

    def read(self, size: int = -1) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def whole(self) -> io.BytesIO:
        """For a library. A real file would make room for whatever length a damaged one claims."""
        return io.BytesIO(self.read())


def is_input(output: Path, source: Path) -> bool:
    """Whether writing here would replace the file being read, under any name."""
    try:
        read = os.fstat(sys.stdin.fileno()) if source == STANDARD_INPUT else source.stat()
        return os.path.samestat(output.stat(), read)
    except OSError:
        return False


def require_bytes(count: int) -> None:
    if count > MOST_BYTES:
        raise InputError(
            f"it holds over {MOST_BYTES / 1e9:g} GB, which is the limit. Fit a sample of its rows."
        )


def require_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise InputError(
            f"it has over {count:,} cells, and the limit is {MOST_CELLS:,}. "
            "Fit a sample of its rows."
        )


def require_shape(rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(f"it has {columns:,} columns, and the limit is {MOST_COLUMNS:,}.")
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"it has {rows:,} rows of {columns:,} columns, and the limit is {MOST_CELLS:,} cells. "
            "Fit a sample of its rows."
        )
