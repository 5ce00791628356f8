"""What the table of methods records about each one."""

import importlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from hpfit.answer import Answer
from hpfit.errors import InputError, ShapeError, suggestion
from hpfit.methods.external import ANY_OPTION, adapted, imported

if TYPE_CHECKING:
    from hpfit.core.problem import Problem

_LOCATOR_OPTIONS = ("seed", "time_limit")
COMMON_OPTIONS = ("fit_intercept", *_LOCATOR_OPTIONS)


@dataclass(frozen=True)
class Rows:
    """A least number of rows. By default it is as many as fix a hyperplane."""

    per_parameter: int = 1
    per_column: int = 0
    spare: int = 0


# The method also gets the columns that others determine, which are else left out.
ANY_SHAPE = Rows(per_parameter=0, spare=1)


@dataclass(frozen=True)
class Offers:
    """What `diagnostics/` may assume of a method's fits. Their `Details` can say more.

    Attributes:
        least_squares: The task in which it is least squares on all rows, outliers included.
        efficient: Its estimate loses little under normal errors, so intervals are put about it,
            and not about a refit.
        fits_all_rows: Its regression quantile is that of all rows, outliers included.
        rejection_level: The chance that it rejects a good row, unless it does so at 2.5 scales.
        majority: It follows a majority whatever the data, so a sharper minority is looked for.
        ranks: Its intervals come from the ranks of the slopes between pairs of rows.
        penalised: It chose or shrank its slopes, so only its held-out residuals tell of its errors.
        norm: That of a location method's distances.
        caution: What a user should be told whenever it is used.
    """

    least_squares: Literal["regression", "general"] | None = None
    efficient: bool = False
    fits_all_rows: bool = False
    rejection_level: float | None = None
    majority: bool = False
    ranks: bool = False
    penalised: bool = False
    norm: int = 1
    caution: str | None = None


@dataclass(frozen=True)
class Method:
    """One line of the table.

    Attributes:
        function: "module:name" of a function from a Problem and options to an Answer. It is
            imported on first use, so that a program compiles only the kernels it needs.
        options: Its options besides the common ones.
        each_response: Its general fit regresses each column on the others, and keeps the best by
            the trimmed distance at `coverage`.
        locates: It finds a centre: its function takes a Cloud.
        threaded: It runs its kernels on several threads.
        weighted: Its regression takes weights.
        loss_power: Its regression minimises the sum of this power of the residuals' sizes.
        with_errors: As `function`, for a Problem and its stated errors, if it takes those.
        least_rows: With fewer, the data never reach it.
        if_wide: The method that fits a regression with too few rows for this one.
        general: It also fits without a response.
        columns: The only number of columns that it fits, if there is one, response included.
        searches: It runs a branch and bound of its own.
        ours: It comes from none of the papers, so tables mark it and keep it out of R^best.
        external: It is a researcher's own function of X and y, which checks its own options.
        solvers: What its `solver` option takes besides "auto".
        strategies: Names that `start` takes besides those of methods.
        takes_none: An option of None reaches it, and does not stand for the option's default.
        runs_uncompiled: On small data its kernels end sooner as plain Python than they compile.
    """

    name: str
    function: str
    summary: str
    options: tuple[str, ...] = ()
    each_response: bool = False
    locates: bool = False
    threaded: bool = False
    weighted: bool = False
    loss_power: int | None = None
    with_errors: str | None = None
    least_rows: Rows = Rows()
    if_wide: str | None = None
    general: bool = True
    columns: int | None = None
    searches: bool = False
    ours: bool = False
    external: bool = False
    solvers: tuple[str, ...] = ("gurobi", "scip")
    strategies: tuple[str, ...] = ()
    takes_none: bool = False
    runs_uncompiled: bool = False
    offers: Offers = Offers()

    @property
    def module(self) -> str:
        return self.function.partition(":")[0]

    @property
    def uses_solver(self) -> bool:
        """Whether it needs a mixed-integer solver."""
        return "solver" in self.options and "scip" in self.solvers

    @property
    def proves(self) -> bool:
        """Whether it searches until it has a proof, however long that takes."""
        return self.searches or self.uses_solver

    @property
    def takes_any_shape(self) -> bool:
        return self.least_rows == ANY_SHAPE

    def require_task(self, regression: bool) -> None:
        if not (regression or self.general):
            raise InputError(f"Method '{self.name}' needs a response: it makes no general fit.")

    def require_shape(self, problem: "Problem") -> None:
        self.require_task(problem.regression)
        if self.columns not in (None, problem.columns):
            raise ShapeError(
                f"Method '{self.name}' fits {self.columns} columns, the response included, and "
                f"there are {problem.columns}."
            )
        rows = self.least_rows
        least = rows.per_parameter * problem.parameters + rows.per_column * problem.columns
        problem.require_rows(least + rows.spare, "A hyperplane" if rows == Rows() else self.name)

    def load(self) -> Callable[..., Answer]:
        if self.external:
            return adapted(self.function, imported(self.function), self.options)
        return getattr(importlib.import_module(self.module), self.function.partition(":")[2])

    def own_options(self, regression: bool) -> tuple[str, ...]:
        chooses_response = self.each_response and not regression
        implied = ("coverage",) * chooses_response + ("start_options",) * ("start" in self.options)
        implied += ("excess",) * (self.with_errors is not None)
        return tuple(dict.fromkeys(self.options + implied))

    def check_option_names(self, names: Iterable[str], regression: bool) -> None:
        common = _LOCATOR_OPTIONS if self.locates else COMMON_OPTIONS
        valid = self.own_options(regression) + common
        for name in names:
            if name not in valid and ANY_OPTION not in valid:
                task = " in a regression" if regression else " in a general fit"
                raise InputError(
                    f"Method '{self.name}' has no option '{name}'{task * (not self.locates)}. "
                    + suggestion(name, valid)
                )
