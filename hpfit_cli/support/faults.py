"""An exception from a user's code, as text that can be stored and shown."""

import os
import traceback
from pathlib import Path

from hpfit.errors import InputError

MOST_CHARACTERS = 20_000
_PACKAGES = tuple(f"{Path(__file__).parents[2] / name}{os.sep}" for name in ("hpfit", "hpfit_cli"))


def printable(text: str) -> str:
    """With escapes for whatever a database, a file or a terminal would not take as text."""
    if len(text) > MOST_CHARACTERS:
        text = f"{text[: MOST_CHARACTERS // 2]}\n...\n{text[-MOST_CHARACTERS // 2 :]}"
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def message_of(error: BaseException) -> str:
    try:
        return printable(str(error))
    except BaseException:  # Its own __str__ may raise anything.
        return "(its message cannot be shown)"


def reason_of(error: BaseException) -> str:
    if isinstance(error, InputError):
        return message_of(error)
    return f"{printable(type(error).__name__)}: {message_of(error)}".removesuffix(": ")


def traceback_of(error: BaseException) -> str:
    """From the first frame that is not hpfit's, if there is one."""
    frames = error.__traceback__
    while frames and frames.tb_frame.f_code.co_filename.startswith(_PACKAGES):
        frames = frames.tb_next
    lines = traceback.format_exception(type(error), error, frames or error.__traceback__)
    return printable("".join(lines))
