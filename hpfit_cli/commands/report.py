from collections.abc import Collection
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

import click

from hpfit_cli.experiments.config.profiles import FULLER, PROFILES, usual_folder
from hpfit_cli.support.console import notice

if TYPE_CHECKING:
    from hpfit_cli.experiments.store.database import Store
    from hpfit_cli.experiments.store.records import Plan
    from hpfit_cli.experiments.store.scored_fits import ExperimentFits
    from hpfit_cli.reports.building import Built


@click.command()
@click.argument("folder", required=False, type=click.Path(file_okay=False, path_type=Path))
def report(folder: Path | None) -> None:
    """Write the report on the fits stored in FOLDER (default: results, or else results/PROFILE).

    It fits nothing. It remakes every table, and writes report.html, report.md and report.fits.csv.
    For that it calls any summary, check or report of a study's own.
    """
    from hpfit_cli.experiments.store.database import Store

    with Store(folder or _folder_of_a_run(), create=False) as store:
        if plans := store.plans():
            check_outputs(store.path.parent, plans, overview=True)
            finish_report(store, plans, {})
        else:
            notice(f"{store.path} holds no experiment yet.")


def _folder_of_a_run() -> Path:
    """That of the default profile if it has a store, and otherwise of the latest run."""
    from hpfit_cli.experiments.store.database import STORE_NAME

    stores = [path for each in PROFILES if (path := usual_folder(each) / STORE_NAME).is_file()]
    latest = max(stores, key=lambda path: path.stat().st_mtime, default=None)
    if latest is None or latest.parent == usual_folder():
        return usual_folder()
    if usual_folder() / STORE_NAME in stores:
        notice(f"A later run is in {latest.parent}. For that one: hpfit report {latest.parent}")
        return usual_folder()
    return latest.parent


def check_outputs(folder: Path, plans: Collection["Plan"], overview: bool) -> None:
    """Refuses at the start what the writing of one of the files would refuse later."""
    from hpfit_cli.experiments.store import outputs

    paths = [path for plan in plans for path in outputs.report_files(plan, folder)]
    paths += [_archive(folder, plan) for plan in plans]
    if overview:
        fuller = _fuller_runs(folder, plans)
        shown = [fuller[plan.name].plan if plan.name in fuller else plan for plan in plans]
        for fits in fuller.values():
            paths += outputs.report_files(fits.plan, folder / fits.plan.profile)
        paths += outputs.overview_files(folder, shown, fuller)
    outputs.check_replaceable(paths)


def _archive(folder: Path, plan: "Plan") -> Path:
    from hpfit_cli.experiments.store.archive import SUFFIX

    return folder / f"{plan.name}.{SUFFIX}"


def keep_rows(store: "Store", plan: "Plan") -> None:
    from hpfit_cli.experiments.store.archive import write_archive
    from hpfit_cli.experiments.store.outputs import check_replaceable
    from hpfit_cli.experiments.store.scored_fits import stored_fits

    check_replaceable([archive := _archive(store.path.parent, plan)])
    write_archive(stored_fits(store, plan), archive)


def _home(plan: "Plan", folder: Path) -> Path | None:
    from hpfit_cli.experiments.planning.naming import config_of

    config = config_of(plan, folder)
    return config.parent if config and config.is_file() else None


def show_report(store: "Store", plan: "Plan") -> "Built":
    from hpfit_cli.experiments.planning.expectations import with_todays_expectations
    from hpfit_cli.experiments.store.fit_table import stored_table
    from hpfit_cli.reports.building import build
    from hpfit_cli.reports.tables.formats import as_text
    from hpfit_cli.reports.writing import write_report

    folder = store.path.parent
    plan = with_todays_expectations(plan)
    built = build(stored_table(store, plan), _home(plan, folder))
    paths = write_report(built, folder)
    click.echo(as_text(built.table))
    notice(f"Wrote {', '.join(map(str, paths))}\n")
    return built


def finish_report(store: "Store", plans: Collection["Plan"], fresh: dict[str, "Built"]) -> None:
    """The overview of a store, given the experiments that have just been drawn."""
    from hpfit.core.tables import tabulated
    from hpfit_cli.experiments.planning.expectations import with_todays_expectations
    from hpfit_cli.experiments.store.columns import columns_of
    from hpfit_cli.experiments.store.fit_table import fit_table
    from hpfit_cli.reports.building import build
    from hpfit_cli.reports.page import write_overview
    from hpfit_cli.reports.writing import write_report

    folder, fuller = store.path.parent, {}
    built = {plan.name: fresh.get(plan.name) or show_report(store, plan) for plan in plans}
    for name, fits in _fuller_runs(folder, plans).items():
        stored = columns_of(fits._replace(plan=with_todays_expectations(fits.plan)))
        fuller[name] = build(fit_table(stored), built[name].study.home)
        write_report(fuller[name], folder / fits.plan.profile)
    verdicts, paths = write_overview(folder, built, fuller)
    if verdicts:
        click.echo(tabulated(verdicts, right_from=1))
    notice(f"Wrote {', '.join(map(str, paths))}")


def _fuller_runs(folder: Path, plans: Collection["Plan"]) -> dict[str, "ExperimentFits"]:
    """These experiments' finished runs at a larger profile, from its subfolder. No namesake's."""
    from hpfit_cli.experiments.planning.naming import config_of
    from hpfit_cli.experiments.store.archive import with_keys_if_stored

    fuller: dict[str, ExperimentFits] = {}
    for plan, place in product(plans, FULLER):
        path = _archive(folder / place, plan)
        is_wanted = PROFILES.index(plan.profile) < PROFILES.index(place) and plan.name not in fuller
        if is_wanted and path.is_file() and (fits := with_keys_if_stored(path, plan.name)):
            theirs = config_of(fits.plan, folder / place)  # An archive alone names no config.
            is_same = theirs == config_of(plan, folder) if theirs else fits.plan.title == plan.title
            if is_same and fits.plan.profile == place and not fits.plan.is_partial:
                fuller[plan.name] = fits
    return fuller
