"""A result as plain data: what a summary is made from, and what `hpfit fit --json` prints."""

import math
from typing import Any

import numpy as np
from scipy.special import chdtrc

from hpfit.answer import Answer, Details
from hpfit.core.arrays import Floats, Mask
from hpfit.diagnostics.assessment import Assessment
from hpfit.diagnostics.cells import cell_findings
from hpfit.diagnostics.intervals.general import solved_for
from hpfit.diagnostics.intervals.inference import COLUMNS, Inference
from hpfit.diagnostics.located import Located
from hpfit.diagnostics.summary.dummies import long_terms
from hpfit.inputs.hypotheses import INTERCEPT
from hpfit.inputs.sample import Sample
from hpfit.result import Significance

Findings = dict[str, Any]
# A term, its coefficients, and its test against 0.
Tests = list[tuple[str, list[int], Significance]]


def location_findings(located: Located) -> Findings:
    sample, result = located.sample, located.result
    findings = {"method": located.method, "rows": len(sample.used)}
    return findings | {"center": by_name(sample, result.coef)} | _ending(sample, result)


def fit_findings(
    fitted: Assessment, inference: Inference, tests: Tests | None, bootstrap_hint: str
) -> Findings:
    sample, result = fitted.sample, fitted.result
    findings: Findings = {"method": fitted.method, "rows": len(sample.used)}
    findings |= {"response": sample.response, "intercept": result.intercept}
    findings |= {"coefficients": by_name(sample, result.coef), "scale": fitted.scale}
    if sample.regression:
        findings["estimand"] = fitted.estimand
        findings["r_squared"] = finite_or_none(fitted.r_squared)
    if fitted.is_ols:
        findings["robust"] = False
    if sample.weights is not None:
        findings["weighted"] = True
    if sample.errors is not None:
        findings["errors"] = _beyond_errors(fitted, inference.level)
    elif fitted.details.spread:
        findings["spread"] = _followed_by_spread(fitted)
    elif fitted.details.precisions is not None:
        findings["proportional"] = True
    if (solved := inference.solved) is not None:
        intercept, *slopes = solved_for(np.append(result.intercept, result.coef), solved).tolist()
        names = _names(sample)
        findings["solved"] = {"response": names.pop(solved), "intercept": intercept}
        findings["solved"]["coefficients"] = dict(zip(names, slopes, strict=True))
    findings |= _ending(sample, result)
    findings |= cell_findings(fitted, _names(sample))
    findings |= _from_details(fitted.details)
    findings["left_out"] = [
        name for at, name in enumerate(_names(sample)) if at not in fitted.columns
    ]
    if rival := fitted.details.rival:
        findings["rival"] = {
            "intercept": rival.intercept,
            "coefficients": by_name(sample, rival.coef),
            "scale": rival.scale,
            "outliers": _rows(sample, rival.outliers),
        }
    findings["inference"] = _inference(fitted, inference, bootstrap_hint)
    findings |= long_terms(sample.encoding)
    if tests is not None:
        names = [*_names(sample), INTERCEPT]
        findings["inference"]["tests"] = [
            {"term": term, "coefficients": [names[at] for at in columns]}
            | {"statistic": finite_or_none(test.statistic), "p_value": test.p_value}
            | {"freedom": [finite_or_none(each) for each in test.freedom]}
            for term, columns, test in tests
        ]
    return findings


def _beyond_errors(fitted: Assessment, level: float) -> Findings:
    from hpfit.diagnostics.intervals.stated import scatter_interval  # This compiles kernels.

    details = fitted.details
    freedom = int(np.count_nonzero(fitted.kept)) - fitted.parameters
    chi_square = (details.reduced_chi_square or 0.0) * freedom
    parts = {
        "excess": fitted.sample.errors and fitted.sample.errors.excess,
        "reduced_chi_square": details.reduced_chi_square,
        "freedom": freedom,
        "p_value": float(chdtrc(freedom, chi_square)) if freedom > 0 else None,
        "factor": details.factor,
        "scatter": details.scatter,
        "scatter_interval": scatter_interval(fitted, level),
    }
    return {name: part for name, part in parts.items() if part is not None}


def _followed_by_spread(fitted: Assessment) -> list[str | None]:
    """Each predictor's name, or None for the fitted value."""
    names = [_names(fitted.sample)[at] for at in fitted.columns]
    parts = (np.flatnonzero(term.direction) for term in fitted.details.spread or ())
    return list(dict.fromkeys(names[part[0]] if len(part) == 1 else None for part in parts))


def _from_details(details: Details) -> Findings:
    """A mixed-integer method names its solver even if it needed none."""
    parts = {
        "euclidean_gamma": details.euclidean_gamma,
        "solver": details.solver,
        "gap": details.gap,
        "nodes": details.nodes,
        "start": details.start,
        "shape": details.shape,
        "curved": details.curved,
        "found": details.found,
        "share": details.share,
        "threshold": details.threshold,
    }
    unused = {"solver": None} if details.other.get("solver", "") is None else {}
    return unused | {
        name: np.asarray(part).item() for name, part in parts.items() if part is not None
    }


def finite_or_none(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _names(sample: Sample) -> list[str]:
    """A DataFrame may repeat a name, and a key cannot."""
    names: dict[str, None] = {}
    for name in sample.names:
        while name in names:
            name += "'"
        names[name] = None
    return list(names)


def by_name(sample: Sample, values: Floats) -> dict[str, float]:
    return dict(zip(_names(sample), values.tolist(), strict=True))


def _rows(sample: Sample, mask: Mask) -> list[Any]:
    return sample.given.at(sample.used[mask])


def _ending(sample: Sample, result: Answer) -> Findings:
    findings: Findings = {"outliers": _rows(sample, result.outliers)}
    if (ids := sample.given.ids) is not None:
        findings["outlier_ids"] = [ids[row] for row in sample.used[result.outliers]]
    findings["dropped_rows"] = sample.given.at(np.delete(np.arange(len(sample.given)), sample.used))
    return findings | {
        "objective": result.objective,
        "lower_bound": result.lower_bound,
        "status": result.status,
    }


def _inference(fitted: Assessment, inference: Inference, bootstrap_hint: str) -> Findings:
    sample = fitted.sample
    names = [name for at, name in enumerate(_names(sample)) if at != inference.solved]
    terms = [
        {"name": name} | dict(zip(COLUMNS, map(finite_or_none, figures), strict=True))
        for name, figures in zip([INTERCEPT, *names], inference.figures.tolist(), strict=True)
    ]
    theory = "ranks" if fitted.offers.ranks else "least squares"
    findings: Findings = {
        "kind": "bootstrap" if inference.resampled else theory,
        "level": inference.level,
        "assumes": _assumptions(fitted, inference, bootstrap_hint),
        "terms": terms[not sample.intercept :],
    }
    if inference.angle is not None:
        findings["angle"] = finite_or_none(inference.angle)
    if memory := inference.memory:
        findings["series"] = {
            "order": memory.order.name,
            "stated": memory.order.stated,
            "partial_autocorrelations": memory.partials.tolist(),
        }
    if inference.dependence.clusters is None and (copies := np.count_nonzero(fitted.entries == 0)):
        findings["copies"] = int(copies)
    return findings


def _assumptions(fitted: Assessment, inference: Inference, bootstrap_hint: str) -> str:
    clusters = inference.dependence.clusters
    units, independent = "rows" if clusters is None else "clusters", "independent rows"
    if clusters is not None:
        independent = f"that the {clusters.max() + 1:,} clusters are independent"
    if inference.memory:
        independent = "that the errors of the series follow an autoregression"
    if inference.resampled:
        return (
            f"Percentile intervals from refitting {inference.used:,} resamples of the {units}. "
            f"They assume {independent}, and widen if some resamples hold too many outliers."
        )
    if fitted.offers.ranks:
        return (
            "Intervals come from the ranks of the slopes between all rows. They assume independent "
            "rows, and errors in the two columns whose ratio is the slope."
        )
    rows = f"the {inference.used:,} rows that are not outliers"
    rows = "all rows" if inference.used == len(fitted.sample.used) else rows
    if (errors := fitted.sample.errors) is not None:
        related = "correlated as stated" if errors.correlations else "uncorrelated"
        return (
            f"Intervals are those of the least χ² on {rows}. They assume {independent}, and that "
            f"the errors of one row's columns are {related}."
        )
    if not fitted.sample.regression:
        return (
            f"Intervals are those of least squared distances on {rows}. They assume independent "
            "normal errors of one spread in every column, and that the outliers were known "
            f"beforehand, so they can be too narrow. {bootstrap_hint} assumes neither."
        )
    if fitted.is_ols and (clusters is not None or inference.memory):
        return f"Intervals are those of least squares on all rows. They assume {independent}."
    if fitted.is_ols:
        spread = "one spread" if fitted.sample.weights is None else "variance 1 / weight"
        return (
            f"Intervals are those of least squares on all rows. They assume independent normal "
            f"errors of {spread}, so they can be too narrow. {bootstrap_hint} does not."
        )
    if fitted.offers.fits_all_rows and fitted.details.quantile:
        return (
            "Intervals are the fit's own, on all rows, and allow for heavy tails and uneven "
            f"spread. They assume {independent}, and no outlier with unusual predictors."
        )
    whose = "the fit's own" if fitted.is_efficient else f"a least-squares refit's, on {rows}"
    also = "heavy tails and uneven spread"
    if len(fitted.mended.rows):
        also = "heavy tails, uneven spread and the cells that were replaced"
    return (
        f"Intervals are {whose}, and allow for {also}. They assume "
        f"{independent}, and that the fit found the right rows. {bootstrap_hint} tests that."
    )
