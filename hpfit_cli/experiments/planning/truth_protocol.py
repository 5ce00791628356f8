"""What the rules of `truth_rules` compute."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hpfit.answer import Answer
from hpfit.core.order import trimmed_squares
from hpfit.core.problem import Problem
from hpfit.errors import ShapeError
from hpfit.methods.each_response import nearest_candidate
from hpfit_cli.collections.dataset import Dataset


def options_from_truth(dataset: Dataset, uses_truth: Sequence[str]) -> dict[str, int]:
    if not uses_truth:
        return {}
    if dataset.inliers is None:
        raise ShapeError("uses_truth needs to know the inliers, and the data have no labels")
    inliers = int(dataset.inliers.sum())
    if "cover-inliers" in uses_truth:
        return {"coverage": inliers}
    return {"coverage": inliers // 2} if "cover-half-inliers" in uses_truth else {}


def picked_responses(dataset: Dataset, fit: Answer) -> tuple[Answer, Answer]:
    """The response of lowest LTS*, and that nearest to the inliers."""
    problem, inliers = Problem(dataset.points, regression=False), dataset.points[dataset.inliers]
    candidates = np.asarray(fit.details.candidates, dtype=float)
    lengths = np.linalg.norm(candidates[:, :-1], axis=1, keepdims=True)
    if not np.allclose(lengths, 1, rtol=1e-12, atol=0):  # A user's may have any length.
        candidates = candidates / lengths

    def nearest(among: Problem) -> Answer:
        plane = nearest_candidate(among, candidates, len(inliers))
        objective = float(trimmed_squares(problem.errors(plane), len(inliers)))
        return replace(problem.result(plane, objective), status=fit.status, details=fit.details)

    return nearest(problem), nearest(Problem(inliers, regression=False))
