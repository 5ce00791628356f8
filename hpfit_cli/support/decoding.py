"""Reading text however it was saved."""

import math
import re
from pathlib import Path

from charset_normalizer import from_bytes

from hpfit.errors import InputError
from hpfit_cli.support.console import notice

# Any bytes pass for one of these, so the user is told. Windows-1252 leaves five bytes undefined.
GUESSED = {"cp1252": "Windows-1252", "latin_1": "Latin-1"}
_ENCODINGS = ["utf_8", "utf_16", "utf_32", *GUESSED]
_WITHOUT_MARK = ["utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be"]


def decoded(data: bytes) -> tuple[str, str]:
    """The text and its encoding.

    The library judges a sample as prose, and would garble a short table with a lone "€". With no
    sample it goes by the mark, and by what decodes. Only UTF-16 and UTF-32 that lack a mark need
    one, and those have a NUL at one end.
    """
    wide = b"\0" in data[:2] + data[-2:]
    match = from_bytes(
        data,
        steps=1,
        chunk_size=512 if wide else 0,
        threshold=math.inf,
        cp_isolation=_ENCODINGS + _WITHOUT_MARK * wide,
        preemptive_behaviour=False,
    )[0]
    return str(match), match.encoding


def read_text(path: Path) -> str:
    """The file's text, with \\n for line ends."""
    try:
        text, encoding = decoded(path.read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if "\0" in text:
        raise InputError(f"{path} is not a text file.")
    if encoding in GUESSED:
        notice(f"{path} is not UTF-8, so it was read as {GUESSED[encoding]}.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def as_shown(text: str) -> str:
    """Without the NUL padding and colour codes that a terminal would hide."""
    return re.sub(r"\x00|\x1b\[[0-9;]*m", "", text)
