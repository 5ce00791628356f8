"""A file's bytes, which can be read again and again, and the limits on their size."""

import gzip
import io
import os
import stat
import sys
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Self

from hpfit.errors import InputError

STANDARD_INPUT = Path("-")
MOST_BYTES = 2_000_000_000
MOST_CELLS = 100_000_000
MOST_COLUMNS = 5_000
BLOCK_BYTES = 1 << 22


@dataclass(frozen=True)
class Content:
    """A regular file is opened for each pass. Anything else can be read only once, so is `held`.

    `kind` is its format, once that is known.
    """

    path: Path
    held: bytes | None = None
    kind: str = "text"

    @classmethod
    def of(cls, path: Path) -> Self:
        with _system_errors():
            if path == STANDARD_INPUT:
                if sys.stdin is None or sys.stdin.isatty():
                    raise InputError("nothing is piped in.")
                return cls(path, b"".join(_blocks(sys.stdin.buffer)))
            status = path.stat()
            if stat.S_ISREG(status.st_mode):
                require_bytes(status.st_size)
                return cls(path)
            with path.open("rb") as stream:
                return cls(path, b"".join(_blocks(stream)))

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """Without any gzip compression."""
        with (
            _system_errors(),
            self.path.open("rb") if self.held is None else io.BytesIO(self.held) as raw,
        ):
            compressed = raw.read(2) == b"\x1f\x8b"
            raw.seek(0)
            yield gzip.GzipFile(fileobj=raw) if compressed else raw  # type: ignore[misc]

    def head(self, size: int = 400) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def require_size(self) -> None:
        """Before it is held whole, since a small gzip file can fill the memory."""
        with self.open() as stream:
            if isinstance(stream, gzip.GzipFile):
                deque(_blocks(stream), maxlen=0)

    def blocks(self) -> Iterator[bytes]:
        with self.open() as stream:
            yield from _blocks(stream)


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


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    total = 0
    while block := stream.read(BLOCK_BYTES):
        require_bytes(total := total + len(block))
        yield block


class UnreadableError(InputError):
    """The system could not supply the bytes."""


@contextmanager
def _system_errors() -> Iterator[None]:
    try:
        yield
    except (gzip.BadGzipFile, zlib.error, EOFError):
        raise InputError("its gzip compression is damaged or cut short.") from None
    except OSError as error:
        raise UnreadableError(f"{error.strerror or error}.") from None
