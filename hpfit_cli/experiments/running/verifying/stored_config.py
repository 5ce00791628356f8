"""Planning a stored experiment again, from its config as it is today."""

from contextlib import suppress
from glob import escape
from itertools import islice
from pathlib import Path

from hpfit.errors import InputError
from hpfit_cli.experiments.config.loading import ConfigFile, bundled_configs, load_configs, reloaded
from hpfit_cli.experiments.config.solver_choice import Solver
from hpfit_cli.experiments.store.records import Plan
from hpfit_cli.experiments.store.scored_fits import ExperimentFits


def config_of(plan: Plan, folder: Path, study: Path | None) -> ConfigFile:
    """Where it was, or else near the output folder, or here. Failing that, its text."""
    if not plan.configs and plan.name in bundled_configs():
        return reloaded(plan.name, {})
    was = folder.resolve() / next(iter(plan.configs), f"{plan.name}.yaml")
    near = [was.parent, folder.resolve(), *folder.resolve().parents[:2], Path.cwd()]
    for path in (each / was.name for each in ([study] if study else near + _below(near, plan))):
        if path.is_file():
            return load_configs([str(path.resolve())])[0]
    if not plan.configs:
        raise InputError(f"Found no {was.name} for {folder}. Give its folder with --study.")
    home = study or Path.cwd()
    texts = {(home / path).resolve(): text for path, text in plan.configs_from_study().items()}
    return reloaded(plan.name, texts)


def _below(folders: list[Path], plan: Plan) -> list[Path]:
    """The one subfolder that holds this very config, if any. An archive does not name it."""
    found = set[Path]()
    for name, text in islice(plan.configs.items(), 1):
        for path in (
            path for each in folders for path in each.glob(f"*/{escape(Path(name).name)}")
        ):
            with suppress(OSError, UnicodeError):
                found |= {path.parent} if path.read_text("utf-8") == text else set()
    named = [each for each in found if plan.name.startswith(f"{each.name}-")]
    return named or [*found] * (len(found) == 1)


def solver_of(stored: ExperimentFits) -> Solver:
    for group, fits in zip(stored.plan.groups, stored.groups, strict=True):
        for method, rows in zip(group.methods, fits.methods, strict=True):
            if method.uses_solver and rows and (solver := rows[0].fit.options.get("solver")):
                return solver
    return "scip"
