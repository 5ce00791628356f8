"""JSON: a list of records or of rows, one record a line, or an object of columns."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from hpfit.errors import InputError
from hpfit_cli.reading.content import Content, require_cells, require_shape
from hpfit_cli.reading.formats.libraries import chosen
from hpfit_cli.reading.sheet import ReadOptions, Sheet, in_chunks

_NOT_SPACE = re.compile(r"\S")


def read_json(content: Content, options: ReadOptions) -> Sheet:
    data = content.read()
    # Parsed values take many times their text's memory, so they are counted first.
    require_cells(data.count(b","))
    names, rows, notices = _table(_parsed(data), options.sheet)
    if not rows or not (width := len(rows[0] if names is None else names)):
        raise InputError("there is no data.")
    require_shape(len(rows), width)
    for number, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(f"row {number} has {len(row)} values, where others have {width}.")
    names = names and list(map(_cell, names))
    return Sheet(
        names, width, lambda: in_chunks((list(map(_cell, r)) for r in rows), width), notices=notices
    )


def _parsed(data: bytes) -> Any:
    """Numbers stay as they were written."""
    text = data.decode(json.detect_encoding(data))
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    values, end = [], 0
    while start := _NOT_SPACE.search(text, end):
        try:
            value, end = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            near = text[error.pos : error.pos + 20].strip()
            raise InputError(
                f"it is not a readable JSON file: line {error.lineno} goes wrong at character "
                f"{error.colno}, " + (f"before {near!r}." if near else "where it is cut short.")
            ) from None
        values.append(value)
    return values[0] if len(values) == 1 else values


def _merged_keys(records: list[dict[str, Any]]) -> list[str]:
    """In the order of the fullest records. A key that those lack goes before its follower."""
    orders = Counter(map(tuple, records))
    require_shape(len(records), len({key for order in orders for key in order}))
    names: list[str] = []
    for order in sorted(orders, key=lambda keys: (-len(keys), -orders[keys], keys)):
        if new := set(order).difference(names):
            place = len(names)
            for key in reversed(order):
                if key in new:
                    names.insert(place, key)
                else:
                    place = names.index(key)
    return names


def _table(value: Any, name: str | None) -> tuple[list[str] | None, list[Any], list[str]]:
    if _is_list_of(value, dict):
        records = [dict(_flattened(record)) for record in value]
        names = _merged_keys(records)
        return names, [[record.get(key) for key in names] for record in records], []
    if _is_list_of(value, list):
        return None, value, []
    if not isinstance(value, dict) or not value:
        raise InputError("it holds no list of records, and no columns.")
    if isinstance(value.get("columns"), list) and _is_list_of(value.get("data"), list):
        return list(map(_cell, value["columns"])), value["data"], []
    lists = {key: member for key, member in _flattened(value) if _is_list_of(member, (dict, list))}
    if lists:
        key = chosen({path: path for path in lists}, name, "list")
        return *_table(lists[key], None)[:2], [f"Read the list '{key}'."]
    return _of_columns(value)


def _of_columns(value: dict[str, Any]) -> tuple[list[str], list[Any], list[str]]:
    if _is_list_of(list(value.values()), dict):  # As pandas writes a table, or its transpose.
        names, rows, _ = _table(list(value.values()), None)
        assert names is not None
        if all(key.isdecimal() for key in value) and not all(key.isdecimal() for key in names):
            return names, rows, []
        return list(value), list(zip(*rows, strict=True)), []
    columns = {key: member for key, member in value.items() if isinstance(member, list)}
    if len(set(map(len, columns.values()))) != 1:
        raise InputError("it holds no list of records, and no columns of one length.")
    return list(columns), list(zip(*columns.values(), strict=True)), []


def _is_list_of(value: Any, kind: type | tuple[type, ...]) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, kind) for v in value)


def _flattened(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """pandas.json_normalize moves nested fields to the end, where one would be the response."""
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _cell(value: Any) -> str:
    if isinstance(value, list | dict):
        raise InputError("a cell holds a list, not a single value.")
    text = "" if value is None else str(value)
    # An escape may give half of a surrogate pair, which no file or terminal takes.
    return text if text.isascii() else text.encode(errors="replace").decode()
