"""The SQLite file that holds every dataset's measures, every fit and every score."""

import json
import shlex
import sqlite3
import sys
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, Self

from pydantic import ValidationError

from hpfit.errors import InputError
from hpfit_cli.experiments.store import upgrades
from hpfit_cli.experiments.store.records import (
    UNLICENSED,
    DatasetRecord,
    FitRecord,
    Outcome,
    Plan,
    ReadRecord,
    Reads,
    Record,
    ScoreRecord,
)
from hpfit_cli.experiments.store.tables import APPLICATION_ID, CREATION, STORE_VERSION
from hpfit_cli.support.schema import check_version

STORE_NAME = "runs.sqlite"
_BULKY = {"coef", "outliers", "details"}
# Many rows have the same value in these, and share one object.
_SHARED = {"facts", "parameters", "options", "uses_truth", "environment"}
_JSON = {"checksum", "scores", *_SHARED, *_BULKY}
_COLUMNS: dict[type, list[str]] = {
    kind: [field.name for field in fields(kind)] for kind in (DatasetRecord, FitRecord)
}
_KEYS_A_QUERY = 10_000
# Enough for the inner pages of a million fits' tables.
_CACHE_KILOBYTES = 32_000
_encoded = json.JSONEncoder(separators=(",", ":"), default=str).encode
_DECODERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(_JSON, json.loads),
    **dict.fromkeys(_SHARED, lru_cache(maxsize=4096)(json.loads)),
    **dict.fromkeys(
        ("task", "dataset", "method", "code", "finished", "outcome", "status"), sys.intern
    ),
}


class Store:
    """A killed run loses only the work in progress. An older store is upgraded when written to."""

    def __init__(self, folder: Path, create: bool = True) -> None:
        self.path = folder / STORE_NAME
        if create:
            folder.mkdir(parents=True, exist_ok=True)
        elif not self.path.is_file():
            flag = f"--out {shlex.quote(str(folder))}"
            raise InputError(f"{folder} has no {STORE_NAME}. A run with {flag} makes one.")
        self._open()

    @classmethod
    def in_memory(cls, path: Path, content: bytes) -> Self:
        """A store from its file's bytes. `path` names it in messages."""
        store = cls.__new__(cls)
        store.path = path
        store._open(content)
        return store

    def _open(self, content: bytes = b"") -> None:
        with self.naming_faults():
            # The default journal, unlike WAL, works on the network disks of clusters.
            place = ":memory:" if content else self.path
            self._connection = sqlite3.connect(place, timeout=60, isolation_level=None)
            try:
                if content:
                    self._connection.deserialize(content)
                self._check_or_create()
                self._query(f"PRAGMA cache_size = -{_CACHE_KILOBYTES}")
            except BaseException:
                self._connection.close()
                raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._connection.close()

    def add(self, records: Iterable[Record]) -> None:
        """In one transaction. A fit replaces one with its key, whose scores go too."""
        by_kind: dict[type, list[Any]] = defaultdict(list)
        for record in records:
            by_kind[type(record)].append(record)
        scores = [
            (
                *each[:2],
                _encoded(each.value) if isinstance(each.value, list | dict) else each.value,
                each.note,
            )
            for each in by_kind[ScoreRecord]
        ]
        with self._writing() as execute:
            for table, kind in (("datasets", DatasetRecord), ("fits", FitRecord)):
                names = _COLUMNS[kind]
                marks = ", ".join("?" * len(names))
                statement = f"INSERT OR REPLACE INTO {table} ({', '.join(names)}) VALUES ({marks})"
                execute(statement, (_cells(each, names) for each in by_kind[kind]))
            execute("DELETE FROM scores WHERE fit = ?", ([fit.key] for fit in by_kind[FitRecord]))
            execute("INSERT OR REPLACE INTO scores VALUES (?, ?, ?, ?)", scores)
            execute("INSERT OR REPLACE INTO reads VALUES (?, ?, ?, ?)", by_kind[ReadRecord])

    def reads(self) -> dict[str, dict[str, Reads]]:
        """By a plug-in's identity and then by its versions, the latest last."""
        found: dict[str, dict[str, Reads]] = {}
        for plug_in, version, name, digest in self._query("SELECT * FROM reads ORDER BY rowid"):
            found.setdefault(plug_in, {}).setdefault(version, {})[name] = digest
        return found

    def drop_fits_of(self, datasets: Collection[str]) -> None:
        """For datasets that are no longer what those fits saw."""
        stale = "FROM fits WHERE dataset IN (SELECT value FROM json_each(?))"
        with self._writing() as execute:
            keys = [[json.dumps(list(datasets))]]
            execute(f"DELETE FROM scores WHERE fit IN (SELECT key {stale})", keys)
            execute(f"DELETE {stale}", keys)

    def save_plan(self, plan: Plan) -> None:
        with self._writing() as execute:
            row = (plan.name, plan.model_dump_json())
            execute("INSERT OR REPLACE INTO experiments VALUES (?, ?)", [row])

    def plans(self) -> list[Plan]:
        rows = self._query("SELECT plan FROM experiments ORDER BY name")
        with self.naming_faults():
            return [Plan.model_validate_json(text) for (text,) in rows]

    def outcomes(self, keys: Iterable[str]) -> dict[str, Outcome]:
        """Of those of these fits that were given their chance."""
        chance = f"instr(coalesce(reason, ''), '{UNLICENSED}') != 1"
        return dict(self._among(f"SELECT key, outcome FROM fits WHERE {chance} AND key IN", keys))

    def environments(self, keys: Iterable[str]) -> list[dict[str, Any]]:
        """The different ones among these fits."""
        query = "SELECT DISTINCT environment FROM fits WHERE key IN"
        return [json.loads(text) for (text,) in {*self._among(query, keys)}]

    def keys_from(self, prefix: str) -> list[str]:
        query = "SELECT key FROM fits WHERE substr(key, 1, ?) = ? LIMIT 2"
        return [key for (key,) in self._query(query, len(prefix), prefix)]

    def datasets(self, keys: Iterable[str], checksums: bool = True) -> dict[str, DatasetRecord]:
        instead = {} if checksums else {"checksum": "NULL"}
        return self._records("datasets", DatasetRecord, keys, instead)

    def fits(
        self, keys: Iterable[str], details: bool = False, whole: bool = False
    ) -> dict[str, FitRecord]:
        """Unless `whole`, without their coefficients and outliers, which no table needs."""
        tracebacks = "CASE WHEN outcome != 'fitted' THEN details END"
        instead = dict.fromkeys(_BULKY, "NULL") | {"details": "details" if details else tracebacks}
        return self._records("fits", FitRecord, keys, {} if whole else instead)

    def cells(self, table: str, columns: Sequence[str], keys: Iterable[str]) -> dict[str, Any]:
        """By key, a row's cells as they are stored."""
        query = f"SELECT key, {', '.join(columns)} FROM {table} WHERE key IN"
        return {row[0]: row[1:] for row in self._among(query, keys)}

    def score_cells(
        self, fits: Iterable[str], required: Sequence[str], optional: Sequence[str]
    ) -> dict[str, Any]:
        """Whether each fit has all that is required, and then its cells of both lists of metrics.

        SQLite makes one row of each fit's many, and reads them in the order in which it keeps them.
        """
        metrics = [*required, *optional]
        marks = [f"?{number}" for number in range(1, len(metrics) + 1)]
        among = ", ".join(marks[: len(required)])
        columns = [f"count(*) FILTER (WHERE metric IN ({among})) = {len(set(required))}"]
        columns += [f"max(value) FILTER (WHERE metric = {mark})" for mark in marks]
        query = f"SELECT fit, {', '.join(columns)} FROM scores WHERE fit IN"
        return {
            row[0]: row[1:] for row in self._among(query, sorted(fits), "GROUP BY fit", metrics)
        }

    def scores(
        self, fits: Iterable[str], required: Sequence[str], optional: Sequence[str]
    ) -> dict[str, tuple[tuple[Any, ...] | None, tuple[Any, ...]]]:
        """Each fit's values of both lists of metrics. The first is None unless it has them all."""
        found, split = {}, len(required)
        with self.naming_faults():
            for fit, (has_all, *row) in self.score_cells(fits, required, optional).items():
                values = tuple([json.loads(each) if type(each) is str else each for each in row])
                found[fit] = values[:split] if has_all else None, values[split:]
        return found

    def notes(self, fits: Iterable[str]) -> dict[tuple[str, str], str]:
        """Why a score has no value, by the keys of its fit and its metric."""
        query = "SELECT fit, metric, note FROM scores WHERE note IS NOT NULL AND fit IN"
        return {(fit, metric): note for fit, metric, note in self._among(query, fits)}

    def scored(self, fits: Iterable[str], with_notes: bool) -> dict[str, frozenset[str]]:
        """The metrics that each fit has, perhaps counting those that gave only a note."""
        counts = "1" if with_notes else "note IS NULL"
        query = f"SELECT fit, group_concat(metric) FROM scores WHERE {counts} AND fit IN"
        as_set = lru_cache(maxsize=None)(lambda text: frozenset(text.split(",")))
        return {fit: as_set(text) for fit, text in self._among(query, fits, "GROUP BY fit")}

    def _among(
        self, query: str, keys: Iterable[str], ending: str = "", values: Sequence[Any] = ()
    ) -> Iterator[Any]:
        remaining = iter(keys)
        while some := list(islice(remaining, _KEYS_A_QUERY)):
            statement = f"{query} (SELECT value FROM json_each(?)) {ending}"
            yield from self._query(statement, *values, json.dumps(some))

    def _records(
        self, table: str, kind: type, keys: Iterable[str], instead: Mapping[str, str]
    ) -> dict[str, Any]:
        """`instead` has the expressions that stand for some columns."""
        names, records = _COLUMNS[kind], dict[str, Any]()
        query = f"SELECT {', '.join(instead.get(n, n) for n in names)} FROM {table} WHERE key IN"
        asked = {key: key for key in keys}
        # So that a record holds no second copy of its key.
        decoders = [(_DECODERS | {"key": asked.__getitem__}).get(name) for name in names]
        rows = self._among(query, asked)
        with self.naming_faults():
            while some := list(islice(rows, 500)):  # By columns is quicker than by cells.
                columns = [
                    [cell and decode(cell) for cell in cells] if decode else cells
                    for decode, cells in zip(decoders, zip(*some, strict=True), strict=True)
                ]
                records.update((each.key, each) for each in map(kind, *columns))
        return records

    def _check_or_create(self) -> None:
        if self._is_blank():
            with self._transaction():
                if self._is_blank():  # Another run may have got there first.
                    self._apply(CREATION)
        if self._query("PRAGMA application_id")[0][0] != APPLICATION_ID:
            raise InputError(f"{self.path} is another program's database. Choose another --out.")
        check_version(self.path, "store", self._version(), STORE_VERSION)
        self._apply(upgrades.for_reading(self._version()))

    def _version(self) -> int:
        return self._query("PRAGMA user_version")[0][0]

    def _apply(self, statements: Iterable[str]) -> None:
        for statement in statements:
            self._query(statement)

    @contextmanager
    def _writing(self) -> Iterator[Any]:
        with self._transaction(), self.naming_faults():
            self._apply(upgrades.for_writing(self._version()))
            yield self._connection.executemany

    @contextmanager
    def _transaction(self) -> Iterator[None]:
        self._query("BEGIN IMMEDIATE")
        try:
            yield
            self._query("COMMIT")
        except BaseException:
            with suppress(sqlite3.Error):
                self._connection.rollback()
            raise

    def _is_blank(self) -> bool:
        return not self._query("SELECT 1 FROM sqlite_master")

    def _query(self, statement: str, *values: Any) -> list[Any]:
        with self.naming_faults():
            return self._connection.execute(statement, values).fetchall()

    @contextmanager
    def naming_faults(self, malformed: type[Exception] = json.JSONDecodeError) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (sqlite3.DatabaseError, malformed, ValidationError) as error:
            # An undecodable text is reported as operational too, but without a code.
            if isinstance(error, sqlite3.OperationalError) and hasattr(error, "sqlite_errorcode"):
                raise OSError(
                    f"Cannot use {self.path}: {error}. Check the disk's space and the folder's "
                    "permissions. Finished rows are kept, and the same command resumes."
                ) from None
            cause = str(error).splitlines()[0][:100]
            raise InputError(
                f"{self.path} is damaged, or is not a run store: {cause}. It was left as it is. "
                "Move it aside, or choose another --out. sqlite3's .recover may save its rows."
            ) from None


def _cells(record: DatasetRecord | FitRecord, names: list[str]) -> list[Any]:
    values = ((name, getattr(record, name)) for name in names)
    return [
        _encoded(value) if name in _JSON and value is not None else value for name, value in values
    ]
