"""A row's method with its options on one entry's data, checked."""

from functools import partial
from typing import Any

from hpfit.errors import InputError
from hpfit.methods import ALIASES, find_any, method_chain
from hpfit.methods.entry import Method
from hpfit.methods.running import checked_options
from hpfit_cli.collections.dataset import STATED_ERRORS
from hpfit_cli.experiments.config.loading import ConfigFile
from hpfit_cli.experiments.config.report_kinds import Kind
from hpfit_cli.experiments.config.solver_choice import Solver, settled_solver
from hpfit_cli.experiments.config.truth_rules import as_fitted, picks
from hpfit_cli.experiments.planning.method_rows import Row, as_options
from hpfit_cli.experiments.planning.tasks import Fitting
from hpfit_cli.experiments.planning.versions import Versions
from hpfit_cli.experiments.running.adapters.base import Adapted, Adapter
from hpfit_cli.support import study_folders


def fitting_of(
    file: ConfigFile,
    row: Row,
    data_index: int,
    regression: bool | None,
    time_limit: float,
    solver: Solver,
    needs: Kind,
    versions: Versions,
) -> Fitting:
    """Where the task is not known yet, the options are those of a general fit, which takes more."""
    entry, method, at = row.entry, row.method, ("methods", row.index)
    with file.errors_at(*at, entry.kind):
        if not method.external:
            find_any(str(entry.method), regression)
            if regression is None and str(entry.method).lower() in ALIASES:
                raise InputError(f"a generator decides the task, so name it '{method.name}'.")
        if needs.sweeps:
            method.check_option_names(["coverage"], regression=True)
    regression = bool(regression)
    options = as_options(method, file.config.data[data_index].options | entry.options) | row.point
    # A start may name a module beside the config.
    beside = partial(study_folders.entered, row.folder, "starts")
    for name, value in options.items():
        key = "grid" if name in row.point else "options"
        owner = at if name in row.point | entry.options else ("data", data_index)
        with file.errors_at(*owner, key, name), beside():
            start = {"start": options.get("start")} if name == "start_options" else {}
            checked_options(method, {name: value} | start, regression)
    with file.errors_at(*at, "uses_truth"):
        if picks(entry.uses_truth) and not method.each_response:
            raise InputError(f"'{method.name}' does not try each column as the response.")
        if entry.coverage_rule:
            method.check_option_names(["coverage"], regression)
    with beside():
        starts = method_chain(method, options, regression)[1:]
        options = _with_solver(method, options, regression, solver)
    plug_ins = [versions.pinned(Adapter(s.function, row.folder)) for s in starts if s.external]
    if isinstance(method, Adapted):
        plug_ins.append(method.adapter)
        with file.errors_at(*at, "options"):
            supplied = ["coverage"] if entry.coverage_rule or needs.sweeps else []
            method.adapter.check_options(options, [*supplied, *STATED_ERRORS])
    uses_truth = as_fitted(entry.uses_truth, regression)
    return Fitting(method, options, uses_truth, time_limit, starts, plug_ins)


def _with_solver(
    method: Method, options: dict[str, Any], regression: bool, solver: Solver
) -> dict[str, Any]:
    """Names the solver in full, so that no task picks its own."""
    if method.uses_solver:
        return options | {"solver": settled_solver(options.get("solver") or solver)}
    chain = method_chain(method, options, regression)
    if not any(each.uses_solver for each in chain):
        return options
    start_options = _with_solver(chain[1], options.get("start_options") or {}, regression, solver)
    return options | {"start_options": start_options}
