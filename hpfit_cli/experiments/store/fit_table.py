"""The table of fits, which every report reads and `NAME.fits.csv` shows."""

import json
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hpfit.answer import Details
from hpfit.core.arrays import Floats
from hpfit_cli.experiments.config import truth_rules
from hpfit_cli.experiments.config.report_kinds import kind_of
from hpfit_cli.experiments.store.columns import StoredColumns, stored_columns
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.records import Plan
from hpfit_cli.experiments.store.sharing import Hider
from hpfit_cli.metrics import LISTS, NUMBERS
from hpfit_cli.support.settings import parameter_name, shown_value

_PUBLIC = (
    *("data", "dataset", "task", "size_class", "m", "n", "m_in", "bnd1", "bnd2", "method", "ours"),
    *("outcome", "status", "lts_star", "R", "inlier_error_ratio", "gamma", "coverage", "tmae"),
    *("bias", "misclassified", "squared_error", "objective", "lower_bound", "nodes", "solver"),
    *("seconds", "reason", "key", "seed", "repeat", "fold", "options", "shipped"),
)


class FitTable(NamedTuple):
    """A fit has its dataset's columns too. Those that begin with _ are not exported.

    `_unit` numbers the datasets, with their folds and spoilt copies as one. `_stratum` numbers the
    points of the grids and the size classes. What has `_failed` gave no hyperplane, or no data.
    `_stages` and the like hold stored lists as JSON, and `_details` are a search's or a failure's.

    Attributes:
        parameters, metrics: The column of each, by its name. A generator's facts count as well.
    """

    plan: Plan
    datasets: pd.DataFrame
    fits: pd.DataFrame
    exported: list[str]
    parameters: dict[str, str]
    metrics: dict[str, str]

    @property
    def public(self) -> pd.DataFrame:
        return pd.DataFrame({name: self.fits[name] for name in self.exported}, copy=False)


def stored_table(store: Store, plan: Plan) -> FitTable:
    with store.naming_faults(ValueError):  # Only here are its numbers and JSON decoded.
        return fit_table(stored_columns(store, plan))


def fit_table(stored: StoredColumns) -> FitTable:
    hide = Hider().value
    plan: Plan = hide(stored.plan)
    # A paper's report reads its measures by their names.
    reserved = _PUBLIC if kind_of(plan.report).labels else ()
    metrics = {m.name: "metric." * (m.name in reserved) + m.name for m in plan.metrics}
    data = _of_datasets(stored.datasets, plan, hide)
    facts, settings = (_decoded(stored.datasets[each], hide) for each in ("facts", "parameters"))
    taken, parameters = {*_PUBLIC, *metrics.values(), "experiment", "traceback"}, {}
    for name, values in (facts | settings).items():
        parameters[name] = "data." * (name in taken or name[0] == "_") + name
        data[parameters[name]] = values
    data["size_class"] = facts.get("size_class", np.full(len(stored.datasets), np.nan))
    classes = [stored.datasets.group, stored.datasets.parameters, np.nan_to_num(data["size_class"])]
    data["_stratum"] = _numbered(classes)
    places = stored.fits.dataset.to_numpy()
    fits = {name: _taken(values, places) for name, values in data.items()} | {"_part": places}
    fits |= _of_fits(stored.fits, plan, hide)
    fits["R"] = ratio_of(fits["lts_star"], fits["bnd2"], fits["_zero"])
    fits["inlier_error_ratio"] = ratio_of(fits["_inlier_squares"], fits["bnd2"], fits["_zero"])
    for number, (name, column) in enumerate(metrics.items()):
        fits[column] = stored.fits[f"value {number}"]
        fits[f"_why no {name}"] = _mapped(stored.fits[f"note {number}"], hide)
    exported = [*dict.fromkeys([*_PUBLIC, *(parameters[k] for k in settings), *metrics.values()])]
    data |= {
        "method": _as_column([""] * len(stored.datasets)),
        "_failed": stored.datasets.failure.notna(),
    }
    datasets, table = (pd.DataFrame(each, copy=False) for each in (data, fits))
    return FitTable(plan, datasets, table, [*exported, "traceback"], parameters, metrics)


def ratio_of(error: Any, reference: Any, zero: Any = 0.0) -> Floats:
    """1 if both count as zero, and NaN if only one does."""
    error, reference, zero = (np.asarray(each, float) for each in (error, reference, zero))
    zeros = (error <= zero).astype(int) + (reference <= zero)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(zeros == 0, error / reference, np.where(zeros == 2, 1.0, np.nan))


def _of_datasets(stored: pd.DataFrame, plan: Plan, hide: Callable[[Any], Any]) -> dict[str, Any]:
    wholes = pd.factorize(stored.whole)[0]
    return {
        "data": _as_column([group.label for group in plan.groups])[stored.group],
        "dataset": _mapped(stored.name, hide),
        "task": stored.task.array,
        "m": stored.rows.replace(0, np.nan).to_numpy(),
        "n": stored["columns"].replace(0, np.nan).to_numpy(),
        "m_in": stored.inliers.to_numpy(),
        **{name: stored[name].to_numpy() for name in ("bnd1", "bnd2", "fold")},
        "_zero": stored.zero.to_numpy(),
        "_is_part": wholes >= 0,
        "_unit": _numbered([stored.group, np.where(wholes < 0, -1 - stored.index, wholes)]),
    }


def _of_fits(stored: pd.DataFrame, plan: Plan, hide: Callable[[Any], Any]) -> dict[str, Any]:
    methods, rows = plan.groups[0].methods, stored.row.to_numpy()
    details = _mapped(stored.details, lambda text: Details.of(hide(json.loads(text))), object)

    def of_json(name: str, function: Callable[[Any], Any], kind: Any = None) -> Any:
        return _mapped(stored[name], lambda text: function(hide(json.loads(text))), kind)

    other = of_json("scores", lambda own: truth_rules.other_plane(own).get("objective"), float)
    takes_it = np.array([truth_rules.takes_other_plane(m.uses_truth) for m in methods], bool)[rows]
    kept = ("outcome", "status", "lower_bound", "seconds", "key", "seed", "repeat")
    return {
        **{name: stored[name] for name in kept},
        **{"_" * (name not in _PUBLIC) + name: stored[name] for name in (*NUMBERS, *LISTS)},
        "method": _as_column([method.label for method in methods])[rows],
        "ours": np.array([method.ours for method in methods], bool)[rows],
        "objective": np.where(takes_it & ~np.isnan(other), other, stored.objective),
        "coverage": of_json("options", lambda options: options.get("coverage"), float),
        "options": of_json("options", lambda options: json.dumps(options, ensure_ascii=False)),
        "shipped": of_json("environment", lambda machine: "shipped" in machine, bool),
        "squared_error": of_json("error", lambda error: np.square(error).sum(), float),
        "reason": _mapped(stored.reason, hide),
        "nodes": _mapped(details, lambda each: each.nodes, float),
        "solver": _mapped(details, lambda each: each.solver),
        "traceback": _mapped(details, lambda each: each.other.get("traceback")),
        "_details": details,
        "_environment": of_json("environment", json.dumps),
        "_name": _mapped(stored.method, hide),
        "_failed": (stored.outcome != "fitted").to_numpy(),
    }


def _mapped(column: Any, function: Callable[[Any], Any], kind: Any = None) -> Any:
    """It is called once for each distinct value. Without a `kind`, it gives texts."""
    codes, distinct = pd.factorize(column)
    values = [*map(function, distinct), None]
    return _taken(_as_column(values) if kind is None else np.array(values, kind), codes)


def _taken(values: Any, places: np.ndarray) -> Any:
    """A column that has one number, or none, takes no memory."""
    taken = values[places]
    is_constant = (
        isinstance(taken, np.ndarray)
        and len(taken)
        and (pd.isna(taken).all() or (taken == taken[0]).all())
    )
    return np.broadcast_to(taken[:1].copy(), len(taken)) if is_constant else taken


def _decoded(column: pd.Series, hide: Callable[[Any], Any]) -> dict[str, Any]:
    """A column for each key of some JSON. It has numbers if all of the values are."""
    settings, columns = [hide(json.loads(text)) for text in column.cat.categories], {}
    for name in {name: None for setting in settings for name in setting}:
        given = [setting[name] for setting in settings if name in setting]
        if all(type(value) in (int, float) and abs(value) < 2**53 for value in given):
            values = np.array([setting.get(name) for setting in settings], float)
        else:
            values = _as_column([shown_value(s[name]) if name in s else None for s in settings])
        columns[parameter_name(name)] = values[column.cat.codes.to_numpy()]
    return columns


def _as_column(texts: Sequence[str | None]) -> pd.Categorical:
    """Its categories keep the order in which they come."""
    return pd.Categorical.from_codes(*pd.factorize(pd.Index(texts, object)))


def _numbered(columns: list[Any]) -> np.ndarray:
    return (
        pd.Series(0, columns[0].index)
        .groupby(columns, sort=False, observed=True)
        .ngroup()
        .to_numpy(np.int32)
    )
