"""Whether a config, and then its data, suit the report that it asks for."""

from collections.abc import Iterable, Iterator, Sequence

from hpfit.core.wording import listed
from hpfit.errors import InputError, suggestion
from hpfit_cli.experiments.config.loading import ConfigFile
from hpfit_cli.experiments.config.report_kinds import Kind, kind_of, named_kinds
from hpfit_cli.experiments.config.top_level import Config
from hpfit_cli.experiments.planning.method_rows import Row
from hpfit_cli.experiments.store.records import DatasetRecord, Plan
from hpfit_cli.support.console import notice
from hpfit_cli.support.schema import Location


def check_config(file: ConfigFile, rows: Sequence[Row]) -> None:
    config, kind = file.config, file.config.report_kind
    needs = kind_of(kind)
    with file.errors_at("report" if config.report else "methods"):
        if fault := _fault_of_methods(rows, needs):
            raise InputError(f"the {kind} report {fault}")
    labels = [row.label for row in rows]
    named = {"pairs": config.pairs, "contests": config.contests.values()}
    for key, lists in (named | {"baseline": [[config.baseline]] * bool(config.baseline)}).items():
        for label in (str(label) for each in lists for label in each if label not in labels):
            raise InputError(
                f"{file.place(key)}: there is no method '{label}'. {suggestion(label, labels)}"
            )
    for location in _special_keys(config):
        if (key := str(location[-1])) not in needs.keys:
            readers = listed([name for name, each in named_kinds().items() if key in each.keys])
            place = file.place(*location)
            notice(f"Warning: {place}: the {kind} report ignores it. It is for {readers}.")
    for index, entry in enumerate(config.data):
        if entry.is_unlabelled and needs.labels:
            raise InputError(
                f"{file.place('data', index)}: the {kind} report needs inlier_column or "
                "outlier_column. To compare methods without labels, give folds."
            )


def _fault_of_methods(rows: Sequence[Row], needs: Kind) -> str | None:
    names = [row.method.name for row in rows]
    if (needs.methods is None) == bool(rows):
        return "takes no methods." if rows else "needs at least one of `methods`."
    for row in (row for row in rows if row.method.locates != (needs.methods == "centres")):
        if needs.labels or not all(row.method.locates for row in rows):
            return (
                f"cannot take {row.method.name}. Location methods, and only those, go with "
                f"{_for_centres()}."
            )
    if needs.alone and names not in [[name] for name in needs.one_of]:
        return f"needs {listed(needs.one_of, last='or')} as its only method."
    if needs.one_of and not set(needs.one_of) & set(names):
        return f"needs {listed(needs.one_of, last='or')}."
    rules = {str(row.entry.coverage_rule) + str(row.point.get("coverage")) for row in rows}
    if needs.one_coverage and len(rules) > 1:
        return "needs one coverage for all its methods."
    if needs.sweeps and any(row.entry.coverage_rule for row in rows):
        return "sets the coverage itself."
    if needs.proofs and not all(row.method.proves for row in rows):
        return "takes only mixed-integer and exact methods."
    return None


def _for_centres() -> str:
    return ", ".join(name for name, needs in named_kinds().items() if needs.methods == "centres")


def _special_keys(config: Config) -> Iterator[Location]:
    """Where the config gives a key that only some reports read."""
    yield from ((key,) for key in ("pairs", "contests") if getattr(config, key))
    if config.baseline and not config.summaries:
        yield ("baseline",)
    for index, metric in enumerate(config.metrics):
        if metric.limit is not None:
            yield "metrics", index, "limit"
    owners = {(): config.profiles}
    for key in ("data", "methods"):
        owners |= {(key, at): entry.profiles for at, entry in enumerate(getattr(config, key))}  # type: ignore[misc]
    for owner, profiles in owners.items():
        for profile in (name for name, budget in profiles.items() if budget.sweep_points):
            yield *owner, "profiles", profile, "sweep_points"


def check_task(is_location: bool, rows: Sequence[Row]) -> None:
    if is_location and rows and not rows[0].method.locates:
        raise InputError(f"these data are for {_for_centres()} reports.")


def check_datasets(plan: Plan, needs: Kind, datasets: Iterable[DatasetRecord]) -> None:
    """What only the datasets themselves can tell."""
    for dataset in (each for each in datasets if each.failure is None):
        if dataset.task == "location" and needs.methods == "hyperplanes" and needs.labels:
            raise InputError(
                f"the {plan.report} report does not suit data that have only a centre."
            )
        lacking = [f"its {fact}" for fact in needs.facts if fact not in dataset.facts]
        if needs.labels and dataset.inliers is None:
            lacking.append("its inliers")
        if lacking:
            raise InputError(
                f"the {plan.report} report does not suit these data: {dataset.name} does not give "
                f"{listed(lacking)}. `report: comparison` takes any."
            )
