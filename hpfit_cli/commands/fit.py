import json
import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from hpfit_cli.commands import shared
from hpfit_cli.commands.flag_groups import GroupedCommand, flag
from hpfit_cli.experiments.config.solver_choice import SOLVERS
from hpfit_cli.support.console import notice


def _numbers(_: click.Context, __: click.Parameter, text: str | None) -> list[float] | None:
    with suppress(ValueError):
        numbers = None if text is None else [float(part) for part in text.split(",")]
        if all(map(math.isfinite, numbers or ())):
            return numbers
    raise click.BadParameter(f"'{text}' is no list of numbers, such as 50,120.")


_FLAGS = {
    "The model": (
        flag("--response", metavar="COLUMN", help="The column to predict.  [default: the last]"),
        flag(
            "--predictors", metavar="A,B,...", help="The columns to predict from.  [default: all]"
        ),
        flag("--formula", help="The whole model, as in 'y ~ x + I(x**2) + C(site)'."),
        flag("--general", is_flag=True, help="Fit a hyperplane to all columns, with no response."),
        flag("--categorical", metavar="A,B,...", help="Predictors whose numbers are categories."),
        flag("--no-intercept", is_flag=True, help="Fit through the origin."),
        flag("--impute", is_flag=True, help="Keep rows that lack a predictor, and fill it in."),
        flag("--by", metavar="COLUMN", help="Fit each of this column's groups on its own."),
        shared.ID_FLAG,
    ),
    "The errors": (
        flag("--weights", metavar="COLUMN", help="Each row's weight: 1 / its error's variance."),
        flag(
            "--errors",
            metavar="X=E,...",
            help="Each variable's standard deviation: a column, a number or a percentage, as in "
            "x=sx,y=0.2,z=8%. sx% is a column of percentages, and 8%+0.1 adds an error at zero. "
            "The others are exact.",
        ),
        flag(
            "--sigmas", type=float, help="--errors are so many standard deviations.  [default: 1]"
        ),
        flag(
            "--correlation",
            metavar="[A:B=]R,...",
            help="That of two variables' errors: a column or a number. With more, name each pair.",
        ),
        flag(
            "--excess",
            type=click.Choice(["scatter", "factor", "none"]),
            help="What explains spread beyond --errors: intrinsic scatter, one factor on all "
            "errors, or nothing.  [default: scatter]",
        ),
        flag(
            "--clusters", metavar="COLUMN", help="Let intervals allow for related rows, by label."
        ),
        flag("--order", metavar="COLUMN", help="The rows are a series, by these times or dates."),
        flag(
            "--no-order", is_flag=True, help="The rows are no series, even if they look like one."
        ),
    ),
    "The method": shared.METHOD_FLAGS,
    "Results": (
        *shared.RESULT_FLAGS,
        shared.VERBOSE_FLAG,
        flag(
            "--predict",
            type=shared.INPUT,
            help="Print this file's rows with predictions and their 95% intervals. The summary "
            "then goes to stderr.",
        ),
        flag(
            "--bootstrap",
            type=click.IntRange(20, 10**6),
            metavar="N",
            help="Take the intervals from N resamples, not from formulas.",
        ),
        flag("--solve-for", metavar="COLUMN", help="Show a general fit solved for this column."),
        flag("--sweep", is_flag=True, help="Fit up to 40 coverages, to help choose one."),
    ),
    "For two assays": (
        flag(
            "--bias-at",
            callback=_numbers,
            metavar="A,B,...",
            help="Show how much higher the response reads than the predictor, at these values.",
        ),
        flag(
            "--agreement",
            is_flag=True,
            help="Add the line of identity and the difference plot to --plot.",
        ),
    ),
    "Reading the file": shared.READING_FLAGS,
    "For the method dominant": shared.PLANE_FLAGS,
    "For some methods": (
        flag(
            "--start",
            metavar="NAME",
            help="The method whose fit to start from. alg1-bm to alg3-bm also take chebyshev, and "
            "mixed-integer methods cold, for no start.",
        ),
        flag("--quantile", type=float, help="lad: the response's quantile to fit.  [default: 0.5]"),
        flag("--reweight", is_flag=True, default=None, help="fast-lts: refit without outliers."),
        flag(
            "--breakdown", type=float, help="fast-s: the outlier share to resist.  [default: 0.5]"
        ),
        flag("--penalty", type=float, help="sparse-lts: on standardised data.  [default: tuned]"),
        flag("--l1-ratio", type=float, help="sparse-lts: 1 is lasso, 0 ridge.  [default: tuned]"),
        flag("--efficiency", type=float, help="mm: efficiency at normal errors.  [default: 0.95]"),
        flag("--alpha", type=float, help="fast-rcs: the share taken to be clean.  [default: 0.5]"),
        flag("--cutoff", type=float, help="fast-rcs: refit within so many scales.  [default: 2.5]"),
        flag(
            "--standardise",
            is_flag=True,
            default=None,
            help="alg2-bm, alg3-bm: take the steps on standardised predictors.",
        ),
        flag(
            "--large-scale/--no-large-scale",
            default=None,
            help="alg3-bm: refine only the best run.  [default: from 50,000 cells]",
        ),
    ),
    "For mixed-integer methods": (
        flag(
            "--solver",
            type=click.Choice(SOLVERS),
            help="auto is SCIP, unless Gurobi has a full licence.  [default: auto]",
        ),
        flag(
            "--first-solution", is_flag=True, default=None, help="Stop at the first solution found."
        ),
        flag(
            "--box", type=float, help="Keep each coefficient within this distance of the start's."
        ),
        flag(
            "--leverage-tolerance",
            type=float,
            help="llta: how many interquartile ranges outside a predictor's quartiles make a "
            "leverage row.  [default: 1.5]",
        ),
    ),
}


@click.command(cls=GroupedCommand, flags=_FLAGS)
@click.argument("file", type=shared.INPUT)
def fit(
    file: Path,
    response: str | None,
    predictors: str | None,
    formula: str | None,
    categorical: str | None,
    id_column: str | None,
    weights: str | None,
    errors: str | None,
    sigmas: float | None,
    correlation: str | None,
    excess: str | None,
    clusters: str | None,
    order: str | None,
    no_order: bool,
    by: str | None,
    solve_for: str | None,
    general: bool,
    method: str | None,
    predict: Path | None,
    bootstrap: int | None,
    sweep: bool,
    bias_at: list[float] | None,
    agreement: bool,
    no_intercept: bool,
    impute: bool,
    **flags: Any,
) -> None:
    """Fit a hyperplane to the table in FILE, and list its outliers.

    FILE is delimited text, a workbook, JSON, Parquet, ARFF, a file of R, Stata, SPSS, SAS, MATLAB
    or NumPy, or a point cloud; perhaps compressed or in a zip. - is standard input.

    Exact and mixed-integer methods stop after 60 s, unless --time-limit says otherwise. In a
    --sweep, each fit has the whole limit.
    """
    from hpfit.core.first_use import compile_unless_small, postponing

    click.get_current_context().with_resource(postponing())  # Before the imports that load kernels.
    from hpfit.diagnostics.agreement import require_two_assays
    from hpfit.diagnostics.fitted import Fitted
    from hpfit.inputs.formula_text import FormulaText, has_response
    from hpfit.inputs.frames import Tell
    from hpfit.inputs.sample import Sample, inform
    from hpfit.methods import DEFAULT_METHOD, find_method, require_weighted, require_with_errors
    from hpfit.methods.running import require_imputing
    from hpfit_cli.analysis import comparison, groups
    from hpfit_cli.analysis.predictions import NewRows, as_figures
    from hpfit_cli.reading.content import STANDARD_INPUT
    from hpfit_cli.reading.stated import ErrorsFlag
    from hpfit_cli.reading.table import naming, read_table
    from hpfit_cli.reading.variables import Roles, Variables

    if excess is not None and errors is None:
        raise click.UsageError("--excess is the spread beyond --errors, so it needs those.")
    if errors is None and (sigmas is not None or correlation is not None):
        raise click.UsageError("--sigmas and --correlation describe --errors, so they need those.")
    if impute and errors is not None:
        raise click.UsageError("--impute takes no --errors: a missing value has no stated error.")
    if sigmas is not None and not 0 < sigmas < math.inf:
        raise click.UsageError("--sigmas must be a positive number, such as 2.")
    if bias_at and (bootstrap or sweep):
        raise click.UsageError("--bias-at takes no --bootstrap or --sweep.")
    if agreement and (by or not flags["plot"]):
        raise click.UsageError(
            "--agreement adds to the plot of one table: give --plot, and no --by."
        )
    if order is not None and (no_order or clusters or sweep):
        raise click.UsageError("--order takes no --no-order, --clusters or --sweep.")
    general = general or (solve_for is not None and response is None and formula is None)
    if general and response is not None:
        raise click.UsageError("A general fit has no response: give --response or --general.")
    if formula is not None:
        if (
            response is not None
            or predictors
            or no_intercept
            or (general and has_response(formula))
        ):
            raise click.UsageError(
                "--formula is the whole model, so it takes no --response, --predictors, --general "
                "or --no-intercept. Write '~ a + b' for a general fit, and '- 1' for no intercept."
            )
        general = not has_response(formula)
    if predict == file == STANDARD_INPUT:
        raise click.UsageError("Standard input can be FILE or --predict, but not both.")
    shared.named_methods(method or DEFAULT_METHOD, find_method)  # Before the wait for the file.
    outputs = shared.take_outputs(flags, file, compared="," in (method or ""))
    outputs = replace(outputs, agreement=agreement)
    if predict is not None:
        outputs.check(predict)
    if sweep and (
        bootstrap or predict or clusters or by or solve_for or outputs.compared or outputs.files
    ):
        raise click.UsageError(
            "--sweep takes one method, and no --bootstrap, --predict or file to write, nor --by, "
            "--clusters or --solve-for."
        )
    if by is not None and outputs.compared:
        raise click.UsageError("--by takes one method.")
    reading = shared.take_reading(flags)

    table = read_table(file, reading)
    if table.sheet.is_cloud and not (general or response or formula or predictors or weights):
        notice("This is a point cloud, so the fit is a general one. --response changes that.")
        general = True
    find = partial(find_method, regression=not general)
    methods = shared.named_methods(method or DEFAULT_METHOD, find)
    for each in methods if weights is not None else ():
        require_weighted(each, not general)
    for each in methods if errors is not None else ():
        require_with_errors(each)
    for each in methods if impute else ():
        require_imputing(each, not general)
        flags["impute"] = True
    options = comparison.options_by_method(methods, flags, not general)
    stated = None if errors is None else ErrorsFlag.of(errors, table, sigmas or 1.0, correlation)
    roles = Roles(
        regression=not general,
        response=response,
        predictors=shared.column_list(predictors, table),
        id_column=id_column,
        categorical=shared.column_list(categorical, table) or (),
        intercept=not no_intercept,
        formula=formula,
        weights=weights,
        reserved=list(stated.sources.values()) if stated else (),
        clusters=clusters,
        order=False if no_order else order,
        by=by,
        impute=impute,
    )
    if stated is not None:
        with naming(table.source):
            terms = FormulaText.of(formula, table.names).named if formula else roles.predictors
        others = [response, id_column, weights, clusters, order, by, *roles.categorical]
        stated.require_no_stray_correlation([*(terms or ()), *others])
    variables = Variables(table, roles, notice)
    for line in stated.notices if stated else ():
        notice(line)
    new = None if predict is None else NewRows(predict, reading, variables, stated)
    once = not (sweep or bootstrap or by or flags.get("time_limit"))
    once = once and all(each.runs_uncompiled for each in methods)
    every_column = all(each.takes_any_shape for each in methods)

    def sample_of(tell: Tell, rows: Any = None) -> Sample:
        sample = variables.sample(tell, rows)
        if bias_at or agreement:
            require_two_assays(sample)
        chosen = slice(None) if rows is None else rows
        return sample if stated is None else stated.applied(sample, chosen, excess)

    def answered(fitter: Any, rows: Any, *method_and_options: Any) -> comparison.Outcome:
        labels, times = variables.cluster_labels(rows), variables.order(rows)
        question = comparison.Question(bootstrap, labels, solve_for, times)
        outcome = comparison.fitted(fitter, question, *method_and_options)
        if bias_at and isinstance(outcome.answers, Fitted):
            level = outcome.findings["inference"]["level"]
            outcome.findings["bias"] = as_figures(
                outcome.answers.biases(bias_at, level, labels, times)
            )
        return outcome

    def fit_group(rows: Any) -> comparison.Outcome:
        sample = sample_of(inform, rows)
        compile_unless_small(sample.points.shape, once)
        return answered(comparison.fitter_for(sample, every_column), rows, methods[0], options[0])

    if variables.by is not None and variables.groups is not None:
        each_group = groups.fit_each(variables.by, variables.groups, fit_group)
        return outputs.deliver_groups(table, new, variables.by, each_group)
    with naming(table.source):
        sample = sample_of(notice)
    compile_unless_small(sample.points.shape, once)
    fitter = comparison.fitter_for(sample, every_column)
    if sweep:
        from hpfit_cli.analysis.sweep import sweep_rows, sweep_table

        rows = sweep_rows(fitter, methods[0], options[0])
        return click.echo(json.dumps(rows, indent=2) if outputs.as_json else sweep_table(rows))
    if new is not None:
        new.check(sample)
    run = partial(answered, fitter, None)
    return comparison.run_each(methods, options, run, partial(outputs.deliver, table, new))
