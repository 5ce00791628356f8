"""Run the experiments behind the verdicts under several seeds, and list the verdicts that change.

python scripts/seeds.py [CONFIG...] --out FOLDER [--seeds 0 1 2] [--profile NAME] [--jobs N]

A seed moves the methods, the solver and hpfit's own draws. The authors' draws stay. Fits that no
verdict reads are left out. Each seed has a store in FOLDER/seed-N, so a run resumes, and
`hpfit report` can show it. It exits with 1 if a verdict changes.
"""

import argparse
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from hpfit_cli.collections.downloads import UnavailableError
from hpfit_cli.experiments.config.loading import ConfigFile, load_configs
from hpfit_cli.experiments.config.profiles import DEFAULT_PROFILE, PROFILES, Profile
from hpfit_cli.experiments.planning.expansion import Experiment, plan_experiment
from hpfit_cli.experiments.planning.expectations import expectations
from hpfit_cli.experiments.planning.work_left import Redo
from hpfit_cli.experiments.running.runner import Runner
from hpfit_cli.experiments.running.workers.pool import LocalPool, Pool
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.environment import available_cores
from hpfit_cli.experiments.store.fit_table import stored_table
from hpfit_cli.reports.building import build
from hpfit_cli.reports.verdicts.judging import Judged, judged
from hpfit_cli.support.console import notice

# Rows that we add to a paper's table, and that no claim reads.
UNJUDGED = {
    *("auto", "LAD", "FAST-LTS", "Fast-S", "LTAD"),
    *("Alg3-BM (as described)", "Algorithm 3, standardised", "FastRCS, as printed"),
}


def judged_experiments() -> list[str]:
    """No result can change a verdict of "not comparable"."""
    claims = {file.name: expectations(file, [])["claims"] for file in load_configs(["all"])}
    return [name for name, own in claims.items() if any(c.claim and not c.languages for c in own)]


def narrowed(experiment: Experiment) -> Experiment:
    """Without the unjudged rows, and with the first of each row's repeats alone."""
    groups = []
    for group in experiment.plan.groups:
        rows = [
            row.model_copy(update={"fits": row.fits[:: row.repeats], "repeats": 1})
            for row in group.methods
            if row.label not in UNJUDGED
        ]
        groups.append(group.model_copy(update={"methods": rows}))
    keys = {key for group in groups for row in group.methods for key in row.fits}
    plan = experiment.plan.model_copy(update={"groups": groups})
    return replace(experiment, plan=plan, fits=[t for t in experiment.fits if t.key in keys])


def planned(files: Sequence[ConfigFile], seed: int, profile: Profile) -> Iterator[Experiment]:
    for file in files:
        # A config that extends another with a seed of its own would lose the authors' draws.
        seeded = replace(file, config=file.config.model_copy(update={"seed": seed}))
        try:
            yield narrowed(plan_experiment(seeded, profile, "scip"))
        except UnavailableError as error:
            notice(f"Skipped {file.name}: {error}")


def verdicts(experiments: Sequence[Experiment], folder: Path, pool: Pool) -> dict[str, Judged]:
    """By the claim's text."""
    checked = {}
    with Store(folder) as store:
        runner = Runner(experiments, store, pool, Redo())
        for experiment in experiments:
            runner.complete(experiment)
            checked[experiment.plan.name] = build(stored_table(store, experiment.plan)).checked
    return {each.claim.text: each for claims in judged(checked)[0].values() for each in claims}


def summary(by_seed: Mapping[int, Mapping[str, Judged]]) -> tuple[list[str], int]:
    """A line for each claim, with each seed's evidence if its verdict changes; and how many do."""
    lines, changed = [], 0
    for key in next(iter(by_seed.values())):
        own = {seed: claims[key] for seed, claims in by_seed.items()}
        if len(found := {each.verdict for each in own.values()}) == 1:
            lines.append(f"{key}: {found.pop()}")
        else:
            changed += 1
            lines.append(f"{key}: CHANGES")
            lines += [f"  seed {n}: {each.verdict}. {each.evidence}" for n, each in own.items()]
    return lines, changed


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("configs", nargs="*", help="default: all that a verdict rests on")
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--profile", choices=PROFILES, default=DEFAULT_PROFILE)
    parser.add_argument("--jobs", type=int, default=available_cores())
    given = parser.parse_args(arguments)
    files = load_configs(given.configs or judged_experiments())
    with LocalPool(given.jobs) as pool:
        by_seed = {
            seed: verdicts([*planned(files, seed, given.profile)], given.out / f"seed-{seed}", pool)
            for seed in given.seeds
        }
    lines, changed = summary(by_seed)
    print(*lines, f"Verdicts that change with the seed: {changed}.", sep="\n")
    return int(changed > 0)


if __name__ == "__main__":
    sys.exit(main())
