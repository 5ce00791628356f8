"""Measuring fits against the truth, which methods never see: Brooks and Chinneck (2023), IV-C."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.order import MAD_TO_SD, kth_smallest, median, smallest, trimmed_squares
from hpfit.core.problem import ROUNDING, Hyperplane, Problem
from hpfit.errors import InputError
from hpfit.methods.each_response import nearest_candidate
from hpfit.methods.sweep import trimmed_mean_error
from hpfit.result import Fit, Location
from hpfit_cli.collections.dataset import Dataset

# Errors below this share of the inliers' spread are zero, whatever the data's units.
NEGLIGIBLE = 1e-10


class Scorer:
    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._problem = Problem(dataset.points, dataset.regression)
        self._inliers = int(dataset.inliers.sum())

    def bounds(self) -> dict[str, Any]:
        """The inliers' squared error from the true plane (bnd1) and from their own (bnd2)."""
        dataset, problem = self._dataset, self._problem
        if dataset.location:
            return {"bnd1": None, "bnd2": 0.0, "zero": 0.0}
        if problem.columns < 2:
            raise InputError("it needs at least 2 columns of numbers.")
        if self._inliers < problem.parameters:
            raise InputError(
                f"only {self._inliers} rows are labelled inliers, too few to fix a hyperplane "
                f"in {problem.columns} columns."
            )
        bnd1 = None
        if dataset.true_plane is not None:
            errors = self._errors(*dataset.true_plane)
            bnd1 = float(np.square(errors[dataset.inliers]).sum())
        errors = problem.errors(problem.least_squares(dataset.inliers))
        bnd2 = float(np.square(errors[dataset.inliers]).sum())
        return {"bnd1": bnd1, "bnd2": bnd2, "zero": self._zero}

    @cached_property
    def _zero(self) -> float:
        measured = self._dataset.points[self._dataset.inliers]
        if self._dataset.regression:
            measured = measured[:, -1:]
        spread = np.square(measured - measured.mean(axis=0)).sum()
        return float(NEGLIGIBLE**2 * spread + ROUNDING**2 * np.square(measured).sum())

    def lts_star(self, coef: Floats, intercept: float) -> float:
        """The sum of the m_in smallest squared errors, whichever rows they belong to."""
        return float(trimmed_squares(self._errors(coef, intercept), self._inliers))

    def _errors(self, coef: Floats, intercept: float) -> Floats:
        return self._problem.errors(self._problem.hyperplane(coef, intercept))

    def gamma(self, fit: Fit, coverage: float | None) -> float | None:
        """The q-th smallest error; in a general fit the algebraic one, |n + x·β|, if any."""
        problem = self._problem
        gamma = kth_smallest(self._errors(fit.coef, fit.intercept), problem.covered_rows(coverage))
        if gamma**2 * self._inliers <= self._zero:
            return 0.0
        if problem.regression:
            return gamma
        return gamma * problem.columns / abs(fit.intercept) if fit.intercept else None

    def options_from_truth(self, uses_truth: Sequence[str]) -> dict[str, int]:
        if "cover-inliers" in uses_truth:
            return {"coverage": self._inliers}
        return {"coverage": self._inliers // 2} if "cover-half-inliers" in uses_truth else {}

    def apply_truth(self, fit: Fit, uses_truth: Sequence[str]) -> Fit:
        """The fit that the paper's protocol keeps: the choice of response with the lowest LTS*."""
        if "pick-response" not in uses_truth:
            return fit
        plane = nearest_candidate(self._problem, fit.details["candidates"], self._inliers)
        return self._with_plane(fit, plane)

    def nearest_to_inliers(self, fit: Fit) -> Fit:
        """What the authors' code keeps: the response of least squared distance from the inliers."""
        inliers = Problem(self._dataset.points[self._dataset.inliers], regression=False)
        plane = nearest_candidate(inliers, fit.details["candidates"], self._inliers)
        return self._with_plane(fit, plane)

    def _with_plane(self, fit: Fit, plane: Hyperplane) -> Fit:
        objective = float(trimmed_squares(self._problem.errors(plane), self._inliers))
        return replace(
            self._problem.result(plane, objective), status=fit.status, details=fit.details
        )

    def scores(self, fit: Fit, coverage: float | None = None) -> dict[str, Any]:
        errors, inliers = self._errors(fit.coef, fit.intercept), self._dataset.inliers
        scores: dict[str, Any] = {
            "lts_star": float(trimmed_squares(errors, self._inliers)),
            "inlier_squares": float(np.square(errors[inliers]).sum()),
            "flagged_inliers": int(np.count_nonzero(fit.outliers & inliers)),
            "gamma": self.gamma(fit, coverage),
            "tmae": trimmed_mean_error(errors),
            "bias": self._bias(fit),
            "misclassified": self._misclassified(errors),
        }
        if "stages" in fit.details:
            scores["stages"] = [self._stage_scores(stage) for stage in fit.details["stages"]]
        return scores

    def _bias(self, fit: Fit) -> float | None:
        """The distance from the true parameters (Vakili and Schmitt, equation 3.3)."""
        if self._dataset.true_plane is None or not self._dataset.regression:
            return None
        coef, intercept = self._dataset.true_plane
        return float(np.linalg.norm(np.append(fit.coef - coef, fit.intercept - intercept)))

    def _misclassified(self, errors: Floats) -> float | None:
        """The share of the outliers among the ⌈(m + p + 1) / 2⌉ nearest rows (equation 3.4)."""
        problem, outliers = self._problem, ~self._dataset.inliers
        nearest = smallest(errors, problem.upper_half)
        return float(nearest[outliers].mean()) if outliers.any() else None

    def row_scores(self, fit: Fit) -> dict[str, Any]:
        """Errors over the fit's own scale, or else a robust one; and two masks of outliers."""
        errors = self._errors(fit.coef, fit.intercept)
        scale = fit.details.get("scale", MAD_TO_SD * median(errors))
        return {
            "distances": errors / (scale or ROUNDING * errors.max() or 1.0),
            "flagged": fit.outliers,
            "known": ~self._dataset.inliers,
        }

    def location_scores(self, location: Location) -> dict[str, Any]:
        truth = self._dataset.true_center
        return {
            "center": location.center,
            "error": None if truth is None else location.center - truth,
        }

    def _stage_scores(self, stage: dict[str, Any]) -> dict[str, Any]:
        inliers = self._dataset.inliers
        return {
            "lts_star": self.lts_star(stage["coef"], stage["intercept"]),
            "abm": stage["abm"],
            "dropped_inliers": int(np.count_nonzero(stage["dropped"] & inliers)),
            "dropped_outliers": int(np.count_nonzero(stage["dropped"] & ~inliers)),
        }
