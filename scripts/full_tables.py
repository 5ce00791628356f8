"""Remake the tables at the paper profile, keeping the archived rows that today's code still gives.

python -m scripts.full_tables [--refit LABEL]... [--dry-run] [--jobs N] [--out FOLDER] [CONFIG ...]

Each method is tried on 16 of its archived datasets, and fitted on all if any score differs. That
can miss a change that touches few datasets, so name a method under --refit if you changed it, or
for its new times. On another kind of processor the archived fits differ too: see scripts/vouch.py.
"""

import argparse
from collections import Counter
from dataclasses import replace
from pathlib import Path

from hpfit_cli.commands.report import show_report
from hpfit_cli.experiments.planning.expansion import Experiment
from hpfit_cli.experiments.planning.work_left import Redo
from hpfit_cli.experiments.running.runner import Runner
from hpfit_cli.experiments.running.shipped_rows import (
    VOUCHED,
    Match,
    answered,
    archived,
    code_behind,
    matches,
)
from hpfit_cli.experiments.running.workers import pool
from hpfit_cli.experiments.store.archive import SUFFIX
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.environment import available_cores
from hpfit_cli.experiments.store.records import FitRecord, Record
from scripts import vouch
from scripts.freshness import explaining, record_table

TABLES = ["table11", "table14"]


def kept_rows(experiment: Experiment, archive: Path, refit: list[str]) -> list[Match]:
    found = list(matches(experiment, archived(archive))) if archive.exists() else []
    found = [each for each in found if not set(refit) & set(each.task.labels)]
    holds = vouch.verdicts(experiment.plan.name, found)
    firsts = {each.task.fitting: each for each in found}
    same = {at for at, each in firsts.items() if holds[each.fit.method][code_behind(each.task)]}
    return [each for each in found if each.task.fitting in same]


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
        show_report(store, rest.plan)
        record_table(experiment, rest.plan, store)
    verdicts: vouch.Verdicts = {}
    for task in {task.fitting: task for task in experiment.fits}.values():
        verdicts.setdefault(task.fitting.method.name, {})[code_behind(task)] = True
    vouch.save(folder / VOUCHED.name, name, verdicts)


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

    def run() -> None:
        experiments = [vouch.at_paper_profile(config) for config in given.configs]
        Redo(given.refit).check_labels(experiments)
        for each in experiments:
            remake(each, given.out, given.refit, None if given.dry_run else max(given.jobs, 1))

    explaining(run)


if __name__ == "__main__":
    main()
