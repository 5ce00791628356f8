"""Why the stored fits of an experiment's last run are run again."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from hpfit.core.wording import counted, listed
from hpfit_cli.experiments.planning.expansion import Experiment
from hpfit_cli.experiments.planning.tasks import FitTask
from hpfit_cli.experiments.planning.versions import Versions
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.environment import environment
from hpfit_cli.experiments.store.records import FitRecord
from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.reads import shown


def about_outdated(
    experiment: Experiment, pending: Sequence[FitTask], store: Store, versions: Versions
) -> str | None:
    """A fit is outdated if its method is now to be run on a dataset of the same name."""
    plans = [plan for plan in store.plans() if plan.name == experiment.plan.name] if pending else []
    earlier = {
        key
        for plan in plans
        for group in plan.groups
        for method in group.methods
        for key in method.fits
    }
    rows = store.fits(earlier - {task.key for task in experiment.fits}).values()
    datasets = store.datasets({row.dataset for row in rows})
    successors: dict[tuple[str, str], list[FitTask]] = {}
    for task in pending if rows else ():
        successors.setdefault((task.dataset.source.name, task.fitting.method.name), []).append(task)
    causes = Counter(
        min((_changes(row, task) for task in tasks), key=len)[0]
        for row in rows
        if (tasks := successors.get((datasets[row.dataset].name, row.method)))
    )
    if not causes:
        return None
    why = listed([f"{cause} ({count:,})" for cause, count in causes.most_common()])
    used = {
        each for task in pending for each in (*task.fitting.plug_ins, task.dataset.whole.generator)
    }
    names = {
        shown(name): None
        for each, found in versions.changes.items()
        if each in used
        for name in found
    }
    which = f" What changed: {listed([*names], 5)}." if names else ""
    return f"Not reusing {counted(causes.total(), 'stored fit')}, for a change in {why}.{which}"


def about_upgrades(experiment: Experiment, store: Store) -> str | None:
    """Rows are kept over an upgrade of Python, NumPy or SciPy, which seldom moves them."""
    now = _foundations(environment())
    used = map(_foundations, store.environments(task.key for task in experiment.fits))
    others = sorted({each for found in used for each in found} - now)
    if not others:
        return None
    return f"Some stored fits were made with {listed(others)}. They are kept; --refit redoes them."


def _foundations(found: dict[str, Any]) -> set[str]:
    packages = found.get("packages", {})
    versions = {
        "Python": found.get("python"),
        "NumPy": packages.get("numpy"),
        "SciPy": packages.get("scipy"),
    }
    return {f"{name} {version}" for name, version in versions.items() if version}


def _changes(row: FitRecord, task: FitTask) -> list[str]:
    now = task.fitting
    same = {
        "the options": digest(row.options, row.uses_truth) == digest(now.options, now.uses_truth),
        "the time limit": row.time_limit == now.time_limit,
        "the seed": row.seed == task.seed,
        "the method's code": row.code == now.code,
        "the data, or the code that makes them": row.dataset == task.dataset.key,
    }
    return [name for name, is_same in same.items() if not is_same] or ["the method"]
