"""The notes under a table: what was run, what was not, and on what."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from hpfit.core.wording import counted, listed
from hpfit_cli.experiments.store.records import Outcome, PlannedMethod
from hpfit_cli.reports.results import GroupResults, MethodResults, Results, Trial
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
_TRUTH = {
    "pick-response": "In general fits, the response of lowest LTS* is picked for",
    "pick-response-by-inliers": "The response nearest to the true inliers is picked for",
    "cover-inliers": "The coverage is m_in for",
    "cover-half-inliers": "The coverage is ⌊m_in/2⌋ for",
}


def table_notes(results: Results, of_kind: list[str], counts_proofs: bool) -> list[str]:
    """`of_kind` are the report's own. See `Kind` for `counts_proofs`."""
    plan = results.plan
    counts = ", ".join(
        f"{len(group.datasets):,} of {group.available:,} in {group.label}" + _parts_of(group)
        for group in results.groups
    )
    notes = [f"Profile {plan.profile}, seed {plan.seed}. Datasets: {counts}."]
    if replayed := [group.label for group in plan.groups if group.authors_draws]:
        notes.append(f"These are the authors' own draws of {listed(replayed)}, from their seeds.")
    if plan.published is not None:
        notes += [f"Published figures: {plan.published.source}.", *plan.published.notes]
    notes += plan.notes
    methods = results.groups[0].methods
    notes += of_kind
    if plan.report != "comparison":
        if any(method.planned.ours for method in methods):
            notes.append("A row marked (ours) is hpfit's own method, from no paper.")
        if any(dataset.whole for group in results.groups for dataset in group.datasets):
            notes.append(
                "Folds and spoilt copies are not independent, so figures that count them as "
                "datasets get no interval. `report: comparison` averages them first."
            )
    for use, wording in _TRUTH.items():
        if labels := [method.label for method in methods if use in method.planned.uses_truth]:
            notes.append(f"{wording} {', '.join(labels)}. This uses the truth.")
    notes += _by_method(results, lambda group, method: _shortfalls(group, method, counts_proofs))
    if methods:
        notes.append(_limits(results))
    notes += _solvers(results)
    if shipped := list(
        {m.label: None for g in results.groups for m in g.methods if m.planned.shipped}
    ):
        notes.append(
            f"{ELSEWHERE} The rows of {listed(shipped, 20)} came with hpfit, so their times are "
            "another machine's. There, general datasets may have been turned otherwise within "
            "their hyperplane."
        )
    return notes + list(dict.fromkeys(map(machine_note, results.environments())))


def _parts_of(group: GroupResults) -> str:
    wholes = {dataset.whole for dataset in group.datasets if dataset.whole}
    return f" (the folds or spoilt copies of {len(wholes):,})" * bool(wholes)


def about_seeds(results: Results) -> list[str]:
    methods = (method for group in results.groups for method in group.methods)
    repeated = {m.label: m.planned.repeats for m in methods if m.planned.repeats > 1}
    counts = "; ".join(
        f"{count:,} seeds of {', '.join(label for label in repeated if repeated[label] == count)}"
        for count in dict.fromkeys(repeated.values())
    )
    return [f"The ranges are over {counts}. All other figures are those of the first seed."]


def about_r(results: Results) -> list[str]:
    wording = "R is left out for {} where only one of LTS* and bnd2 is zero, or inliers are too few"
    return _left_out(results, lambda _, trial: trial.ratio is None, wording)


def about_best_gamma(results: Results) -> list[str]:
    methods = results.groups[0].methods
    others = [method.label for method in methods if not method.planned.from_a_paper]
    wording = "left out for {} where only one of its γ and the best is zero"
    notes = _left_out(results, lambda group, trial: group.gamma_ratio(trial) is None, wording)
    return [f"The best γ leaves out {', '.join(others)}."] * (
        0 < len(others) < len(methods)
    ) + notes


def _left_out(
    results: Results, is_left_out: Callable[[GroupResults, Trial], bool], wording: str
) -> list[str]:
    def parts(group: GroupResults, method: MethodResults) -> list[str]:
        count = sum(is_left_out(group, trial) for trial in method.successes)
        return [wording.format(counted(count, "dataset"))] * bool(count)

    return _by_method(results, parts)


def _by_method(
    results: Results, parts_of: Callable[[GroupResults, MethodResults], list[str]]
) -> list[str]:
    """Methods of which the same is to be said share a line."""
    notes = []
    for group in results.groups:
        concerned: dict[str, list[str]] = {}
        for method in group.methods:
            for part in parts_of(group, method):
                concerned.setdefault(part, []).append(method.label)
        shared: dict[str, list[str]] = {}
        for part, labels in concerned.items():
            everyone = len(labels) == len(group.methods) > 2
            shared.setdefault("Every method" if everyone else ", ".join(labels), []).append(part)
        where = f" on {group.label}" if len(results.groups) > 1 else ""
        notes += [f"{who}{where}: {'; '.join(parts)}." for who, parts in shared.items()]
    return notes


def machine_note(environment: dict[str, Any]) -> str:
    packages = ", ".join(f"{name} {number}" for name, number in environment["packages"].items())
    return f"{ELSEWHERE} " * ("shipped" in environment) + (
        f"One thread a fit on {environment['processor']} ({environment['system']}); "
        f"Python {environment['python']}, {packages}."
    )


def _shortfalls(group: GroupResults, method: MethodResults, counts_proofs: bool) -> list[str]:
    """Every way in which a method's figures rest on fewer datasets than the table's."""
    planned, too_wide = method.planned.datasets, method.planned.too_wide
    outcomes = Counter(trial.fit.outcome for trial in method.trials)
    parts = []
    for outcome, wording in OUTCOMES.items():
        if count := outcomes[outcome]:
            first = next(trial for trial in method.trials if trial.fit.outcome == outcome)
            parts.append(f"{wording} on {count:,} ({_example(first, str(first.fit.reason))})")
    for metric, gaps in method.gaps.items():
        parts.append(f"no {metric} for {counted(len(gaps), 'fit')} ({_example(*gaps[0])})")
    stopped = sum(trial.fit.status == "time_limit" for trial in method.successes)
    unsearched = 0
    if method.planned.proves and counts_proofs:
        stopped = 0  # That is how most searches end, and the tables count their proofs.
    if method.planned.uses_solver:
        unsearched = sum(
            trial.fit.status == "time_limit" and not trial.details.solver
            for trial in method.successes
        )
    for count, noun, wording in (
        (too_wide, "dataset", f"not run on {{}} with {_beyond(method.planned)}"),
        (
            max(len(group.datasets) - planned - too_wide, 0),
            "dataset",
            "not run on {} at this profile",
        ),
        (len(method.planned.fits) - len(method.trials), "fit", "{} not yet run"),
        (stopped, "fit", "the time limit stopped {}"),
        (unsearched, "fit", "the start left the solver no time in {}"),
    ):
        if count:
            parts.append(wording.format(counted(count, noun)))
    return parts


def _beyond(method: PlannedMethod) -> str:
    limits = {"n >": method.max_columns, "m <": method.min_rows}
    return " or ".join(f"{side} {limit}" for side, limit in limits.items() if limit)


def _example(trial: Trial, reason: str) -> str:
    setting = shown_setting(trial.dataset.parameters)
    name = trial.dataset.name + f", {setting}" * (0 < len(setting) <= 60)
    return f"{name}: {' '.join(reason.split()).rstrip('.')[:200]}"


def _solvers(results: Results) -> list[str]:
    users: dict[str, dict[str, None]] = {}
    for _, method, trial in results.trials():
        if solver := trial.details.solver:
            users.setdefault(solver, {})[method.label] = None
    if len(users) < 2:
        return [f"Solver: {solver}." for solver in users]
    each = (f"{solver} for {', '.join(labels)}" for solver, labels in users.items())
    return [f"This table mixes solvers: {'; '.join(each)}."]


def _limits(results: Results) -> str:
    """The usual limit, and the methods or the data that have another."""
    limits = {
        (group.label, method.label): method.planned.time_limit
        for group in results.groups
        for method in group.methods
    }
    usual = Counter(limits.values()).most_common(1)[0][0]
    others: dict[str, None] = {}
    for (group, method), limit in limits.items():
        if limit != usual:
            everywhere = all(
                seconds == limit for (_, name), seconds in limits.items() if name == method
            )
            whole_group = all(
                seconds == limit for (name, _), seconds in limits.items() if name == group
            )
            who = method if everywhere else group if whole_group else f"{method} on {group}"
            others[f"; {limit:g} s for {who}"] = None
    return f"Time limit: {usual:g} s a fit{''.join(others)}."
