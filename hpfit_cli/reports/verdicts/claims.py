"""The checks that a config's claim makes of an experiment."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from hpfit.core.wording import counted
from hpfit.errors import InputError
from hpfit_cli.experiments.config.comparing import ClaimEntry
from hpfit_cli.experiments.config.functions import name_of
from hpfit_cli.experiments.store.sharing import without_folders
from hpfit_cli.reports.cells.cell import FEW_FAILURES, Cell
from hpfit_cli.reports.cells.estimates import FEWEST_DATASETS, with_error
from hpfit_cli.reports.cells.outcomes import Outcomes
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.verdicts import checks
from hpfit_cli.reports.verdicts.checks import ABSENT, Check, compared
from hpfit_cli.reports.verdicts.published import attach, described, is_at


def checks_of(study: Study, claim: ClaimEntry) -> list[Check]:
    found = list(_of_function(study, claim) if claim.check else _of_figures(study, claim))
    lacking = (place for place in attach(study) if is_at(place, claim.cells))
    if place := next(lacking if claim.matches else _left_out(study, claim), None):
        found.append(Check(f"{described(place)} is {ABSENT}", None))
    if not found and not claim.check:
        study.tell_unmatched("claims", f"The claim '{claim.text}'")
    if claim.only_if in ("paper-profile", "long-search"):
        found = checks.if_long(study, found, claim.settled, claim.only_if == "long-search")
    return found or [Check(f"What it rests on is {ABSENT}", None)]


def _of_function(study: Study, claim: ClaimEntry) -> Iterator[Check]:
    """It gives checks, or truths, or for a claim with a limit values with their standard errors."""
    name, sizes = name_of(str(claim.check)), dict[str, int]()
    for cell in (cell for cell in study.cells if not study.is_real(cell.data)):
        point = described({"data": cell.data, **cell.setting})
        sizes[point] = max(cell.estimate.datasets, sizes.get(point, 0))
    least, point = min(((size, at) for at, size in sizes.items()), default=(FEWEST_DATASETS, ""))
    try:
        given = study.called(str(claim.check))
    except InputError as error:
        study.faults.append(f"{name} failed: {str(error).rstrip('.')}.")
        given = [Check(study.faults[-1][:-1], None)]
    named = (each if isinstance(each, Mapping | pd.Series) else {name: each} for each in given)
    for what, answer in ((without_folders(k), v) for each in named for k, v in each.items()):
        match answer:
            case Check():
                yield answer
            case (value, error) if claim.limits:
                estimate = with_error(float(value), float(error), least)
                yield from (compared(str(what), estimate, *limit) for limit in claim.limits)
            case bool() | np.bool_() | None if not claim.limits:
                check = Check(f"{what} gives {answer}", None if answer is None else bool(answer))
                yield check.left_open(f"{point} has few datasets", least < FEWEST_DATASETS)
            case _:
                wanted = "a value with its standard error" if claim.limits else "True or False"
                yield Check(f"{what} gave a {type(answer).__name__}, and not {wanted}", None)


def _of_figures(study: Study, claim: ClaimEntry) -> Iterator[Check]:
    for figure in claim.of:
        cells = [cell for cell in study.cells if cell.figure == figure]
        if claim.against or claim.by is not None or not (cells or claim.matches):
            yield from _of_fits(study, claim, figure)
            continue
        for cell in (c for c in cells if claim.matches or {*study.axes(c.data)} <= {*c.setting}):
            if is_at(study.place_of(cell) | {"figure": figure}, claim.cells):
                yield from _of_cell(study, claim, cell)


def _is_in(value: Any, values: list[Any]) -> bool:
    return is_at({"": value}, {"": values})


def _left_out(study: Study, claim: ClaimEntry) -> Iterator[dict[str, Any]]:
    """Points that the claim is about, and that this profile does not have."""
    for data, group in () if claim.partial else study.groups.items():
        grid = {"data": [data], **group.grid}
        where = claim.where.items()
        named = {k: [v for v in grid.get(k, ()) if _is_in(v, own)] for k, own in where}
        for name, values in study.left_out(data).items() if all(named.values()) else ():
            yield from ({"data": data, name: v} for v in values if v in named.get(name, values))


def _of_fits(study: Study, claim: ClaimEntry, figure: str) -> Iterator[Check]:
    fits, among, labels = study.fits, np.ones(len(study.fits), bool), [*study.methods]
    if not study.has(figure) or not {*claim.method, *claim.against} <= {*labels}:
        return
    summary = study.summaries.get(figure) or study.measure(figure)
    for name, values in claim.where.items():
        codes, distinct = pd.factorize(fits.get(study.table.parameters.get(name, name), among))
        among &= np.array([*(_is_in(v, values) for v in distinct), False])[codes]
    by_data = ["data"] * (claim.by is None or "data" in claim.by)
    for data, _, some in study.split(by_data, among=among):
        by = study.axes(data) if claim.by is None else [k for k in claim.by if k != "data"]
        is_meant = len(some) or is_at({"data": data}, claim.where)  # It may be yet to run.
        for _, setting, rows in study.split(by, among=some) if is_meant else ():
            failures = (own := Outcomes(fits, rows)).failed.sum(axis=1).tolist()
            stopped = {*fits.method.iloc[rows][fits.status.iloc[rows] == "time_limit"]}
            for pair in product(claim.method or labels, *[claim.against] * bool(claim.against)):
                at = [*map(labels.index, pair)]
                found = summary.over(own, *at) if claim.against else summary.estimate(own, at[0])
                cells = [Cell(summary, found, data, labels[n], setting, failures[n]) for n in at]
                is_cut = claim.only_if == "never-stopped" and bool(stopped & {*pair})
                for check in _of_cell(study, claim, *cells) if len({*pair}) == len(pair) else ():
                    yield check.left_open("the time limit stopped a fit", is_cut)


def _of_cell(study: Study, claim: ClaimEntry, cell: Cell, *rival: Cell) -> Iterator[Check]:
    """With a `rival`, the cell has the ratio of the two methods' figures."""
    where = described({"data": cell.data * (len(study.groups) > 1), **cell.setting})
    what = f"{where}: " * bool(where) + cell.figure + f" of {cell.method}" * bool(cell.method)
    what += "".join(f" over {each.method}" for each in rival)
    what += f", after {counted(cell.failures, 'failure')}," * bool(cell.failures)
    exact, found = claim.exact or study.is_real(cell.data), []
    if claim.matches and cell.published is not None:
        found.append(checks.near(study, what, cell, cell.published, exact, claim.tolerance))
    for side, limit in claim.limits:
        check, best = compared(what, cell.estimate, side, limit, exact), cell.summary.best
        if (target := cell.summary.target) is not None and not rival:
            is_above = limit >= target if side == "over" else limit > target
            best = "low" if is_above else "high"
        excess = cell.failures - sum(each.failures for each in rival)
        excess *= -1 if best and (side == "under") != (best == "low") else 1
        is_unearned = bool(check.holds) and excess > FEW_FAILURES * cell.estimate.datasets
        found.append(check.left_open("the method that it favours failed more often", is_unearned))
    for check in found:
        is_needed = claim.only_if == "every-dataset"
        yield checks.if_whole(study, check, cell.data, [cell.method]) if is_needed else check
