"""An experiment's rows as a few documents of plain values, and back.

They hold what tables read and nothing else. A key changes with any edit of the code, so keys are
left out, and made up on the way back. What differs from run to run has the last document to itself.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.plain_values import plain_seconds
from hpfit_cli.experiments.store.records import (
    BY_INLIERS,
    PICKS,
    DatasetRecord,
    FitRecord,
    Plan,
    PlannedMethod,
    ScoreRecord,
)
from hpfit_cli.support.fingerprint import digest

Document = dict[str, Any]
_OF_DATASETS = (
    *("name", "task", "rows", "columns", "inliers", "bnd1", "bnd2", "zero"),
    *("facts", "parameters", "fold", "failure"),
)
_OF_TASKS = ("method", "options", "uses_truth", "seed", "time_limit")
_OF_RESULTS = ("outcome", "reason", "status", "objective", "lower_bound")
_KINDS = ("scores", "metrics")


class Rows(NamedTuple):
    """`scores` are by the keys of the fit and the metric."""

    plan: Plan
    datasets: dict[str, DatasetRecord]
    fits: dict[str, FitRecord]
    scores: dict[tuple[str, str], ScoreRecord]


class UnfinishedError(Exception):
    """The store lacks a fit of the plan, or its measures."""


class _Namesakes:
    """Numbers the keys that share a description, from 0. It takes the place of the key."""

    def __init__(self) -> None:
        self._numbers: dict[str, dict[str, int]] = {}

    def number(self, description: str, key: str) -> int:
        numbers = self._numbers.setdefault(description, {})
        return numbers.setdefault(key, len(numbers))


def packed(store: Store, plan: Plan) -> list[Document]:
    """The plan; each group's datasets, and then each of its methods; and the run."""
    rows = [method for group in plan.groups for method in group.methods]
    fits: dict[str, FitRecord] = {}
    for method in rows:
        fits |= store.fits(method.fits, details=method.proves)
    if any(key not in fits for method in rows for key in method.fits):
        raise UnfinishedError
    # A store from before version 3 has the measures in the fits, and names none in the plan.
    inline = sorted({name for fit in fits.values() for name in fit.scores} - {BY_INLIERS})
    outline = plan.model_dump(mode="json", exclude={"configs"}, exclude_defaults=True)
    documents, namesakes = [outline], _Namesakes()
    for group, outlined in zip(plan.groups, outline["groups"], strict=True):
        stored = store.datasets(group.datasets, checksums=False)
        datasets = [stored[key] for key in group.datasets]
        seeds = {fits[k].dataset: fits[k].seed for m in group.methods[::-1] for k in m.fits[::-1]}
        places = {key: place for place, key in enumerate(group.datasets)}
        documents.append(
            _columns(datasets, _OF_DATASETS)
            | {
                "namesake": [namesakes.number(each.name, each.key) for each in datasets],
                "whole": [
                    each.whole and namesakes.number(each.name, each.whole) for each in datasets
                ],
                "seed": [seeds.get(key) for key in group.datasets],
            }
        )
        del outlined["datasets"]
        for method, entry in zip(group.methods, outlined["methods"], strict=True):
            own = [fits[key] for key in method.fits]
            documents.append(
                _columns(own, (*_OF_TASKS, *_OF_RESULTS))
                | {
                    "dataset": [places[fit.dataset] for fit in own],
                    "namesake": [
                        namesakes.number(_task_of(partial(getattr, fit)), fit.key) for fit in own
                    ],
                    "options": [_sorted(fit.options) for fit in own],
                    "seed": [None if fit.seed == seeds[fit.dataset] else fit.seed for fit in own],
                    BY_INLIERS: [fit.scores.get(BY_INLIERS, {}).get("objective") for fit in own],
                }
                | _scores(store, method, own, inline)
            )
            for name in ("fits", "shipped", *_KINDS):
                entry.pop(name, None)
    return [*documents, _run([[fits[key] for key in method.fits] for method in rows])]


def _columns(records: Sequence[Any], names: Iterable[str]) -> Document:
    return {name: [getattr(record, name) for record in records] for name in names}


def _sorted(value: Any) -> Any:
    """Configs that share a fit may list its options in different orders."""
    return {key: _sorted(value[key]) for key in sorted(value)} if isinstance(value, dict) else value


def _task_of(field: Callable[[str], Any]) -> str:
    return digest(*map(field, ("dataset", *_OF_TASKS)))


def _scores(
    store: Store, method: PlannedMethod, fits: list[FitRecord], inline: list[str]
) -> Document:
    values, notes = store.scores_by_fit(method.fits)
    measures = []
    for fit in fits:
        other = fit.scores.get(BY_INLIERS, {}) if PICKS[1] in method.uses_truth else {}
        stored = values.get(fit.key, {})
        found = {name: stored[key] for name, key in method.scores.items() if key in stored}
        if fit.outcome == "fitted" and len(found) < len(method.scores):
            raise UnfinishedError
        measures.append(found or other.get("scores", fit.scores))
    return {
        "scores": {
            name: [each.get(name) for each in measures] for name in sorted(method.scores or inline)
        },
        "metrics": {
            name: [values.get(fit.key, {}).get(key) for fit in fits]
            for name, key in method.metrics.items()
        },
        "notes": {
            name: [notes.get((fit.key, key)) for fit in fits]
            for name, key in method.metrics.items()
        },
    }


def _run(rows: list[list[FitRecord]]) -> Document:
    """A search's details hold its times. A traceback would name this machine's folders."""
    machines = {str(fit.environment): fit.environment for fits in rows for fit in fits}
    numbers = {name: number for number, name in enumerate(machines)}
    return {
        "environments": list(machines.values()),
        "methods": [
            {
                "environment": [numbers[str(fit.environment)] for fit in fits],
                "seconds": [fit.seconds and plain_seconds(fit.seconds) for fit in fits],
                "details": [fit.details if fit.outcome == "fitted" else None for fit in fits],
            }
            for fits in rows
        ],
    }


def unpacked(documents: Sequence[Document]) -> Rows:
    """It raises the usual errors of a wrong shape or type if they are not what `packed` gives."""
    outline, *between, run = documents
    remaining, runs = iter(between), iter(run["methods"])
    datasets: dict[str, Document] = {}
    fits: dict[str, Document] = {}
    scores: dict[tuple[str, str], ScoreRecord] = {}
    for group in outline["groups"]:
        own = list(_records(next(remaining)))
        for each in own:
            each["key"] = digest(each["name"], each.pop("namesake"))
            if each["whole"] is not None:
                each["whole"] = digest(each["name"], each["whole"])
        seeds = [each.pop("seed") for each in own]
        group["datasets"] = [each["key"] for each in own]
        datasets |= zip(group["datasets"], own, strict=True)
        for method in group["methods"]:
            columns = next(remaining) | next(runs)
            values = {kind: columns.pop(kind) for kind in _KINDS}
            notes, method["fits"] = columns.pop("notes"), []
            for fit in _records(columns):
                if fit["seed"] is None:
                    fit["seed"] = seeds[fit["dataset"]]
                fit["dataset"] = group["datasets"][fit["dataset"]]
                # Its time tells it from a fit of the same description in another archive.
                key = digest(_task_of(fit.get), fit.pop("namesake"), fit["seconds"])
                other = fit.pop(BY_INLIERS)
                fits[key] = fit | {
                    "key": key,
                    "code": "",
                    "finished": "",
                    "environment": run["environments"][fit["environment"]],
                    "scores": {} if other is None else {BY_INLIERS: {"objective": other}},
                }
                method["fits"].append(key)
            rule = BY_INLIERS * (PICKS[1] in method["uses_truth"])
            for kind, by_name in values.items():
                method[kind] = {name: digest(kind, name, rule)[:12] for name in by_name}
                for name, metric in method[kind].items():
                    why = notes[name] if kind == "metrics" else [None] * len(method["fits"])
                    for key, value, note in zip(method["fits"], by_name[name], why, strict=True):
                        if fits[key]["outcome"] == "fitted":
                            scores[key, metric] = ScoreRecord(key, metric, value, note)
    if next(remaining, None) is not None:
        raise ValueError("It has more parts than its plan.")
    return Rows(
        Plan.model_validate(outline),
        _checked(DatasetRecord, datasets),
        _checked(FitRecord, fits),
        scores,
    )


def _checked(kind: Any, records: dict[str, Document]) -> dict[str, Any]:
    """Pydantic only checks them: it would turn a whole number among the facts into a float."""
    TypeAdapter(list[kind]).validate_python(list(records.values()))
    return {key: kind(**fields) for key, fields in records.items()}


def _records(columns: Document) -> Iterator[Document]:
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
