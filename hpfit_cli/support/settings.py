"""Parameters and options as text."""

import json
from collections.abc import Mapping
from typing import Any


def shown_value(value: Any) -> str:
    if isinstance(value, str):
        return value
    return json.dumps(value, default=str, ensure_ascii=False).removesuffix(".0")


def shown_setting(setting: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={shown_value(value)}" for name, value in setting.items())
