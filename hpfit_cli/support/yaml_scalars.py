"""YAML 1.2's scalars, on PyYAML, whose own are those of 1.1: there 020 is 16 and `off` is False."""

import re
from collections.abc import Mapping
from typing import Any

import yaml

_TAG = "tag:yaml.org,2002:"
_TRUTH = {"yes": True, "no": False, "on": True, "off": False}
_PATTERNS = {
    f"{_TAG}null": r"~|null|Null|NULL|",
    f"{_TAG}bool": r"true|True|TRUE|false|False|FALSE",
    # Two things of 1.1 stay, since neither is mistaken for text: 10_000, and merging with <<.
    f"{_TAG}int": r"[-+]?([0-9]+|[0-9]{1,3}(_[0-9]{3})+)|0o[0-7]+|0x[0-9a-fA-F]+",
    f"{_TAG}merge": r"<<",
    f"{_TAG}float": (
        r"[-+]?((\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?|\.(inf|Inf|INF))|\.(nan|NaN|NAN)"
    ),
    "!word": f"(?i:{'|'.join(_TRUTH)})",
}


class Written:
    """A number that knows its `text`, since a label or a column may be called 020 or 1.10."""

    text: str


class _Integer(Written, int):
    pass


class _Float(Written, float):
    pass


class _Word(str):
    """Yes, no, on or off without quotes. It is text, unless it is given to a flag."""


class Loader(yaml.SafeLoader):
    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012 (PyYAML's own way)


def _number(loader: Loader, node: Any) -> Written:
    number: Written
    if node.tag.endswith("float"):
        number = _Float(loader.construct_yaml_float(node))
    else:
        number = _Integer(node.value, 0 if node.value.startswith(("0o", "0x")) else 10)
    number.text = node.value
    return number


for _tag, _pattern in _PATTERNS.items():
    Loader.add_implicit_resolver(_tag, re.compile(rf"(?:{_pattern})\Z"), None)
Loader.add_constructor(f"{_TAG}int", _number)
Loader.add_constructor(f"{_TAG}float", _number)
Loader.add_constructor("!word", lambda _, node: _Word(node.value))


def with_flags(arguments: Mapping[str, Any], is_flag: Mapping[str, bool]) -> dict[str, Any]:
    """The words that are given to flags as True and False.

    An argument that `is_flag` does not know counts as one if its only words are yes and no.
    """
    return {name: _settled(value, is_flag.get(name)) for name, value in arguments.items()}


def _settled(value: Any, is_flag: bool | None) -> Any:
    if isinstance(value, dict):
        return {key: _settled(each, is_flag or None) for key, each in value.items()}
    if is_flag is None:
        texts = [e for e in (value if isinstance(value, list) else [value]) if isinstance(e, str)]
        if texts:
            is_flag = all(each.lower() in ("yes", "no") for each in texts)
    if isinstance(value, list):
        return [_settled(each, is_flag) for each in value]
    if isinstance(value, _Word):
        return _TRUTH[value.lower()] if is_flag else str(value)
    return value
