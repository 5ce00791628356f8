"""The SQLite file that holds every finished row."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any, Self

from pydantic import ValidationError

from hpfit.errors import InputError
from hpfit_cli.experiments.records import UNLICENSED, DatasetRecord, FitRecord, Outcome, Plan
from hpfit_cli.support.schema import check_version

STORE_NAME = "runs.sqlite"
STORE_VERSION = 2
APPLICATION_ID = int.from_bytes(b"hpft")

# The bulky columns come last, so that reading the others does not page through them.
_TABLES = (
    """CREATE TABLE datasets (
        key TEXT PRIMARY KEY, name TEXT NOT NULL, task TEXT NOT NULL, rows INTEGER NOT NULL,
        columns INTEGER NOT NULL, inliers INTEGER NOT NULL, bnd1 REAL, bnd2 REAL NOT NULL,
        zero REAL NOT NULL, facts TEXT NOT NULL
    )""",
    """CREATE TABLE fits (
        key TEXT PRIMARY KEY, dataset TEXT NOT NULL REFERENCES datasets, method TEXT NOT NULL,
        options TEXT NOT NULL, uses_truth TEXT NOT NULL, seed INTEGER NOT NULL,
        time_limit REAL NOT NULL, code TEXT NOT NULL, environment TEXT NOT NULL,
        finished TEXT NOT NULL, outcome TEXT NOT NULL, reason TEXT, seconds REAL,
        peak_memory INTEGER, status TEXT, objective REAL, lower_bound REAL, scores TEXT NOT NULL,
        intercept REAL, coef TEXT, outliers TEXT, details TEXT
    )""",
    "CREATE TABLE experiments (name TEXT PRIMARY KEY, plan TEXT NOT NULL)",
)
_BULKY = {"coef", "outliers", "details"}
_JSON = {"facts", "options", "uses_truth", "environment", "scores", *_BULKY}


class Store:
    """Every write is its own transaction, so a killed run loses only the fits in progress."""

    def __init__(self, folder: Path, create: bool = True) -> None:
        self.path = folder / STORE_NAME
        if create:
            folder.mkdir(parents=True, exist_ok=True)
        elif not self.path.is_file():
            raise InputError(f"{folder} has no {STORE_NAME}. `hpfit run --out {folder}` makes one.")
        with self._explained():
            # The default journal, unlike WAL, works on the network disks of clusters.
            self._connection = sqlite3.connect(self.path, timeout=60, isolation_level=None)
            try:
                self._check_or_create()
            except BaseException:
                self._connection.close()
                raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._connection.close()

    def add(self, record: DatasetRecord | FitRecord) -> None:
        table = "fits" if isinstance(record, FitRecord) else "datasets"
        row = {
            name: json.dumps(value, separators=(",", ":"), default=str) if name in _JSON else value
            for name, value in vars(record).items()
            if value is not None
        }
        marks = ", ".join("?" * len(row))
        self._query(
            f"INSERT OR REPLACE INTO {table} ({', '.join(row)}) VALUES ({marks})", *row.values()
        )

    def add_all(self, records: Iterable[DatasetRecord | FitRecord]) -> None:
        """In one transaction."""
        self._query("BEGIN IMMEDIATE")
        for record in records:
            self.add(record)
        self._query("COMMIT")

    def save_plan(self, plan: Plan) -> None:
        # Version 2 only adds to what a plan may hold. So an older store is read as it is, and
        # takes the new number with its first new plan.
        self._query(f"PRAGMA user_version = {STORE_VERSION}")
        self._query(
            "INSERT OR REPLACE INTO experiments VALUES (?, ?)", plan.name, plan.model_dump_json()
        )

    def plans(self) -> list[Plan]:
        rows = self._query("SELECT plan FROM experiments ORDER BY name")
        with self._explained():
            return [Plan.model_validate_json(text) for (text,) in rows]

    def dataset_keys(self) -> set[str]:
        return {key for (key,) in self._query("SELECT key FROM datasets")}

    def outcomes(self) -> dict[str, Outcome]:
        """Of the fits that were given their chance."""
        query = "SELECT key, outcome FROM fits WHERE instr(coalesce(reason, ''), ?) != 1"
        return dict(self._query(query, UNLICENSED))

    def datasets(self, keys: Iterable[str]) -> dict[str, DatasetRecord]:
        names = [field.name for field in fields(DatasetRecord)]
        return {row["key"]: DatasetRecord(**row) for row in self._rows("datasets", names, keys)}

    def fits(self, keys: Iterable[str], details: bool = False) -> dict[str, FitRecord]:
        """Without their coefficients and outliers, which no table needs."""
        left_out = _BULKY - {"details"} if details else _BULKY
        names = [field.name for field in fields(FitRecord) if field.name not in left_out]
        return {row["key"]: FitRecord(**row) for row in self._rows("fits", names, keys)}

    def _rows(self, table: str, names: list[str], keys: Iterable[str]) -> Iterator[dict[str, Any]]:
        wanted = "SELECT value FROM json_each(?)"
        query = f"SELECT {', '.join(names)} FROM {table} WHERE key IN ({wanted})"
        for values in self._query(query, json.dumps(list(keys))):
            with self._explained():
                row = {
                    name: json.loads(value) if name in _JSON and value else value
                    for name, value in zip(names, values, strict=True)
                }
            yield row

    def _check_or_create(self) -> None:
        if self._is_blank():
            self._query("BEGIN IMMEDIATE")
            if self._is_blank():  # Another run may have got there first.
                for statement in _TABLES:
                    self._query(statement)
                self._query(f"PRAGMA application_id = {APPLICATION_ID}")
                self._query(f"PRAGMA user_version = {STORE_VERSION}")
            self._query("COMMIT")
        if self._query("PRAGMA application_id")[0][0] != APPLICATION_ID:
            raise InputError(f"{self.path} is another program's database. Choose another --out.")
        check_version(self.path, "store", self._query("PRAGMA user_version")[0][0], STORE_VERSION)

    def _is_blank(self) -> bool:
        return not self._query("SELECT 1 FROM sqlite_master")

    def _query(self, statement: str, *values: Any) -> list[Any]:
        with self._explained():
            return self._connection.execute(statement, values).fetchall()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.DatabaseError, json.JSONDecodeError, ValidationError) as error:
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
