"""Parameters and options as text."""

import json
from collections.abc import Mapping
from typing import Any

_FLAGS = dict.fromkeys(("true", "yes", "on"), "true") | dict.fromkeys(
    ("false", "no", "off"), "false"
)


def shown_value(value: Any) -> str:
    if isinstance(value, str):
        return value
    return json.dumps(value, default=str, ensure_ascii=False).removesuffix(".0")


def shown_setting(setting: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={shown_value(value)}" for name, value in setting.items())


def comparable(value: Any) -> str:
    """The same for all ways in which a config or a CSV file may write one value."""
    text = shown_value(value)
    try:
        return text if text.isdecimal() and len(text) > 9 else f"{float(text):.9g}"
    except ValueError:
        return _FLAGS.get(text.casefold(), text)


def parameter_name(name: str) -> str:
    """In a report, where these words name a cell's entry, method and figure."""
    return "data." * (name in ("data", "method", "figure")) + name
