"""An experiment's name in an output folder, which is never that of another study there."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from hpfit.errors import InputError
from hpfit_cli.experiments.config.loading import bundled_configs
from hpfit_cli.experiments.config.profiles import FULLER
from hpfit_cli.experiments.planning.expansion import Experiment
from hpfit_cli.experiments.store.records import Plan
from hpfit_cli.support.console import notice
from hpfit_cli.support.resources import SHIPPED_ROWS


def config_of(plan: Plan, folder: Path) -> Path | None:
    """Where it was when it was run. A bundled one has none, nor has a plan of an early store."""
    return next(((folder.resolve() / path).resolve() for path in plan.configs), None)


def named_apart(
    experiments: Sequence[Experiment], stored: Sequence[Plan], folder: Path
) -> list[Experiment]:
    """They must be `stored_in` the folder. A second study.yaml, in b/, is named b-study."""
    plans, named = {plan.name: plan for plan in stored}, list(experiments)
    # The bundled ones go first, since they can have no other name.
    for place, experiment in sorted(enumerate(named), key=lambda each: not each[1].file.is_bundled):
        plan = experiment.plan
        if (name := _name_of(plan, plans, folder)) != plan.name:
            notice(f"{plan.name} is another study's name in {folder}, so this one is {name}.")
            title = experiment.file.config.title or name
            plan = plan.model_copy(update={"name": name, "title": title})
        plans[name], named[place] = plan, replace(experiment, plan=plan)
    return named


def _name_of(plan: Plan, plans: dict[str, Plan], folder: Path) -> str:
    namesake = plans.get(plan.name)
    if (config := config_of(plan, folder)) is None:
        if namesake and namesake.configs:
            raise InputError(
                f"{folder} has the results of {config_of(namesake, folder)} under the name "
                f"{plan.name}. Run the bundled {plan.name} with another --out."
            )
        return plan.name
    if earlier := _earlier_plan(plan, config, plans, folder):
        return earlier.name
    bundled = bundled_configs()
    if namesake and not namesake.configs and plan.name not in bundled:
        return plan.name
    # hpfit's own results/ has the bundled configs' pages without their store.
    ours = [SHIPPED_ROWS.parent / each for each in ("", *FULLER)]
    reserved = bundled if folder.resolve() in ours else ()
    taken = {*map(_stem, (*plans, *reserved))}
    return next(name for name in _names_for(config, plan.name) if _stem(name) not in taken)


def _stem(name: str) -> str:
    """The same for names whose files could be the same, on some file system."""
    return name.casefold().removesuffix(".fits").removesuffix(".cells").removesuffix(".profiles")


def _earlier_plan(plan: Plan, config: Path, plans: dict[str, Plan], folder: Path) -> Plan | None:
    """That of the same file, or else of the same study before it moved.

    Two studies may have one config and other code, so the text alone does not tell.
    """
    moved = []
    for other in plans.values():
        if (path := config_of(other, folder)) is None:
            continue
        if path == config or (path.exists() and config.exists() and path.samefile(config)):
            return other
        is_alike = path.name == config.name and [*other.configs.values()] == [
            *plan.configs.values()
        ]
        signs = (path.parent.name == config.parent.name, other.groups == plan.groups)
        if is_alike and any(signs) and not path.exists():
            moved.append((signs, other))
    return max(moved, key=lambda each: each[0])[1] if moved else None


def _names_for(config: Path, name: str) -> Iterator[str]:
    yield name
    if config.parent.name and config.parent != Path.home():  # That would be the user's own name.
        yield (name := f"{config.parent.name}-{name}")
    yield from (f"{name}-{number}" for number in count(2))
