"""An experiment's datasets and fits as they are stored, read by columns into two data frames.

A text that many rows share is a category. What is stored as JSON stays text.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hpfit_cli.experiments.config.report_kinds import kind_of
from hpfit_cli.experiments.store import upgrades
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.records import Plan, PlannedMethod
from hpfit_cli.experiments.store.scored_fits import ExperimentFits, ScoredFit, stored_fits
from hpfit_cli.metrics import LISTS, NUMBERS

Chunk = dict[str, Sequence[Any]]
_ROWS_A_CHUNK = 20_000
_OF_DATASETS: dict[str, Any] = {
    **dict.fromkeys(("rows", "columns", "inliers", "bnd1", "bnd2", "zero", "fold"), float),
    **dict.fromkeys(("task", "facts", "parameters", "failure"), "category"),
    **dict.fromkeys(("name", "whole"), object),
}
_OF_FITS: dict[str, Any] = {
    **dict.fromkeys(("seconds", "objective", "lower_bound"), float),
    **dict.fromkeys(("method", "options", "environment", "scores"), "category"),
    **dict.fromkeys(("outcome", "reason", "status"), "category"),
    "seed": np.int64,
    "dataset": np.int32,
    "details": object,
}
_SCORES: dict[str, Any] = dict.fromkeys(NUMBERS, float) | dict.fromkeys(LISTS, object)


class StoredColumns(NamedTuple):
    """Attributes:
    datasets: Those of each `group` in turn.
    fits: Each has the numbers of its `group`, its `row` of the table, its `dataset` and its
        `repeat`. The config's nth metric is in "value n", and the reason for a gap in "note n".
    """

    plan: Plan
    datasets: pd.DataFrame
    fits: pd.DataFrame


def stored_columns(store: Store, plan: Plan) -> StoredColumns:
    if any(upgrades.holds_own_measures(each) for group in plan.groups for each in group.methods):
        return columns_of(stored_fits(store, plan))
    # These are bulky, and only papers' reports read them.
    unread = () if kind_of(plan.report).labels else ("stages", "rows")
    datasets = (_stored_datasets(store, group.datasets) for group in plan.groups)
    fits = ((_stored_fits(store, each, unread) for each in group.methods) for group in plan.groups)
    return _joined(plan, datasets, fits)


def columns_of(experiment: ExperimentFits) -> StoredColumns:
    """For rows that come from an archive."""
    plan, groups = experiment.plan, experiment.groups
    datasets = (
        [_fields([found.datasets[key] for key in group.datasets], _OF_DATASETS)]
        for group, found in zip(plan.groups, groups, strict=True)
    )
    return _joined(plan, datasets, (map(_archived_fits, each.methods) for each in groups))


def _stored_datasets(store: Store, keys: Sequence[str]) -> Iterator[Chunk]:
    for start in range(0, len(keys), _ROWS_A_CHUNK):
        rows = store.cells("datasets", [*_OF_DATASETS], some := keys[start : start + _ROWS_A_CHUNK])
        yield _turned(_OF_DATASETS, map(rows.__getitem__, some))


def _stored_fits(store: Store, method: PlannedMethod, unread: Sequence[str]) -> Iterator[Chunk]:
    details = "details" if method.proves else "CASE WHEN outcome != 'fitted' THEN details END"
    names = [details if name == "details" else name for name in _OF_FITS]
    outcome = names.index("outcome")
    read = {name: key for name, key in method.scores.items() if name not in unread}
    measures, metrics = [*read.values()], [*method.metrics.values()]
    unscored = (None,) * (1 + len(measures) + len(metrics))
    for start in range(0, len(method.fits), _ROWS_A_CHUNK):
        rows = store.cells("fits", names, keys := method.fits[start : start + _ROWS_A_CHUNK])
        scores = store.score_cells(rows, measures, metrics)
        joined = (
            (place, key, *row, *own)
            for place, key in enumerate(keys, start)
            # A run may have been stopped before a fit was made, or before it was scored.
            if (row := rows.get(key))
            and ((own := scores.get(key, unscored))[0] or row[outcome] != "fitted")
        )
        values = [f"value {number}" for number in range(len(metrics))]
        chunk = _turned(["place", "key", *_OF_FITS, "is_scored", *read, *values], joined)
        for number, metric in enumerate(metrics):
            if None in chunk.get(values[number], ()):
                notes = store.notes(chunk["key"])
                chunk[f"note {number}"] = [notes.get((key, metric)) for key in chunk["key"]]
        yield chunk


def _archived_fits(rows: list[ScoredFit]) -> list[Chunk]:
    fits = [row.fit for row in rows]
    chunk = _fields(fits, ["key", *_OF_FITS]) | {"place": [row.place for row in rows]}
    chunk |= {name: [_as_stored(fit.scores.get(name)) for fit in fits] for name in _SCORES}
    chunk["scores"] = [
        _as_stored({k: v for k, v in f.scores.items() if k not in _SCORES}) for f in fits
    ]
    for part in ("value", "note"):
        by_metric = zip(*map(attrgetter(f"{part}s"), rows), strict=True)
        chunk |= {f"{part} {number}": each for number, each in enumerate(by_metric)}
    return [chunk]


def _fields(records: Sequence[Any], names: Iterable[str]) -> Chunk:
    return {name: [_as_stored(getattr(each, name)) for each in records] for name in names}


def _as_stored(value: Any) -> Any:
    return json.dumps(value) if isinstance(value, list | dict) else value


def _turned(names: Iterable[str], rows: Iterable[Sequence[Any]]) -> Chunk:
    return dict(zip(names, zip(*rows, strict=True), strict=False))


def _joined(
    plan: Plan, datasets: Iterable[Iterable[Chunk]], fits: Iterable[Iterable[Iterable[Chunk]]]
) -> StoredColumns:
    counts = dict.fromkeys(("group", "row", "repeat"), np.int32)
    metrics: dict[str, Any] = {f"value {n}": float for n in range(len(plan.metrics))}
    metrics |= {f"note {n}": "category" for n in range(len(plan.metrics))}
    of_data = _Columns(
        _OF_DATASETS | {"group": np.int32}, sum(len(g.datasets) for g in plan.groups)
    )
    planned = sum(len(method.fits) for group in plan.groups for method in group.methods)
    of_fits = _Columns(_OF_FITS | _SCORES | metrics | counts | {"key": object}, planned)
    for number, (group, chunks, methods) in enumerate(
        zip(plan.groups, datasets, fits, strict=True)
    ):
        places = {key: place for place, key in enumerate(group.datasets, of_data.count)}
        for chunk in chunks:
            of_data.add(chunk, group=number)
        for row, (method, chunks) in enumerate(zip(group.methods, methods, strict=True)):
            for chunk in (chunk for chunk in chunks if chunk.get("key")):
                chunk["dataset"] = [*map(places.__getitem__, chunk["dataset"])]
                chunk["repeat"] = [place % method.repeats + 1 for place in chunk["place"]]
                of_fits.add(chunk, group=number, row=row)
    return StoredColumns(plan, of_data.frame(), of_fits.frame())


class _Codes(dict[str | None, int]):
    def __missing__(self, text: str | None) -> int:
        return -1 if text is None else self.setdefault(text, len(self))


class _Columns:
    """Fills arrays chunk by chunk, so that no more than one is ever held as Python's objects."""

    def __init__(self, types: Mapping[str, Any], most: int) -> None:
        self.count, self._types, self._most = 0, types, most
        self._arrays: dict[str, np.ndarray] = {}
        self._codes: dict[str, _Codes] = defaultdict(_Codes)

    def add(self, chunk: Chunk, **constants: int) -> None:
        size = len(next(iter(chunk.values()), ()))
        for name, kind in self._types.items():
            values = chunk.get(name) or [constants.get(name)] * size
            if values.count(None) < size:
                if name not in self._arrays:
                    self._arrays[name] = _blank(kind, self._most).copy()
                own = (
                    [*map(self._codes[name].__getitem__, values)] if kind == "category" else values
                )
                self._arrays[name][self.count : self.count + size] = own
        self.count += size

    def frame(self) -> pd.DataFrame:
        columns = {}
        for name, kind in self._types.items():
            values = self._arrays.pop(name, _blank(kind, self._most))[: self.count]
            if kind == "category":
                values = pd.Categorical.from_codes(values, pd.Index(self._codes[name], object))
            columns[name] = pd.Series(values, dtype=values.dtype, copy=False)
        return pd.DataFrame(columns, copy=False)


def _blank(kind: Any, size: int) -> np.ndarray:
    """A column without values, which takes no memory."""
    blank = (
        np.array(None, kind)
        if kind in (float, object)
        else np.array(-1, np.int32 if kind == "category" else kind)
    )
    return np.broadcast_to(blank, size)
