"""What the rest of its row says of a far cell.

A true value leads the response and the other predictors along with it. A wild one leaves them
where they would be anyway.
"""

from typing import NamedTuple

import numpy as np

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.methods.cells.constants import EDGE, GROSS_RESPONSES, MOST_BY_PREDICTORS, OFF
from hpfit.methods.cells.law import BATCH_ENTRIES, LEAST_UNEXPLAINED, Filled, Model


class Testimony(NamedTuple):
    """For each suspect, the log odds that it is wild and not true.

    Attributes:
        lenient: If the response may level off along a tail, as it often does.
        strict: If it follows the hyperplane.
    """

    lenient: Floats
    strict: Floats


def off_the_plane(model: Model, filled: Filled, y: Floats) -> Mask:
    """The rows whose response is a gross error, once their hidden cells are filled in."""
    variances = model.noise + filled.variances_along(model.slopes)
    return np.square(model.errors(filled.values, y)) > OFF**2 * variances


def joint_testimony(
    model: Model, scores: Floats, wild: Mask, missing: Mask
) -> tuple[Floats, Floats]:
    """What the response says of each column's wild cells together, where it may say little of each.

    Their own slope is 0 if they are wild, and else that of the other cells, which is estimated.

    Returns:
        The log odds that they are wild, and their slope in standard errors, signed by the others'.
    """
    rows = wild.any(axis=1)
    X, y = scores[rows, :-1], scores[rows, -1]
    filled = model.law.filled(X, (wild | missing)[rows])
    spreads = np.sqrt(model.noise + filled.variances_along(model.slopes))
    steps = np.where(wild[rows], X - filled.values, 0.0) / spreads[:, np.newaxis]
    sizes = np.linalg.norm(steps, axis=0)
    own = (model.errors(filled.values, y) / spreads).clip(-OFF, OFF) @ steps / sizes.clip(1e-300)
    doubts = 1 + sizes**2 * model.noise * model.law.precision.diagonal() / len(scores)
    nats = ((own - sizes * model.slopes) ** 2 / doubts + np.log(doubts) - own**2) / 2
    return nats, own * np.sign(model.slopes)


def testimony(
    model: Model, scores: Floats, wild: Mask, missing: Mask, rows: Indices, columns: Indices
) -> Testimony:
    """Of the suspects at these places. The masks are those of the predictors."""
    batch = max(BATCH_ENTRIES // scores.shape[1], 1)
    parts = (slice(first, first + batch) for first in range(0, len(rows), batch))
    found = [_heard(model, scores, wild, missing, rows[part], columns[part]) for part in parts]
    return Testimony(*np.hstack(found))


def _heard(
    model: Model, scores: Floats, wild: Mask, missing: Mask, rows: Indices, columns: Indices
) -> Floats:
    # Suspects that are hidden already share their row. Any other gets a copy that hides it too.
    copied = np.where(wild[rows, columns], 0, columns + 1)
    _, firsts, at = np.unique(rows * scores.shape[1] + copied, True, True)
    points, hidden, cells = scores[rows[firsts]], wild[rows[firsts]], (at, columns)
    hidden[cells] = True
    filled = model.law.filled(points[:, :-1], hidden | missing[rows[firsts]])
    shared, errors = (
        filled.covariances_with(model.slopes),
        model.errors(filled.values, points[:, -1]),
    )
    variances = model.noise + shared @ model.slopes

    # Several true cells may explain a response together, as none does alone.
    rises = np.where(hidden, points[:, :-1] - filled.values, 0.0) @ model.slopes
    reach = OFF * np.sqrt(variances)
    follows = (np.abs(errors) > reach) & (
        np.abs(errors - rises) < np.maximum(reach, abs(rises) / 2)
    )

    # From here on a cell is in its column's standard deviations, and on the positive side.
    mean, errors, variances = model.law.mean[columns], errors[at], variances[at]
    units = np.copysign(np.sqrt(model.law.covariance.diagonal())[columns], points[cells] - mean)
    given, expected = (points[cells] - mean) / units, (filled.values[cells] - mean) / units
    unexplained = (filled.variances()[cells] / units**2).clip(LEAST_UNEXPLAINED, 1 - 1e-12)
    edge = np.minimum(EDGE, given)

    likeliest = (expected / (1 - unexplained)).clip(edge, given)
    nats = ((likeliest - expected) ** 2 / unexplained - likeliest**2 + np.log(unexplained)) / 2
    against = nats.clip(-MOST_BY_PREDICTORS, MOST_BY_PREDICTORS) + _log_density(errors, variances)
    against[follows[at]] = -np.inf

    slopes = shared[cells] / units / unexplained
    ends = slopes * (edge - expected), slopes * (given - expected)
    nearest = errors.clip(np.minimum(*ends), np.maximum(*ends))
    rest = np.maximum(variances - slopes**2 * unexplained, model.noise)
    return against - _log_density(errors - np.array([nearest, ends[1]]), rest)


def _log_density(errors: Floats, variances: Floats) -> Floats:
    """Normal, but for a few gross errors, which are spread over some six powers of e."""
    normal = -(errors**2 / variances + np.log(2 * np.pi * variances)) / 2
    gross = GROSS_RESPONSES / 6 / (np.abs(errors) + OFF * np.sqrt(variances))
    return np.logaddexp(normal, np.log(gross))
