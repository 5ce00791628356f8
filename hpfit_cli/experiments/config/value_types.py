"""The kinds of value that a config's keys take."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.yaml_scalars import Written


def not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"expected a number, not {str(value).lower()}.")
    return value


def _as_text(value: Any) -> Any:
    return value.text if isinstance(value, Written) else value


def as_list(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _plain(value: Any) -> Any:
    """As JSON would give it back, since it is stored and hashed as that."""
    if isinstance(value, dict):
        return {_plain(key): _plain(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_plain(each) for each in value]
    if isinstance(value, float):
        return float(value)
    return int(value) if isinstance(value, int) and not isinstance(value, bool) else value


def _hashable(value: Any) -> Any:
    try:
        digest(value)
    except TypeError:
        raise ValueError("the keys within a value must all be text, or all numbers.") from None
    return _plain(value)


def _distinct(values: list[Any]) -> list[Any]:
    if len({digest(value) for value in values}) < len(values):
        raise ValueError("a value appears twice.")
    return values


def _not_the_runners(options: dict[str, Any]) -> dict[str, Any]:
    for name, place in (("seed", "at the top of the config"), ("time_limit", "under profiles")):
        if name in options:
            raise ValueError(f"set {name} {place}.")
    return options


Number = Annotated[float, BeforeValidator(not_a_flag)]
Count = Annotated[int, BeforeValidator(not_a_flag), Field(ge=1)]
Seconds = Annotated[Number, Field(gt=0, le=1e6)]
Text = Annotated[str, BeforeValidator(_as_text), Field(min_length=1)]
Texts = Annotated[list[Text], BeforeValidator(as_list)]
Arguments = dict[str, Annotated[Any, AfterValidator(_hashable)]]
Options = Annotated[Arguments, AfterValidator(_not_the_runners)]
Axis = Annotated[
    list[Annotated[Any, AfterValidator(_hashable)]],
    BeforeValidator(as_list),
    Field(min_length=1),
    AfterValidator(_distinct),
]
Grid = dict[str, Axis]
OptionGrid = Annotated[Grid, AfterValidator(_not_the_runners)]
