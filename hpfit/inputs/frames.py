"""Named columns of numbers or categories, from any kind of table. pandas is not needed."""

import logging
import math
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple, Self

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.wording import listed
from hpfit.errors import InputError, suggestion
from hpfit.inputs.alignment import aligned, labels_of
from hpfit.inputs.validation import LARGEST_VALUE, converted, require_unmasked

Tell = Callable[[str], None]
# Text with more levels than this is more likely names or free text than a category.
MOST_LEVELS = 5000
# Digits in quotes are codes for groups if there are this few, and else measurements.
MOST_CODES = 20
_CATEGORY_TYPES = ("CategoricalDtype", "Categorical", "Enum")


def _number_in(text: str) -> float | None:
    try:
        number = float(text)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


class Categories(NamedTuple):
    """`codes` index `levels`, and are −1 where a value is missing."""

    codes: Indices
    levels: list[Any]

    @classmethod
    def of(
        cls, values: Sequence[Any], number_in: Callable[[str], float | None] = _number_in
    ) -> Self:
        """None is missing. Levels are in natural order: numbers by size, and then words."""

        def rank(level: Any) -> tuple[float, str, str]:
            number = number_in(text := str(level))
            return math.inf if number is None else number, text.casefold(), text

        levels = sorted(set(values) - {None}, key=rank)
        code_of = {None: -1} | {level: code for code, level in enumerate(levels)}
        return cls(np.fromiter(map(code_of.__getitem__, values), np.int64, len(values)), levels)

    def among(self, rows: Indices) -> "Categories":
        """These rows, which lack no value, with only the levels that they have."""
        present, codes = np.unique(self.codes[rows], return_inverse=True)
        return Categories(codes, [self.levels[code] for code in present])

    def recoded(self, levels: Sequence[Any], column: str) -> Indices:
        """The codes among a fit's own levels."""
        find, mapping = level_finder(levels), np.full(len(self.levels) + 1, -1)
        for new_code in np.unique(self.codes[self.codes >= 0]):
            level = self.levels[new_code]
            if (match := find(level)) is None:
                raise unseen_level(column, level, levels)
            mapping[new_code] = match
        return mapping[self.codes]


def level_finder(levels: Sequence[Any]) -> Callable[[Any], int | None]:
    """From a level to its code. 2, 2.0 and "2" are one level if there is only one of them."""
    exact = {level: code for code, level in enumerate(levels)}
    loose: dict[Any, int | None] = {}
    for code, level in enumerate(levels):
        loose[_loosely(level)] = None if _loosely(level) in loose else code
    return lambda level: exact.get(level, loose.get(_loosely(level)))


def _loosely(level: Any) -> Decimal | str:
    """A float would merge long identifiers."""
    with suppress(ArithmeticError):
        if (number := Decimal(str(level))).is_finite():
            return number
    return str(level)


def level_name(level: Any) -> str:
    return str(level).removesuffix(".0") if isinstance(level, float) else str(level)


def unseen_level(column: str, level: Any, known: Iterable[Any]) -> InputError:
    levels = listed([f"'{level_name(each)}'" for each in known])
    return InputError(
        f"'{column}' has the level '{level_name(level)}', which the fit has not seen. "
        f"It knows {levels}."
    )


def tell_of_lookalikes(name: str, levels: Iterable[Any], tell: Tell) -> None:
    """Such levels are most often one level that was typed in two ways."""
    seen: dict[Decimal | str, str] = {}
    for level in (level for level in levels if isinstance(level, str)):
        plain = unicodedata.normalize("NFKC", level).casefold().rstrip(".")
        if (other := seen.setdefault(_loosely(plain), level)) != level:
            way = "letter case" if other.lower() == level.lower() else "Unicode form"
            way = way if other.endswith(".") == level.endswith(".") else "a full stop"
            way = way if _number_in(level) is None else "how a number is written"
            tell(
                f"Some levels of '{name}' differ only in {way}, and are kept apart: "
                f"'{other}' and '{level}'."
            )
            return


Column = Floats | Categories


def gaps_in(column: Column) -> Mask:
    return column.codes < 0 if isinstance(column, Categories) else np.isnan(column)


@dataclass(frozen=True, eq=False)
class RowNames:
    """What to call the rows that a caller gave.

    Attributes:
        names: Positions, a file's row numbers, or a pandas index.
        ids: Further labels, from a column of a file.
    """

    names: Any
    ids: Sequence[str] | None = None

    @classmethod
    def of(cls, data: Any, count: int) -> Self:
        index = getattr(data, "index", None)
        return cls(index if hasattr(index, "nlevels") else range(count))

    def __len__(self) -> int:
        return len(self.names)

    def at(self, positions: Indices) -> list[Any]:
        if isinstance(self.names, range):
            return (self.names.start + self.names.step * positions).tolist()
        return self.names[positions].tolist()

    def among(self, positions: Indices) -> "RowNames":
        ids = self.ids and [self.ids[at] for at in positions]
        return RowNames(np.array(self.at(positions)), ids)

    def label(self, position: int) -> str:
        return self.ids[position] if self.ids else str(self.names[position])


@dataclass(frozen=True, eq=False)
class Frame:
    """A missing number is NaN."""

    columns: dict[str, Column]
    rows: RowNames

    def among(self, rows: Indices) -> "Frame":
        columns: dict[str, Column] = {
            name: Categories(each.codes[rows], each.levels)
            if isinstance(each, Categories)
            else each[rows]
            for name, each in self.columns.items()
        }
        return Frame(columns, self.rows.among(rows))


def header_of(data: Any) -> list[Any] | None:
    """The keys of a table's columns, or None for what has no names."""
    if isinstance(data, Mapping):
        return list(data)
    if fields := getattr(getattr(data, "dtype", None), "names", None):
        return list(fields)
    names = getattr(data, "column_names", None) if hasattr(data, "num_columns") else None
    names = getattr(data, "columns", None) if names is None else names
    return None if names is None else list(names)


def as_table(data: Any) -> Any:
    """A named Series is a table of one column. Anything else is left as it is."""
    return data.to_frame() if hasattr(data, "to_frame") and header_of(data) is None else data


def is_all_numbers(data: Any) -> bool:
    """Whether a table's types promise that NumPy can take it whole."""
    types = getattr(data, "dtypes", [None])
    return all(getattr(each, "kind", "O") in "fiub" for each in types)


def frame_of(data: Any, readers: Mapping[str, Callable[[Any, str], Column]]) -> Frame:
    """The named columns of a table, each through its own reader."""
    keys: dict[str, list[Any]] = {}
    for key in header_of(data) or ():
        keys.setdefault(str(key), []).append(key)
    # The Series of a dict follow the labels of its first.
    labelled = data.values() if isinstance(data, Mapping) else ()
    first = next((each for each in labelled if labels_of(each) is not None), data)
    columns = {}
    for name, read in readers.items():
        if name not in keys:
            raise no_column(name, keys)
        if len(keys[name]) > 1:
            raise InputError(f"Two columns are named '{name}'. Rename one.")
        values = aligned(data[keys[name][0]], labels_of(first), f"column '{name}'")
        require_unmasked(values, f"Column '{name}'")
        values = [values] if np.isscalar(values) else values
        if _array(values).ndim != 1:
            raise InputError(f"Column '{name}' must hold one value a row.")
        columns[name] = read(values, name)
    lengths = {name: len(gaps_in(column)) for name, column in columns.items()}
    if len(set(lengths.values())) > 1:
        counts = listed([f"'{name}' has {count:,}" for name, count in lengths.items()])
        raise InputError(f"The columns differ in length: {counts}.")
    count = max(lengths.values(), default=0)
    rows = RowNames.of(first, count)
    return Frame(columns, rows if len(rows) == count else RowNames(range(count)))


def no_column(name: str, known: Iterable[str]) -> InputError:
    return InputError(f"There is no column '{name}'. {suggestion(name, list(known)[:100])}")


def _array(values: Any) -> Any:
    """A list that mixes text and numbers would otherwise become all text."""
    return np.array(values, dtype=object) if isinstance(values, list) else np.asarray(values)


def is_categorical(values: Any) -> bool:
    """Whether its type says so, in pandas, polars or Arrow."""
    dtype = getattr(values, "dtype", None)
    arrow_type = getattr(dtype, "pyarrow_dtype", None) or getattr(values, "type", None)
    return type(dtype).__name__ in _CATEGORY_TYPES or hasattr(arrow_type, "index_type")


def as_numbers(values: Any, name: str) -> Floats:
    try:
        numbers = converted(values)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"Expected real numbers, and column '{name}' does not hold them: {error}. "
            "Turn it into numbers, or leave it out."
        ) from None
    for row in np.flatnonzero(np.abs(numbers) > LARGEST_VALUE)[:1]:
        raise InputError(
            f"Column '{name}' has {numbers[row]} at position {row}. "
            f"Values must be finite, and within ±{LARGEST_VALUE:g}."
        )
    return numbers


def as_categories(values: Any, name: str) -> Categories:
    try:
        return _declared(values) if is_categorical(values) else Categories.of(_cells(values))
    except TypeError:
        raise InputError(f"Column '{name}' must hold one value a row.") from None


def _declared(values: Any) -> Categories:
    """The levels keep the order that their type gives them."""
    values = getattr(values, "array", values)
    if hasattr(values, "codes"):  # pandas
        return Categories(values.codes.astype(np.int64), values.categories.tolist())
    if hasattr(values, "to_list"):  # polars, in which only an Enum has an order.
        if type(values.dtype).__name__ != "Enum":
            return Categories.of(values.to_list())
        cells, order = values.to_list(), values.dtype.categories.to_list()
    else:
        values = values.__arrow_array__() if hasattr(values, "dtype") else values
        chunks = getattr(values, "chunks", [values])
        cells = [cell for chunk in chunks for cell in chunk.dictionary_decode().to_pylist()]
        order = [level for chunk in chunks for level in chunk.dictionary.to_pylist()]
    levels = [level for level in dict.fromkeys(order) if level is not None and level == level]
    code_of = {level: code for code, level in enumerate(levels)}
    return Categories(np.array([code_of.get(cell, -1) for cell in cells], np.int64), levels)


def _cells(values: Any) -> list[Any]:
    """With None for every way to say missing."""
    if hasattr(values, "isna"):
        return np.where(values.isna(), np.array(None), values.astype(object)).tolist()
    cells = _array(values).astype(object)
    return [None if cell != cell else cell for cell in cells.tolist()]


def as_its_type(values: Any, name: str, warn: Tell) -> Column:
    """Categorical columns and text give categories, and all else numbers."""
    column = _by_type(values, name, warn)
    if isinstance(column, Categories):
        tell_of_lookalikes(name, column.levels, logging.getLogger("hpfit").info)
    return column


def as_labels(values: Any, name: str, warn: Tell) -> Column:
    """For C(). Whole numbers and text keep their digits, which a float may not."""
    kind = getattr(getattr(values, "dtype", None), "kind", _array(values).dtype.kind)
    if kind not in "iuOUT":
        return as_its_type(values, name, warn)
    column = as_categories(values, name)
    tell_of_lookalikes(name, column.levels, logging.getLogger("hpfit").info)
    return column


def _by_type(values: Any, name: str, warn: Tell) -> Column:
    if is_categorical(values):
        return as_categories(values, name)
    if _array(values).dtype.kind not in "OUT":
        return as_numbers(values, name)
    categories = as_categories(values, name)
    levels, given = categories.levels, np.count_nonzero(categories.codes >= 0)
    if not any(isinstance(level, str) for level in levels):
        return as_numbers(values, name)

    declare = "If it holds categories, say so with .astype('category')."
    words = [level for level in levels if _number_in(str(level)) is None]
    if all(str(word).casefold() == "nan" for word in words):
        coded = len(levels) <= min(MOST_CODES, given / 2)
        if not (coded and all(str(level).isdecimal() for level in levels)):
            warn(f"'{name}' holds numbers as text, and is fitted as numbers. {declare}")
            return as_numbers(values, name)
        warn(f"'{name}' holds digits as text, so it is categorical. .astype(float) changes that.")
    elif 2 * len(words) < len(levels):
        raise InputError(f"Column '{name}' holds numbers, but also '{words[0]}'. {declare}")
    elif len(levels) > MOST_LEVELS or 1 < len(levels) >= 0.9 * given:
        raise InputError(
            f"Column '{name}' holds {len(levels):,} different texts in {given:,} rows. If they "
            f"label the rows, make it the index or leave it out. {declare}"
        )
    return categories
