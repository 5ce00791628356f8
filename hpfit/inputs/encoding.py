"""From named columns to the columns of a fit, in a way that new rows can follow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.wording import counted, listed
from hpfit.errors import InputError, ShapeError
from hpfit.inputs.frames import (
    Categories,
    Column,
    Frame,
    RowNames,
    Tell,
    as_categories,
    as_numbers,
    as_table,
    frame_of,
    gaps_in,
    header_of,
    level_name,
)
from hpfit.inputs.validation import as_floats

# Columns become rows in strips of this many, so that the transposition stays in the cache.
STRIP_ROWS = 4096
# A fit holds several copies of its columns, at 8 bytes a cell.
MOST_DUMMY_CELLS = 100_000_000
# Up to this many cost no more than the columns of an ordinary wide table.
FEW_DUMMIES = 200


def require_room(rows: int, dummies: int) -> None:
    if dummies > FEW_DUMMIES and rows * dummies > MOST_DUMMY_CELLS:
        raise ShapeError(
            f"{rows:,} rows of {dummies:,} dummies would take {8e-9 * rows * dummies:.1f} GB for "
            f"each copy, and the limit is {MOST_DUMMY_CELLS:,} cells. Fit the rows of fewer "
            "levels, merge levels, or give them as clusters and not as a predictor."
        )


class Offset(NamedTuple):
    """Terms with a coefficient of 1. A sample's response is less their sum.

    Attributes:
        values: That sum, for each row that was given.
    """

    terms: "Encoding"
    values: Floats


class Encoding(Protocol):
    @property
    def names(self) -> list[str]:
        """One for each coefficient."""

    @property
    def sources(self) -> Sequence[str]:
        """The columns that new rows must have."""

    @property
    def levels(self) -> Mapping[str, list[Any]]:
        """The levels of those that are categorical."""

    @property
    def named(self) -> bool:
        """Whether the caller gave the names, so that new rows can be matched by them."""

    @property
    def groups(self) -> Mapping[str, list[int]]:
        """The coefficients of each term, such as the dummies of one category."""

    @property
    def measured(self) -> list[int]:
        """The coefficients whose columns may have errors that are independent of the others'."""

    @property
    def origins(self) -> list[list[str]]:
        """For each coefficient, the columns that it is made of."""

    @property
    def stand_ins(self) -> Mapping[str, float] | None:
        """A value that each column of numbers can take, where 0 may not do."""

    @property
    def offset(self) -> Offset | None:
        """What a prediction adds to the hyperplane."""

    def matrix(self, columns: Mapping[str, Column]) -> Floats:
        """For columns that lack no value, and whose categories have the fit's own levels."""


@dataclass(frozen=True, eq=False)
class Dummies:
    """Numbers stay as they are. A category gets a dummy for each level but its baseline.

    Attributes:
        terms: For each coefficient, its column, and the code of its level if it is a dummy.
    """

    names: list[str]
    terms: list[tuple[str, int | None]]
    levels: dict[str, list[Any]]
    named: bool = True
    offset = stand_ins = None

    @classmethod
    def none(cls, header: Sequence[Any] | None, width: int) -> Self:
        names = [f"x{at + 1}" for at in range(width)] if header is None else list(map(str, header))
        return cls(names, [(name, None) for name in names], {}, header is not None)

    @classmethod
    def of(cls, columns: Mapping[str, Column], intercept: bool, tell: Tell) -> Self:
        """The intercept stands for the first level, which is the baseline."""
        terms: dict[str, tuple[str, int | None]] = {}
        for name, column in columns.items():
            if not isinstance(column, Categories):
                terms[name] = name, None
                continue
            levels = [level_name(level) for level in column.levels]
            first = int(intercept and len(levels) > 1)
            for code in range(first, len(levels)):
                label = f"{name}={levels[code]}"
                while label in terms or label in columns:
                    label += "'"
                terms[label] = name, code
            baseline = f", each against '{levels[0]}'" * first
            tell(f"'{name}' is categorical, with {counted(len(levels), 'level')}{baseline}.")
            intercept = True  # These dummies now add up to one.
        for column in columns.values():
            if isinstance(column, Categories):
                require_room(len(column.codes), sum(at is not None for _, at in terms.values()))
        return cls(list(terms), list(terms.values()), levels_of(columns))

    @property
    def sources(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.terms))

    @property
    def groups(self) -> dict[str, list[int]]:
        groups: dict[str, list[int]] = {}
        for at, (name, code) in enumerate(self.terms):
            while code is None and name in groups:  # A DataFrame may repeat a name.
                name += "'"
            groups.setdefault(name, []).append(at)
        return groups

    @property
    def measured(self) -> list[int]:
        return [at for at, (_, code) in enumerate(self.terms) if code is None]

    @property
    def origins(self) -> list[list[str]]:
        return [[name] for name, _ in self.terms]

    def matrix(self, columns: Mapping[str, Column], then: Floats | None = None) -> Floats:
        """`then` is one more column, at the end."""
        parts: list[tuple[Any, int | None]] = [
            (column.codes if isinstance(column := columns[name], Categories) else column, code)
            for name, code in self.terms
        ]
        parts += [] if then is None else [(then, None)]
        matrix = np.empty((len(parts[0][0]), len(parts)))
        for first in range(0, len(matrix), STRIP_ROWS):
            strip = slice(first, first + STRIP_ROWS)
            for index, (values, code) in enumerate(parts):
                matrix[strip, index] = values[strip] if code is None else values[strip] == code
        return matrix


def levels_of(columns: Mapping[str, Column]) -> dict[str, list[Any]]:
    return {
        name: column.levels for name, column in columns.items() if isinstance(column, Categories)
    }


def gaps_of_terms(encoding: Encoding, gaps: Mapping[str, Mask], rows: int) -> Mask:
    """The cells of the fit's columns that rest on one of these gaps in the caller's."""
    found = np.zeros((rows, len(encoding.names)), dtype=bool)
    for at, names in enumerate(encoding.origins):
        for name in gaps.keys() & names:
            found[:, at] |= gaps[name]
    return found


def encoded(encoding: Encoding, new: Any, partly: bool = False) -> tuple[Floats, RowNames]:
    """New rows as the fit's columns. A row that lacks a value has NaN: `partly`, only its terms."""
    if not isinstance(new, Frame):
        new = _as_one_row_or_column(encoding, new)
        header = header_of(new)
        # The same names in the same order need no matching, and may even repeat.
        same = _is_plain(encoding) and list(map(str, header or ())) == encoding.names
        if header is None or (hasattr(new, "columns") and (same or not encoding.named)):
            return _by_position(encoding, new)
        if absent := [f"'{name}'" for name in encoding.sources if name not in map(str, header)]:
            present = listed([f"'{name}'" for name in header]) or "none"
            raise InputError(f"The new rows lack {listed(absent)}. Their columns are {present}.")
        levels = encoding.levels
        new = frame_of(
            new, {n: as_categories if n in levels else as_numbers for n in encoding.sources}
        )

    columns = {name: new.columns[name] for name in encoding.sources}
    gaps = {name: gaps_in(column) for name, column in columns.items()}
    rows = np.flatnonzero(~(np.all if partly else np.any)(list(gaps.values()), axis=0))
    matrix = np.full((len(new.rows), len(encoding.names)), np.nan)
    if len(rows):
        matrix[rows] = encoding.matrix(
            {n: _as_fitted(encoding, n, columns[n], rows) for n in columns}
        )
    if partly:
        matrix[gaps_of_terms(encoding, gaps, len(matrix))] = np.nan
    return matrix, new.rows


def offsets_at(encoding: Encoding, new: Any) -> Floats | float:
    return 0.0 if encoding.offset is None else encoded(encoding.offset.terms, new)[0].sum(axis=1)


def _as_fitted(encoding: Encoding, name: str, column: Column, rows: Indices) -> Column:
    if not isinstance(column, Categories):
        return np.where(np.isnan(column), (encoding.stand_ins or {}).get(name, 0.0), column)[rows]
    levels = encoding.levels[name]
    codes = Categories(column.codes[rows], column.levels).recoded(levels, name)
    return Categories(codes.clip(0), levels)


def _is_plain(encoding: Encoding) -> bool:
    return isinstance(encoding, Dummies) and not encoding.levels


def _as_one_row_or_column(encoding: Encoding, new: Any) -> Any:
    """A Series is a row if its index names the columns. One column needs no name."""
    if header_of(new) is not None:
        return new
    sources, index = encoding.sources, getattr(new, "index", None)
    if hasattr(index, "nlevels") and set(sources) <= set(map(str, new.index)):
        return new.to_frame().T
    if getattr(new, "name", None) is not None and encoding.named:
        return as_table(new)
    if len(sources) == 1 and not _is_plain(encoding):
        return {sources[0]: new[:, 0] if getattr(new, "shape", ())[1:] == (1,) else new}
    return new


def _by_position(encoding: Encoding, new: Any) -> tuple[Floats, RowNames]:
    if not _is_plain(encoding):
        raise InputError(
            "The new rows need named columns, as in a DataFrame or a dict, to be encoded as the "
            f"data were: {', '.join(encoding.sources)}."
        )
    matrix, width = as_floats(new, "new", missing=True), len(encoding.names)
    if matrix.ndim < 2 and (width == 1 or matrix.size == width):
        matrix = matrix.reshape(-1, width)
    if matrix.ndim != 2 or matrix.shape[1] != width:
        raise InputError(
            f"The new rows need {counted(width, 'column')}, and their shape is {matrix.shape}."
        )
    rows = RowNames.of(new, len(matrix))
    return matrix, rows if len(rows) == len(matrix) else RowNames(range(len(matrix)))
