"""The vertices of a PLY file.

trimesh and meshio refuse some valid lists. plyfile is under the GPL, and rounds text to 7 digits.
"""

import io
import re
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from hpfit.errors import InputError
from hpfit_cli.reading.content import Content, require_shape

_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}
# The other names, such as uint8, are NumPy's own.
_TYPES = {"char": "i1", "uchar": "u1", "int": "i4", "uint": "u4", "float": "f4"}


class _Property(NamedTuple):
    """A list has its length before its values, as a number of the type `counter`."""

    name: str
    type: np.dtype[Any]
    counter: np.dtype[Any] | None = None


class _Element(NamedTuple):
    name: str
    rows: int
    properties: list[_Property]

    @property
    def scalars(self) -> list[tuple[str, np.dtype[Any]]]:
        return [(each.name, each.type) for each in self.properties if each.counter is None]

    @property
    def has_lists(self) -> bool:
        return len(self.scalars) < len(self.properties)


def vertices(content: Content) -> tuple[dict[str, Any], int]:
    """Each property that is no list, and the number of vertices that the header promises."""
    data = content.read()
    stream = io.BytesIO(data.replace(b"\r", b"\n") if data.startswith(b"ply\rformat a") else data)
    order, elements = _header(stream)
    if not any(element.name == "vertex" and element.rows for element in elements):
        raise InputError("it has no vertices.")
    for element in elements:
        require_shape(element.rows, len(element.properties))
        fields = (_binary if order else _text)(stream, element) if element.rows else {}
        if element.name == "vertex":
            break
    return fields, element.rows


def _header(stream: io.BytesIO) -> tuple[str, list[_Element]]:
    order, elements = "", list[_Element]()
    for number, line in enumerate(stream, 1):
        match line.decode("latin-1").split():
            case ["end_header"]:
                return order, elements
            case ["format", form, _] if form in _ORDERS:
                order = _ORDERS[form]
            case ["element", name, rows] if rows.isdecimal():
                elements.append(_Element(name, int(rows), []))
            case ["property", "list", counter, kind, name]:
                listed = _Property(name, _type(kind, order), _type(counter, order))
                elements[-1].properties.append(listed)
            case ["property", kind, name]:
                elements[-1].properties.append(_Property(name, _type(kind, order)))
            case ["format" | "element" | "property", *_]:
                raise InputError(f"line {number} of its header is not valid PLY.")
    raise InputError("it is not a readable PLY file: its header has no end_header line.")


def _type(name: str, order: str) -> np.dtype[Any]:
    if not re.fullmatch(r"u?(char|short|int(8|16|32|64)?)|float(16|32|64)?|double", name):
        raise InputError(f"its header has the type '{name[:40]}', which PLY does not have.")
    return np.dtype(_TYPES.get(name, name)).newbyteorder(order or "=")  # type: ignore[arg-type]


def _binary(stream: io.BytesIO, element: _Element) -> dict[str, Any]:
    row_type = np.dtype(element.scalars)
    if element.has_lists:
        data = b"".join(_bytes_without_lists(stream, element) for _ in range(element.rows))
    else:
        data = stream.read(element.rows * row_type.itemsize)
    return {name: np.frombuffer(data, row_type)[name] for name, _ in element.scalars}


def _bytes_without_lists(stream: io.BytesIO, element: _Element) -> bytes:
    row = b""
    for _, kind, counter in element.properties:
        if counter is None:
            row += stream.read(kind.itemsize)
        else:
            length = np.frombuffer(stream.read(counter.itemsize), counter)[0]
            stream.read(int(length) * kind.itemsize)
    return row


def _text(stream: io.BytesIO, element: _Element) -> dict[str, Any]:
    """Numbers keep all the digits that were written, whatever their type."""
    lines = list(islice(filter(bytes.strip, stream), element.rows))
    if element.has_lists:
        lines = [_words_without_lists(line, element) for line in lines]
    names = [name for name, _ in element.scalars]
    return dict(zip(names, np.loadtxt(lines, ndmin=2).T, strict=True)) if names else {}


def _words_without_lists(line: bytes, element: _Element) -> bytes:
    words, kept, at = line.split(), [], 0
    for each in element.properties:
        kept += [words[at]] if each.counter is None else []
        at += 1 if each.counter is None else 1 + int(words[at])
    return b" ".join(kept)
