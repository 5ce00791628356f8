"""A paper's figures, as printed, and the file that has them."""

import csv
import io
from collections.abc import Collection, Iterator
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

from pydantic import Field, model_validator

from hpfit.errors import InputError
from hpfit_cli.experiments.config.value_types import Count, Grid, Text
from hpfit_cli.support.decoding import read_text
from hpfit_cli.support.schema import Section

_BLANKS = ("", "na", "n/a", "nan", "-", "–", "—")


class Cause(Section):
    """Why figures differ from the published ones. It is about all that it does not narrow.

    Attributes:
        where: Values of `data`, `method`, `figure` and the parameters.
        panels, rows, columns: The same by a table's headings, its titles up to any comma.
        shown_by: The config whose figures show it.
    """

    cause: str
    where: Grid = Field(default_factory=dict)
    panels: list[str] = Field(default_factory=list)
    rows: list[str] = Field(default_factory=list)
    columns: list[str] = Field(default_factory=list)
    shown_by: str | None = None


class _Source(Section):
    """Attributes:
    datasets: How many draws each of its cells rests on.
    compared: False if they are context, and no figures that ours should equal.
    """

    source: Text | None = None
    datasets: Count | None = None
    compared: bool = True
    notes: list[Text] = Field(default_factory=list)
    causes: list[Cause] = Field(default_factory=list)


class PublishedEntry(_Source):
    file: Text

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str) else value


class Line(Section):
    """A cell's figures. Its key has its data, parameters and method, where they are not blank."""

    key: dict[str, str]
    figures: dict[str, Decimal]


class Published(_Source):
    """`lines` are a CSV file's. A YAML file has `figures`, by panel, row and column."""

    version: int = 1
    lines: list[Line] = Field(default_factory=list)
    figures: dict[str, dict[str, dict[str, Decimal]]] = Field(default_factory=dict)


def read_lines(
    path: Path, parameters: Collection[str], figures: Collection[str]
) -> Iterator[tuple[int, Line]]:
    """With their numbers. A column before `method` names cells too, unless it is of `figures`."""
    text = read_text(path)
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [*map(str.strip, row)]) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise InputError(f"{path}:{reader.line_num}: not valid CSV: {error}.") from None
    header = rows[0][1] if rows else []
    if "method" not in header or len(rows) < 2:
        raise InputError(f"{path} needs a header with a column `method`, and figures below it.")
    for name in (name for name in header if name and header.count(name) > 1):
        raise InputError(f"{path}: the column '{name}' appears twice.")
    keys = {*header[: header.index("method") + 1], "data", *parameters} - {*figures}
    for number, cells in rows[1:]:
        if len(cells) < len(header) or any(cells[len(header) :]):
            raise InputError(f"{path}:{number}: {len(cells)} cells, under {len(header)} names.")
        given = {name: cell for name, cell in zip(header, cells, strict=False) if name and cell}
        line: dict[str, Any] = {"key": {}, "figures": {}}
        for name, cell in given.items():
            printed = _number(cell, delimiter)
            if name in keys:
                is_text = printed is None or name in ("data", "method")
                line["key"][name] = cell if is_text else str(printed)
            elif printed is not None:
                line["figures"][name] = printed
            elif cell.casefold() not in _BLANKS:
                raise InputError(
                    f"{path}:{number}: '{name}' is no parameter, and '{cell}' is no number."
                )
        yield number, Line(**line)


def _number(text: str, delimiter: str) -> Decimal | None:
    """Where commas do not divide the cells, they mark the decimals."""
    try:
        number = Decimal(text.replace("−", "-").replace(",", "," if delimiter == "," else "."))
    except InvalidOperation:
        return None
    return number if number.is_finite() else None
