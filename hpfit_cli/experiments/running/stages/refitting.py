"""A stored fit as the library's `Fit`, for a metric that asks for its intervals or tests."""

import logging

import numpy as np

import hpfit
from hpfit.methods import METHODS
from hpfit_cli.experiments.store.records import FitRecord
from hpfit_cli.metrics.views import MissingError, StoredAnswer

# Residuals that differ by less than this share are those of one hyperplane.
SAME = 1e-6


def refitted(record: FitRecord, stored: StoredAnswer) -> hpfit.Fit:
    """The store lacks some of what intervals rest on, such as each row's weight."""
    if record.method not in METHODS:
        raise MissingError("only a built-in method's hyperplane has intervals, tests and a scale")
    if record.status != "time_limit":
        data, options = stored.data, dict(stored.options)
        options |= {"seed": record.seed, "time_limit": record.time_limit}
        options |= data.dataset.stated_errors if options.get("excess") is not None else {}
        logging.getLogger("hpfit").setLevel(logging.ERROR)  # As in the fit stage.
        fit = hpfit.fit(data.X, data.y, method=record.method, **options)
        if np.allclose(abs(fit.residuals), stored.errors, SAME, SAME * np.median(stored.errors)):
            return fit
    raise MissingError(
        "intervals, tests and a scale need a fit that hpfit.fit repeats, but this one depends on "
        "its time limit, the truth or the machine"
    )
