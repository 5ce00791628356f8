"""Running the chosen methods on one file."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from hpfit.core.wording import listed
from hpfit.diagnostics.fitted import Fitted, Progress
from hpfit.diagnostics.fitter import Fitter
from hpfit.diagnostics.intervals.inference import LEVEL
from hpfit.diagnostics.located import Located
from hpfit.diagnostics.summary.findings import Findings, location_findings
from hpfit.errors import InputError, NoFitError
from hpfit.inputs.sample import Sample, inform
from hpfit.methods.entry import COMMON_OPTIONS, Method
from hpfit.methods.running import checked_options, locate_with
from hpfit_cli.support.console import notice, raise_last, speaking_of


class Outcome(NamedTuple):
    answers: Fitted | Located
    findings: Findings


def options_by_method(
    methods: Sequence[Method], options: Mapping[str, Any], regression: bool
) -> list[dict[str, Any]]:
    """In a comparison an option goes to the methods that have it. One of them must."""
    given = {name: value for name, value in options.items() if value is not None}
    shares = [
        {n: v for n, v in given.items() if n in (*COMMON_OPTIONS, *method.own_options(regression))}
        for method in methods
    ]
    for name in given:
        takers = [
            method.name for method, offered in zip(methods, shares, strict=True) if name in offered
        ]
        if not takers:
            methods[0].check_option_names([name], regression)
        if len(takers) < len(methods):
            notice(f"--{name.replace('_', '-')} applies only to {listed(takers)}.")
    for method, share in zip(methods, shares, strict=True):
        checked_options(method, share, regression)
    return shares


def fitter_for(sample: Sample, every_column: bool = False) -> Fitter:
    fitter = Fitter(sample, every_column)
    if len(fitter.dependent) == len(sample.names) and not every_column:
        raise InputError(f"No predictor is left to fit: {fitter.relations}.")
    return fitter


class Question(NamedTuple):
    """What is asked of a fit's intervals. `clusters` and `order` are as for `Fit.intervals`."""

    resamples: int | None = None
    clusters: Any = None
    solve_for: str | None = None
    order: Any = None


def fitted(
    fitter: Fitter, question: Question, method: Method, options: Mapping[str, Any]
) -> Outcome:
    answers, resamples = fitter.fit(method, options), question.resamples
    shown: Progress = iter
    if answers.details.interrupted:
        inform("Interrupted. This is the best fit so far.")
        resamples = None
    if resamples is not None:
        from hpfit_cli.support.progress import progress

        shown = partial(progress, title=f"bootstrap of {method.name}", total=resamples)
    inference = answers.inference(
        LEVEL, resamples, shown, question.clusters, question.solve_for, question.order
    )
    return Outcome(answers, answers.findings(inference, "--bootstrap 1000"))


def located(sample: Sample, method: Method, options: Mapping[str, Any]) -> Outcome:
    answers = Located(sample, method.name, locate_with(method, sample.points, options))
    return Outcome(answers, location_findings(answers))


def run_each(
    methods: Sequence[Method],
    options: Sequence[dict[str, Any]],
    run: Callable[[Method, dict[str, Any]], Outcome],
    deliver: Callable[[list[Outcome]], None],
) -> None:
    """In a comparison, each notice names its method, and one that fails costs no other its fit."""
    outcomes, failures = [], []
    for method, method_options in zip(methods, options, strict=True):
        if method.offers.caution:
            notice(method.offers.caution)
        try:
            with speaking_of(method.name if len(methods) > 1 else None):
                outcomes.append(run(method, method_options))
        except (InputError, NoFitError) as error:
            failures.append(type(error)(f"{method.name}: {error}") if len(methods) > 1 else error)
    if outcomes:
        deliver(outcomes)
    raise_last(failures)
