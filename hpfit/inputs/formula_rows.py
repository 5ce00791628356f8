"""Whether a formula's factors give each row a value of its own, whatever the other rows are.

Arithmetic and the functions that are known to be elementwise do. Any other code is tried on each
row alone, which must give what that row got among the others.
"""

import ast
from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any

import numpy as np
from formulaic.transforms import TRANSFORMS
from formulaic.utils.stateful_transforms import stateful_eval

from hpfit.core.arrays import Indices
from hpfit.core.order import column_medians

# A trial takes a fraction of a millisecond.
MOST_TRIALS = 1000
# These are elementwise, or remember what they learnt from the fitted rows.
_KNOWN = {"I", "C", "log", "exp10", "abs", "center", "scale", "poly", "bs", "cr", "cs", "cc"}
_ELEMENTWISE = (
    *(ast.Expression, ast.Name, ast.Load, ast.Constant, ast.keyword, ast.Call),
    *(ast.BinOp, ast.UnaryOp, ast.Compare, ast.operator, ast.unaryop, ast.cmpop),
)


def calls_in(code: str, context: Mapping[str, Any]) -> Iterator[tuple[ast.Call, Any]]:
    """Each call, with its function if a dotted name gives that."""
    for node in ast.walk(ast.parse(code, mode="eval")):
        if isinstance(node, ast.Call):
            root, *parts = ast.unparse(node.func).split(".")
            first = context.get(root, TRANSFORMS.get(root))
            yield node, reduce(lambda owner, part: getattr(owner, part, None), parts, first)


def is_row_by_row(spec: Any, data: Any, context: Mapping[str, Any]) -> bool:
    """For formulaic's record of a formula, on the rows of the DataFrame `data`."""
    factors = {each for term in spec.formula for each in term.factors}
    codes = [each.expr for each in factors if each.eval_method.value == "python"]
    return all(
        _is_elementwise(code, context)
        or _holds_for_rows_alone(code, spec, data, {**TRANSFORMS, **context})
        for code in codes
    )


def _is_elementwise(code: str, context: Mapping[str, Any]) -> bool:
    known = {
        ast.unparse(call.func): isinstance(function, np.ufunc) and function.signature is None
        for call, function in calls_in(code, context)
    }
    return all(is_ufunc or name in _KNOWN for name, is_ufunc in known.items()) and all(
        ast.unparse(node) in known
        if isinstance(node, ast.Attribute)
        else isinstance(node, _ELEMENTWISE) and not isinstance(node, ast.MatMult)
        for node in ast.walk(ast.parse(code, mode="eval"))
    )


def _holds_for_rows_alone(code: str, spec: Any, data: Any, context: Mapping[str, Any]) -> bool:
    columns = {name: data[name] for name in data if name in code}

    def values(rows: slice) -> Any:
        some = {name: column.iloc[rows] for name, column in columns.items()}
        found = stateful_eval(code, {**context, **some}, {}, dict(spec.transform_state), spec)
        found = getattr(found, "__wrapped__", found)
        if isinstance(found, dict):
            found = np.column_stack([found[key] for key in found if not str(key).startswith("__")])
        return np.atleast_1d(found).reshape(len(np.atleast_1d(found)), -1)

    whole = values(slice(None))
    if not columns or len(whole) != len(data):  # Its values go by position, or sum up the rows.
        return False
    is_real = whole.dtype.kind == "f"
    # A matrix product may round one row otherwise than many.
    rounding = 1e-12 * column_medians(np.abs(whole)) if is_real else 0
    for row in _tried_rows([*whole.T, *map(np.asarray, columns.values())]):
        try:
            alone = values(slice(row, row + 1)).reshape(whole[row].shape)
        except Exception:  # A formula is code, and code that needs other rows may raise anything.
            return False
        if not (
            np.allclose(alone, whole[row], 1e-9, rounding) if is_real else all(alone == whole[row])
        ):
            return False
    return True


def _tried_rows(columns: list[Any]) -> Indices:
    """Every row; or of many, some that are spread from end to end of each column's values."""
    rows = len(columns[0])
    if rows <= MOST_TRIALS:
        return np.arange(rows)
    ranks = np.linspace(0, rows - 1, MOST_TRIALS // len(columns) + 2).astype(np.int64)
    keys = [each if each.dtype.kind in "biuf" else each.astype(str) for each in columns]
    return np.unique([np.argsort(each)[ranks] for each in keys])
