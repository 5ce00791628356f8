"""A researcher's own method: a plain function of X and y, named by its path or an entry point."""

import importlib
import inspect
import traceback
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from hpfit.answer import Details
from hpfit.errors import InputError, suggestion

ENTRY_POINTS = "hpfit.methods"
# Stands among a function's options for **kwargs.
ANY_OPTION = "*"


@cache
def installed() -> dict[str, str]:
    """Each name that an installed package offers, with its "module:function"."""
    from importlib.metadata import entry_points  # Slow to import, and seldom needed.

    return {
        point.name.lower(): f"{point.module}:{point.attr}"
        for point in entry_points(group=ENTRY_POINTS)
    }


def imported(path: str) -> Callable[..., Any]:
    module, _, name = path.partition(":")
    try:
        found = importlib.import_module(module)
    except (Exception, SystemExit) as error:  # The module's own code may raise anything.
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.name == "<module>"]
        place = f" ({frames[0].filename}, line {frames[0].lineno})" if frames else ""
        raise InputError(
            f"Cannot import '{path}': {type(error).__name__}: {error}{place}"
        ) from None
    if (function := getattr(found, name, None)) is None:
        defined = [
            key for key, each in vars(found).items() if getattr(each, "__module__", "") == module
        ]
        raise InputError(
            f"Cannot import '{path}': {getattr(found, '__file__', module)} has no '{name}'. "
            + suggestion(name, defined)
        )
    if not callable(function):
        raise InputError(f"'{path}' is not a function.")
    return function


def option_names(path: str) -> tuple[str, ...]:
    """The function's parameters after X and y."""
    try:
        signature = inspect.signature(imported(path))
        given = signature.bind_partial(None, None).arguments
    except TypeError:
        raise InputError(f"'{path}' must take X and y as its first two arguments.") from None
    return tuple(
        ANY_OPTION if each.kind is each.VAR_KEYWORD else name
        for name, each in signature.parameters.items()
        if name not in given and each.kind is not each.VAR_POSITIONAL
    )


def adapted(path: str, function: Callable[..., Any], takes: tuple[str, ...]) -> Callable[..., Any]:
    """As a function of a Problem. It gets those of the common options that it names."""
    from hpfit.core.order import trimmed_squares

    def fit(problem: Any, **options: Any) -> Any:
        remaining = problem.deadline.remaining()
        common = {
            "seed": problem.seed,
            "fit_intercept": problem.fit_intercept,
            "time_limit": remaining if np.isfinite(remaining) else None,
        }
        if not problem.fit_intercept and "fit_intercept" not in takes:
            raise InputError(f"'{path}' has no fit_intercept parameter.")
        options |= {name: value for name, value in common.items() if name in takes}
        X = problem.points[:, : problem.columns - problem.regression].copy()
        y = problem.points[:, -1].copy() if problem.regression else None
        answer = function(X, y, **options)
        coef, intercept = _hyperplane(path, answer, X.shape[1])
        length = 1.0 if problem.regression else float(np.linalg.norm(coef))
        if not length:
            raise InputError(f"'{path}' returned a normal of zero, which is no hyperplane.")
        plane = problem.hyperplane(coef / length, intercept / length)
        count = problem.covered_rows(options.get("coverage"))
        if not isinstance(details := part_of(answer, "details") or {}, Mapping):
            raise InputError(f"'{path}' must return its details as a dict.")
        objective = trimmed_squares(problem.errors(plane), count)
        result = problem.result(plane, objective, covered=count, details=Details.of(details))
        flagged = part_of(answer, "outliers")
        return result if flagged is None else replace(result, outliers=_mask(path, flagged, len(X)))

    return fit


def part_of(answer: Any, name: str) -> Any:
    """A key or an attribute of a method's answer, or None."""
    return answer.get(name) if isinstance(answer, Mapping) else getattr(answer, name, None)


def _hyperplane(path: str, answer: Any, width: int) -> tuple[Any, float]:
    try:
        if (coef := part_of(answer, "coef")) is None:
            coef, intercept = answer
        else:
            intercept = part_of(answer, "intercept")
        coef = np.array(coef, dtype=float).reshape(width)
        intercept = float(np.asarray(intercept).item())
    except (TypeError, ValueError):
        raise InputError(
            f"'{path}' must return coef and intercept, with {width} numbers in coef."
        ) from None
    if not np.isfinite([*coef, intercept]).all():
        raise InputError(f"'{path}' returned coefficients that are not finite.")
    return coef, intercept


def _mask(path: str, flagged: Any, rows: int) -> Any:
    marks = np.asarray(flagged)
    if marks.shape == (rows,) and (marks.dtype == bool or np.isin(marks, (0, 1)).all()):
        return marks.astype(bool)
    if marks.ndim == 1 and marks.dtype != bool and np.isin(marks, np.arange(rows)).all():
        return np.isin(np.arange(rows), marks)
    raise InputError(
        f"'{path}' must return its outliers as {rows} truth values, or as the rows' positions."
    )
