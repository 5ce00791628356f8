"""Validating a stored document, with errors that give the place and the nearest valid name."""

import typing
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from hpfit.errors import InputError, suggestion

Location = tuple[str | int, ...]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Nameable(Section):
    """A bare name is the value of its first key."""

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return {next(iter(cls.model_fields)): value} if isinstance(value, str) else value


def exactly_one(entry: Section, keys: tuple[str, ...]) -> None:
    if sum(getattr(entry, key) is not None for key in keys) != 1:
        raise ValueError(f"give exactly one of {', '.join(keys[:-1])} and {keys[-1]}.")


Model = TypeVar("Model", bound=Section)


def check_version(path: Path, kind: str, found: Any, supported: int) -> None:
    number = str(found).removesuffix(".0")
    if not number.isdecimal() or int(number) < 1:
        raise InputError(f"{path}: the {kind}'s version must be a whole number, not {found!r}.")
    if int(number) > supported:
        raise InputError(
            f"{path} is a version {found} {kind}, and this hpfit reads up to version {supported}. "
            "Upgrade hpfit to open it."
        )


def key_path(location: Location) -> str:
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in location)
    return "".join(parts).removeprefix(".")


def validated(model: type[Model], document: Any, place: Callable[[Location], str]) -> Model:
    """The document as a model. `place` words a location in it, for an error."""
    try:
        return model.model_validate(document)
    except ValidationError as failure:
        errors = failure.errors()
        # A misspelt key is also reported as missing, which says less.
        errors = [error for error in errors if error["type"] == "extra_forbidden"] or errors
        lines = [
            f"{place(tuple(part for part in error['loc'] if part != '[key]'))}: "
            + _explained(model, error)
            for error in errors[:5]
        ]
        raise InputError("\n".join(lines)) from None


def _explained(model: type[Section], error: Any) -> str:
    given = error["input"]
    match error["type"]:
        case "extra_forbidden":
            *parents, key = error["loc"]
            return (
                f"unknown key '{key}'. {suggestion(key, _section_at(model, parents).model_fields)}"
            )
        case "literal_error":
            choices = error["ctx"]["expected"].split("'")[1::2]
            return f"unknown name {given!r}. {suggestion(str(given), choices)}"
        case "missing":
            return "this key is required."
        case "value_error":
            return str(error["ctx"]["error"])
        case "model_type":
            return f"expected keys and values, not {given!r}."
    return f"{error['msg']}; found {given!r}."


def _section_at(model: type[Section], location: Sequence[str | int]) -> type[Section]:
    annotation: Any = model
    for part in location:
        if isinstance(annotation, type) and issubclass(annotation, Section):
            annotation = annotation.model_fields[str(part)].annotation
        else:  # A list or a dict: go on to the type of its values.
            annotation = typing.get_args(annotation)[-1]
        if type(None) in typing.get_args(annotation):
            annotation = typing.get_args(annotation)[0]
    return annotation
