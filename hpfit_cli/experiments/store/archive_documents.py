"""An experiment's rows as a few documents of plain values, and back.

They hold what tables and `hpfit verify` read. A key changes with any edit of the code, so keys are
left out. What differs from run to run has the last document to itself.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from pydantic import TypeAdapter

from hpfit_cli.experiments.config.truth_rules import OTHER_PLANE, other_plane
from hpfit_cli.experiments.store.plain_values import plain_seconds
from hpfit_cli.experiments.store.records import (
    DatasetRecord,
    FitRecord,
    Plan,
    PlannedMethod,
    Reads,
)
from hpfit_cli.experiments.store.scored_fits import ExperimentFits, GroupFits, ScoredFit
from hpfit_cli.support.fingerprint import digest

Document = dict[str, Any]
_OF_DATASETS = (
    *("name", "task", "rows", "columns", "inliers", "bnd1", "bnd2", "zero"),
    *("facts", "parameters", "fold", "failure"),
)
_OF_TASKS = ("method", "options", "uses_truth", "seed", "time_limit")
_OF_RESULTS = ("outcome", "reason", "status", "objective", "lower_bound")
_DATASETS, _FITS = TypeAdapter(list[DatasetRecord]), TypeAdapter(list[FitRecord])
_READS = TypeAdapter(dict[str, Reads])


class UnfinishedError(Exception):
    """A fit of the plan is lacking, or its measures."""


class _Namesakes:
    """Numbers the keys that share a description, from 0. It takes the place of the key."""

    def __init__(self) -> None:
        self._numbers: dict[str, dict[str, int]] = {}

    def number(self, description: str, key: str) -> int:
        numbers = self._numbers.setdefault(description, {})
        return numbers.setdefault(key, len(numbers))


def packed(experiment: ExperimentFits) -> list[Document]:
    """The plan; each group's datasets, and then each of its methods; and the run."""
    plan = experiment.plan.model_copy(update={"configs": experiment.plan.configs_from_study()})
    outline = plan.model_dump(mode="json", exclude={"versions"}, exclude_defaults=True)
    documents, namesakes = [outline], _Namesakes()
    groups = zip(experiment.plan.groups, outline["groups"], experiment.groups, strict=True)
    for group, outlined, (stored, methods) in groups:
        if [len(each.fits) for each in group.methods] != [*map(len, methods)]:
            raise UnfinishedError
        datasets = [stored[key] for key in outlined.pop("datasets")]
        seeds = {row.fit.dataset: row.fit.seed for rows in methods[::-1] for row in rows[::-1]}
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
        for method, entry, rows in zip(group.methods, outlined["methods"], methods, strict=True):
            fits = [row.fit for row in rows]
            documents.append(
                _columns(fits, (*_OF_TASKS, *_OF_RESULTS))
                | {
                    "dataset": [places[fit.dataset] for fit in fits],
                    "namesake": [namesakes.number(_task_of(fit), fit.key) for fit in fits],
                    "options": [_sorted(fit.options) for fit in fits],
                    "seed": [None if fit.seed == seeds[fit.dataset] else fit.seed for fit in fits],
                    OTHER_PLANE: [other_plane(fit.scores).get("objective") for fit in fits],
                }
                | _scores(method, rows)
            )
            for name in ("fits", "shipped", "scores", "metrics"):
                entry.pop(name, None)
    by_method = [[row.fit for row in rows] for each in experiment.groups for rows in each.methods]
    return [*documents, _run(by_method) | {"reads": experiment.reads}]


def _columns(records: Sequence[Any], names: Iterable[str]) -> Document:
    return {name: [getattr(record, name) for record in records] for name in names}


def _sorted(value: Any) -> Any:
    """Configs that share a fit may list its options in different orders."""
    return {key: _sorted(value[key]) for key in sorted(value)} if isinstance(value, dict) else value


def _task_of(fit: FitRecord) -> str:
    return digest(*(getattr(fit, name) for name in ("dataset", *_OF_TASKS)))


def _scores(method: PlannedMethod, rows: list[ScoredFit]) -> Document:
    measures = set(method.scores).union(*(row.fit.scores for row in rows)) - {OTHER_PLANE}
    metrics = list(enumerate(method.metrics))
    return {
        "scores": {name: [row.fit.scores.get(name) for row in rows] for name in sorted(measures)},
        "metrics": {name: [row.values[at] for row in rows] for at, name in metrics},
        "notes": {name: [row.notes[at] for row in rows] for at, name in metrics},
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
                "code": [fit.code for fit in fits],
                "seconds": [fit.seconds and plain_seconds(fit.seconds) for fit in fits],
                "details": [
                    _thinned(fit.details) if fit.outcome == "fitted" else None for fit in fits
                ],
            }
            for fits in rows
        ],
    }


def _thinned(details: Document | None) -> Document | None:
    """A solver's trace is mostly moments at which only its count of nodes rose."""
    if not details or not isinstance(trace := details.get("trace"), list):
        return details
    changes = (now for before, now in pairwise(trace[:-1]) if before[1:3] != now[1:3])
    return details | {"trace": [*trace[:1], *changes, *trace[1:][-1:]]}


def unpacked(documents: Sequence[Document]) -> ExperimentFits:
    """It raises the usual errors of a wrong shape or type if they are not what `packed` gives."""
    outline, *between, run = documents
    remaining, runs, groups = iter(between), iter(run["methods"]), []
    for group in outline["groups"]:
        columns = next(remaining)
        seeds, datasets, methods = columns.pop("seed"), _datasets(columns), []
        group["datasets"] = [each.key for each in datasets]
        for method in group["methods"]:
            columns = next(remaining) | next(runs)
            method |= {kind: dict.fromkeys(columns[kind], "") for kind in ("scores", "metrics")}
            method["fits"] = [""] * len(columns["dataset"])
            methods.append(_fits(columns, group["datasets"], seeds, run["environments"]))
        groups.append(GroupFits({each.key: each for each in datasets}, methods))
    if next(remaining, None) is not None:
        raise ValueError("It has more parts than its plan.")
    reads = _READS.validate_python(run.get("reads", {}))
    return ExperimentFits(Plan.model_validate(outline), groups, reads)


def _datasets(columns: Document) -> list[DatasetRecord]:
    """A name with its number among namesakes tells one from the others."""
    records = list(_records(columns))
    for each in records:
        each["key"] = f"{each['name']} {each.pop('namesake')}"
        each["whole"] = None if each["whole"] is None else f"{each['name']} {each['whole']}"
    _DATASETS.validate_python(records)  # Its own records would turn whole facts into floats.
    return [DatasetRecord(**each) for each in records]


def _fits(
    columns: Document, datasets: list[str], seeds: list[int], environments: list[Document]
) -> list[ScoredFit]:
    measures, metrics, notes = (columns.pop(kind) for kind in ("scores", "metrics", "notes"))
    records = list(_records(columns))
    for place, fit in enumerate(records):
        scores = {name: each[place] for name, each in measures.items()}
        if (other := fit.pop(OTHER_PLANE)) is not None:
            scores[OTHER_PLANE] = {"objective": other}
        del fit["namesake"]
        fit |= dict.fromkeys(("key", "finished"), "") | {
            "code": fit.get("code", ""),
            "dataset": datasets[fit["dataset"]],
            "seed": seeds[fit["dataset"]] if fit["seed"] is None else fit["seed"],
            "environment": environments[fit["environment"]],
            "scores": scores if fit["outcome"] == "fitted" else {},
        }
    _FITS.validate_python(records)
    return [
        ScoredFit(
            place,
            FitRecord(**fit),
            tuple(metrics[name][place] for name in metrics),
            tuple(notes[name][place] for name in metrics),
        )
        for place, fit in enumerate(records)
    ]


def _records(columns: Document) -> Iterator[Document]:
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
