"""Several planes of one sample: finding them, and what is said of them together."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from hpfit.core.arrays import Indices
from hpfit.core.deadline import Deadline
from hpfit.core.heaps import heaped
from hpfit.core.interpreting import compile_postponed
from hpfit.core.problem import Problem
from hpfit.core.wording import counted
from hpfit.diagnostics.fitted import SEGMENT, Fitted
from hpfit.diagnostics.notices.fit import about_heaps
from hpfit.diagnostics.summary.findings import Findings, by_name
from hpfit.diagnostics.summary.text import Summary
from hpfit.inputs.hypotheses import INTERCEPT
from hpfit.inputs.options import checked_option
from hpfit.inputs.ranges import refusing_overflow
from hpfit.inputs.sample import Sample, inform, warn
from hpfit.inputs.validation import require_columns
from hpfit.methods import METHODS
from hpfit.methods.dominant.method import fit_dominant
from hpfit.methods.dominant.segments import segments
from hpfit.methods.running import checked_options


def segmented(sample: Sample, planes: int | None, options: Mapping[str, Any]) -> list[Fitted]:
    compile_postponed()
    require_columns(len(sample.names), regression=False)
    most = None if planes is None else checked_option("planes", planes)
    checked = checked_options(METHODS["dominant"], options, regression=False)
    checked.pop("fit_intercept", None)
    deadline = Deadline(checked.pop("time_limit", None))
    problem = Problem(sample.points, False, sample.intercept, checked.pop("seed", 0), deadline)
    problem.require_rows(problem.parameters + 1, "Segmenting")
    sample.require_in_range()
    if repeated := int(np.count_nonzero(heaped(problem))):
        inform(about_heaps(repeated))
    with refusing_overflow(sample.is_moderate):
        fits = segments(problem, partial(fit_dominant, **checked), most)
    if deadline.cut_short:
        warn("The time limit ended the search, so there may be more planes.")
    elif not fits:
        warn("No hyperplane stands out from the other rows.")
    return [Fitted(sample, SEGMENT, None, fit, np.arange(problem.columns)) for fit in fits]


def labels_of(sample: Sample, planes: Sequence[Fitted]) -> Indices:
    """Each fitted row's plane, counting from 1, or 0 if it is on none."""
    labels = np.zeros(len(sample.used), dtype=np.int64)
    for number, plane in enumerate(planes, 1):
        labels[~plane.result.outliers] = number
    return labels


def segment_findings(sample: Sample, planes: Sequence[Fitted]) -> Findings:
    described = [
        {"plane": number, "rows": int(fit.objective), "intercept": fit.intercept}
        | {"coefficients": by_name(sample, fit.coef)}
        | {"share": details.share, "scale": details.scale, "threshold": details.threshold}
        for number, (fit, details) in enumerate(((each.result, each.details) for each in planes), 1)
    ]
    unassigned = len(sample.used) - sum(int(plane.result.objective) for plane in planes)
    return {"rows": len(sample.used), "unassigned": unassigned, "planes": described}


def segment_summary(sample: Sample, findings: Findings) -> Summary:
    planes, rows = findings["planes"], findings["rows"]
    grid = [["plane", "rows", "share", "scale", *sample.names, INTERCEPT]]
    for plane in planes:
        numbers = [*plane["coefficients"].values(), plane["intercept"]]
        sizes = [f"{plane['rows']:,}", f"{plane['share']:.1%}", f"{plane['scale']:.3g}"]
        grid.append([str(plane["plane"]), *sizes, *(f"{each:.7g}" for each in numbers)])
    notes = [
        f"On no plane: {counted(findings['unassigned'], 'row')}",
        "On a plane, the intercept and each column times its coefficient add up to 0.",
    ]
    return Summary(f"{counted(len(planes), 'plane')} in {rows:,} rows", None, grid, notes)
