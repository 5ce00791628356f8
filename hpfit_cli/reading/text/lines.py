"""A file's lines, in any encoding."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from hpfit.errors import InputError
from hpfit_cli.reading.content import Content
from hpfit_cli.support.decoding import marked_encoding

_LONGEST_LINE = 1_000_000
TAIL_CHARACTERS = 200_000
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19]")


class Survey(NamedTuple):
    """What one quick pass shows. `line_count` is rough, and `tail` is the text's end.

    `padded_lines` reach to the last NUL, with which instruments pad the fields of a preamble.
    """

    encoding: str
    line_count: int
    tail: str
    padded_lines: int
    notices: list[str]

    def last_lines(self) -> list[str]:
        return io.StringIO(self.tail.rstrip("\x1a"), newline=None).readlines()[1:]


def surveyed(content: Content, given: str | None) -> Survey:
    encoding = marked_encoding(content.head()) or given or "utf-8"
    try:
        b"x".decode(encoding, "ignore")
        decoder = codecs.getincrementaldecoder(encoding)()
    except (LookupError, ValueError):
        raise InputError(f"there is no text encoding called '{encoding}'.") from None
    line_count, valid, tail, padded = 0, True, "", 0
    for block in chain(content.blocks(), [b""]):
        ends = block.count(b"\n") or block.count(b"\r")
        line_count += ends
        try:
            text = decoder.decode(block, final=not block) if valid else block.decode("latin-1")
        except UnicodeError:
            if encoding != "utf-8" or given:
                raise InputError(f"it is not valid {encoding}. Check --encoding.") from None
            valid, text = False, block.decode("latin-1")
        if "\0" in text:
            above, _, below = text.rpartition("\0")
            if tail or _BINARY.search(above) or not any(map(str.isdigit, below)):
                raise InputError("it is not a text file, nor of any format that hpfit knows.")
            padded = len(re.findall(r"\r\n?|\n", above)) + 1
        tail = (tail + text[-TAIL_CHARACTERS:])[-TAIL_CHARACTERS:]
        if not ends and len(block) > _LONGEST_LINE:
            raise InputError(f"a line has over {_LONGEST_LINE:,} characters, so it is no table.")
    if valid:
        return Survey(encoding, line_count, tail, padded, [])
    notice = "The file is not UTF-8, so it was read as Windows-1252. --encoding changes that."
    return Survey("cp1252", line_count, tail, padded, [notice])


def lines_of(content: Content, encoding: str, without_last: int = 0) -> Iterator[str]:
    def batches() -> Iterable[list[str]]:
        with content.open() as stream, io.TextIOWrapper(stream, encoding, "replace") as text:
            batch = [text.readline().lstrip("\ufeff")]
            while following := text.readlines(1 << 16):
                yield batch[: max(len(batch) - without_last, 0)]
                batch = batch[max(len(batch) - without_last, 0) :] + following
            batch[-1:] = filter(None, [batch[-1].rstrip("\x1a")])
            yield batch[: max(len(batch) - without_last, 0)]

    return chain.from_iterable(batches())
