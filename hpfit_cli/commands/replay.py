from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hpfit_cli.experiments.config.profiles import PROFILES, usual_folder
from hpfit_cli.support.console import notice

if TYPE_CHECKING:
    from hpfit_cli.experiments.running.replay import ReplayableFit
    from hpfit_cli.experiments.store.records import FitRecord
    from hpfit_cli.metrics.views import Data


@click.command()
@click.argument("key")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder that the run wrote.  [default: results, and results/PROFILE]",
)
@click.option(
    "--save",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the dataset, before it is fitted: csv or npz.",
)
def replay(key: str, out: Path | None, save: Path | None) -> None:
    """Run one fit of an experiment again, in this process, and show it beside the stored one.

    KEY, or its first characters, is in NAME.fits.csv. The fit runs today's code, so `breakpoint()`
    in your method stops there. Nothing is stored, and the exit code is 1 if the fit fails.

    It uses the config as it was run, and kills nothing at the time limit. A key works until a later
    run of its experiment no longer has it.
    """
    from hpfit.errors import InputError
    from hpfit_cli.collections.checksum import agree, checksum
    from hpfit_cli.collections.folder_writer import write_dataset
    from hpfit_cli.experiments.running.adapters.r import end_sessions
    from hpfit_cli.experiments.running.replay import replay_of, store_with
    from hpfit_cli.experiments.running.stages import data as data_stage
    from hpfit_cli.experiments.store.database import Store
    from hpfit_cli.support.settings import shown_setting

    if save is not None and save.suffix not in (".csv", ".npz"):
        raise InputError(f"--save takes a .csv or .npz file, not {save}.")
    folder, key = store_with(key, [out] if out else sorted(map(usual_folder, PROFILES)))
    with Store(folder, create=False) as store:
        found = replay_of(store, key)
        groups = (group for plan in (store.plans() if save else ()) for group in plan.groups)
        drawn = store.datasets(key for group in groups for key in group.datasets).values()
    task, dataset = found.task, found.dataset
    setting = dataset.parameters | ({"fold": dataset.fold} if dataset.fold else {})
    where = dataset.name + f" ({shown_setting(setting)})" * bool(setting)
    options = shown_setting(task.fitting.options | {"seed": task.seed})
    click.echo(f"{found.experiment}: {found.label} on {where}, with {options}")
    if task.key != key and "shipped" not in found.stored.environment:
        changed = "data" if task.dataset.key != dataset.key else "method's code or options"
        notice(f"The {changed} changed since this fit was stored.")
    data_stage.forget_loaded()
    try:
        data = data_stage.loaded(task.dataset)
    except data_stage.GeneratorError as failure:
        notice(failure.traceback.rstrip())
        raise click.ClickException(str(failure)) from None
    redrawn = task.dataset.key == dataset.key and dataset.checksum
    if redrawn and not agree(redrawn, checksum(data.dataset)):
        notice("The generator gave other values than it did for the stored fit.")
    if save is not None:
        known = [checksum(data.dataset), *(each.checksum for each in drawn if each.checksum)]
        _check_replaceable(save, known, task.dataset.source.paths)
        notice(f"Wrote {', '.join(map(str, write_dataset(save, data.dataset)))}")
    try:
        _fit_and_show(found, data)
    finally:
        end_sessions()


def _check_replaceable(save: Path, known: list[list[float]], inputs: Sequence[Path]) -> None:
    """A user's data look like ours, so only a saved copy of a `known` dataset is replaced."""
    from hpfit.errors import InputError
    from hpfit_cli.collections.folder_writer import is_written_dataset
    from hpfit_cli.collections.manifest import dataset_paths

    existing = [path for path in dataset_paths(save, labelled=True) if path.exists()]
    is_input = any(path.samefile(each) for path in existing for each in inputs)
    if existing and (is_input or not is_written_dataset(save, known)):
        names = " and ".join(map(str, existing))
        raise InputError(f"--save would overwrite the data in {names}. Choose another name.")


def _fit_and_show(found: "ReplayableFit", data: "Data") -> None:
    from threadpoolctl import threadpool_limits

    from hpfit.core.tables import tabulated
    from hpfit_cli.experiments.running.stages.fitting import fitted
    from hpfit_cli.experiments.running.stages.scoring import scored

    with threadpool_limits(1):  # As in a worker, since BLAS rounds by its thread count.
        fit = fitted(found.task, data.dataset, warm_up=False)
        scorings = [each for each in found.task.scorings if each.key in found.metrics.values()]
        records = scored(fit, data, scorings, 0.0) if fit.outcome == "fitted" else []
    by_key = {record.metric: record for record in records}
    scores = {name: by_key[key] for name, key in found.metrics.items() if key in by_key}
    now = _figures(fit) | {name: record.value for name, record in scores.items()}
    then = _figures(found.stored) | {k: v for k, v in found.scores.items() if k in found.metrics}
    rows = [[name, _shown(then.get(name)), _shown(now.get(name))] for name in then | now]
    rows = [row for row in rows if row[1:] != ["–", "–"]]
    click.echo(tabulated([["", "stored", "now"], *rows], right_from=1))
    for name, record in scores.items():
        if record.note:
            notice(f"No {name}: {record.note}")
    if fit.outcome != "fitted":
        if trace := (fit.details or {}).get("traceback"):
            notice(trace.rstrip())
        raise click.ClickException(str(fit.reason))


def _figures(fit: "FitRecord") -> dict[str, Any]:
    flagged = None if fit.outliers is None else len(fit.outliers)
    slopes = {f"coef {number}": value for number, value in enumerate((fit.coef or [])[:20], 1)}
    figures = {"outcome": fit.outcome, "intercept": fit.intercept, **slopes}
    return figures | {"outliers": flagged, "seconds": fit.seconds}


def _shown(value: Any) -> str:
    return "–" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
