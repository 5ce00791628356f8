"""A file's lines, in any encoding."""

import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from hpfit.errors import InputError
from hpfit_cli.reading.content import BLOCK_BYTES, Content
from hpfit_cli.support.decoding import WINDOWS, encoding_of

_LONGEST_LINE = 1_000_000
_TAIL_CHARACTERS = 200_000
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19]")
# The byte-order mark, and DOS's mark for the end of a file.
_MARKS = "\ufeff\x1a"
_NO_TEXT = "it is not a text file, nor of any format that hpfit knows."
_NOT_UTF8 = "The file is not UTF-8, so it was read as Windows-1252. --encoding changes that."


class Text:
    """`padded_lines` reach to the last NUL, with which instruments pad the fields of a preamble."""

    def __init__(self, content: Content, given: str | None) -> None:
        self._content, encoding = content, given or encoding_of(_telling_block(content))
        if encoding is None:
            raise InputError(f"{_NO_TEXT} If it is text, give its --encoding.")
        self.notices = [_NOT_UTF8] if encoding == WINDOWS and not given else []
        errors = "replace" if self.notices else "strict"
        self._decoded = partial(io.TextIOWrapper, encoding=encoding, errors=errors)
        self.line_count, self.padded_lines, tail = 0, 0, ""
        try:
            with content.open() as raw, self._decoded(raw) as stream:
                while block := stream.read(BLOCK_BYTES):
                    self._survey(block)
                    tail = (tail + block[-_TAIL_CHARACTERS:])[-_TAIL_CHARACTERS:]
        except LookupError:
            raise InputError(f"there is no text encoding called '{given}'.") from None
        except UnicodeError:
            raise InputError(f"it is not valid {encoding}. Check --encoding.") from None
        self.line_count += not tail.endswith("\n")
        self.last_lines = [line.strip(_MARKS) for line in io.StringIO(tail)][1:]

    def _survey(self, block: str) -> None:
        if "\0" in block:
            above, _, below = block.rpartition("\0")
            if self.line_count or _BINARY.search(above) or not any(map(str.isdigit, below)):
                raise InputError(_NO_TEXT)
            self.padded_lines = above.count("\n") + 1
        if "\n" not in block and len(block) > _LONGEST_LINE:
            raise InputError(f"a line has over {_LONGEST_LINE:,} characters, so it is no table.")
        self.line_count += block.count("\n")

    def lines(self, first: int = 0, end: int | None = None) -> Iterator[str]:
        with self._content.open() as raw, self._decoded(raw) as stream:
            yield from (line.strip(_MARKS) for line in islice(stream, first, end))


def _telling_block(content: Content) -> bytes:
    """The first that is not ASCII. The library would hold a large file several times over."""
    with content.open() as stream:
        while block := bytearray(stream.read(BLOCK_BYTES)):
            if not block.isascii():
                while block[-1] > 0x7F and (rest := stream.read(4)):  # It may end within a letter.
                    block += rest
                return bytes(block).replace(b"\0" * 4, b"")  # Padding would pass for binary data.
    return content.read(BLOCK_BYTES)
