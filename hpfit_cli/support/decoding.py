"""Reading text however it was saved."""

import codecs
import re
from pathlib import Path

from hpfit.errors import InputError
from hpfit_cli.support.console import notice

# UTF-32's mark begins like UTF-16's, so it comes first.
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def read_text(path: Path) -> str:
    """The file's text, with \\n for line ends."""
    data = read_bytes(path)
    encoding = marked_encoding(data) or "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        encoding = "cp1252"
        text = data.decode(encoding, errors="replace")
    if "\0" in text:
        raise InputError(f"{path} is not a text file.")
    if encoding == "cp1252":
        notice(f"{path} is not UTF-8, so it was read as Windows-1252.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def as_shown(text: str) -> str:
    """Without the NUL padding and colour codes that a terminal would hide."""
    return re.sub(r"\x00|\x1b\[[0-9;]*m", "", text)


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a text's first bytes give away."""
    for mark, encoding in _MARKED_ENCODINGS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows as a zero in the same half of most pairs of bytes.
    head = data[:400]
    for zeros, others, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[zeros::2].count(0) > len(head) / 3 and not head[others::2].count(0):
            return encoding
    return None
