"""What every method returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hpfit.errors import NoDataError
from hpfit.pickles import Versioned

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Status = Literal["optimal", "heuristic", "time_limit"]
# Where a Fit keeps what answers its questions: a `hpfit.diagnostics.fitted.Fitted`. It is neither
# a field nor imported, so that `replace` drops it, and stored rows do not depend on its code.
ANSWERS = "_answers"


class Significance(NamedTuple):
    """The outcome of `Fit.test`.

    Attributes:
        statistic: Wald's F. For one equation it is the square of Student's t.
        freedom: The number of equations, and the degrees of freedom of their errors.
        p_value: The chance of so large a statistic if the hypothesis is true.
    """

    statistic: float
    freedom: tuple[int, float]
    p_value: float


@dataclass(frozen=True, eq=False)
class Fit(Versioned):
    """A fitted hyperplane, which also answers questions about itself.

    A regression is `y ≈ intercept + X @ coef`. A general fit is `intercept + X @ coef ≈ 0`, where
    `coef` has length 1 and its largest entry in magnitude is positive.

    A Fit holds a copy of the data, and so does its pickle. One without data, as when it is built
    by hand, has only the attributes below. Its other members raise `InputError`.

    Attributes:
        coef: One coefficient for each of `names`.
        intercept: The constant term, which is 0 in a fit through the origin.
        outliers: True for each row that lies too far from the hyperplane.
        objective: The method's own criterion at this hyperplane.
        lower_bound: A proved bound on the best possible objective, or None.
        status: "optimal" if proved, "time_limit" if the method was cut short, else "heuristic".
        details: What else the method reports, such as the stages of "cb".
    """

    coef: NDArray[np.float64]
    intercept: float
    outliers: NDArray[np.bool_] = field(repr=False)
    objective: float
    lower_bound: float | None
    status: Status
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)

    @property
    def names(self) -> list[str]:
        """A name for each of `coef`: a column's own, "column=level" for a dummy, or x1, x2, ..."""
        return list(self._asked("names").sample.names)

    @property
    def bad_cells(self) -> NDArray[np.bool_]:
        """True for each cell of `X` that "auto" found to be wild. Other methods find none.

        It has a row for every row that was given, and a column for each of `X`; with a formula,
        for each of `names`. Unless its row is among the `outliers`, such a cell was fitted as the
        value that the rest of the row suggests, which the summary gives.
        """
        return self._asked("bad_cells").bad_cell_mask()

    @property
    def residuals(self) -> NDArray[np.float64]:
        """Each row's y minus its fitted value, or in a general fit its signed distance.

        Like `outliers`, it has an entry for every row that was given, in order. A row that
        was left out, for a gap or a weight of 0, has NaN, and is no outlier. A cell that was
        replaced or filled in counts with its new value.
        """
        answers = self._asked("residuals")
        return answers.sample.as_given(answers.residuals.copy(), np.nan)

    @property
    def scale(self) -> float:
        """The errors' standard deviation, estimated from the rows that are not outliers.

        A method that estimates it gives that figure, as "mm" gives its S-scale. A regression by
        "ols" uses all rows. With weights, it is that of a row of weight 1. With stated errors, or
        a spread that "auto" found to vary, it is that of the median row.
        """
        return self._asked("scale").scale

    @property
    def estimand(self) -> str | None:
        """What of y a regression follows: its "mean", its "median", or as in "0.9 quantile".

        "auto" chooses between the first two, for the rows that are not outliers. It is None in a
        general fit, and for a method that names none.
        """
        return self._asked("estimand").estimand

    @property
    def scatter(self) -> float | None:
        """The standard deviation beyond the stated errors, or None unless `excess` is "scatter".

        It lies along y in a regression. Its interval is `intervals().attrs["scatter"]`.
        """
        answers = self._asked("scatter")
        return answers.sample.errors and answers.details.scatter

    def predict(self, new: Any) -> NDArray[np.float64]:
        """A regression's fitted value for each new row, or NaN for one that lacks a value.

        A fit made with `impute` fills that in, unless the row lacks all. A row that the data cannot
        estimate, as in an empty cell of two categories, gets NaN and a warning.

        Args:
            new: A DataFrame or a dict, whose columns are matched by name and encoded as the data
                were. An array is taken by position, if the fit has neither dummies nor a formula.

        Raises:
            InputError: A column is absent, or has a level that the fit has not seen.
        """
        return self._asked("predict").predict(new)

    def distances(self, new: Any) -> NDArray[np.float64]:
        """Each new row's signed distance from a general hyperplane, positive where `coef` points.

        Args:
            new: As for `predict`.
        """
        return self._asked("distances").distances(new)

    def intervals(
        self,
        level: float = 0.95,
        bootstrap: int | None = None,
        *,
        clusters: ArrayLike | None = None,
        order: ArrayLike | None = None,
        solve_for: str | None = None,
    ) -> "DataFrame":
        """Standard errors and confidence intervals for the intercept and the coefficients.

        Args:
            level: The share of samples in which an interval should hold the truth.
            bootstrap: How many resamples of the rows to refit, for percentile intervals. Without
                it, a regression by "auto", "mm", "lad" or "ols" gets its own. Others get those of
                least squares on the rows that are not outliers, so `estimate` differs from `coef`.
            clusters: A label for each row, such as its subject. Rows that share one may have
                correlated errors. A bootstrap then draws whole clusters.
            order: A time for each row, as a number or a date, if the rows are a series whose errors
                may be serially correlated. False says that they are not. By default they are one if
                a predictor or their dates rise or fall along them, and the residuals show a memory.
                "ols" does not look for that.
            solve_for: Give a general fit as an equation for this one of `names`.

        Returns:
            A row for each term, intercept first, with `estimate`, `standard_error`, `low` and
                `high`. What the data do not determine is NaN. In a general fit `attrs["angle"]`
                bounds the error in the normal's direction, in degrees.
        """
        return self._asked("intervals").intervals(level, bootstrap, clusters, solve_for, order)

    def covariance(
        self, clusters: ArrayLike | None = None, *, order: ArrayLike | None = None
    ) -> "DataFrame":
        """A regression's covariance of the intercept and the coefficients, in that order.

        Args:
            clusters: As for `intervals`.
            order: Likewise.
        """
        return self._asked("covariance").covariance(clusters, order)

    def test(
        self,
        hypothesis: str | Sequence[str],
        clusters: ArrayLike | None = None,
        *,
        order: ArrayLike | None = None,
    ) -> Significance:
        """Test a whole term of a regression against 0, or linear equations in its coefficients.

        Args:
            hypothesis: A term, such as "site" for all of its levels, or equations in `names`,
                such as "a - b = 0" or "intercept = 0, x = 1".
            clusters: As for `intervals`.
            order: Likewise.

        Raises:
            InputError: The hypothesis cannot be read, or the data cannot test it.
        """
        return self._asked("test").test(hypothesis, clusters, order)

    def predict_interval(
        self,
        new: Any,
        level: float = 0.95,
        kind: Literal["prediction", "confidence"] = "prediction",
        *,
        weights: ArrayLike | None = None,
        clusters: ArrayLike | None = None,
        order: ArrayLike | None = None,
    ) -> "DataFrame":
        """A regression's predictions with intervals.

        Args:
            new: As for `predict`.
            level: The share of cases that an interval should hold.
            kind: "prediction" for a new response that is no outlier, "confidence" for the fit.
            weights: The new rows' own, on the scale of the fit's. With stated errors a weight is
                1 / error² of the new response. Without them, a row is as precise as the fitted
                rows near it, if their weights follow the fitted value, or else as the median row.
                A spread that "auto" found to vary is allowed for in any case.
            clusters: As for `intervals`, so of the fitted rows.
            order: Likewise.

        Returns:
            `fitted`, `low` and `high` for each new row, under its own label. The ends are NaN where
                the rows that are not outliers do not determine them.
        """
        return self._asked("predict_interval").predict_interval(
            new, level, kind, weights, clusters, order
        )

    def predict_inverse(
        self,
        y: ArrayLike,
        level: float = 0.95,
        *,
        weights: ArrayLike | None = None,
        clusters: ArrayLike | None = None,
        order: ArrayLike | None = None,
    ) -> "DataFrame":
        """Read the one predictor off a calibration, which may be a curve in that predictor.

        Args:
            y: The new readings.
            level: The share of cases that an interval should hold.
            weights: The readings' own, as for `predict_interval`. A mean of 3 counts threefold.
            clusters: As for `intervals`.
            order: Likewise.

        Returns:
            `fitted`, `low` and `high` for each reading. An open end is infinite.
        """
        return self._asked("predict_inverse").predict_inverse(y, level, weights, clusters, order)

    def bias(
        self,
        at: ArrayLike,
        level: float = 0.95,
        *,
        clusters: ArrayLike | None = None,
        order: ArrayLike | None = None,
    ) -> "DataFrame":
        """In a regression of a new assay on an old one, how much higher the new one reads.

        Args:
            at: Values on the old assay's scale, such as those at which decisions are made.
            level: As for `intervals`.
            clusters: Likewise.
            order: Likewise.

        Returns:
            `bias`, `low` and `high`, in a row for each of `at`. With "passing-bablok" the ends are
                those of a bootstrap.
        """
        return self._asked("bias").bias(at, level, clusters, order)

    def summary(
        self,
        level: float = 0.95,
        bootstrap: int | None = None,
        verbose: bool = False,
        *,
        clusters: ArrayLike | None = None,
        order: ArrayLike | None = None,
        solve_for: str | None = None,
    ) -> Any:
        """The equation, its intervals and p-values, the scale, a robust R² and the outliers.

        `verbose` adds the method's objective, what is proved, and the winning start. An exact
        method always shows those. The other arguments are those of `intervals`.

        Returns:
            An object that prints as text, and shows as a table in a notebook.
        """
        return self._asked("summary").summary(level, bootstrap, verbose, clusters, solve_for, order)

    def plot(self, *, agreement: bool = False) -> "Figure":
        """The outlier map; and the data with the line or curve, if they lie in a plane.

        Args:
            agreement: For two assays, add the line of identity and the difference plot.

        Returns:
            A Matplotlib figure, which a notebook shows. Elsewhere call its `savefig` or `show`.
        """
        return self._asked("plot").plot(agreement)

    def _asked(self, question: str) -> Any:
        if ANSWERS not in vars(self):
            raise NoDataError(
                f"This Fit cannot answer `{question}`: it holds no data, since it was made by hand "
                "or by an earlier hpfit, or pickled in an estimator without keep_data=True. Its "
                "coef, intercept and outliers still hold. Fit again for the rest."
            )
        return vars(self)[ANSWERS]


@dataclass(frozen=True, eq=False)
class Location(Versioned):
    """The centre of a cloud of points. The other fields mean what they do in a `Fit`."""

    center: NDArray[np.float64]
    outliers: NDArray[np.bool_] = field(repr=False)
    objective: float
    lower_bound: float | None
    status: Status
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)
