"""Tests of linear hypotheses about a regression, and the covariance of its coefficients."""

import math
from collections.abc import Mapping
from contextlib import suppress

import numpy as np
from scipy import linalg
from scipy.special import chdtrc, fdtrc

from hpfit.core.arrays import Floats
from hpfit.diagnostics.estimable import Estimable
from hpfit.diagnostics.intervals.inference import Uncertainty
from hpfit.diagnostics.intervals.variances import Joint
from hpfit.errors import InputError
from hpfit.inputs.hypotheses import Hypothesis, term_hypothesis
from hpfit.result import Significance

DEPENDENT = 1e-10


def covariance_of(uncertainty: Uncertainty, estimable: Estimable, terms: int) -> Floats:
    covariance, known = np.full((terms, terms), np.nan), estimable.known
    if known.any():
        covariance[np.ix_(known, known)] = uncertainty.jointly(np.eye(terms)[known])[1].covariance
    return (covariance + covariance.T) / 2


def wald_test(
    uncertainty: Uncertainty, estimable: Estimable, hypothesis: Hypothesis
) -> Significance:
    sums, values = _independent(hypothesis.sums, hypothesis.values)
    combinations = estimable.combinations(sums)
    if not len(combinations) or (len(combinations) < len(sums) and not hypothesis.whole_term):
        raise InputError(
            "The data cannot test that: in the rows that are not outliers, other predictors "
            "determine one that it names, as when a cell of two categories is empty."
        )
    if len(combinations) == 1:  # So that the test agrees with the interval.
        estimates, variances, freedoms = uncertainty.of(combinations @ sums)
        joint = Joint(variances[:, np.newaxis], freedoms[0])
    else:
        estimates, joint = uncertainty.jointly(combinations @ sums)
    errors, count = np.sqrt(joint.covariance.diagonal()), len(combinations)
    if not (errors > 0).all():
        raise InputError("The data cannot test that: too few rows or clusters show its error.")
    spreads, axes = linalg.eigh(joint.covariance / np.outer(errors, errors))
    if spreads[0] <= 1e-14:
        raise InputError(f"There are too few rows or clusters to test {count} equations at once.")
    misses = axes.T @ ((estimates - combinations @ values) / errors)
    statistic = float(np.square(misses) @ (1 / spreads)) * joint.factor / count
    return _significance(statistic, count, joint.freedom)


def term_tests(
    uncertainty: Uncertainty, estimable: Estimable, terms: Mapping[str, list[int]], width: int
) -> dict[str, Significance]:
    """Of each term that the data can test, against 0. The intercept's coefficient is −1."""
    tests, known = {}, estimable.known
    each = dict(zip(known - 1, np.transpose(uncertainty.of(np.eye(width + 1)[known])), strict=True))
    for name, columns in terms.items():
        if len(columns) > 1:
            with suppress(InputError):
                tests[name] = wald_test(uncertainty, estimable, term_hypothesis(columns, width))
        elif columns[0] in each:
            estimate, variance, freedom = each[columns[0]].tolist()
            if variance > 0:
                tests[name] = _significance(estimate / variance * estimate, 1, freedom)
    return tests


def _significance(statistic: float, count: int, freedom: float) -> Significance:
    if math.isinf(freedom):
        return Significance(statistic, (count, math.inf), float(chdtrc(count, statistic * count)))
    return Significance(statistic, (count, float(freedom)), float(fdtrc(count, freedom, statistic)))


def _independent(sums: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Without the equations that follow from the others."""
    lengths = linalg.norm(sums, axis=1)
    sums, values = sums / lengths[:, np.newaxis], values / lengths
    factor, order = linalg.qr(sums.T, mode="r", pivoting=True)
    needed = np.sort(order[: np.count_nonzero(np.abs(factor.diagonal()) > DEPENDENT)])
    solution = linalg.lstsq(sums[needed], values[needed])[0]
    if (np.abs(sums @ solution - values) > 1e-8 * np.abs(values).max()).any():
        raise InputError("The equations of the hypothesis contradict each other.")
    return sums[needed], values[needed]
