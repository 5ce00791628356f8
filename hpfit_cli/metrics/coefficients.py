"""Metrics of how far a fit lies from the true hyperplane."""

import numpy as np

from hpfit.core.arrays import Floats
from hpfit_cli.metrics.views import Data, StoredAnswer


def coef_error(fit: StoredAnswer, data: Data) -> float:
    """The distance between the slopes and the true ones, or between the unit normals."""
    signs = (1, -1) if data.y is None else (1,)
    return min(float(np.linalg.norm(fit.coef - sign * data.coef)) for sign in signs)


def angle(fit: StoredAnswer, data: Data) -> float:
    """Between the hyperplane and the true one, in degrees."""

    def unit_normal(coef: Floats) -> Floats:
        normal = coef if data.y is None else np.append(coef, -1.0)
        return normal / np.linalg.norm(normal)

    ours, true = unit_normal(fit.coef), unit_normal(data.coef)
    # Unlike an arccosine, this keeps its digits at small angles.
    near, far = sorted(float(np.linalg.norm(ours + sign * true)) for sign in (1, -1))
    return float(np.degrees(2 * np.arctan2(near, far)))
