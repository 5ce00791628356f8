"""A hypothesis about a regression's coefficients, from its text."""

import ast
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.errors import InputError, suggestion

INTERCEPT = "(intercept)"
_EXAMPLE = "Give a term's name, or equations such as 'a - b = 0, c = 1'."


class Hypothesis(NamedTuple):
    """`sums @ [intercept, *coef] = values`. Of a `whole_term`, what can be tested is."""

    sums: Floats
    values: Floats
    whole_term: bool


def term_hypothesis(columns: Sequence[int], width: int) -> Hypothesis:
    return Hypothesis(np.eye(width + 1)[np.add(columns, 1)], np.zeros(len(columns)), True)


def hypothesis_of(
    text: str | Sequence[str], names: Sequence[str], terms: Mapping[str, list[int]], intercept: bool
) -> Hypothesis:
    """`terms` has the coefficients of each term. A sum without "=" is held against 0."""
    parts = [text] if isinstance(text, str) else text
    if not isinstance(parts, list | tuple) or not all(isinstance(each, str) for each in parts):
        raise InputError(f"A hypothesis is text, not {text!r}. {_EXAMPLE}")
    # C(site) also answers to site.
    terms = {re.sub(r"C\(([^(),]*)[^()]*\)", r"\1", name): at for name, at in terms.items()} | {
        **terms
    }
    meanings = {name: [-1] for name in (INTERCEPT, "intercept", "Intercept")}
    meanings = (meanings if intercept else {}) | {name: [at] for at, name in enumerate(names)}
    reader = _Reader(meanings | terms, len(names))
    rows = [reader.equation(each) for each in reader.coded(",".join(parts)).split(",")]
    stacked = np.vstack(rows)
    if not np.isfinite(stacked).all() or not stacked[:, :-1].any(axis=1).all():
        raise InputError(f"The hypothesis '{text}' says nothing of a coefficient. {_EXAMPLE}")
    return Hypothesis(stacked[:, :-1], -stacked[:, -1], len(rows) == 1 and len(stacked) > 1)


class _Reader:
    """An expression is a row for each coefficient of its term: their factors, then a constant."""

    def __init__(self, meanings: Mapping[str, list[int]], width: int) -> None:
        self._names, self._meanings = sorted(meanings, key=len, reverse=True), meanings
        self._units = np.eye(width + 2)

    def coded(self, text: str) -> str:
        """Names may hold any sign, so each gives way to an identifier. A number stays one."""
        self._text = text
        names = "|".join(re.escape(name) for name in self._names)
        quoted, bare = rf"`({names})`|\[({names})\]", rf"(?<![\w.])({names})(?![\w.])"

        def code(match: re.Match[str]) -> str:
            name = match[match.lastindex or 0]
            is_number = match[0] == name != text.strip() and re.fullmatch(r"[\d.]+", name)
            return name if is_number else f" _{self._names.index(name)}_ "

        return re.sub(f"{quoted}|{bare}", code, text)

    def equation(self, coded: str) -> Floats:
        left, *right = (self._parsed(side) for side in re.split("==?", coded))
        if len(right) > 1 and all(len(side) == 1 for side in (left, *right)):
            return np.vstack([left - side for side in right])
        return self._combined(left, ast.Sub(), right[0]) if right else left

    def _parsed(self, side: str) -> Floats:
        try:
            with np.errstate(all="ignore"):
                return self._value(ast.parse(side.strip(), mode="eval").body)
        except (SyntaxError, ValueError, OverflowError, RecursionError) as error:
            if isinstance(error, InputError):
                raise
            raise self._unreadable() from None

    def _value(self, node: ast.expr) -> Floats:
        match node:
            case ast.Constant(value=int() | float() as number):
                return float(number) * self._units[-1:]
            case ast.Name(id=name) if re.fullmatch(r"_\d+_", name):
                return self._units[np.add(self._meanings[self._names[int(name[1:-1])]], 1)]
            case ast.Name(id=name):
                hint = suggestion(name, [each for each in self._names if "ntercept" not in each])
                raise InputError(f"The fit has no term '{name}'. {hint}")
            case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
                return self._value(operand) * (-1 if isinstance(sign, ast.USub) else 1)
            case ast.BinOp(left=left, op=operator, right=right):
                return self._combined(self._value(left), operator, self._value(right))
        raise self._unreadable()

    def _combined(self, left: Floats, operator: ast.operator, right: Floats) -> Floats:
        if max(len(left), len(right)) > 1 and right.any():
            raise InputError(
                f"In '{self._text}', a term of several coefficients is part of a sum. Test it "
                "alone, or name one of its coefficients."
            )
        match operator:
            case ast.Add():
                return left + right
            case ast.Sub():
                return left - right
            case ast.Mult() if not left[:, :-1].any():
                return left[0, -1] * right
            case ast.Mult() if not right[:, :-1].any():
                return left * right[0, -1]
            case ast.Div() if not right[:, :-1].any():
                return left / right[0, -1]
        raise InputError(f"The hypothesis '{self._text}' is not linear in the coefficients.")

    def _unreadable(self) -> InputError:
        names = suggestion(self._text, [each for each in self._names if "ntercept" not in each])
        return InputError(f"Cannot read the hypothesis '{self._text}'. {_EXAMPLE} {names}")
