"""A stored fit as the library's `Fit`, for a metric that asks for its intervals or tests."""

import logging
from dataclasses import replace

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
        whole = ~np.isnan(data.X).any(axis=1)
        rows = slice(None) if whole.all() or options.get("impute") else whole
        X, y = replace(data.dataset, points=data.dataset.points[rows]).arguments()
        fit = hpfit.fit(X, y, method=record.method, **options)
        errors = data.errors_from(fit.coef, fit.intercept)
        usual = np.median(stored.errors[whole]) if whole.any() else 0.0
        if np.allclose(errors[whole], stored.errors[whole], SAME, SAME * usual):
            return fit
    raise MissingError(
        "intervals, tests and a scale need a fit that hpfit.fit repeats, but this one depends on "
        "its time limit, the truth or the machine"
    )
