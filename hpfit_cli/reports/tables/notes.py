"""The notes under a table: what was run, what was not, and on what."""

from collections import Counter
from typing import Any

from hpfit.core.wording import counted, listed
from hpfit_cli.experiments.records import Outcome, ReportKind
from hpfit_cli.reports.results import GroupResults, MethodResults, Results

OUTCOMES: dict[Outcome, str] = {
    "unsupported": "cannot run",
    "no_solution": "found no solution",
    "timed_out": "timed out",
    "out_of_memory": "ran out of memory",
    "crashed": "crashed",
    "failed": "failed",
}
_BY_BEST_GAMMA = ("quantile", "relative-accuracy")
_TRUTH = {
    "pick-response": "In general fits, the response of lowest LTS* is picked for",
    "pick-response-by-inliers": "The response nearest to the true inliers is picked for",
    "cover-inliers": "The coverage is m_in for",
    "cover-half-inliers": "The coverage is ⌊m_in/2⌋ for",
}


def table_notes(results: Results) -> list[str]:
    plan = results.plan
    counts = ", ".join(
        f"{len(group.datasets):,} of {group.available:,} in {group.label}"
        for group in results.groups
    )
    notes = [f"Profile {plan.profile}, seed {plan.seed}. Datasets: {counts}."]
    if replayed := [group.label for group in plan.groups if group.authors_draws]:
        notes.append(f"These are the authors' own draws of {listed(replayed)}, from their seeds.")
    if plan.published is not None:
        notes += [f"Published figures: {plan.published.source}.", *plan.published.notes]
    notes += plan.notes
    methods = results.groups[0].methods
    if any(method.planned.ours for method in methods):
        best = " The best γ is over the other rows." * (plan.report in _BY_BEST_GAMMA)
        alone = all(method.planned.ours for method in methods)
        notes.append(
            "A row marked (ours) is hpfit's own method, from no paper." + best * (not alone)
        )
    added = [method.label for method in methods if method.planned.external]
    if added and len(added) < len(methods) and plan.report in _BY_BEST_GAMMA:
        notes.append(f"The best γ leaves out {', '.join(added)}.")
    for use, wording in _TRUTH.items():
        if labels := [method.label for method in methods if use in method.planned.uses_truth]:
            notes.append(f"{wording} {', '.join(labels)}. This uses the truth.")
    for group in results.groups:
        for method in group.methods:
            if shortfalls := _shortfalls(group, method, plan.report):
                where = f" on {group.label}" if len(results.groups) > 1 else ""
                notes.append(f"{method.label}{where}: {'; '.join(shortfalls)}.")
    if methods:
        notes.append(_limits(results))
    notes += _solvers(results)
    return notes + list(dict.fromkeys(map(machine_note, results.environments())))


def machine_note(environment: dict[str, Any]) -> str:
    packages = ", ".join(f"{name} {number}" for name, number in environment["packages"].items())
    return (
        f"One thread a fit on {environment['processor']} ({environment['system']}); "
        f"Python {environment['python']}, {packages}."
    )


def _shortfalls(group: GroupResults, method: MethodResults, report: ReportKind) -> list[str]:
    """Every way in which a method's figures rest on fewer datasets than the table's."""
    planned, too_wide = method.planned.datasets, method.planned.too_wide
    outcomes = Counter(trial.fit.outcome for trial in method.trials)
    parts = []
    for outcome, wording in OUTCOMES.items():
        if count := outcomes[outcome]:
            first = next(trial for trial in method.trials if trial.fit.outcome == outcome)
            reason = " ".join(str(first.fit.reason).split()).rstrip(".")[:200]
            parts.append(f"{wording} on {count:,} ({first.dataset.name}: {reason})")
    stopped = sum(trial.fit.status == "time_limit" for trial in method.successes)
    unsearched = 0
    if method.planned.proves and report not in ("accuracy", "ratios", "robustness"):
        stopped = 0  # That is how most searches end, and the tables count their proofs.
    if method.planned.uses_solver:
        unsearched = sum(
            trial.fit.status == "time_limit" and not trial.search.get("solver")
            for trial in method.successes
        )
    no_ratio = no_gamma_ratio = 0
    if report in ("accuracy", "ratios"):
        no_ratio = sum(trial.ratio is None for trial in method.successes)
    elif report in _BY_BEST_GAMMA:
        no_gamma_ratio = sum(group.gamma_ratio(trial) is None for trial in method.successes)
    for count, noun, wording in (
        (too_wide, "dataset", f"not run on {{}} with n > {method.planned.max_columns}"),
        (len(group.datasets) - planned - too_wide, "dataset", "not run on {} at this profile"),
        (len(method.planned.fits) - len(method.trials), "fit", "{} not yet run"),
        (stopped, "fit", "the time limit stopped {}"),
        (unsearched, "fit", "the start left the solver no time in {}"),
        (no_ratio, "dataset", "R is left out for {} where only one of LTS* and bnd2 is zero"),
        (no_gamma_ratio, "dataset", "left out for {} where only one of its γ and the best is zero"),
    ):
        if count:
            parts.append(wording.format(counted(count, noun)))
    return parts


def _solvers(results: Results) -> list[str]:
    users: dict[str, dict[str, None]] = {}
    for _, method, trial in results.trials():
        if solver := trial.search.get("solver"):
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
            everywhere = all(own == limit for (_, name), own in limits.items() if name == method)
            whole_group = all(own == limit for (name, _), own in limits.items() if name == group)
            who = method if everywhere else group if whole_group else f"{method} on {group}"
            others[f"; {limit:g} s for {who}"] = None
    return f"Time limit: {usual:g} s a fit{''.join(others)}."
