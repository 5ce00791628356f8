"""All that is done to open an earlier format.

Configs and generated folders need nothing: later versions only added keys, which have defaults.
Stores of versions 1 and 2 have the same tables as each other.
"""

from dataclasses import replace

from hpfit_cli.experiments.config.truth_rules import OTHER_PLANE, other_plane, takes_other_plane
from hpfit_cli.experiments.store.records import FitRecord, PlannedMethod
from hpfit_cli.experiments.store.tables import DATASETS, READS, SCORES, STORE_VERSION

_DATASET_COLUMNS = "key, name, task, rows, columns, inliers, bnd1, bnd2, zero, facts"


def for_reading(version: int) -> list[str]:
    """Statements that show a store with today's tables, and leave its file as it is."""
    added = ("fold", "whole", "checksum", "code", "failure", "traceback")
    nulls = ", ".join(f"NULL AS {name}" for name in added)
    to_third = [
        f"CREATE TEMP VIEW datasets AS SELECT {_DATASET_COLUMNS}, '{{}}' AS parameters, {nulls} "
        "FROM main.datasets",
        "CREATE TEMP VIEW scores (fit, metric, value, note) AS SELECT 0, 0, 0, 0 WHERE 0",
    ]
    to_fourth = [f"CREATE TEMP TABLE reads {READS}"]
    return to_third * (version < 3) + to_fourth * (version < 4)


def for_writing(version: int) -> list[str]:
    """Statements that give the file today's tables. Another run may have done so already."""
    unveiling = [f"DROP VIEW IF EXISTS temp.{name}" for name in ("datasets", "scores")]
    unveiling.append("DROP TABLE IF EXISTS temp.reads")
    to_third = [
        f"CREATE TABLE widened {DATASETS}",
        f"INSERT INTO widened ({_DATASET_COLUMNS}) SELECT * FROM datasets",
        "DROP TABLE datasets",
        "ALTER TABLE widened RENAME TO datasets",
        f"CREATE TABLE scores {SCORES}",
    ]
    to_fourth = [f"CREATE TABLE reads {READS}", f"PRAGMA user_version = {STORE_VERSION}"]
    return unveiling + to_third * (version < 3) + to_fourth * (version < 4)


def holds_own_measures(method: PlannedMethod) -> bool:
    """Before version 3 a fit's row held its measures, and the plan named none."""
    return not method.scores


def with_own_measures(fit: FitRecord, method: PlannedMethod) -> FitRecord:
    """Such a row held a second set for the other rule of picking the response."""
    other = other_plane(fit.scores) if takes_other_plane(method.uses_truth) else {}
    return (
        replace(fit, scores=other.get("scores", fit.scores) | {OTHER_PLANE: other})
        if other
        else fit
    )


def is_whole_store(archived: bytes) -> bool:
    """Before version 4 an archive was a compressed store."""
    return archived.startswith(b"SQLite format 3\0")
