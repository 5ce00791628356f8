import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hpfit_cli.console import aligned, notice, row_ranges

if TYPE_CHECKING:
    from hpfit import Fit

_DETAILS = {"euclidean_gamma": "The same quantile as a distance", "scale": "Residual scale"}


def _count_or_fraction(_: click.Context, __: click.Parameter, text: str | None) -> float | None:
    try:
        return None if text is None else int(text) if text.isdecimal() else float(text)
    except ValueError:
        raise click.BadParameter(f"'{text}' is neither a count nor a fraction.") from None


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--response", metavar="COLUMN", help="The column to predict.  [default: the last]")
@click.option("--predictors", metavar="A,B,...", help="The other columns to use.  [default: all]")
@click.option("--general", is_flag=True, help="Fit a hyperplane to all columns, with no response.")
@click.option("--method", metavar="NAME", help="One of `hpfit methods`, which names the default.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@click.option("--coverage", callback=_count_or_fraction, help="Rows to fit: a count or a fraction.")
@click.option("--start", metavar="NAME", help="The method to start from, or chebyshev.")
@click.option("--n-starts", type=int, help="How many random starts to try.")
@click.option("--reweight", is_flag=True, default=None, help="Refit the rows that fast-lts keeps.")
@click.option("--large-scale/--no-large-scale", default=None, help="The variant of alg3-bm.")
@click.option("--no-intercept", is_flag=True, help="Fit through the origin.")
@click.option("--seed", type=int, help="For methods that draw at random.  [default: 0]")
@click.option("--time-limit", type=float, metavar="SECONDS", help="Then give the best fit so far.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The file's decimal mark.")
@click.option("--header/--no-header", default=None, help="Whether the first row holds names.")
def fit(
    file: Path,
    response: str | None,
    predictors: str | None,
    general: bool,
    method: str | None,
    as_json: bool,
    no_intercept: bool,
    decimal: str | None,
    header: bool | None,
    **options: Any,
) -> None:
    """Fit a hyperplane to FILE, a delimited text table of numbers, and list its outliers."""
    import hpfit
    from hpfit.methods import DEFAULT_METHOD, find_method
    from hpfit_cli.data.table import read_table

    if general and response is not None:
        raise click.UsageError("A general fit has no response: give --response or --general.")
    method = find_method(method or DEFAULT_METHOD, regression=not general).name
    table = read_table(file, decimal, header)
    for line in table.notices:
        notice(line)
    if response is not None:
        response = table.find(response)
    elif not general:
        response = table.names[-1]
        notice(
            f"The response is the last column, '{response}'. --response or --general changes that."
        )

    names = table.predictors(predictors.split(",") if predictors else None, taken=[response])
    result = hpfit.fit(
        table.numbers(names),
        None if response is None else table.numbers([response]),
        method=method,
        fit_intercept=not no_intercept,
        **{name: value for name, value in options.items() if value is not None},
    )
    document = _document(result, method, names, response)
    click.echo(json.dumps(document, indent=2) if as_json else _summary(document))


def _document(result: "Fit", method: str, names: list[str], response: str | None) -> dict[str, Any]:
    return {
        "method": method,
        "response": response,
        "rows": len(result.outliers),
        "intercept": result.intercept,
        "coefficients": dict(zip(names, result.coef.tolist(), strict=True)),
        "outliers": (result.outliers.nonzero()[0] + 1).tolist(),
        "objective": result.objective,
        "lower_bound": result.lower_bound,
        "status": result.status,
        **{key: result.details[key] for key in _DETAILS if key in result.details},
    }


def _summary(document: dict[str, Any]) -> str:
    response, outliers = document["response"], document["outliers"]
    task = "General hyperplane" if response is None else f"Regression of {response}"
    terms = [("(intercept)", document["intercept"]), *document["coefficients"].items()]
    listed = f": {row_ranges(outliers)}" if outliers else ""
    return "\n".join(
        [
            f"{task} by {document['method']}, on {document['rows']:,} rows",
            "",
            *aligned([[f"  {name}", f"{value:.8g}"] for name, value in terms], right_from=1),
            "",
            f"Outliers, {len(outliers):,} rows{listed}",
            f"Objective: {document['objective']:.8g} ({document['status'].replace('_', ' ')})",
            *(
                f"{title}: {document[key]:.8g}"
                for key, title in _DETAILS.items()
                if key in document
            ),
        ]
    )
