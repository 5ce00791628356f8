"""Running the chosen methods on a file's variables."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.problem import Problem
from hpfit.diagnostics import inference
from hpfit.errors import InputError
from hpfit.inputs import collinearity
from hpfit.inputs.validation import as_points
from hpfit.methods.entry import COMMON_OPTIONS, Method
from hpfit.methods.running import checked_options, fit_with, locate_with
from hpfit.result import Fit, Location
from hpfit_cli.reading.variables import Variables
from hpfit_cli.support.console import counted, listed, notice


@dataclass(frozen=True, eq=False)
class Outcome:
    """One method's result on the rows that were fitted.

    Attributes:
        residuals: y minus its fitted value; or the signed distance from a general hyperplane; or
            the distance from a centre.
        scale: The residual standard error of the rows that are not outliers.
        intervals: For a regression. They come from `resamples` of the rows, if there are any.
    """

    method: str
    result: Fit | Location
    residuals: Floats
    scale: float | None = None
    intervals: inference.Inference | None = None
    resamples: int = 0


def options_by_method(
    methods: Sequence[Method], options: Mapping[str, Any], regression: bool
) -> list[dict[str, Any]]:
    """In a comparison an option goes to the methods that have it. One of them must."""
    given = {name: value for name, value in options.items() if value is not None}
    shares = [
        {n: v for n, v in given.items() if n in (*COMMON_OPTIONS, *method.own_options(regression))}
        for method in methods
    ]
    for name in given:
        takers = [method.name for method, own in zip(methods, shares, strict=True) if name in own]
        if not takers:
            methods[0].check_option_names([name], regression)
        if len(takers) < len(methods):
            notice(f"--{name.replace('_', '-')} applies only to {listed(takers)}.")
    for method, own in zip(methods, shares, strict=True):
        checked_options(method, own, regression)
    return shares


class Fitter:
    """Fits a hyperplane, without the predictors that earlier ones determine."""

    def __init__(self, variables: Variables) -> None:
        X, y, intercept = variables.X, variables.y, variables.intercept
        names = [f"'{name}'" for name in variables.names]
        parameters = X.shape[1] - (y is None) + intercept
        self.left_out: list[int] = []
        if y is None:
            if message := collinearity.warning(X, names, False, intercept):
                notice(message)
        elif len(X) >= parameters and (found := collinearity.dependencies(X, intercept)):
            relations = collinearity.described(found, names)
            if len(found) == X.shape[1]:
                raise InputError(f"No predictor is left to fit: {relations}.")
            notice(f"Left out {counted(len(found), 'predictor')}, with coefficient 0: {relations}.")
            self.left_out, X = list(found), np.delete(X, list(found), axis=1)
        if y is not None and y.min() == y.max():
            notice(f"The response '{variables.response}' is constant.")
        if 0 <= len(X) - parameters + len(self.left_out) < max(parameters, 4):
            notice(f"With {counted(len(X), 'row')}, outliers can hardly be told from the others.")
        self.X, self.y, self._intercept = X, y, intercept
        self._fitted = np.delete(np.arange(len(names)), self.left_out)
        self._width = len(names)

    def outcome(self, method: Method, options: Mapping[str, Any], resamples: int) -> Outcome:
        X, y = self.X, self.y
        fit = fit_with(method, X, y, options)
        if fit.details.get("interrupted"):
            notice("Interrupted. This is the best fit so far.")
            resamples = 0
        problem = Problem(as_points(X, y), y is not None, self._intercept, options.get("seed", 0))
        plane = problem.hyperplane(fit.coef, fit.intercept)
        signed = (plane.offset + problem.points @ plane.normal) * (1 if y is None else -1)
        residuals = np.copysign(problem.errors(plane), signed) + 0.0
        # Least squares has no notion of an outlier, so its usual figures are those of all rows.
        kept = ~fit.outliers | (method.name == "ols" and y is not None)
        scale = fit.details.get("scale", problem.residual_scale(plane, kept))

        intervals = None
        if resamples:
            from hpfit_cli.support.progress import progress

            turns = progress(range(resamples), f"bootstrap of {method.name}", resamples)
            with _without_warnings():
                refit = partial(fit_with, method, options=options)
                intervals = inference.bootstrap(problem, fit, refit, turns)
        elif y is not None:
            intervals = inference.classical(problem, kept)
        if intervals is not None:
            terms = [np.append(own[0], self._widened(own[1:], np.nan)) for own in intervals[:4]]
            intervals = inference.Inference._make([*terms, intervals.used])
        details = dict(fit.details)
        if rival := details.get("rival"):
            details["rival"] = {**rival, "coef": self._widened(rival["coef"], 0.0)}
        fit = replace(fit, coef=self._widened(fit.coef, 0.0), details=details)
        return Outcome(method.name, fit, residuals, scale, intervals, resamples)

    def _widened(self, values: Floats, filler: float) -> Floats:
        wide = np.full(self._width, filler)
        wide[self._fitted] = values
        return wide


def located(variables: Variables, method: Method, options: Mapping[str, Any]) -> Outcome:
    if method.name == "lp-ltad":
        notice("lp-ltad is drawn towards the origin of the data. ltad is not.")
    location = locate_with(method, variables.X, options)
    norm = 2 if method.name == "lted" else 1
    distances = np.linalg.norm(variables.X - location.center, ord=norm, axis=1)
    return Outcome(method.name, location, distances)


@contextmanager
def _without_warnings() -> Iterator[None]:
    logger = logging.getLogger("hpfit")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)
