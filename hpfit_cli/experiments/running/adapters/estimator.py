"""A scikit-learn regressor as a method."""

import copy
import inspect
import time
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.errors import InputError
from hpfit.methods.external import ANY_OPTION
from hpfit_cli.experiments.running.adapters.base import TIMED, Adapter
from hpfit_cli.support.faults import reason_of
from hpfit_cli.support.plug_ins import declared_flags

# Where scikit-learn's searches and target transformers keep the model that they fitted.
_WRAPPED = ("best_estimator_", "regressor_")
# A slope is read over so many times its column's largest value, so no offset costs it digits.
_REACH = 1024.0
_COLUMNS_AT_ONCE = 256
# The share of a prediction's change by which it may leave the hyperplane. Single precision passes.
_BEND = 1e-5


class _NotLinearError(InputError):
    pass


@dataclass(frozen=True)
class Estimator(Adapter):
    """`reference` names its class, or a function that makes one. Options go to that."""

    regresses_only = True

    @cached_property
    def _parameters(self) -> tuple[str, ...]:
        parameters = inspect.signature(super().load()).parameters.items()
        return tuple(ANY_OPTION if p.kind is p.VAR_KEYWORD else name for name, p in parameters)

    def takes(self) -> tuple[str, ...]:
        return (*self._parameters, "seed")

    def flags(self) -> dict[str, bool]:
        return declared_flags(super().load())

    def check_options(self, options: Mapping[str, Any], supplied: Collection[str]) -> None:
        with self.in_use():
            try:
                model = self._made(options, seed=0)
                if hasattr(model, "_parameter_constraints"):  # A user's subclass has none.
                    model._validate_params()
            except Exception as error:
                raise InputError(f"Cannot make '{self.reference}': {reason_of(error)}") from None
            if not hasattr(model, "fit"):
                raise InputError(f"'{self.reference}' is no estimator: it has no fit method.")
            if self.reference.startswith("sklearn."):  # Only these are sure to end on a trial.
                X = np.random.default_rng(0).standard_normal((40, 2))
                try:
                    self._fit(X, np.exp(X.sum(axis=1)), **options)
                except _NotLinearError:
                    raise
                except Exception:  # Its options may suit only the real data.
                    pass

    def load(self) -> Callable[..., Any]:
        super().load()
        return self._fit

    def _made(self, options: Mapping[str, Any], seed: int) -> Any:
        seeded = {"seed": seed} if "seed" in self._parameters else {}
        model = super().load()(**seeded | copy.deepcopy(dict(options)))
        if unseeded := [name for name in _unset_seeds(model) if name not in seeded]:
            model.set_params(**dict.fromkeys(unseeded, seed))
        return model

    def _fit(self, X: Floats, y: Floats, seed: int = 0, **options: Any) -> dict[str, Any]:
        model, given = self._made(options, seed), X.copy()  # Some scale it in place.
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            began = time.perf_counter()
            model.fit(given, y)
            TIMED.append(time.perf_counter() - began)
            said = list(dict.fromkeys(str(warning.message) for warning in caught))
            coef, intercept = self._hyperplane(model, X)
        details = {"warnings": said} if said else {}
        return {"coef": coef, "intercept": intercept, "outliers": _flags(model), "details": details}

    def _hyperplane(self, model: Any, X: Floats) -> tuple[Floats, float]:
        if hasattr(model, "predict"):
            if plane := _predicted_plane(model, X):
                return plane
            raise _NotLinearError(
                f"'{self.reference}' does not predict X @ coef + a constant, so it fits no "
                "hyperplane."
            )
        linear: Any = model if hasattr(model, "coef_") else getattr(model, "estimator_", None)
        if not hasattr(linear, "coef_"):
            raise _NotLinearError(f"'{self.reference}' has neither predict nor coef_.")
        return np.ravel(linear.coef_), float(np.ravel(getattr(linear, "intercept_", 0.0))[0])


def _unset_seeds(model: Any) -> Iterator[str]:
    """Its parameters and its parts' that take a seed, and were not given one."""
    settings = model.get_params() if hasattr(model, "get_params") else {}
    for key, value in settings.items():
        part, _, name = key.rpartition("__")
        if name == "seed":
            declared = inspect.signature(type(settings.get(part, model))).parameters.get(name)
            if value is None or (declared and value == declared.default):
                yield key
        elif name.endswith("random_state") and value is None:
            yield key


def _predicted_plane(model: Any, X: Floats) -> tuple[Floats, float] | None:
    """None unless it gives the model's prediction for every row.

    `coef_` may be of scaled or selected columns, or come before a link function.
    """
    predicted, centre = np.ravel(model.predict(X.copy())), np.median(X, axis=0)
    steps = _REACH * np.where(X.any(axis=0), np.abs(X).max(axis=0), 1.0)
    try:
        coef = _rises(model, centre, steps) / steps
    except ValueError:  # A hyperplane has a value everywhere.
        return None
    intercept = float(np.median(predicted - X @ coef))
    precision = np.finfo(np.float32 if predicted.dtype == np.float32 else float).eps
    rounding = 100 * precision * (np.abs(X) @ np.abs(coef) + abs(intercept)).max()
    changes = np.abs(X - centre) @ np.abs(coef)
    allowed = rounding + _BEND * (changes + np.median(changes))
    if not (np.isfinite(rounding) and (np.abs(predicted - X @ coef - intercept) <= allowed).all()):
        return None
    if abs(intercept) <= rounding and not np.ravel(model.predict(np.zeros_like(X[:1])))[0]:
        intercept = 0.0
    return coef, intercept


def _rises(model: Any, centre: Floats, steps: Floats) -> Floats:
    """How much the prediction grows with a step along each column."""
    rises = []
    for first in range(0, len(steps), _COLUMNS_AT_ONCE):
        moves = np.eye(min(_COLUMNS_AT_ONCE, len(steps) - first), len(steps), first) * steps
        above, below = (np.ravel(model.predict(centre + way * moves)) for way in (1, -1))
        rises.append((above.astype(float) - below) / 2)
    return np.concatenate(rises)


def _flags(model: Any) -> Any:
    """The rows that it calls outliers, or that the model within it does."""
    if hasattr(model, "inlier_mask_"):
        return np.logical_not(model.inlier_mask_)
    if hasattr(model, "outlier_mask_"):
        return model.outlier_mask_
    # Huber's are the rows beyond the quadratic part of its loss: a third of clean data.
    is_huber = any(each.__module__.endswith("linear_model._huber") for each in type(model).__mro__)
    if hasattr(model, "outliers_") and not is_huber:
        return model.outliers_
    if hasattr(model, "named_steps"):
        return _flags(model[-1])
    return next((_flags(getattr(model, name)) for name in _WRAPPED if hasattr(model, name)), None)
