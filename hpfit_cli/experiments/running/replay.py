"""Finding a stored fit's task again, and running it in this process."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from hpfit.errors import InputError
from hpfit_cli.experiments.config.loading import reloaded
from hpfit_cli.experiments.planning.expansion import plan_experiment
from hpfit_cli.experiments.planning.tasks import FitTask
from hpfit_cli.experiments.planning.versions import Versions
from hpfit_cli.experiments.store import upgrades
from hpfit_cli.experiments.store.database import STORE_NAME, Store
from hpfit_cli.experiments.store.records import DatasetRecord, FitRecord, Plan, PlannedMethod
from hpfit_cli.support.fingerprint import digest


class ReplayableFit(NamedTuple):
    """A stored fit with its scores by name; and its task today, with its scores' keys by name."""

    experiment: str
    label: str
    dataset: DatasetRecord
    stored: FitRecord
    scores: dict[str, Any]
    task: FitTask
    metrics: dict[str, str]


def replay_of(store: Store, key: str) -> ReplayableFit:
    """The config is the one that was run. The code and the files are today's."""
    stored = store.fits([key], whole=True)[key]
    dataset = store.datasets([stored.dataset])[stored.dataset]
    plan, place, row = next(_places(store, key), (None, 0, None))
    if plan is None or row is None:
        raise InputError(
            f"{key} is of {stored.method} on {dataset.name}, from a run that a later one has "
            "replaced. Run its config again, and take the key from the new table."
        )
    if upgrades.holds_own_measures(row):
        raise InputError(f"An earlier hpfit made {key}. Run {plan.name} again for a key to replay.")
    texts = {
        (store.path.parent.resolve() / path).resolve(): text for path, text in plan.configs.items()
    }
    solver = stored.options.get("solver") if row.uses_solver else None
    experiment = plan_experiment(
        reloaded(plan.name, texts), plan.profile, solver or "scip", Versions(store.reads())
    )
    groups = experiment.plan.groups[place : place + 1]
    rows = [method for group in groups for method in group.methods if method.label == row.label]
    keys = {each for method in rows for each in method.fits}
    wanted = digest(dataset.name, dataset.parameters, dataset.fold, stored.seed)
    tasks = [task for task in experiment.fits if task.key in keys and _described(task) == wanted]
    if not tasks:
        raise InputError(f"{plan.name} no longer has {row.label} on {dataset.name}.")
    coverage = stored.options.get("coverage")
    task = max(tasks, key=lambda t: (t.key == key, t.fitting.options.get("coverage") == coverage))
    _, values = store.scores([key], [], [*_shown(row).values()]).get(key, (None, ()))
    scores = dict(zip(_shown(row), values, strict=False))
    return ReplayableFit(plan.name, row.label, dataset, stored, scores, task, _shown(rows[0]))


def _places(store: Store, key: str) -> Iterator[tuple[Plan, int, PlannedMethod]]:
    for plan in sorted(store.plans(), key=lambda plan: not plan.metrics):
        for place, group in enumerate(plan.groups):
            yield from ((plan, place, row) for row in group.methods if key in row.fits)


def _described(task: FitTask) -> str:
    dataset = task.dataset
    fold = dataset.fold.number if dataset.fold else None
    return digest(dataset.source.name, dataset.parameters, fold, task.seed)


def _shown(row: PlannedMethod) -> dict[str, str]:
    return row.metrics or {
        name: row.scores[name] for name in ("lts_star", "gamma") if name in row.scores
    }


def store_with(prefix: str, folders: list[Path]) -> tuple[Path, str]:
    """The first of these folders whose store has a key that begins so, and the whole key."""
    existing = [folder for folder in folders if (folder / STORE_NAME).is_file()] or folders[:1]
    for folder in existing:
        with Store(folder, create=False) as store:
            keys = store.keys_from(prefix.lower())
        if len(keys) > 1:
            raise InputError(
                f"Several fits have a key that begins with '{prefix}'. Give more of it."
            )
        if keys:
            return folder, keys[0]
    raise InputError(
        f"No fit in {' or '.join(map(str, existing))} has the key '{prefix}'. Take one from "
        "NAME.fits.csv, and give its folder with --out."
    )
