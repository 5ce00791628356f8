"""Algorithms 1 to 3 of Bertsimas and Mazumder (2014), section 3.

A start is a row β that holds the slopes, then the intercept if there is one.
"""

import logging
from collections.abc import Callable, Iterable
from itertools import product
from typing import Literal

import numpy as np

from hpfit.answer import Answer
from hpfit.core.arrays import Floats
from hpfit.core.problem import Hyperplane, Problem
from hpfit.errors import InputError
from hpfit.methods.lad import fit_lad
from hpfit.methods.least_squares import fit_pca
from hpfit.methods.quantile.criterion import Quantile
from hpfit.methods.quantile.descent import PERTURBATION, descended, standard_units
from hpfit.methods.start import Start

RUNS = 100
SUBSAMPLES = 40
TOLERANCE = 1e-4
# The paper turns to the large-scale variant from 5,000 rows and 10 predictors.
LARGE_SCALE_VALUES = 50_000
# A step of a useful size improves nearly every start, so a share under this shows a bad one.
FEW_STARTS = 0.1

StartOption = Start | Literal["chebyshev"] | None


def fit_alg1(
    problem: Problem, coverage: float | None = None, start: StartOption = None, n_starts: int = RUNS
) -> Answer:
    """Sequential linear optimisation from each start."""
    runs = _Runs(problem, coverage, start, n_starts)
    return runs.best(runs.sequential_linear, runs.starts)


def fit_alg2(
    problem: Problem,
    coverage: float | None = None,
    start: StartOption = None,
    n_starts: int = RUNS,
    standardise: bool = False,
) -> Answer:
    """Subdifferential descent from each start."""
    runs = _Runs(problem, coverage, start, n_starts)
    return runs.after_descent(runs.plane_of, 1, standardise)


def fit_alg3(
    problem: Problem,
    coverage: float | None = None,
    start: StartOption = None,
    n_starts: int = RUNS,
    large_scale: bool | None = None,
    standardise: bool = False,
    brooks_chinneck: bool = False,
) -> Answer:
    """Algorithm 2, then Algorithm 1 on each of its results; at large scale, on the best alone."""
    if brooks_chinneck:
        if start is not None or large_scale is False or standardise:
            raise InputError(
                "brooks_chinneck replays one procedure, so it goes with no start, no standardise "
                "and no large_scale=False."
            )
        from hpfit.methods.quantile.as_run import fit_as_run  # It needs scipy.optimize.

        return fit_as_run(problem, coverage, n_starts)
    if large_scale is None:
        large_scale = problem.points.size >= LARGE_SCALE_VALUES
    runs = _Runs(problem, coverage, start, n_starts)
    return runs.after_descent(runs.sequential_linear, 1 if large_scale else None, standardise)


class _Runs:
    def __init__(
        self, problem: Problem, coverage: float | None, start: StartOption, n_starts: int
    ) -> None:
        self._quantile = quantile = Quantile(problem, coverage)
        self._deadline = problem.deadline
        self.plane_of = quantile.regression.plane_of
        self._random = np.random.default_rng(problem.seed)
        self._y = quantile.regression.points[:, -1]
        self._X = quantile.regression.points.copy()
        self._X[:, -1] = 1.0
        self._X = np.ascontiguousarray(self._X[:, : quantile.regression.parameters])
        self._centre = None
        if isinstance(start, str):
            problem.require_rows(quantile.regression.parameters + 1, "A Chebyshev start")
            self.starts = self._chebyshev_starts(n_starts)
        else:
            # Brooks and Chinneck (2023) put PCA in LAD's place for general fits.
            default = fit_lad if problem.regression else fit_pca
            self._centre = quantile.starting_plane(start or default)
            beta = quantile.regression.beta(self._centre)
            factors = self._random.uniform(-PERTURBATION, PERTURBATION, (n_starts, len(beta)))
            factors[0] = 0.0  # Section 3.4 has the LAD solution itself among the starts.
            self.starts = beta + factors * np.abs(beta)

    def after_descent(
        self, finish: Callable[[Floats], Hyperplane], most: int | None, standardise: bool
    ) -> Answer:
        """Algorithm 2 from every start, and then `finish` on the `most` best of its results."""
        intercept = self._quantile.regression.fit_intercept
        betas, gammas, at_starts = descended(
            self._X,
            self._y,
            self.starts,
            self._quantile.count,
            self._deadline,
            standard_units(self._X, intercept) if standardise else None,
        )
        fit = self.best(finish, betas[np.argsort(gammas, kind="stable")][:most])
        improved = float(np.mean(gammas < (1 - TOLERANCE) * at_starts))
        stuck = improved < FEW_STARTS or gammas.min() > (1 - TOLERANCE) * at_starts.min()
        if stuck and fit.status == "heuristic" and fit.objective > 0:
            logging.getLogger("hpfit").warning(
                "Algorithm 2 improved %s of its starts, and %s. Its fixed step may be too coarse "
                "for these data.%s",
                f"{improved:.0%}",
                "barely searched" if improved < FEW_STARTS else "not on the best of them",
                "" if standardise else " The standardise option may help.",
            )
        return fit.with_details(other={"improved_starts": improved})

    def best(self, finish: Callable[[Floats], Hyperplane], starts: Iterable[Floats]) -> Answer:
        planes: list[Hyperplane] = []
        for beta in starts:
            if planes and self._deadline.reached():
                break
            planes.append(finish(beta))
        if self._centre is not None:
            planes.append(self._centre)
        return self._quantile.result(self._quantile.exact(min(planes, key=self._quantile.gamma)))

    def sequential_linear(self, beta: Floats) -> Hyperplane:
        """Algorithm 1."""
        quantile, plane = self._quantile, self.plane_of(beta)
        gamma = quantile.gamma(plane)
        while gamma > 0 and not self._deadline.reached():
            moved = quantile.programs.linearised_quantile(plane, quantile.covered(plane))
            earlier, gamma = gamma, quantile.gamma(moved)
            if gamma < earlier:
                plane = moved
            if earlier - gamma <= TOLERANCE * earlier:
                break
        return plane

    def _chebyshev_starts(self, n_starts: int) -> Floats:
        """Each is the best, by γ, of the Chebyshev fits to 40 random sets of p + 1 rows."""
        rows, parameters = self._X.shape
        scales = np.abs(self._X).max(axis=0)
        scales[scales == 0] = 1.0
        batch = max(1, min(SUBSAMPLES, 10**8 // parameters**3))
        best, least = np.zeros((n_starts, parameters)), np.full(n_starts, np.inf)
        for run, first in product(range(n_starts), range(0, SUBSAMPLES, batch)):
            if np.isfinite(least[0]) and self._deadline.reached():
                break
            subsets = [
                self._random.choice(rows, parameters + 1, replace=False)
                for _ in range(min(batch, SUBSAMPLES - first))
            ]
            betas = _chebyshev_fits(self._X[subsets] / scales, self._y[subsets]) / scales
            errors = np.abs(betas @ self._X.T - self._y)
            gammas = np.partition(errors, self._quantile.count - 1)[:, self._quantile.count - 1]
            if gammas.min() < least[run]:
                best[run], least[run] = betas[np.argmin(gammas)], gammas.min()
        return best[np.isfinite(least)]


def _chebyshev_fits(X: Floats, y: Floats) -> Floats:
    """On p + 1 rows all errors are Σr² / Σ|r|, with the signs of the least-squares residuals r."""
    inverses, y = np.linalg.pinv(X), y[..., np.newaxis]
    residuals = y - X @ (inverses @ y)
    total = np.maximum(np.abs(residuals).sum(axis=1, keepdims=True), np.finfo(float).tiny)
    error = np.square(residuals).sum(axis=1, keepdims=True) / total
    return (inverses @ (y - error * np.sign(residuals)))[..., 0]
