"""A formula's response, offsets and terms, each as a formula of its own.

formulaic reads both sides as sets of terms, and knows no offset. In R the left side is arithmetic.
"""

import ast
import re
from collections.abc import Iterable
from typing import Any, NamedTuple, Self

import formulaic

from hpfit.errors import InputError
from hpfit.inputs.formula_text import FormulaText

OFFSET = "offset"


class Sides(NamedTuple):
    """Attributes:
    left: None in a general fit.
    offsets: The terms whose coefficient is 1, if there are any.
    response: The name of what the terms on the `right` are fitted to.
    """

    left: Any
    offsets: Any
    right: Any
    response: str | None

    @classmethod
    def of(cls, text: FormulaText, columns: Iterable[str], has_offsets: bool = True) -> Self:
        """`columns` are those that a dot may stand for."""
        written, _, right = text.code.partition("~")
        left = _arithmetic(written) if text.regression else None
        if left is not None and not text.columns_in(left):
            raise InputError("The left side of a formula needs a column.")
        on_left = text.columns_in(left or "")
        others = [text.stand_ins[name] for name in columns if name not in on_left]
        terms = formulaic.Formula(right, _context={"__formulaic_variables_available__": others})
        if not isinstance(terms, formulaic.SimpleFormula):
            raise InputError("A formula has one ~, and one part on each side, so it takes no |.")

        offsets = [str(term) for term in terms if has_offsets and _is_offset(term)]
        calls = max(text.functions.count(OFFSET), len(re.findall(rf"\b{OFFSET}\(", str(terms))))
        if has_offsets and len(offsets) != calls:
            raise InputError(
                "Add each offset once, as a term of its own with one argument: y ~ x + offset(z). "
                "To subtract it, write offset(-z)."
            )
        if not all(map(text.columns_in, offsets)):
            raise InputError("An offset needs a column. Subtract a constant on the left side.")
        if left is None:
            if offsets:
                raise InputError("An offset needs a response, and a general fit has none.")
            return cls(None, None, terms, None)
        return cls(
            _columns([left]),
            _columns(each.removeprefix(OFFSET) for each in offsets) if offsets else None,
            formulaic.SimpleFormula([term for term in terms if str(term) not in offsets]),
            text.restored(" - ".join([left, *offsets])),
        )


def _arithmetic(side: str) -> str:
    """As Python, in its usual spelling. Braces are formulaic's way to write I()."""
    code = re.sub(r"^\{(.*)\}$", r"\1", side.strip()).replace("^", "**")
    return ast.unparse(ast.parse(code.strip(), mode="eval"))


def _is_offset(term: Any) -> bool:
    first, *others = term.factors
    if others or not first.expr.startswith(f"{OFFSET}("):
        return False
    call = ast.parse(first.expr, mode="eval").body
    return isinstance(call, ast.Call) and len(call.args) == 1 and not call.keywords


def _columns(codes: Iterable[str]) -> Any:
    return formulaic.Formula(" + ".join(["0", *(f"I({code})" for code in codes)]))
