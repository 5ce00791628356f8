"""The notes under a table: what was run, what was not, and on what."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from hpfit.core.wording import counted, listed
from hpfit_cli.experiments.config.truth_rules import RULES
from hpfit_cli.experiments.store.records import Outcome, PlannedMethod
from hpfit_cli.reports.cells.summaries import OwnSummary
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.tables.table import ELSEWHERE
from hpfit_cli.support.settings import shown_setting

OUTCOMES: dict[Outcome, str] = {
    "unsupported": "cannot run",
    "no_solution": "found no solution",
    "timed_out": "timed out",
    "out_of_memory": "ran out of memory",
    "crashed": "crashed",
    "failed": "failed",
}


def table_notes(study: Study, of_report: list[str]) -> list[str]:
    plan, methods, counts = study.plan, study.methods.values(), []
    for label, own in study.datasets.groupby("data", observed=False):
        counts.append(f"{len(own):,} of {study.groups[label].available:,} in {label}")
        if own["_is_part"].any():
            counts[-1] += f" (the folds or spoilt copies of {own['_unit'].nunique():,})"
    notes = [f"Profile {plan.profile}, seed {plan.seed}. Datasets: {', '.join(counts)}."]
    if replayed := [group.label for group in plan.groups if group.authors_draws]:
        notes.append(f"These are the authors' own draws of {listed(replayed)}, from their seeds.")
    if plan.published is not None:
        notes += [f"Published figures: {plan.published.source}.", *plan.published.notes]
    notes += [*plan.notes, *of_report]
    if any(study.shown(label) != label for label in study.methods):
        notes.append("A row marked (ours) is hpfit's own method, from no paper.")
    for use, wording in RULES.items():
        if labels := [study.shown(each.label) for each in methods if use in each.uses_truth]:
            notes.append(f"{wording} {', '.join(labels)}. This uses the truth.")
    notes += [*_about_errors(study), *_about_seeds(study)]
    notes += by_method(study, lambda data, method, fits: _shortfalls(study, data, method, fits))
    notes += [_limits(study)] if methods else []
    users = study.fits[["solver", "method"]].dropna().drop_duplicates()
    solvers = [f"{k} for {', '.join(v.method)}" for k, v in users.groupby("solver", observed=True)]
    mixed = f"This table mixes solvers: {'; '.join(solvers)}."
    notes += [mixed] if len(solvers) > 1 else [f"Solver: {each}." for each in set(users.solver)]
    if shipped := list({m.label: None for g in plan.groups for m in g.methods if m.shipped}):
        notes.append(
            f"{ELSEWHERE} The rows of {listed(shipped, 20)} came with hpfit, so their times are "
            "another machine's. There, general datasets may have been turned otherwise within "
            "their hyperplane."
        )
    return notes + machine_notes(study)


def _about_errors(study: Study) -> Iterator[str]:
    uncertain = {cell.data for cell in study.cells if cell.estimate.spread.error}
    for each in (each for each in study.figures if isinstance(each, OwnSummary) and each.faults):
        yield f"{each.name} has gaps: {next(iter(each.faults)).rstrip('.')}."
    for label, own in study.datasets[["data", "_stratum", "_unit"]].groupby("data", observed=True):
        draws = own.groupby("_stratum")["_unit"].nunique().max()
        # One draw a point is fixed data, whose error is the spread between the points.
        if label in uncertain and study.figures and study.groups[label].generated and draws > 1:
            yield f"To halve the errors in {label}, raise {draws:,} draws a point to {4 * draws:,}."


def _about_seeds(study: Study) -> Iterator[str]:
    repeated: dict[int, dict[str, None]] = {}
    for method in (m for group in study.plan.groups for m in group.methods if m.repeats > 1):
        repeated.setdefault(method.repeats, {})[study.shown(method.label)] = None
    if repeated and not study.kind.averages_repeats:
        counts = "; ".join(f"{n:,} seeds of {', '.join(own)}" for n, own in repeated.items())
        yield f"The ranges are over {counts}. All other figures are those of the first seed."


def by_method(
    study: Study, parts_of: Callable[[str, PlannedMethod, pd.DataFrame], Iterator[str]]
) -> list[str]:
    """What is to be said of each method's fits on each entry. Those alike share a line."""
    notes, fits, start = [], study.table.fits, 0
    for data, group in study.groups.items():
        concerned: dict[str, list[str]] = {}
        for method in group.methods:  # Their fits follow each other.
            own = fits.iloc[start : (start := start + study.counts[data, method.label])]
            for part in parts_of(data, method, own):
                concerned.setdefault(part, []).append(study.shown(method.label))
        shared: dict[str, list[str]] = {}
        for part, labels in concerned.items():
            everyone = len(labels) == len(group.methods) > 2
            shared.setdefault("Every method" if everyone else ", ".join(labels), []).append(part)
        where = f" on {data}" if len(study.groups) > 1 else ""
        notes += [f"{who}{where}: {'; '.join(parts)}." for who, parts in shared.items()]
    return notes


def machine_notes(study: Study) -> list[str]:
    notes: dict[str, None] = {}
    for machine in map(json.loads, study.table.fits["_environment"].dropna().unique()):
        packages = ", ".join(f"{name} {number}" for name, number in machine["packages"].items())
        note = f"One thread a fit on {machine['processor']} ({machine['system']}); "
        note += f"Python {machine['python']}, {packages}."
        notes[f"{ELSEWHERE} " * ("shipped" in machine) + note] = None
    return list(notes)


def _shortfalls(
    study: Study, data: str, method: PlannedMethod, fits: pd.DataFrame
) -> Iterator[str]:
    """Every way in which a method's figures rest on fewer datasets than the table's."""

    def example(among: Any, column: str) -> str:
        fit = fits.iloc[among.argmax()]
        setting = shown_setting({k: fit[study.table.parameters[k]] for k in study.settings[data]})
        reason = fit[column] if isinstance(fit[column], str) else "it is not yet scored"
        name = fit["dataset"] + f", {setting}" * (0 < len(setting) <= 60)
        return f"{name}: {' '.join(reason.split()).rstrip('.')[:200]}"

    for outcome, wording in OUTCOMES.items():
        if (among := fits.outcome == outcome).any():
            yield f"{wording} on {among.sum():,} ({example(among, 'reason')})"
    for metric in study.plan.metrics:
        values, name = fits[study.table.metrics[metric.name]], metric.name
        if (among := values.isna() & ~fits["_failed"]).any():
            why = example(among, f"_why no {name}")
            yield f"no {name} for {counted(among.sum(), 'fit')} ({why})"
        if metric.ratio and (count := (values <= 0).sum()):
            yield f"{name} is 0 or less for {counted(count, 'fit')}, left out of its means"
    is_stopped = fits.status == "time_limit"
    limits = {"n >": method.max_columns, "m <": method.min_rows}
    beyond = " or ".join(f"{side} {limit}" for side, limit in limits.items() if limit)
    unplanned = (study.datasets["data"] == data).sum() - method.datasets - method.too_wide
    # Most searches end at the limit, and some tables count their proofs.
    stopped = 0 if method.proves and study.kind.counts_proofs else is_stopped.sum()
    unsearched = method.uses_solver * (is_stopped & fits.solver.isna()).sum()
    for count, noun, wording in (
        (method.too_wide, "dataset", f"not run on {{}} with {beyond}"),
        (unplanned, "dataset", "not run on {} at this profile"),
        (len(method.fits) - len(fits), "fit", "{} not yet run"),
        (stopped, "fit", "the time limit stopped {}"),
        (unsearched, "fit", "the start left the solver no time in {}"),
    ):
        if count > 0:
            yield wording.format(counted(count, noun))


def _limits(study: Study) -> str:
    """The usual limit, and the methods or the data that have another."""
    limits = {(g.label, m.label): m.time_limit for g in study.plan.groups for m in g.methods}
    usual = Counter(limits.values()).most_common(1)[0][0]
    others: dict[str, None] = {}
    for (data, method), limit in (each for each in limits.items() if each[1] != usual):
        everywhere = all(limits[each, method] == limit for each in study.groups)
        for_all = all(limits[data, each] == limit for each in study.methods)
        who = method if everywhere else data if for_all else f"{method} on {data}"
        others[f"; {limit:g} s for {who}"] = None
    return f"Time limit: {usual:g} s a fit{''.join(others)}."
