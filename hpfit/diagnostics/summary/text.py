"""Results in words and tables, for people."""

import html
import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from hpfit.core.tables import tabulated
from hpfit.core.wording import counted, listed, row_ranges
from hpfit.diagnostics.cells import notes_on_cells
from hpfit.diagnostics.summary.chosen import about_penalty, with_leading_terms
from hpfit.diagnostics.summary.dummies import folded, folded_names
from hpfit.diagnostics.summary.findings import Findings
from hpfit.inputs.hypotheses import INTERCEPT

WIDTH = 100
MOST_TERMS = 12
_OBJECTIVES = "Objectives differ by method, so they do not compare. Only 'optimal' is proved."


@dataclass(frozen=True, repr=False)
class Summary:
    """`grid` has a header row, and names in its first column. Its other cells are numbers."""

    title: str
    equation: str | None
    grid: list[list[str]]
    notes: list[str]

    def __repr__(self) -> str:
        grid = tabulated([[f"  {name}", *cells] for name, *cells in self.grid], right_from=1)
        equation = [_wrapped(self.equation, "  "), ""] if self.equation else []
        return "\n".join([self.title, "", *equation, grid, "", *map(_wrapped, self.notes)])

    @property
    def remarks(self) -> list[str]:
        """All that goes under the table, in a format that has no place for the equation."""
        return [*filter(None, [self.equation]), *self.notes]

    def as_html(self, heading: str) -> str:
        table = tabulated(self.grid, style="html")
        return "\n".join([_tagged(heading, [self.title]), table, _tagged("p", self.remarks)])

    def _repr_html_(self) -> str:
        # The classes keep a notebook from reading a name between dollar signs as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{self.as_html("h4")}</div>'


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, WIDTH, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )


def _tagged(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)


def title_of(task: str, methods: Sequence[str], rows: int) -> str:
    return f"{task} by {listed(methods, most=len(methods))}, on {rows:,} rows"


def task_of(response: str | None, locates: bool) -> str:
    return (
        "Centre" if locates else f"Regression of {response}" if response else "General hyperplane"
    )


def summarised(results: Sequence[Findings], verbose: bool = False) -> Summary:
    """One result in full, or several side by side. A search for a proof is always `verbose`."""
    task = task_of(results[0].get("response"), "center" in results[0])
    results = with_leading_terms([as_solved(each) for each in results])
    first = results[0]
    verbose = verbose or any("nodes" in each or "solver" in each for each in results)
    title = title_of(task, [each["method"] for each in results], first["rows"])
    if len(results) > 1:
        grid = folded(_comparison(results, verbose), first, verbose)
        return Summary(title, None, grid, _agreement(results, verbose))
    if first.get("found") is False:
        notes = ["The table is of least squares on all rows.", *notes_on(first, verbose)[:1]]
        return Summary(title, "No hyperplane stands out.", term_grid(first), notes)
    equation = _equation(first) if "coefficients" in first else None
    return Summary(
        title, equation, folded(term_grid(first), first, verbose), notes_on(first, verbose)
    )


def as_solved(result: Findings) -> Findings:
    """A general fit in the form that was asked for."""
    return result | result.get("solved", {})


def _estimates(result: Findings) -> list[tuple[str, float]]:
    if "center" in result:
        return list(result["center"].items())
    return [(INTERCEPT, result["intercept"]), *result["coefficients"].items()]


def _digits(result: Findings) -> int:
    """Enough that the equation gives the fitted values, even where large terms cancel."""
    if not result["scale"]:
        return 10
    ratio = abs(result["intercept"]) / result["scale"]
    return min(max(math.ceil(math.log10(ratio or 1)) + 3, 5), 17)


def _equation(result: Findings) -> str:
    digits = _digits(result)
    terms = [(name, value) for name, value in result["coefficients"].items() if value]
    text = f"{result['intercept']:.{digits}g}" if result["intercept"] or not terms else ""
    many = folded_names(result)
    for name, value in [term for term in terms if term[0] not in many][:MOST_TERMS]:
        sign = (" - " if value < 0 else " + ") if text else "-" * (value < 0)
        text += f"{sign}{abs(value):.{digits}g}*{name if name.isidentifier() else f'[{name}]'}"
    text += " + ..." * (len(terms) > MOST_TERMS or bool(many))
    return f"{result['response']} = {text}" if result["response"] else f"{text} = 0"


def _shown(value: float | None, digits: int = 8) -> str:
    return "-" if value is None else f"{value:.{digits}g}"


def _percent(level: float) -> str:
    return f"{100 * level:.10g}%"


def term_grid(result: Findings) -> list[list[str]]:
    estimates = _estimates(result)
    if "inference" not in result or "penalised" in result:
        return [["", "estimate"], *([name, _shown(value)] for name, value in estimates)]
    terms = result["inference"]["terms"]
    pairs = list(zip(estimates[len(estimates) - len(terms) :], terms, strict=True))
    # The intervals belong to a least-squares refit, which only some methods end with.
    refitted = any(
        term["estimate"] is not None
        and abs(term["estimate"] - value) > 1e-3 * term["standard_error"] + 1e-9 * abs(value)
        for (_, value), term in pairs
        if term["standard_error"]
    )
    level = _percent(result["inference"]["level"])
    grid = [["", "estimate", *["refit"] * refitted, "std. error", f"{level} from", "to"]]
    tests = result["inference"].get("tests", [])
    p_values = {test["coefficients"][0]: _p(test) for test in tests if not test["coefficients"][1:]}
    grid[0] += ["p"] * bool(p_values)
    for (name, value), term in pairs:
        error = term["standard_error"]
        digits = (
            min(max(math.ceil(math.log10(abs(value) / error)), 0) + 3, 17) if error and value else 8
        )
        grid.append(
            [
                *(name, _shown(value, max(digits, 6))),
                *[_shown(term["estimate"], max(digits, 6))] * refitted,
                *(_shown(error, 3), _shown(term["low"], digits), _shown(term["high"], digits)),
                *[p_values.get(name, "")] * bool(p_values),
            ]
        )
    return grid


def _p(test: Findings) -> str:
    return "<0.0001" if test["p_value"] < 1e-4 else f"{test['p_value']:#.2g}"


def _about_errors(errors: Findings, level: str) -> list[str]:
    notes = [f"Reduced χ²: {errors['reduced_chi_square']:.4g}, by the stated errors alone"]
    if "p_value" in errors:
        notes[0] += f" (p-value {_p(errors)}, on {counted(errors['freedom'], 'degree')} of freedom)"
    if "scatter" in errors:
        low, high = errors["scatter_interval"]
        notes += [
            f"Intrinsic scatter: {errors['scatter']:.4g} ({level} from {low:.3g} to {high:.3g})"
        ]
    if "factor" in errors:
        notes += [f"The errors are {errors['factor']:.4g} times those stated"]
    return notes


def _about_bias(result: Findings, whose: str = "") -> list[str]:
    return [
        f"Bias at {each['at']:.10g}{whose}: {_shown(each['bias'], 4)} "
        f"({_percent(result['inference']['level'])} from {_shown(each['low'], 4)} "
        f"to {_shown(each['high'], 4)})"
        for each in result.get("bias", [])
    ]


def _outliers(result: Findings) -> str:
    rows = result["outliers"]
    if not rows:
        return "0"
    ids = f"; {listed(result['outlier_ids'], 10)}" if "outlier_ids" in result else ""
    return f"{len(rows):,} (row{'s' * (len(rows) > 1)} {row_ranges(rows)}{ids})"


def _about_estimand(result: Findings) -> str:
    estimand, shape, reason = result["estimand"], result.get("shape"), ""
    if shape:
        reason = f", since its errors are {shape}"
        reason = ", since it takes few values, or one very often" if estimand == "mean" else reason
    elif result.get("curved") and estimand == "median":
        reason = ", since the surface is curved"
    nearest = " It is the hyperplane nearest to a curved surface." * ("curved" in result)
    return f"This estimates the {estimand} of {result['response']}{reason}.{nearest}"


def _about_rows(result: Findings) -> list[str]:
    """What sets them apart from independent rows of one spread."""
    notes, inference = [], result.get("inference", {})
    if "spread" in result:
        followed = listed(
            [f"'{name}'" if name else "the fitted value" for name in result["spread"]]
        )
        use = "judged" if result.get("curved") else "judged and weighted"
        notes.append(f"The spread follows {followed}, so each row is {use} by its own.")
    if series := inference.get("series"):
        notes.append(
            f"The rows are a series in the order of {series['order']}, with a serial correlation "
            f"of {series['partial_autocorrelations'][0]:.2f}. Intervals and tests allow for that."
        )
    terms = inference.get("terms", [])
    if bare := [f"'{t['name']}'" for t in terms if t["estimate"] and t["low"] is None]:
        notes.append(f"Too few rows or clusters determine {listed(bare)} to give an interval.")
    if "copies" in inference:
        notes.append(
            f"Repeated rows count once in the intervals ({inference['copies']:,} repeats)."
        )
    return notes


def notes_on(result: Findings, verbose: bool) -> list[str]:
    notes = [_about_estimand(result)] if result.get("estimand") else []
    notes += about_penalty(result)
    notes += _about_rows(result)
    notes += [
        f"p-value of {test['term']} as a whole: {_p(test)}, on "
        f"{counted(test['freedom'][0], 'degree')} of freedom"
        for test in result.get("inference", {}).get("tests", [])
        if test["coefficients"][1:]
    ]
    notes += _about_bias(result)
    if "errors" in result:
        notes += _about_errors(result["errors"], _percent(result["inference"]["level"]))
    if "scale" in result:
        exact = ", so the rows that are not outliers fit exactly" * (result["scale"] == 0)
        unit = ", for a row of weight 1" * ("weighted" in result)
        unit += ", for the median row" * ("errors" in result or "proportional" in result)
        unit += ", for a typical row" * ("spread" in result)
        unit += ", and in proportion to the level" * ("proportional" in result)
        unit += ", across the hyperplane" * ("solved" in result)
        notes.append(f"Residual scale: {result['scale']:.6g}{exact or unit}")
    if result.get("r_squared") is not None:
        notes.append(
            f"R²: {result['r_squared']:.4f}, on all rows, so it is not robust"
            if result.get("robust") is False
            else f"Robust R²: {result['r_squared']:.4f}, on the rows that are not outliers"
        )
    if (angle := result.get("inference", {}).get("angle")) is not None:
        level = _percent(result["inference"]["level"])
        notes.append(f"Direction: the normal is right to within {angle:.3g}°, at {level}")
    if "share" in result and "threshold" in result:
        within = f"within {result['threshold']:.3g}"
        notes.append(f"On the hyperplane: {result['share']:.1%} of the rows, {within}")
    notes.append(f"Outliers: {_outliers(result)}")
    notes += notes_on_cells(result, verbose)
    notes += _about_search(result) if verbose else _stopped([result])
    if "rival" in result:
        rival = result["rival"] | {"response": None if "solved" in result else result["response"]}
        notes.append(f"Nearly as good: {_equation(rival)}, with outliers: {_outliers(rival)}")
    if "inference" in result:
        notes.append(result["inference"]["assumes"])
    return notes


def _about_search(result: Findings) -> list[str]:
    notes = []
    notes.append(f"Objective: {result['objective']:.8g} ({result['status'].replace('_', ' ')})")
    if "euclidean_gamma" in result:
        notes.append(f"The same quantile as a distance: {result['euclidean_gamma']:.8g}")
    if "nodes" in result and result["lower_bound"] is not None:
        gap = f"gap {result['gap']:.2%}; " if "gap" in result else ""
        solver = f" of {result['solver']}" if result.get("solver") else ""
        work = f"{gap}{result['nodes']:,} nodes{solver}"
        notes.append(f"Lower bound: {result['lower_bound']:.8g} ({work})")
    notes.append(_proof(result))
    if "start" in result:
        notes.append(f"Winning start: {result['start']}")
    return notes


def _stopped(results: Sequence[Findings]) -> list[str]:
    methods = [each["method"] for each in results if each["status"] == "time_limit"]
    return [f"The search by {listed(methods)} was stopped, so a better fit may exist."] * bool(
        methods
    )


def _proof(result: Findings) -> str:
    if result["status"] == "optimal":
        return "Proved: no other fit has a lower objective. Which rows are outliers is a judgement."
    stopped = "the search was stopped, and " * (result["status"] == "time_limit")
    unproved = f"Not proved: {stopped}a better fit may exist."
    if not result["lower_bound"] or not result["objective"]:
        return unproved
    # Rounded down, so that the sentence stays true.
    share = result["lower_bound"] / result["objective"]
    digits = 2 - math.floor(math.log10(share))
    shown = f"{100 * math.floor(share * 10**digits) / 10**digits:.3g}%"
    return f"{unproved} But it is proved that no fit's objective is under {shown} of this one's."


def _comparison(results: Sequence[Findings], verbose: bool) -> list[list[str]]:
    grid = [["", *(each["method"] for each in results)]]
    for terms in zip(*map(_estimates, results), strict=True):
        grid.append([terms[0][0], *(_shown(value, 6) for _, value in terms)])
    if results[0].get("inference", {}).get("kind") == "bootstrap":
        for terms in zip(*(each["inference"]["terms"] for each in results), strict=True):
            errors = (_shown(term["standard_error"], 3) for term in terms)
            grid.append([f"std. error of {terms[0]['name']}", *errors])
    if "scale" in results[0]:
        grid.append(["residual scale", *(_shown(each["scale"], 6) for each in results)])
    if "r_squared" in results[0]:
        grid.append(["R² of the kept rows", *(_shown(each["r_squared"], 4) for each in results)])
    if any(each.get("estimand") for each in results):
        grid.append(["estimates the", *(each["estimand"] or "-" for each in results)])
    grid.append(["outliers", *(str(len(each["outliers"])) for each in results)])
    if any("bad_cells" in each for each in results):
        grid.append(["bad cells", *(str(len(each.get("bad_cells", ()))) for each in results)])
    if verbose:
        grid.append(["objective", *(_shown(each["objective"], 6) for each in results)])
        grid.append(["status", *(each["status"].replace("_", " ") for each in results)])
    return grid


def _agreement(results: Sequence[Findings], verbose: bool) -> list[str]:
    common = sorted(set.intersection(*(set(each["outliers"]) for each in results)))
    return [
        *(note for each in results for note in _about_bias(each, f" by {each['method']}")),
        *(f"Outliers by {each['method']}: {_outliers(each)}" for each in results),
        f"Flagged by all: {_outliers({'outliers': common})}",
        *([_OBJECTIVES] if verbose else _stopped(results)),
    ]
