"""The measures that the papers' tables read."""

from typing import Any

import numpy as np

from hpfit.answer import Details, Stage
from hpfit.core.arrays import Floats
from hpfit.core.order import MAD_TO_SD, kth_smallest, median, smallest, trimmed_squares
from hpfit.core.problem import ROUNDING
from hpfit.methods.sweep import trimmed_mean_error
from hpfit_cli.metrics.views import Data, StoredAnswer


def lts_star(fit: StoredAnswer, data: Data) -> float:
    """The sum of the m_in smallest squared errors, whichever rows they belong to."""
    return float(trimmed_squares(fit.errors, data.inlier_count))


def inlier_squares(fit: StoredAnswer, data: Data) -> float:
    return data.inlier_squares(fit.errors)


def flagged_inliers(fit: StoredAnswer, data: Data) -> int:
    return int(np.count_nonzero(fit.outliers & data.inliers))


def gamma(fit: StoredAnswer, data: Data) -> float | None:
    """The q-th smallest error; in a general fit the algebraic one, |n + x·β|, if any."""
    problem = data.problem
    quantile = kth_smallest(fit.errors, problem.covered_rows(fit.options.get("coverage")))
    if hasattr(data, "inliers") and quantile**2 * data.inlier_count <= data.zero_squares:
        return 0.0
    if problem.regression:
        return quantile
    return quantile * problem.columns / abs(fit.intercept) if fit.intercept else None


def tmae(fit: StoredAnswer, data: Data) -> float:
    return trimmed_mean_error(fit.errors)


def bias(fit: StoredAnswer, data: Data) -> float | None:
    """The distance from the true parameters."""
    if data.y is None or not hasattr(data, "coef"):
        return None
    return float(np.linalg.norm(np.append(fit.coef - data.coef, fit.intercept - data.intercept)))


def misclassified(fit: StoredAnswer, data: Data) -> float | None:
    """The share of the outliers among the ⌈(m + p + 1) / 2⌉ nearest rows."""
    outliers, nearest = ~data.inliers, smallest(fit.errors, data.problem.upper_half)
    return float(nearest[outliers].mean()) if outliers.any() else None


def stages(fit: StoredAnswer, data: Data) -> list[dict[str, Any]] | None:
    """For each stage of CB: its LTS*, and the rows that it drops."""

    def scored(stage: Stage) -> dict[str, Any]:
        errors = data.errors_from(stage.coef, stage.intercept)
        inliers = int(np.count_nonzero(data.inliers[np.array(stage.dropped, dtype=int) - 1]))
        return {
            "lts_star": float(trimmed_squares(errors, data.inlier_count)),
            "abm": stage.abm,
            "dropped_inliers": inliers,
            "dropped_outliers": len(stage.dropped) - inliers,
        }

    return [scored(stage) for stage in Details.of(fit.stored_details).stages or ()] or None


def rows(fit: StoredAnswer, data: Data) -> dict[str, Any]:
    """Errors over the fit's own scale, or else a robust one; and two masks of outliers."""
    if (scale := Details.of(fit.stored_details).scale) is None:
        scale = MAD_TO_SD * median(fit.errors)
    return {
        "distances": fit.errors / (scale or ROUNDING * fit.errors.max() or 1.0),
        "flagged": fit.outliers,
        "known": ~data.inliers,
    }


def center(fit: StoredAnswer, data: Data) -> Floats:
    return fit.coef


def center_error(fit: StoredAnswer, data: Data) -> Floats | None:
    truth = data.dataset.true_center
    return None if truth is None else fit.coef - truth
