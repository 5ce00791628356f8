"""Make the tables whose rows are committed, keeping the archived rows that the code still gives.

python -m scripts.full_tables [--profile overnight] [--refit LABEL]... [--dry-run] [CONFIG ...]

It writes the archive after each collection and on Ctrl-C, and resumes from that without a store.

Each method is tried on a sample of its archived fits, and fitted on all if any score differs. That
can miss a change that touches few datasets, or only searches that end on the clock. So name a
method under --refit if you changed it, or for its new times. The scores of general fits depend on
how the processor's rounding turns the data. For rows from an AMD processor, OPENBLAS_CORETYPE=Zen
makes an Intel one round alike.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from hpfit.errors import InputError
from hpfit_cli.commands.report import show_report
from hpfit_cli.experiments.config.loading import load_configs
from hpfit_cli.experiments.config.profiles import FULLER, usual_folder
from hpfit_cli.experiments.planning.expansion import Experiment, plan_experiment
from hpfit_cli.experiments.planning.work_left import Redo
from hpfit_cli.experiments.running.runner import Runner
from hpfit_cli.experiments.running.shipped_rows import Match, answered, repeated
from hpfit_cli.experiments.running.verifying.pairing import ended_on_the_clock, paired
from hpfit_cli.experiments.running.workers import pool
from hpfit_cli.experiments.store.archive import SUFFIX, read_archive, write_archive
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.environment import available_cores
from hpfit_cli.experiments.store.records import FitRecord, Plan, Record
from hpfit_cli.experiments.store.scored_fits import ExperimentFits, stored_fits

_THEIRS = ("table01-draws", "table02", "table03", "nox", *(f"figure0{n}" for n in range(1, 5)))
TABLES = {
    "paper": ["table11", "table14"],
    "overnight": ["table17", "table18", *(f"bertsimas-mazumder/{name}" for name in _THEIRS)],
}
_SECONDS_A_ROW = 10.0


def _matches(experiment: Experiment, archived: ExperimentFits) -> Iterator[Match]:
    for _, fit, dataset, scores, task, keys in paired(experiment, archived):
        fitting, names = task.fitting, keys if fit.outcome == "fitted" else {}
        then = fit.method, fit.options, fit.uses_truth, fit.seed, fit.time_limit
        now = (
            fitting.method.name,
            fitting.options,
            fitting.uses_truth,
            task.seed,
            fitting.time_limit,
        )
        if then == now and names.keys() <= scores.keys():
            yield Match(task, fit, dataset, {key: scores[name] for name, key in names.items()})


def kept_rows(
    experiment: Experiment, archives: list[ExperimentFits], refit: list[str]
) -> list[Match]:
    """Tables may share fits, so any archive may have them. The table's own has the last word."""
    name = experiment.plan.name
    ordered = sorted(archives, key=lambda each: each.plan.name == name)
    offered = {each.task: each for rows in ordered for each in _matches(experiment, rows)}
    found = [each for task, each in offered.items() if not set(refit) & set(task.labels)]
    timely = [each for each in found if not ended_on_the_clock(each.fit)]
    verdicts = repeated(experiment, timely, _SECONDS_A_ROW)
    for label, holds in verdicts.items():
        print(f"{name}, {label}: {'the same' if holds else 'NOT REPEATED'}", flush=True)
    changed = {each.fit.method for each in timely if not verdicts[each.task.labels[0]]}
    return [
        each
        for each in found
        if each.fit.method not in changed
        or (ended_on_the_clock(each.fit) and each.fit.code == each.task.fitting.code)
    ]


def remake(experiments: list[Experiment], folder: Path, refit: list[str], jobs: int | None) -> None:
    """Without `jobs`, it only says what it would fit."""
    archives = [e for path in folder.rglob(f"*.{SUFFIX}") for e in read_archive(path).values()]
    kept = {each.plan.name: kept_rows(each, archives, refit) for each in experiments}
    for each in experiments:
        tasks = answered(each, kept[each.plan.name], None)[0].fits
        for label, count in Counter(task.labels[0] for task in tasks).items():
            print(f"{each.plan.name}, {label}: {count:,} to fit", flush=True)
    if jobs is None:
        return
    with pool.LocalPool(jobs) as workers, Store(folder) as store:
        rests = [_without(each, kept[each.plan.name], store) for each in experiments]
        runner = Runner(rests, store, workers, Redo())
        for rest in rests:
            for datasets in map(set, rest.groups):
                try:
                    fits = [task for task in rest.fits if task.dataset in datasets]
                    runner.complete(replace(rest, fits=fits))
                finally:
                    _archive_so_far(store, rest.plan)
            show_report(store, rest.plan)


def _without(experiment: Experiment, kept: list[Match], store: Store) -> Experiment:
    rest, rows = answered(experiment, kept, store)
    store.add(map(_as_own, rows))
    for group in rest.plan.groups:
        group.methods[:] = [each.model_copy(update={"shipped": 0}) for each in group.methods]
    return rest


def _as_own(row: Record) -> Record:
    """They stay the table's own rows, and its notes name each machine."""
    if not isinstance(row, FitRecord):
        return row
    return replace(row, environment={k: v for k, v in row.environment.items() if k != "shipped"})


def _archive_so_far(store: Store, plan: Plan) -> None:
    done = stored_fits(store, plan.model_copy(deep=True))
    for group, (_, methods) in zip(done.plan.groups, done.groups, strict=True):
        for method, rows in zip(group.methods, methods, strict=True):
            method.fits[:] = [row.fit.key for row in rows]
    write_archive(done, store.path.parent / f"{plan.name}.{SUFFIX}")


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("configs", nargs="*", metavar="CONFIG")
    parser.add_argument("--profile", choices=FULLER, default="paper")
    parser.add_argument("--out", type=Path)
    parser.add_argument("--refit", action="append", default=[], metavar="LABEL")
    parser.add_argument("--jobs", type=int, default=available_cores())
    parser.add_argument("--dry-run", action="store_true")
    given = parser.parse_args(arguments)

    try:
        files = load_configs(given.configs or TABLES[given.profile])
        experiments = [plan_experiment(file, given.profile, "scip") for file in files]
        Redo(given.refit).check_labels(experiments)
        jobs = None if given.dry_run else max(given.jobs, 1)
        remake(experiments, given.out or usual_folder(given.profile), given.refit, jobs)
    except (InputError, OSError) as error:
        parser.exit(2, f"Error: {error}\n")
    except KeyboardInterrupt:
        parser.exit(130, "\nThe same command resumes.\n")


if __name__ == "__main__":
    main()
