"""A researcher's own method: a plain function of X and y, named by its path or an entry point."""

import importlib
import inspect
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from hpfit.errors import InputError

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
        function = getattr(importlib.import_module(module), name)
    except Exception as error:  # The module's own code may raise anything.
        raise InputError(f"Cannot import '{path}': {type(error).__name__}: {error}") from None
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


def adapted(path: str, takes: tuple[str, ...]) -> Callable[..., Any]:
    """As a function of a Problem. It gets those of the common options that it names."""
    from hpfit.core.order import trimmed_squares

    function = imported(path)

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
        coef, intercept = _hyperplane(path, function(X, y, **options), X.shape[1])
        length = 1.0 if problem.regression else float(np.linalg.norm(coef))
        if not length:
            raise InputError(f"'{path}' returned a normal of zero, which is no hyperplane.")
        plane = problem.hyperplane(coef / length, intercept / length)
        count = problem.covered_rows(options.get("coverage"))
        return problem.result(plane, trimmed_squares(problem.errors(plane), count), covered=count)

    return fit


def _hyperplane(path: str, answer: Any, width: int) -> tuple[Any, float]:
    try:
        coef, intercept = (answer.coef, answer.intercept) if hasattr(answer, "coef") else answer
        coef, intercept = np.array(coef, dtype=float).reshape(width), float(intercept)
    except (TypeError, ValueError):
        raise InputError(
            f"'{path}' must return (coef, intercept), with {width} numbers in coef."
        ) from None
    if not np.isfinite([*coef, intercept]).all():
        raise InputError(f"'{path}' returned coefficients that are not finite.")
    return coef, intercept
