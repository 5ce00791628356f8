"""A regression quantile, for a caller that needs no proof."""

from hpfit.core.problem import Hyperplane, Problem
from hpfit.optimization.linear.fits import LinearFits


def regression_quantile(problem: Problem, quantile: float = 0.5) -> Hyperplane:
    return LinearFits(problem).least_absolute(quantile=quantile)[0]
