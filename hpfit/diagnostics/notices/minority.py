"""A quick look for a sharp hyperplane within the thick one that a method made of a majority."""

import math

import numpy as np

from hpfit.core.problem import Problem
from hpfit.diagnostics.assessment import Assessment

# Most fits get only a glance at a few rows. With this much evidence, a short search follows.
GLANCED_ROWS, TELLING_EVIDENCE = 400, 8.0
DRAWS, SAMPLE_ROWS = 1024, 2000
# With more parameters or fewer rows to each, so few draws could not show a minority.
MOST_PARAMETERS, ROWS_A_PARAMETER = 6, 15
# A smaller plane is no reason to doubt the fit, and so few draws would seldom find it.
LEAST_SHARE = 0.15
# Errors that differ by less than this are one hyperplane with uneven noise.
SHARPER = 6.0
# Within a regression that explains this much, any sharper hyperplane predicts about the same.
MOST_R_SQUARED = 0.99


def about_minority(fitted: Assessment) -> str | None:
    sample = fitted.sample
    rows = len(sample.points)
    if fitted.parameters > MOST_PARAMETERS or rows < ROWS_A_PARAMETER * fitted.parameters:
        return None
    if sample.regression and fitted.r_squared > MOST_R_SQUARED:
        return None
    from hpfit.methods.dominant.method import fit_dominant  # These compile kernels.
    from hpfit.methods.dominant.scene import Scene
    from hpfit.methods.dominant.search import SlabSearch

    some = np.random.default_rng(0).choice(rows, min(rows, SAMPLE_ROWS), replace=False)
    points = sample.points[some].take([*fitted.columns, *[-1] * sample.regression], axis=1)
    problem = Problem(points, sample.regression, sample.intercept)
    scene = Scene(problem, GLANCED_ROWS, None)
    if SlabSearch(scene, 0.0, math.inf).glance(fitted.scale / scene.unit / 2) < TELLING_EVIDENCE:
        return None
    found = fit_dominant(problem, n_starts=DRAWS).details
    share, scale = found.share or 0.0, found.scale or 0.0
    if share < LEAST_SHARE or SHARPER * scale > fitted.scale:
        return None
    return (
        f"The rows that were kept do not look like one hyperplane: about {share:.0%} of all rows "
        f"lie on one with a scale of {scale:.3g}, against {fitted.scale:.3g} for this fit. "
        f"{fitted.method} needs a majority. The method 'dominant' does not."
    )
