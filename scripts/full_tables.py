"""Remake the tables at the paper profile, keeping the archived rows that today's code still gives.

python -m scripts.full_tables [--refit LABEL]... [--dry-run] [--jobs N] [--out FOLDER] [CONFIG ...]

Each method is tried on 16 of its archived datasets, and fitted on all if any score differs. That
can miss a change that touches few datasets, so name a method under --refit if you changed it, or
for its new times. The scores of general fits depend on how the processor's rounding turns the data.
For rows from an AMD processor, OPENBLAS_CORETYPE=Zen makes an Intel one round alike.
"""

import argparse
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from hpfit_cli.commands.report import show_report
from hpfit_cli.experiments.config.loading import load_configs
from hpfit_cli.experiments.planning.expansion import Experiment, plan_experiment
from hpfit_cli.experiments.planning.work_left import Redo
from hpfit_cli.experiments.running.runner import Runner
from hpfit_cli.experiments.running.shipped_rows import (
    Match,
    answered,
    matches,
)
from hpfit_cli.experiments.running.stages.data import loaded
from hpfit_cli.experiments.running.stages.fitting import fitted
from hpfit_cli.experiments.running.stages.scoring import scored
from hpfit_cli.experiments.running.workers import pool
from hpfit_cli.experiments.store.archive import SUFFIX, read_archive
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.environment import available_cores
from hpfit_cli.experiments.store.records import FitRecord, Record
from hpfit_cli.reports.kinds import NEEDS
from scripts.freshness import explaining, record_table

TABLES = ["table11", "table14"]
# For each row: how many archived fits are tried, and the most seconds that one of them took.
_TRIES, _SLOWEST = 16, 1.0


def _agrees(match: Match) -> bool:
    data = loaded(match.task.dataset)
    fit = fitted(match.task, data.dataset, warm_up=False)
    if fit.outcome != "fitted" or match.fit.outcome != "fitted":
        return fit.outcome == match.fit.outcome
    return all(
        isinstance(now.value, int | float) and math.isclose(now.value, then, rel_tol=1e-6)
        for now in scored(fit, data, match.task.scorings, 0.0)
        if isinstance(then := match.scores.get(now.metric), int | float)
    )


def _tried(of_row: list[Match]) -> Iterator[Match]:
    """Nearly square and tall sets take different paths, so each kind gets half of the tries."""
    of_row = sorted(of_row, key=lambda match: match.fit.seconds or 0)
    for tall in (False, True):
        kind = [each for each in of_row if (each.dataset.rows >= 2 * each.dataset.columns) == tall]
        quick = [each for each in kind if (each.fit.seconds or 0) <= _SLOWEST] or kind[:1]
        yield from quick[:: math.ceil(2 * len(quick) / _TRIES) or 1]


def kept_rows(experiment: Experiment, archive: Path, refit: list[str]) -> list[Match]:
    name, by_row = experiment.plan.name, dict[str, list[Match]]()
    for match in matches(experiment, read_archive(archive)[name]) if archive.exists() else ():
        if not set(refit) & set(match.task.labels):
            by_row.setdefault(match.task.labels[0], []).append(match)
    changed = set()
    for label, of_row in by_row.items():
        with threadpool_limits(1):
            holds = all(map(_agrees, _tried(of_row)))
        print(f"{name}, {label}: {'the same' if holds else 'DIFFERENT'}", flush=True)
        if not holds:
            changed.add(of_row[0].fit.method)
    return [each for of_row in by_row.values() for each in of_row if each.fit.method not in changed]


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
        experiments = [
            plan_experiment(file, NEEDS, "paper", "scip") for file in load_configs(given.configs)
        ]
        Redo(given.refit).check_labels(experiments)
        for each in experiments:
            remake(each, given.out, given.refit, None if given.dry_run else max(given.jobs, 1))

    explaining(run)


if __name__ == "__main__":
    main()
