"""A formula and a frame to the numbers of a fit, by formulaic."""

import builtins
import importlib
import math
import re
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from formulaic.errors import DataMismatchWarning
from formulaic.transforms import TRANSFORMS

from hpfit.core.arrays import Floats
from hpfit.core.order import kth_smallest
from hpfit.core.wording import counted
from hpfit.errors import InputError, suggestion
from hpfit.inputs.encoding import Offset, gaps_of_terms, levels_of, require_room
from hpfit.inputs.formula_functions import FUNCTIONS
from hpfit.inputs.formula_rows import calls_in, is_row_by_row
from hpfit.inputs.formula_sides import OFFSET, Sides
from hpfit.inputs.formula_text import FormulaText
from hpfit.inputs.frames import Categories, Column, Frame, Tell, no_column, unseen_level
from hpfit.inputs.gaps import usable_rows
from hpfit.inputs.sample import Sample, only_predictors
from hpfit.inputs.validation import LARGEST_VALUE, require_columns

_INTERCEPT = "Intercept"
_WHOLE_LEVEL = re.compile(r"(?<=\d)\.0(?=\])")


class _Module(NamedTuple):
    """A module by its name, which can be pickled."""

    name: str


@dataclass(frozen=True, eq=False)
class FormulaEncoding:
    """What turns new rows into the columns that a formula gave.

    Attributes:
        spec: formulaic's record of knots, centres and levels.
        borrowed: The caller's own functions and constants.
        row_by_row: False if a term, such as x - x.mean(), changes with the other rows.
    """

    names: list[str]
    sources: list[str]
    levels: dict[str, list[Any]]
    text: FormulaText
    spec: Any
    borrowed: dict[str, Any]
    row_by_row: bool = True
    offset: Offset | None = None
    stand_ins: dict[str, float] | None = None
    named = True

    @property
    def groups(self) -> dict[str, list[int]]:
        return {self.text.restored(term): columns for term, columns in self._terms.items()}

    @property
    def measured(self) -> list[int]:
        used = {term: self.text.columns_in(term) for term in self._terms}
        uses = Counter(name for names in used.values() for name in set(names))
        return [
            columns[0]
            for term, columns in self._terms.items()
            if len(columns) == 1
            and not re.search(r"\bC\(", term)
            and all(uses[name] == 1 and name not in self.levels for name in used[term])
        ]

    @property
    def origins(self) -> list[list[str]]:
        return [
            self.text.columns_in(term) for term, columns in self._terms.items() for _ in columns
        ]

    @property
    def _terms(self) -> dict[str, list[int]]:
        first = len(self.spec.column_names) - len(self.names)
        return {
            str(term): [at - first for at in columns]
            for term, columns in self.spec.term_indices.items()
            if columns and columns[0] >= first
        }

    def matrix(self, columns: Mapping[str, Column]) -> Floats:
        if not self.row_by_row:
            raise _depends_on_rows()
        self._require_seen(columns)
        with _explained(self.text):
            data, context = _data(self.text, columns), _context(self.borrowed)
            built = self.spec.get_model_matrix(data, context)
        matrix = _without_intercept(built)
        for row, at in _unusable(matrix):
            raise InputError(f"'{self.names[at]}' is {matrix[row, at]} in one of the new rows.")
        with _explained(self.text):
            row_by_row = is_row_by_row(self.spec, data, context)
        if not row_by_row:
            raise _depends_on_rows()
        return matrix

    def _require_seen(self, columns: Mapping[str, Column]) -> None:
        """For C(numbers), where formulaic would not name the column."""
        for expression, (_, state) in self.spec.encoder_state.items():
            plain = re.match(r"C\((\w+)[,)]", expression)
            for name in self.text.columns_in(plain[1]) if plain else ():
                if not isinstance(values := columns[name], Categories):
                    for level in np.setdiff1d(values, state["categories"])[:1].tolist():
                        raise unseen_level(name, level, state["categories"])


def _depends_on_rows() -> InputError:
    return InputError(
        "A term of the formula depends on the other rows, so new rows cannot follow it. Write a "
        "number in place of a mean or the like, or use center(), scale() or poly(), which "
        "remember the data."
    )


def sample_of_formula(
    text: FormulaText, frame: Frame, scope: Mapping[str, Any], warn: Tell, impute: bool = False
) -> Sample:
    """`frame` has the columns that the formula uses, and `scope` the caller's own names."""
    borrowed = _borrowed(text, scope, len(frame.rows))
    with _explained(text):
        sides = Sides.of(text, frame.columns, has_offsets=not callable(borrowed.get(OFFSET)))
    parts = [part for part in (sides.left, sides.offsets, sides.right) if part is not None]
    _check_terms(text, parts, _context(borrowed), warn)
    needed = {name: frame.columns[name] for part in parts for name in text.columns_in(str(part))}
    require_columns(len(text.columns_in(str(sides.right))), regression=True)
    # What the response or an offset is made of cannot be filled in.
    fixed = {name for part in parts[:-1] for name in text.columns_in(str(part))}
    fillable = needed.keys() - fixed if text.regression else ()
    columns, used, lacking = usable_rows(Frame(needed, frame.rows), warn, fillable, impute)
    require_room(len(used), _dummies(text, sides.right, columns))
    data, context = _data(text, columns), _context(borrowed)

    def built(part: Any, name: str | None = None) -> tuple[Floats, FormulaEncoding]:
        """A part with a `name` must be numbers, one column for each of its terms."""
        with _explained(text):
            table = part.get_model_matrix(data, context, na_action="ignore")
            spec = table.model_spec
            row_by_row = part is sides.left or is_row_by_row(spec, data, context)
        names = _shown(text, [each for each in table.columns if each != _INTERCEPT])
        for code, (kind, _) in spec.encoder_state.items():
            if kind.value == "categorical" and (name or not text.regression):
                raise only_predictors(text.restored(code[2:-1] if name else code))
        if name is not None:
            if len(names) != len(part):
                raise InputError(f"A fit has one response, and '{name}' has {len(names)} columns.")
            names = [each[2:-1] for each in names]  # Without the I().
        sources = {each: columns[each] for each in text.columns_in(str(part))}
        encoding = FormulaEncoding(
            names, list(sources), levels_of(sources), text, spec, borrowed, row_by_row
        )
        matrix = _without_intercept(table)
        if lacking:  # A stand-in need not suit the rest of its row, as in log(a - b).
            matrix = np.where(
                gaps_of_terms(encoding, lacking, len(used)) & ~np.isfinite(matrix), 0, matrix
            )
        for row, at in _unusable(matrix):
            raise InputError(
                f"'{names[at]}' is {matrix[row, at]} in row {frame.rows.at(used[[row]])[0]}. "
                "Leave such rows out, or change the formula."
            )
        return matrix, encoding

    points, encoding = built(sides.right)
    require_columns(len(encoding.names), text.regression)
    if sides.left is not None:
        points = np.hstack([points, built(sides.left, sides.response)[0]])
    if sides.offsets is not None:
        terms, offsets = built(sides.offsets, sides.response)
        values = np.full(len(frame.rows), np.nan)
        values[used] = terms.sum(axis=1)
        points[:, -1] -= values[used]
        encoding = replace(
            encoding,
            sources=list(dict.fromkeys([*encoding.sources, *offsets.sources])),
            levels=encoding.levels | offsets.levels,
            offset=Offset(offsets, values),
        )
    first, *others = (columns[name] for name in encoding.sources)
    curved = text.regression and not others and not isinstance(first, Categories)
    along = np.array(first) if curved and "C(" not in text.code else None
    points, intercept = np.ascontiguousarray(points), _INTERCEPT in encoding.spec.column_names
    sample = Sample(points, sides.response, intercept, encoding, frame.rows, used, along)
    if not impute:
        return sample
    numbers = {name: each for name, each in columns.items() if not isinstance(each, Categories)}
    usual = {name: kth_smallest(each, len(each) // 2 + 1) for name, each in numbers.items()}
    encoding, gaps = replace(encoding, stand_ins=usual), gaps_of_terms(encoding, lacking, len(used))
    return replace(sample, encoding=encoding, gaps=gaps)


def _dummies(text: FormulaText, terms: Any, columns: Mapping[str, Column]) -> int:
    """About how many the terms will have, before any is made."""

    def contrasts(code: str) -> int:
        plain = re.fullmatch(r"(\w+)|C\((\w+)[,)].*", code)
        for name in text.columns_in(plain[1] or plain[2]) if plain else ():
            if isinstance(column := columns[name], Categories):
                return max(len(column.levels) - 1, 1)
        return 1

    widths = (math.prod(contrasts(each.expr) for each in term.factors) for term in terms)
    return sum(width for width in widths if width > 1)


def _borrowed(text: FormulaText, scope: Mapping[str, Any], rows: int) -> dict[str, Any]:
    """The caller's functions and constants that the formula names."""
    borrowed = {}
    for name in [*text.functions, *text.values]:
        root, is_function = name.partition(".")[0], name in text.functions
        provided = root in TRANSFORMS or root in FUNCTIONS
        if provided and (is_function or "." in name):
            continue
        if name == OFFSET and is_function and not callable(scope.get(name)):
            continue
        if root in scope and (is_function or np.shape(scope[root])[:1] != (rows,)):
            value = scope[root]
            borrowed[root] = _Module(value.__name__) if isinstance(value, ModuleType) else value
        elif is_function and not hasattr(builtins, root):
            hint = suggestion(name, [*TRANSFORMS, *FUNCTIONS])
            raise InputError(f"The formula calls '{name}', which is no known function. {hint}")
        elif not (provided or hasattr(builtins, root)):
            raise no_column(name, text.stand_ins)
    return borrowed


def _check_terms(
    text: FormulaText, sides: list[Any], context: Mapping[str, Any], warn: Tell
) -> None:
    for factor in (each for side in sides for term in side for each in term.factors):
        if factor.eval_method.value == "lookup" and not text.columns_in(factor.expr):
            raise no_column(factor.expr, text.stand_ins)
        if "^" in re.sub(r"'[^']*'|\"[^\"]*\"", "", factor.expr):
            raise InputError(f"Write a power with **, not ^, in {text.restored(factor.expr)}.")
        if factor.eval_method.value == "python":
            _check_calls(text, factor.expr, context)
    outside = right = text.code.partition("~")[2]
    while brackets := re.search(r"\([^()]*\)|\{[^{}]*\}", outside):
        outside = outside.replace(brackets[0], "#" * len(brackets[0]))
    for power in re.finditer(r"(\w[\w.]*#*)\s*(?:\*\*|\^)\s*(\d+)", outside):
        base = text.as_written(right[slice(*power.span(1))])
        written = f"{base}**{power[2]}"
        warn(f"In a formula {written} is just {base}. For a power write I({written}).")


def _check_calls(text: FormulaText, code: str, context: Mapping[str, Any]) -> None:
    """NumPy takes a further argument for the place of the result, and would overwrite a column."""
    with _explained(text):
        calls = list(calls_in(code, context))
    for call, function in calls:
        if isinstance(function, np.ufunc) and len(call.args) > function.nin:
            hint = " For a base, write log(x, 2)." * function.__name__.startswith("log")
            raise InputError(
                f"In {text.restored(code)}, {function.__name__} takes "
                f"{counted(function.nin, 'argument')}, and has {len(call.args)}.{hint}"
            )


def _context(borrowed: Mapping[str, Any]) -> dict[str, Any]:
    return FUNCTIONS | {
        name: importlib.import_module(value.name) if isinstance(value, _Module) else value
        for name, value in borrowed.items()
    }


def _data(text: FormulaText, columns: Mapping[str, Column]) -> Any:
    return pd.DataFrame(
        {
            text.stand_ins[name]: pd.Categorical.from_codes(*column)
            if isinstance(column, Categories)
            else column
            for name, column in columns.items()
        }
    )


def _without_intercept(built: Any) -> Floats:
    return built.to_numpy(dtype=float)[:, built.columns != _INTERCEPT]


def _unusable(matrix: Floats) -> list[list[int]]:
    """The first place that holds no finite number, if there is one."""
    return np.argwhere(~(np.abs(matrix) <= LARGEST_VALUE))[:1].tolist()


def _shown(text: FormulaText, names: list[str]) -> list[str]:
    """A level reads better as 2 than as 2.0, unless both are levels."""
    short = [_WHOLE_LEVEL.sub("", name) for name in names]
    return [text.restored(name) for name in (short if len(set(short)) == len(names) else names)]


@contextmanager
def _explained(text: FormulaText) -> Iterator[None]:
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("error", DataMismatchWarning)
            yield
    except DataMismatchWarning as mismatch:
        levels = re.search(r"\{(.*)\}", str(mismatch))
        unseen = ": " + re.sub(r"np\.\w+\((.*?)\)", r"\1", levels[1]) if levels else ""
        raise InputError(f"The rows have a level that the formula has not seen{unseen}.") from None
    except (MemoryError, InputError):
        raise
    except Exception as error:  # A formula is code, which may raise anything.
        cause = text.restored(str(error).partition("\n")[0]).rstrip(".")
        written = text.as_written(text.code)
        raise InputError(f"Cannot use the formula '{written}': {cause}.") from None
