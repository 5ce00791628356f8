"""A scikit-learn regressor as a method."""

import copy
import inspect
import time
import warnings
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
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
        try:
            model = super().load()(**options)
            getattr(model, "_validate_params", lambda: None)()
        except Exception as error:
            raise InputError(f"Cannot make '{self.reference}': {reason_of(error)}") from None
        if not hasattr(model, "fit"):
            raise InputError(f"'{self.reference}' is no estimator: it has no fit method.")
        if self.reference.startswith("sklearn."):  # Only these are sure to end on a small trial.
            X = np.random.default_rng(0).standard_normal((40, 2))
            try:
                self.load()(X, np.exp(X.sum(axis=1)), **options)
            except _NotLinearError:
                raise
            except Exception:  # Its options may suit only the real data.
                pass

    def load(self) -> Callable[..., Any]:
        make = super().load()

        def fit(X: Floats, y: Floats, seed: int = 0, **options: Any) -> dict[str, Any]:
            model = make(**copy.deepcopy(options))
            settings = model.get_params() if hasattr(model, "get_params") else {}
            unseeded = [k for k, v in settings.items() if k.endswith("random_state") and v is None]
            if unseeded:
                model.set_params(**dict.fromkeys(unseeded, seed))
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                began = time.perf_counter()
                model.fit(X, y)
                TIMED.append(time.perf_counter() - began)
            said = list(dict.fromkeys(str(warning.message) for warning in caught))
            return self._answer(model, X) | {"details": {"warnings": said} if said else {}}

        return fit

    def _answer(self, model: Any, X: Floats) -> dict[str, Any]:
        linear = model if hasattr(model, "coef_") else getattr(model, "estimator_", None)
        if not hasattr(linear, "coef_"):
            raise _NotLinearError(f"'{self.reference}' has no coef_, so it fits no hyperplane.")
        coef: Floats = np.ravel(linear.coef_)  # type: ignore[union-attr]
        intercept = float(np.ravel(getattr(linear, "intercept_", 0.0))[0])
        if hasattr(model, "predict") and len(coef) == X.shape[1]:
            # Some centre X before they apply intercept_, and some apply a link function after.
            offsets = np.ravel(model.predict(X[:20])) - X[:20] @ coef
            rounding = 1e-5 * (np.abs(X[:20]) @ np.abs(coef) + np.abs(offsets)).max()
            if np.ptp(offsets) > rounding:
                raise _NotLinearError(
                    f"'{self.reference}' does not predict X @ coef_ + a constant."
                )
            intercept = intercept if abs(offsets[0] - intercept) <= rounding else offsets.mean()
        outliers = getattr(model, "outliers_", None)
        with suppress(AttributeError):
            outliers = ~model.inlier_mask_
        return {"coef": coef, "intercept": intercept, "outliers": outliers}
