"""Whether the committed results are what today's code and configs give.

python -m scripts.freshness record [--out FOLDER] [--profile PROFILE] [CONFIG ...]
python -m scripts.freshness check [--out FOLDER] [--profile PROFILE] [CONFIG ...]

`record` follows a run, and writes a few of each table's fits to samples.json. `check` fits those
again, and names the stale tables. It also checks the full tables in the subfolder paper/.
"""

import argparse
import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from hpfit.core.wording import counted, listed
from hpfit.errors import InputError
from hpfit_cli.collections.downloads import UnavailableError
from hpfit_cli.experiments.config.loading import ConfigFile, load_configs
from hpfit_cli.experiments.config.profiles import DEFAULT_PROFILE, PROFILES, Profile
from hpfit_cli.experiments.planning.expansion import Experiment, plan_experiment
from hpfit_cli.experiments.running.spot_checks import (
    RECORD_NAME,
    Sampled,
    SampleRecord,
    read_record,
)
from hpfit_cli.experiments.store.archive import SUFFIX
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.records import Plan
from hpfit_cli.reports.kinds import NEEDS
from hpfit_cli.support.files import write_text
from scripts.sampling import CONFIG, config_design, faults, sampled

REMAKE = "make remake-results"


def write_record(path: Path, record: SampleRecord) -> None:
    """A line for each part, so that a diff names the rows that changed."""
    tables = (
        f"{json.dumps(name)}: {{\n"
        + ",\n".join(f" {json.dumps(part)}: {json.dumps(each)}" for part, each in parts.items())
        + "\n}"
        for name, parts in sorted(record.items())
    )
    write_text(path, "{\n" + ",\n".join(tables) + "\n}\n")


def record_table(experiment: Experiment, stored: Plan, store: Store) -> None:
    path, name = store.path.with_name(RECORD_NAME), stored.name
    record = read_record(path)
    record[name] = parts = sampled(experiment, stored, store, record.get(name, {}))
    write_record(path, record)
    bare = [part for part, each in parts.items() if not each.samples and part != CONFIG]
    count = counted(sum(len(each.samples) for each in parts.values()), "sample")
    print(f"{name}: {count}" + (f", but none of {listed(bare)}." if bare else "."), flush=True)


def record(folder: Path, configs: list[str], profile: Profile) -> None:
    """A fit's key holds its code, so a plan with today's keys was run by today's code."""
    files, path = load_configs(configs), folder / RECORD_NAME
    with Store(folder, create=False) as store:
        plans = {plan.name: plan for plan in store.plans()}
        for file in files:
            if (experiment := _planned(file, profile)) is None:
                continue
            if file.name not in plans or _keys(plans[file.name]) != _keys(experiment.plan):
                raise InputError(
                    f"{folder} has no run of {file.name} by today's code and config, on SCIP at "
                    f"the {profile} profile. `{REMAKE}` makes one."
                )
            record_table(experiment, experiment.plan, store)
    if configs == ["all"]:
        names = {file.name for file in files}
        write_record(
            path, {name: each for name, each in read_record(path).items() if name in names}
        )


def _keys(plan: Plan) -> list[object]:
    return [(g.datasets, [(m.fits, m.scores, m.metrics) for m in g.methods]) for g in plan.groups]


def _planned(file: ConfigFile, profile: Profile) -> Experiment | None:
    try:
        return plan_experiment(file, NEEDS, profile, "scip")
    except UnavailableError:
        print(f"{file.name}: its data are not downloaded, so its fits are left out.", flush=True)
        return None


def stale_tables(folder: Path, configs: list[str], profile: Profile) -> Iterator[tuple[Path, str]]:
    """Each with the reason."""
    files, full = load_configs(configs), folder / "paper"
    archived = [file for file in files if (full / f"{file.name}.{SUFFIX}").exists()]
    places: list[tuple[Path, list[ConfigFile], Profile]] = [
        (folder, files, profile),
        (full, archived, "paper"),
    ]
    for place, chosen, at_profile in places:
        recorded = read_record(place / RECORD_NAME)
        for file in chosen:
            if found := _faults_of(file, at_profile, recorded.get(file.name)):
                more = f"; and {len(found) - 3} more" * (len(found) > 3)
                yield place / f"{file.name}.md", "; ".join(found[:3]) + more
        for name in recorded.keys() - {file.name for file in files} if configs == ["all"] else ():
            yield place / f"{name}.md", "its config is gone, so delete it"


def _faults_of(file: ConfigFile, profile: Profile, parts: dict[str, Sampled] | None) -> list[str]:
    experiment = _planned(file, profile)
    if parts is None:
        return ["it has no samples"] * (experiment is not None)
    if parts.get(CONFIG) != (config_design(file), []):
        return ["its config has other methods, options or figures"]
    return faults(experiment, parts) if experiment else []


def check(folder: Path, configs: list[str], profile: Profile) -> None:
    count = 0
    for path, reason in stale_tables(folder, configs, profile):
        print(f"{path} is stale: {reason}.", flush=True)
        count += 1
    if count:
        sys.exit(f"Run `{REMAKE}` for {counted(count, 'stale table')}, and commit {folder}.")
    print(f"The tables in {folder} agree with today's code and configs.")


def explaining(action: Callable[[], None]) -> None:
    try:
        action()
    except (InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=("record", "check"))
    parser.add_argument("configs", nargs="*", default=["all"], metavar="CONFIG")
    parser.add_argument("--out", type=Path, default=Path("results"))
    parser.add_argument("--profile", choices=PROFILES, default=DEFAULT_PROFILE)
    given = parser.parse_intermixed_args(arguments)
    action = record if given.action == "record" else check
    explaining(lambda: action(given.out, given.configs, given.profile))


if __name__ == "__main__":
    main()
