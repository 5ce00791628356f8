"""What differs, beyond noise, between two runs of an experiment."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from hpfit_cli.reports.cells import significance
from hpfit_cli.reports.cells.estimates import LEVEL, MEAN
from hpfit_cli.reports.cells.outcomes import Outcomes
from hpfit_cli.reports.cells.summaries import Breakdowns, Summary
from hpfit_cli.reports.study import Study

# A smaller change of a mean or a median is not listed, however sure it is.
LEAST_CHANGE = 0.01
# A machine's own speed varies from run to run, and no test within one pair of runs can see that.
LEAST_TIME_FACTOR = 2.0
_TIME = Summary("seconds", "seconds", best="low", ratio=True)


class Change(NamedTuple):
    """`p` is that of its test. It is listed only if that is small, and it `is_large`."""

    place: tuple[str, ...]
    what: str
    before: float | None
    after: float | None
    datasets: int
    p: float
    is_worse: bool
    is_large: bool = True


class Comparison(NamedTuple):
    """`compared` counts the rows of tables that both have, and `unmatched` names the others.

    Of the `values` that either has for the same fits, times apart, so many are `identical`.
    """

    changes: list[Change]
    compared: int
    unmatched: list[str]
    values: int
    identical: int


def compared(before: Study, after: Study) -> Comparison:
    """With every test made. `beyond_noise` picks among those of all experiments."""
    measures = [
        {name: study.measure(name) for name in (study.kind.quality, *study.table.metrics) if name}
        | {_TIME.name: _TIME}
        for study in (before, after)
    ]
    narrowed = map(_narrowed, (before, after), measures)
    rows = [dict(iter(each.groupby(["data", "label"]))) for each in narrowed]
    first, second = ([*(f"{m} on {d}" for d, m in rows[side]), *measures[side]] for side in (0, 1))
    unmatched = [
        f"{after.plan.name}: {name} is only in the {side} folder"
        for side, names, other in (("first", first, second), ("second", second, first))
        for name in names
        if name not in other
    ]
    shared = [replace(m, of=f"_of {k}") for k, m in measures[1].items() if k in measures[0]]
    keys, changes, values, identical = [key for key in rows[1] if key in rows[0]], [], 0, 0
    for key in keys:
        then, now = (each[key] for each in rows)
        then, now = then[then.part.isin(now.part)], now[now.part.isin(then.part)]
        found = _of_row(then, now, shared, before.plan.seed == after.plan.seed) if len(now) else ()
        changes += [change._replace(place=(after.plan.name, *key)) for change in found]
        pairs = [each.set_index(["part", each.groupby("part").cumcount()]) for each in (then, now)]
        then, now = pairs[0].align(pairs[1], "inner", axis=0)
        # A time may go by any label.
        for column in (each.of for each in shared if not now[each.of].equals(now["_of seconds"])):
            values += int((then[column].notna() | now[column].notna()).sum())
            identical += int((then[column] == now[column]).sum())
    return Comparison(changes, len(keys), unmatched, values, identical)


def _narrowed(study: Study, measures: dict[str, Summary]) -> pd.DataFrame:
    """`part` is the same for a dataset, its fold and its setting in both runs."""
    fits = study.table.fits
    names = [
        "dataset",
        "fold",
        *(c for c in study.table.parameters.values() if c in study.table.exported),
    ]
    part = sum(pd.util.hash_pandas_object(fits[c], index=False) * fits[c].notna() for c in names)
    own = fits[["data", "dataset", "method", "outcome", "_failed", "_environment"]]
    own = own.astype(dict.fromkeys(own.columns[:3], object)).rename(columns={"method": "label"})
    return own.assign(part=part, **{f"_of {name}": fits[m.of] for name, m in measures.items()})


def beyond_noise(changes: Sequence[Change]) -> list[Change]:
    """With p-values that allow for the number of tests."""
    adjusted = significance.holm([change.p for change in changes])
    found = (
        change._replace(p=p) for change, p in zip(changes, adjusted, strict=True) if p is not None
    )
    return [change for change in found if change.p < 1 - LEVEL and change.is_large]


def _of_row(
    before: pd.DataFrame, after: pd.DataFrame, measures: Sequence[Summary], same_seed: bool
) -> Iterator[Change]:
    fits = pd.concat([before, after])
    sides = pd.Categorical(np.repeat([0, 1], [len(before), len(after)]))
    outcomes = Outcomes(fits.assign(method=sides, _unit=pd.factorize(fits.dataset)[0], _stratum=0))
    for change in _of_shares("failed (%)", *outcomes.failed):
        # On the same data, an error where there was none is no matter of chance.
        errs = after.outcome.isin(["failed", "crashed"]).any() and not outcomes.failed[0].any()
        yield change._replace(p=0.0) if same_seed and errs else change
    environments = ({*own["_environment"]} for own in (before, after))
    machines = [{json.loads(each).get("processor") for each in own} for own in environments]
    for measure in (m for m in measures if m.name != _TIME.name or machines[0] == machines[1]):
        yield from _of_values(measure, outcomes)
        lacked, lacks = np.isnan(measure.values(outcomes))[:, ~outcomes.failed.any(axis=0)]
        # On the same data, nor is a value that has gone. Nor are all of them, on any data.
        is_sure = (lacks & ~lacked).any() and (same_seed or lacks.all())
        for change in _of_shares(f"no {measure.name} (%)", lacked, lacks):
            yield change._replace(p=0.0, is_worse=True) if is_sure else change
        if measure.limit is not None:
            beyond = (broken := Breakdowns.of_(measure)).values(outcomes)
            yield from _of_shares(broken.name, *beyond[:, ~np.isnan(beyond).any(axis=0)] == 1)


def _of_shares(what: str, then: np.ndarray, now: np.ndarray) -> Iterator[Change]:
    ups, downs = int((now & ~then).sum()), int((then & ~now).sum())
    if ups or downs:
        shares = 100 * float(then.mean()), 100 * float(now.mean())
        yield Change((), what, *shares, len(now), significance.sign_p(ups, downs), ups > downs)


def _of_values(measure: Summary, outcomes: Outcomes) -> Iterator[Change]:
    """The mean sees a few large changes, and the median many small ones."""
    if not (changes := measure.against(outcomes, 1, 0).changes).any():
        return
    both = measure.known(outcomes, 0) & measure.known(outcomes, 1)
    tests = {
        "mean": significance.mean_p(changes[np.isfinite(changes)]),
        "median": significance.signed_rank_p(changes) or 0.0,
    }
    for name, p in tests.items():
        summary = replace(measure, statistic=MEAN, whole=1).by(name, f"{name} {measure.name}")
        old, new = (summary.estimate(outcomes, side, both).value or 0.0 for side in (0, 1))
        factor = LEAST_TIME_FACTOR if measure.name == _TIME.name else 1 + LEAST_CHANGE
        is_large = old * new < 0 or max(abs(old), abs(new)) > factor * min(abs(old), abs(new))
        is_worse = measure.badness(new) > measure.badness(old)
        yield Change((), summary.name, old, new, len(changes), p, is_worse, is_large)
