"""scikit-learn estimators. They need the `sklearn` extra."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, Self, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

import hpfit
from hpfit.core.arrays import Floats, Indices
from hpfit.core.order import MAD_TO_SD, median
from hpfit.diagnostics.rowless import Encoder, without_rows
from hpfit.errors import ShapeError
from hpfit.inputs.alignment import labels_of, require_one_order
from hpfit.inputs.frames import is_all_numbers
from hpfit.inputs.options import checked_option
from hpfit.inputs.sample import inform, warn
from hpfit.inputs.validation import as_response, require_unmasked
from hpfit.inputs.weights import checked_weights
from hpfit.methods import DEFAULT_METHOD, WIDE_METHOD, find_method
from hpfit.methods.counts import as_precisions, repeated_rows
from hpfit.methods.entry import COMMON_OPTIONS
from hpfit.methods.sparse.shapes import FEWEST_ROWS
from hpfit.result import ANSWERS

try:
    from sklearn.base import BaseEstimator, OutlierMixin, RegressorMixin
    from sklearn.utils.validation import check_is_fitted, validate_data
except ImportError as error:
    raise ImportError(
        "hpfit.sklearn needs scikit-learn 1.6 or later: install hpfit's `sklearn` extra."
    ) from error

__all__ = ["HyperplaneOutlierDetector", "HyperplaneRegressor"]


@dataclass(repr=False, eq=False)
class _Hyperplane(BaseEstimator):  # type: ignore[misc]
    method: str = DEFAULT_METHOD
    _: KW_ONLY
    fit_intercept: bool = True
    coverage: float | None = None
    n_starts: int | None = None
    seed: int = 0
    time_limit: float | None = None
    options: dict[str, Any] | None = None
    keep_data: bool = False

    def __getstate__(self) -> dict[str, Any]:
        state = dict(super().__getstate__())
        return state if self.keep_data else without_rows(state)

    def _fit(self, X: Any, y: Any, weights: Floats | None = None, is_wide: bool = False) -> None:
        names = ("method", "fit_intercept", "coverage", "n_starts", "seed", "time_limit")
        if repeated := [name for name in self.options or () if name in names]:
            raise hpfit.InputError(f"{repeated[0]} is a parameter, so options cannot set it.")
        given = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        if weights is not None and "weights" in (self.options or ()):
            raise hpfit.InputError("Pass the weights to `fit` as precisions, and not in options.")
        given |= (self.options or {}) | ({} if weights is None else {"weights": weights})
        given |= {"impute": True} if getattr(self, "impute", False) else {}
        try:
            self.fit_ = hpfit.fit(X, y, **(_for_wide(given) if is_wide else given))
        except ShapeError as error:
            raise ShapeError(f"{error} (n_samples={len(X)}, n_features={X.shape[1]})") from None
        self.coef_, self.intercept_ = self.fit_.coef, self.fit_.intercept
        self.coef_names_ = np.array(self.fit_.names, dtype=object)
        self.outlier_mask_ = self.fit_.outliers
        residuals = self.fit_.residuals * (1.0 if weights is None else np.sqrt(weights))
        if vars(self.fit_)[ANSWERS].offers.penalised:
            self.scale_ = self.fit_.scale
            return
        kept = residuals[~self.outlier_mask_ & ~np.isnan(residuals)]
        parameters = len(self.coef_) - (y is None) + self.fit_intercept
        self.scale_ = float(np.sqrt(kept @ kept / max(len(kept) - parameters, 1)))

    def _linear(self, X: ArrayLike) -> Floats:
        check_is_fitted(self)
        require_unmasked(X, "X")
        return self.intercept_ + validate_data(self, X, dtype=float, reset=False) @ self.coef_


def _with_names(given: Any, checked: Floats) -> Any:
    """What `hpfit.fit` should see: a DataFrame as it was, and else scikit-learn's array."""
    return given if hasattr(given, "iloc") else checked


def _for_wide(given: dict[str, Any]) -> dict[str, Any]:
    """scikit-learn expects a fit even to fewer rows than coefficients, whatever the method."""
    method = find_method(given["method"])
    if method.takes_any_shape or method.offers.penalised:
        return given
    message = f"There are fewer rows than coefficients, so '{method.name}' turns to '{WIDE_METHOD}'"
    if method.if_wide:
        inform(f"{message}, which penalises the slopes.")
    else:
        warn(f"{message}, and its own options do not apply.")
        given = {name: given[name] for name in (*COMMON_OPTIONS, "weights") if name in given}
    return given if given.get("impute") else given | {"method": WIDE_METHOD}


def _rows_of(data: Any, rows: Indices) -> Any:
    if data is None:
        return None
    return data.iloc[rows] if hasattr(data, "iloc") else np.asarray(data)[rows]


@dataclass(repr=False, eq=False, kw_only=True)
class HyperplaneRegressor(RegressorMixin, _Hyperplane):  # type: ignore[misc]
    """Linear regression by any of hpfit's methods.

    The parameters are those of `hpfit.fit`. `options` holds a method's other options. A DataFrame's
    text and categorical columns become dummies, so `coef_` can be longer than `n_features_in_`.

    Attributes:
        coef_: The slopes in y ≈ intercept_ + X @ coef_, where X has any dummies.
        coef_names_: The term of each slope: a column's name, or "column=level" for a dummy.
        intercept_: The constant term.
        outlier_mask_: The training rows that the method flags.
        bad_cell_mask_: The training cells that it found to be wild, as in `Fit.bad_cells`.
        scale_: The residual standard error of the other rows; in a penalised fit, of their held-out
            residuals. `fit_.scale` can be far from it: that is the method's estimate, or for "ols"
            that of all rows.
        fit_: The whole `hpfit.Fit`. A pickle or a copy has it without the training rows, their
            labels and its `details`, unless `keep_data` is True.
    """

    impute: bool = False
    _encodes = False
    _encoder = cast(Encoder | None, None)  # It stands in for data that a pickle left out.

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        *,
        precisions: ArrayLike | None = None,
    ) -> Self:
        """Fit the hyperplane. Rows are paired by position, as everywhere in scikit-learn.

        Args:
            X: The predictors.
            y: The response.
            sample_weight: Scales each row's loss, so 2 repeats a row and 0 removes it. "ols" and
                "lad" take any. Other methods need whole numbers, or multiples of the least.
            precisions: The inverse of each row's error variance: `hpfit.fit`'s `weights`.
        """
        require_unmasked(X, "X")
        require_unmasked(y, "y")
        require_one_order(
            {"X": X, "y": y, "sample_weight": sample_weight, "precisions": precisions}
        )
        encodes = hasattr(X, "iloc") and hasattr(X, "columns") and not is_all_numbers(X)
        if encodes:
            X, y = validate_data(self, X, y, skip_check_array=True)
        else:
            finite = "allow-nan" if self.impute else True
            points, response = validate_data(
                self, X, y, dtype=float, y_numeric=True, ensure_all_finite=finite
            )
            X, y = _with_names(X, points), _with_names(y, response)
        rows = np.shape(X)[0]
        if labels_of(X) is not None and labels_of(y) is not None and np.shape(y)[0] == rows:
            y = cast(Any, y).set_axis(labels_of(X))
        weights = None if precisions is None else checked_weights(precisions, rows)
        if sample_weight is None:
            self._fit_rows(X, y, weights)
        else:
            as_response(y, rows)  # Picking rows would hide a wrong length.
            self._fit_counts(X, y, weights, checked_weights(sample_weight, rows))
        self._encodes, self._encoder = encodes, None
        return self

    def _fit_rows(self, X: Any, y: Any, weights: Floats | None, repeats: int = 0) -> None:
        rows = len(X) if weights is None else int(np.count_nonzero(weights))
        is_wide = rows - repeats < X.shape[1] + self.fit_intercept
        self._fit(X, y, weights, is_wide and rows >= FEWEST_ROWS)
        self.bad_cell_mask_ = self.fit_.bad_cells

    def _fit_counts(self, X: Any, y: Any, weights: Floats | None, counts: Floats) -> None:
        method = find_method(self.method)
        if (rows := repeated_rows(counts, method)) is not None:
            used = rows if weights is None else rows[weights[rows] > 0]
            repeats = len(used) - len(np.unique(used))
            self._fit_rows(_rows_of(X, rows), _rows_of(y, rows), _rows_of(weights, rows), repeats)
        else:
            rows = np.flatnonzero(counts)
            shares, own = counts[rows], np.ones(len(rows)) if weights is None else weights[rows]
            scaled = own * as_precisions(shares, method)
            self._fit_rows(_rows_of(X, rows), _rows_of(y, rows), scaled)
            if not vars(self.fit_)[ANSWERS].offers.penalised:
                self._judge_by_counts(own, shares)
        self.outlier_mask_ = np.bincount(rows, self.outlier_mask_, len(counts)) > 0
        found, self.bad_cell_mask_ = self.bad_cell_mask_, np.zeros(np.shape(X), dtype=bool)
        np.logical_or.at(self.bad_cell_mask_, rows, found)

    def _judge_by_counts(self, precisions: Floats, counts: Floats) -> None:
        """The fit took the counts for precisions, by which a heavy row is an outlier too soon."""
        from hpfit.core.problem import OUTLIER_SCALES  # These compile kernels.
        from hpfit.core.resolution import within_step

        sizes, problem = np.abs(self.fit_.residuals), vars(self.fit_)[ANSWERS].problem
        counts, sizes = np.where(np.isnan(sizes), 0, counts), np.nan_to_num(sizes)
        errors = sizes * np.sqrt(precisions)
        order = np.argsort(errors)
        middle = errors[order[counts[order].cumsum().searchsorted(counts.sum() / 2)]]
        step = problem.rounding_step(problem.hyperplane(self.coef_, self.intercept_))
        is_far = errors > OUTLIER_SCALES * MAD_TO_SD * middle
        self.outlier_mask_ = is_far & ~within_step(sizes, step)
        counts[self.outlier_mask_] = 0
        rows = np.count_nonzero(counts)
        spare = max(rows - len(self.coef_) - self.fit_intercept, 1)
        self.scale_ = float(np.sqrt(np.average(errors**2, weights=counts) * rows / spare))

    def predict(self, X: ArrayLike) -> Floats:
        """The fitted value of each row."""
        if not (self._encodes or self.impute):
            return self._linear(X)
        check_is_fitted(self)
        require_unmasked(X, "X")
        numbers = {} if self._encodes else {"dtype": float, "ensure_all_finite": "allow-nan"}
        X = validate_data(self, X, reset=False, skip_check_array=self._encodes, **numbers)
        if self._encoder is None:
            return self.fit_.predict(X)
        return self.intercept_ + self._encoder.matrix(X) @ self.coef_

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = self.impute
        return tags

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        encodes = self._encodes or (self.impute and hasattr(self, "fit_"))
        if encodes and self._encoder is None and not self.keep_data:
            state["_encoder"] = Encoder.of(vars(self.fit_)[ANSWERS])
        return state


@dataclass(repr=False, eq=False, kw_only=True)
class HyperplaneOutlierDetector(OutlierMixin, _Hyperplane):  # type: ignore[misc]
    """Fits a general hyperplane, and flags the rows over `threshold` scales from it.

    The other parameters and the attributes are as for `HyperplaneRegressor`. `offset_` is minus the
    distance at which rows are flagged.
    """

    threshold: float = 2.5

    def fit(self, X: ArrayLike, y: None = None) -> Self:
        """Fit the hyperplane. `y` is ignored."""
        threshold = checked_option("threshold", self.threshold)
        require_unmasked(X, "X")
        points = validate_data(self, X, dtype=float)
        self._fit(_with_names(X, points), None)
        # In an exact fit the scale is rounding, which must flag no row.
        terms = np.abs(points[~self.outlier_mask_]) @ np.abs(self.coef_) + abs(self.intercept_)
        self.offset_ = -max(threshold * self.scale_, 1e-14 * float(terms.max(initial=0)))
        return self

    def score_samples(self, X: ArrayLike) -> Floats:
        """Minus each row's distance from the hyperplane."""
        return -np.abs(self._linear(X))

    def decision_function(self, X: ArrayLike) -> Floats:
        """Negative for outliers."""
        return self.score_samples(X) - self.offset_

    def predict(self, X: ArrayLike) -> NDArray[np.int64]:
        """−1 for an outlier, and 1 for any other row."""
        return np.where(self.decision_function(X) < 0, -1, 1)

    def score(self, X: ArrayLike, y: None = None) -> float:
        """Minus the median distance, by which a search can compare methods without labels."""
        return median(self.score_samples(X))
