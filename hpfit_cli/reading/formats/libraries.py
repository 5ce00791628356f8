"""Recognising the binary formats, and what their readers share."""

import bz2
import importlib
import io
import lzma
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Literal, TypeVar

from hpfit.errors import InputError, suggestion
from hpfit_cli.reading.content import MOST_BYTES, Content, require_bytes

Format = Literal["xlsx", "npz", "npy", "Parquet", "rda", "rds"]
Part = TypeVar("Part")

_SIGNATURES: dict[bytes, Format] = {
    b"\x93NUMPY": "npy",
    b"PAR1\x15": "Parquet",
    b"RDX2\n": "rda",
    b"RDX3\n": "rda",
    b"RDA2\n": "rda",
    b"RDA3\n": "rda",
    b"X\n\0\0\0": "rds",
}


def unpacked(content: Content) -> tuple[Format | None, Content]:
    """The format, by its first bytes, or None for text. R also compresses by bzip2 and xz."""
    head = content.head()
    if head.startswith(b"\xfd7zXZ\0") or (head.startswith(b"BZh") and head[4:10] == b"1AY&SY"):
        decompressor = bz2.BZ2Decompressor() if head[0] == ord("B") else lzma.LZMADecompressor()
        with library_errors("compressed"):
            data = decompressor.decompress(whole(content).getvalue(), MOST_BYTES + 1)
        require_bytes(len(data))
        if not decompressor.eof or decompressor.unused_data.strip(b"\0"):
            raise InputError("its compression is cut short, or in several parts. Unpack it first.")
        content = Content(content.path, data)
        head = content.head()
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or password-protected workbook. Save it as xlsx or CSV.")
    if head.startswith(b"PK\x03\x04"):
        return _zipped_format(content), content
    return next(
        (kind for mark, kind in _SIGNATURES.items() if head.startswith(mark)), None
    ), content


def _zipped_format(content: Content) -> Format:
    with library_errors("zip"), zipfile.ZipFile(whole(content)) as archive:
        require_bytes(sum(member.file_size for member in archive.infolist()))
        names = archive.namelist()
    if any(name.startswith("xl/") for name in names):
        return "xlsx"
    if all(name.endswith(".npy") for name in names):
        return "npz"
    raise InputError("it is a zip archive, but not xlsx or npz. Unpack it, or save it as CSV.")


def whole(content: Content) -> io.BytesIO:
    return io.BytesIO(b"".join(content.blocks()))


def optional(module: str, kind: Format) -> ModuleType:
    with suppress(ImportError):
        return importlib.import_module(module)
    package = module.partition(".")[0]
    raise InputError(
        f"reading {kind} files needs {package}: install hpfit's `formats` extra, "
        f"or `pip install {package}`."
    )


@contextmanager
def library_errors(kind: str) -> Iterator[None]:
    """A damaged file can raise nearly anything inside the library that reads it."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and attributes, not values.
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"it is not a readable {kind} file ({cause}).") from None


def chosen(parts: Mapping[str, Part], name: str | None, noun: str) -> Part:
    """The part of this name, in any letter case; or the only one."""
    if name is not None:
        for own in sorted(parts, key=lambda own: own != name):
            if own.casefold() == name.casefold():
                return parts[own]
        raise InputError(f"it has no {noun} '{name}'. {suggestion(name, parts)}")
    if len(parts) != 1:
        raise InputError(
            f"it has several {noun}s: {', '.join(parts)}. Choose one with --sheet."
            if parts
            else "it holds no table."
        )
    return next(iter(parts.values()))
