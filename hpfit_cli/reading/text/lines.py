"""A file's lines, in any encoding."""

import io
import re
from collections.abc import Iterator
from itertools import islice, repeat

from hpfit.errors import InputError
from hpfit_cli.reading.content import Content
from hpfit_cli.support.decoding import GUESSED, decoded

_LONGEST_LINE = 4_000_000
_TAIL_CHARACTERS = 200_000
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19]")
# The byte-order mark, and DOS's mark for the end of a file.
_MARKS = "\ufeff\x1a"
_NOT_UTF8 = "The file is not UTF-8, so it was read as {}. --encoding changes that."


class Text:
    """`padded_lines` reach to the last NUL, with which instruments pad the fields of a preamble."""

    def __init__(self, content: Content, given: str | None) -> None:
        text, encoding = (_read_as(content, given), given) if given else decoded(content.read())
        self._content, self._encoding = content, encoding
        guessed = encoding in GUESSED and not given
        self.notices = [_NOT_UTF8.format(GUESSED[encoding])] if guessed else []
        text = io.IncrementalNewlineDecoder(None, translate=True).decode(text, final=True)
        above, padded, below = text.rpartition("\0")
        if padded and (_BINARY.search(above) or not any(map(str.isdigit, below))):
            raise InputError("it is not a text file, nor of any format that hpfit knows.")
        self.padded_lines = above.count("\n") + len(padded)
        self.line_count = text.count("\n") + (not text.endswith("\n"))
        starts = range(0, len(text) - _LONGEST_LINE, _LONGEST_LINE)
        if any(text.find("\n", start, start + _LONGEST_LINE) < 0 for start in starts):
            raise InputError(f"a line has over {_LONGEST_LINE:,} characters, so it is no table.")
        self.last_lines = [line.strip(_MARKS) for line in io.StringIO(text[-_TAIL_CHARACTERS:])][1:]

    def lines(self, first: int = 0, end: int | None = None) -> Iterator[str]:
        """From the file again, so that a large one is not held beside its numbers."""
        with io.TextIOWrapper(self._content.open(), self._encoding) as stream:
            yield from map(str.strip, islice(stream, first, end), repeat(_MARKS))


def _read_as(content: Content, encoding: str) -> str:
    try:
        with content.open() as raw, io.TextIOWrapper(raw, encoding) as stream:
            return stream.read()
    except LookupError:
        raise InputError(f"there is no text encoding called '{encoding}'.") from None
    except UnicodeError:
        raise InputError(f"it is not valid {encoding}. Check --encoding.") from None
