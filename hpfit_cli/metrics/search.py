"""Metrics of a method's work, which need no truth."""

from hpfit_cli.metrics.views import Data, MissingError, StoredAnswer


def seconds(fit: StoredAnswer, data: Data) -> float:
    return fit.seconds


def bound_share(fit: StoredAnswer, data: Data) -> float:
    """The proved lower bound over the objective: 1 for a proved optimum."""
    if fit.lower_bound is None:
        raise MissingError("the method proves no bound")
    return fit.lower_bound / fit.objective if fit.objective else 1.0
