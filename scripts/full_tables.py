"""Remake the tables at the paper profile, keeping the archived rows that today's code still gives.

python -m scripts.full_tables [--refit LABEL]... [--dry-run] [--jobs N] [--out FOLDER] [CONFIG ...]

Each method is tried on a sample of its archived fits, and fitted on all if any score differs. That
can miss a change that touches few datasets, so name a method under --refit if you changed it, or
for its new times. The scores of general fits depend on how the processor's rounding turns the data.
For rows from an AMD processor, OPENBLAS_CORETYPE=Zen makes an Intel one round alike.
"""

import argparse
from collections import Counter
from dataclasses import replace
from pathlib import Path

from hpfit.errors import InputError
from hpfit_cli.commands.report import keep_rows, show_report
from hpfit_cli.experiments.config.loading import load_configs
from hpfit_cli.experiments.planning.expansion import Experiment, plan_experiment
from hpfit_cli.experiments.planning.work_left import Redo
from hpfit_cli.experiments.running.runner import Runner
from hpfit_cli.experiments.running.shipped_rows import (
    Match,
    answered,
    matches,
    repeated,
)
from hpfit_cli.experiments.running.workers import pool
from hpfit_cli.experiments.store.archive import SUFFIX, read_archive
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.environment import available_cores
from hpfit_cli.experiments.store.records import FitRecord, Record

TABLES = ["table11", "table14"]
_SECONDS_A_ROW = 10.0


def kept_rows(experiment: Experiment, archive: Path, refit: list[str]) -> list[Match]:
    name = experiment.plan.name
    archived = matches(experiment, read_archive(archive)[name]) if archive.exists() else ()
    found = [each for each in archived if not set(refit) & set(each.task.labels)]
    verdicts = repeated(experiment, found, _SECONDS_A_ROW)
    for label, holds in verdicts.items():
        print(f"{name}, {label}: {'the same' if holds else 'NOT REPEATED'}", flush=True)
    changed = {each.fit.method for each in found if not verdicts[each.task.labels[0]]}
    return [each for each in found if each.fit.method not in changed]


def remake(experiment: Experiment, folder: Path, refit: list[str], jobs: int | None) -> None:
    """Without `jobs`, it only says what it would fit."""
    name = experiment.plan.name
    kept = kept_rows(experiment, folder / f"{name}.{SUFFIX}", refit)
    for label, count in Counter(
        t.labels[0] for t in answered(experiment, kept, None)[0].fits
    ).items():
        print(f"{name}, {label}: {count:,} to fit", flush=True)
    if jobs is None:
        return
    with pool.LocalPool(jobs) as workers, Store(folder) as store:
        rest, rows = answered(experiment, kept, store)
        store.add(map(_as_own, rows))
        for group in rest.plan.groups:
            group.methods[:] = [each.model_copy(update={"shipped": 0}) for each in group.methods]
        Runner([rest], store, workers, Redo()).complete(rest)
        keep_rows(store, rest.plan)
        show_report(store, rest.plan)


def _as_own(row: Record) -> Record:
    """They stay the table's own rows, and its notes name each machine."""
    if not isinstance(row, FitRecord):
        return row
    return replace(row, environment={k: v for k, v in row.environment.items() if k != "shipped"})


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("configs", nargs="*", default=TABLES, metavar="CONFIG")
    parser.add_argument("--out", type=Path, default=Path("results", "paper"))
    parser.add_argument("--refit", action="append", default=[], metavar="LABEL")
    parser.add_argument("--jobs", type=int, default=available_cores())
    parser.add_argument("--dry-run", action="store_true")
    given = parser.parse_args(arguments)

    try:
        experiments = [
            plan_experiment(file, "paper", "scip") for file in load_configs(given.configs)
        ]
        Redo(given.refit).check_labels(experiments)
        for each in experiments:
            remake(each, given.out, given.refit, None if given.dry_run else max(given.jobs, 1))
    except (InputError, OSError) as error:
        parser.exit(2, f"Error: {error}\n")


if __name__ == "__main__":
    main()
