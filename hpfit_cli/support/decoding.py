"""Reading text however it was saved."""

import re
from pathlib import Path

from hpfit.errors import InputError
from hpfit_cli.support.console import notice

WINDOWS = "cp1252"
# Latin-1 stands for Windows-1252 in a file with one of the five bytes that it leaves undefined.
_NARROW = {"utf_8": "utf_8", WINDOWS: WINDOWS, "latin_1": WINDOWS}
_WIDE = ["utf_16", "utf_16_le", "utf_16_be", "utf_32", "utf_32_le", "utf_32_be"]
# The library's own limit, 0.2, suits prose. A short table of signs and units goes past 1.
_MOST_CHAOS = 2.0


def encoding_of(data: bytes) -> str | None:
    from charset_normalizer import from_bytes  # A command that reads no text need not wait for it.

    matches = from_bytes(
        data, threshold=_MOST_CHAOS, cp_isolation=[*_NARROW, *_WIDE], preemptive_behaviour=False
    )
    found = [match.encoding for match in matches]
    # Its ranking goes by language, and would take some UTF-8 with a lone "€" for Windows-1252.
    return next((_NARROW[name] for name in _NARROW if name in found), found[0] if found else None)


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None


def read_text(path: Path) -> str:
    """The file's text, with \\n for line ends."""
    data = read_bytes(path)
    encoding = encoding_of(data)
    if encoding is None or "\0" in (text := data.decode(encoding, "replace")):
        raise InputError(f"{path} is not a text file in UTF-8, UTF-16, UTF-32 or Windows-1252.")
    if encoding == WINDOWS:
        notice(f"{path} is not UTF-8, so it was read as Windows-1252.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def as_shown(text: str) -> str:
    """Without the NUL padding and colour codes that a terminal would hide."""
    return re.sub(r"\x00|\x1b\[[0-9;]*m", "", text)
