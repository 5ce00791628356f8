"""A fit with its warnings, and `auto` with one of its parts taken out."""

import logging
from contextlib import ExitStack
from logging.handlers import BufferingHandler
from typing import Any
from unittest import mock

import numpy as np

import hpfit
from hpfit.core.arrays import Floats
from hpfit.core.order import smallest
from hpfit.core.problem import Problem
from hpfit.methods.auto import criterion, error_model, estimators, method, pools, search, subsets
from hpfit.methods.auto.curves import Curve
from hpfit.methods.cells import method as cells
from hpfit.methods.dominant.pursuit import pursued
from hpfit_cli.metrics.errors import inlier_error

BROKEN = 2
# What the misfit of plain noise comes to, so that only its variation is taken out.
USUAL_MISFIT = 1.7


def _all_rows(table: subsets.SubsetTable, *_: Any) -> Any:
    return np.ones(table.rows, dtype=bool)


def _random_starts_and_dpcp(table: subsets.SubsetTable, problem: Problem, best: Any) -> Any:
    yield from _RANDOM_STARTS(table, problem, best)
    for plane in pursued(table.points, table.intercept, table.random, problem.deadline):
        yield smallest(np.abs(table.points @ plane[:-2] + plane[-2]), table.half)


_RANDOM_STARTS = pools.by_random_starts
STAND_INS: dict[str, tuple[Any, str, Any]] = {
    "nothing, and with dpcp": (pools, "by_random_starts", _random_starts_and_dpcp),
    "peeling": (search, "peeled", lambda points, _: np.ones(len(points), dtype=bool)),
    "splits": (pools, "splits", lambda *_: []),
    "flattest half": (pools, "flattest", lambda *_: []),
    "random starts": (pools, "by_random_starts", lambda *_: ()),
    "cb": (pools, "by_cb", _all_rows),
    "mixture": (search, "majorities", lambda _, starts: starts),
    "crowd weights": (subsets, "crowding_weights", lambda points, *_: np.ones(len(points))),
    "tight fit": (method, "log_odds", lambda *_: -np.inf),
    "checks": (method, "log_odds", lambda *_: np.inf),
    "misfit": (criterion, "misfit", lambda *_: USUAL_MISFIT),
    "strays": (method, "without_strays", lambda _, fit: fit),
    "error model": (method, "error_model", lambda *_: None),
    "spread": (error_model, "find_spread", lambda *_: []),
    "proportional spread": (error_model, "proportional_spread", lambda *_: []),
    "curved surface": (error_model, "find_curve", lambda table, *_: Curve.none(table)),
    "one-term curve": (method, "find_bend", lambda *_, **__: None),
    "doubt": (method, "in_doubt", lambda *_: None),
    "mode's slopes": (estimators, "_is_additive", lambda *_: False),
    "cells": (cells, "wild_cells", lambda *_: None),
}


def fit(
    X: Floats,
    y: Floats | None = None,
    seed: int = 0,
    name: str = "auto",
    without: str = "nothing",
    intervals: bool = False,
) -> dict[str, Any]:
    logger, said = logging.getLogger("hpfit"), BufferingHandler(100)
    with ExitStack() as stack:
        stack.callback(logger.setLevel, logger.level)
        logger.setLevel(logging.WARNING)
        stack.enter_context(mock.patch.multiple(logger, handlers=[said], propagate=False))
        if without != "nothing":
            stack.enter_context(mock.patch.object(*STAND_INS[without]))
        found = hpfit.fit(X, y, method=name, seed=seed)
    parts = {"coef": found.coef, "intercept": found.intercept, "outliers": found.outliers}
    errors = (
        {"standard_errors": found.intervals()["standard_error"].to_numpy()} if intervals else {}
    )
    return parts | {"details": {"warnings": len(said.buffer), **errors}}


def over_ten(fit: Any, data: Any) -> float:
    return 100.0 * (inlier_error(fit, data) > 10)


def broken_in_silence(fit: Any, data: Any) -> float:
    return 100.0 * (inlier_error(fit, data) > BROKEN and not fit.details["warnings"])


def right_but_warned(fit: Any, data: Any) -> float:
    """Any warning counts. A broken fit has no value."""
    if inlier_error(fit, data) > BROKEN:
        raise ValueError("the fit is broken")
    return 100.0 * bool(fit.details["warnings"])
