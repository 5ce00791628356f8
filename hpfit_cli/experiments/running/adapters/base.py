"""What every adapter is, and how it becomes a line of the table of methods."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from hpfit.answer import Answer
from hpfit.errors import InputError
from hpfit.methods.entry import ANY_SHAPE, COMMON_OPTIONS, Method
from hpfit.methods.external import ANY_OPTION, adapted, option_names
from hpfit_cli.support.plug_ins import PlugIn

# An adapter that can time the fit itself, without its own overhead, adds each time here.
TIMED: list[float] = []


@dataclass(frozen=True)
class Adapter(PlugIn):
    """A user's Python function. Its `load`, and a subclass's, gives a function of X and y."""

    # How many first calls, off the clock, make later ones faster.
    warm_ups = 1
    regresses_only = False

    def takes(self) -> tuple[str, ...]:
        """The names of its options."""
        self.load()
        with self.in_use():
            return option_names(self.reference)

    def check_options(self, options: Mapping[str, Any], supplied: Collection[str]) -> None:
        """`supplied` names those that the runner sets."""
        given = {*options, *supplied, *COMMON_OPTIONS} & {*self.takes()}
        self.check_arguments(("X", "y"), given)


class ProgramError(InputError):
    """Another program failed. `output` is what it said, which stands in for a traceback."""

    def __init__(self, message: str, output: str = "") -> None:
        super().__init__(message)
        self.output = output


@dataclass(frozen=True)
class Adapted(Method):
    adapter: Adapter = Adapter("")

    @classmethod
    def of(cls, name: str, adapter: Adapter, picks_response: bool) -> "Adapted":
        return cls(
            name,
            adapter.reference,
            summary=name,
            options=adapter.takes(),
            each_response=picks_response or adapter.regresses_only,
            least_rows=ANY_SHAPE,
            external=True,
            solvers=(),
            takes_none=type(adapter) is not Adapter,
            adapter=adapter,
        )

    def load(self) -> Callable[..., Any]:
        fit = adapted(self.name, self.adapter.load(), self.options)
        if not self.each_response:
            return fit
        from hpfit.methods.each_response import best_response, one_at_a_time

        def by_each_response(problem: Any, **options: Any) -> Any:
            coverage = options.get("coverage")
            if not {"coverage", ANY_OPTION} & set(self.options):
                options.pop("coverage", None)

            def with_options(each: Any) -> Answer:
                return fit(each, **deepcopy(options))

            if problem.regression or self._lists_candidates(with_options, problem):
                return with_options(problem)
            return best_response(problem, one_at_a_time(with_options), coverage, always=True)

        return by_each_response

    def _lists_candidates(self, fit: Callable[[Any], Answer], problem: Any) -> bool:
        """Whether its general fit gives a hyperplane for each response, as hpfit's own do."""
        if self not in _LISTS_CANDIDATES:
            _LISTS_CANDIDATES[self], timed = False, len(TIMED)
            if not self.adapter.regresses_only:
                with suppress(Exception):
                    _LISTS_CANDIDATES[self] = fit(problem).details.candidates is not None
            del TIMED[timed:]
        return _LISTS_CANDIDATES[self]


_LISTS_CANDIDATES: dict[Adapted, bool] = {}
