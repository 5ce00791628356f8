"""Record the code that still gives the shipped rows, so that `extends` may reuse them at once.

python scripts/vouch.py [--datasets 16]

It refits each method on some of its quick datasets, and compares the scores. Those of general fits
depend on how the processor's rounding turns the data, so run it on a machine like the rows' own.
For rows from an AMD processor, OPENBLAS_CORETYPE=Zen makes an Intel one round alike.
"""

import argparse
import json
import math
from collections.abc import Iterable, Iterator
from pathlib import Path

from threadpoolctl import threadpool_limits

from hpfit_cli.experiments.config.loading import load_configs
from hpfit_cli.experiments.planning.expansion import Experiment, plan_experiment
from hpfit_cli.experiments.running.shipped_rows import (
    VOUCHED,
    Match,
    archived,
    code_behind,
    matches,
)
from hpfit_cli.experiments.running.stages.data import loaded
from hpfit_cli.experiments.running.stages.fitting import fitted
from hpfit_cli.experiments.running.stages.scoring import scored
from hpfit_cli.experiments.store.archive import SUFFIX
from hpfit_cli.reports.kinds import NEEDS
from hpfit_cli.support.files import write_text

# For each row: how many archived fits are tried, and the most seconds that one of them took.
TRIES, _SLOWEST = 16, 1.0
# By method, and then by its code: whether that gives the rows.
Verdicts = dict[str, dict[str, bool]]


def agrees(match: Match) -> bool:
    data = loaded(match.task.dataset)
    fit = fitted(match.task, data.dataset, warm_up=False)
    if fit.outcome != "fitted" or match.fit.outcome != "fitted":
        return fit.outcome == match.fit.outcome
    return all(
        isinstance(now.value, int | float) and math.isclose(now.value, then, rel_tol=1e-6)
        for now in scored(fit, data, match.task.scorings, 0.0)
        if isinstance(then := match.scores.get(now.metric), int | float)
    )


def tried(of_row: list[Match], count: int) -> Iterator[Match]:
    """Nearly square and tall sets take different paths, so each kind gets half of the tries."""
    of_row = sorted(of_row, key=lambda match: match.fit.seconds or 0)
    for tall in (False, True):
        kind = [each for each in of_row if (each.dataset.rows >= 2 * each.dataset.columns) == tall]
        quick = [each for each in kind if (each.fit.seconds or 0) <= _SLOWEST] or kind[:1]
        yield from quick[:: math.ceil(2 * len(quick) / count) or 1]


def verdicts(table: str, found: Iterable[Match], count: int = TRIES) -> Verdicts:
    by_row: dict[str, list[Match]] = {}
    for match in found:
        by_row.setdefault(match.task.labels[0], []).append(match)
    result: Verdicts = {}
    for label, of_row in by_row.items():
        with threadpool_limits(1):
            holds = all(map(agrees, tried(of_row, count)))
        print(f"{table}, {label}: {'the same' if holds else 'DIFFERENT'}", flush=True)
        codes, code = result.setdefault(of_row[0].fit.method, {}), code_behind(of_row[0].task)
        codes[code] = holds and codes.get(code, True)
    return result


def save(path: Path, table: str, found: Verdicts) -> None:
    record = json.loads(path.read_text("utf-8")) if path.is_file() else {}
    write_text(path, json.dumps(record | {table: found}, indent=1) + "\n")


def at_paper_profile(config: str) -> Experiment:
    return plan_experiment(load_configs([config])[0], NEEDS, "paper", "scip")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", type=int, default=TRIES, help="for each row of a table")
    count = max(parser.parse_args().datasets, 2)
    for path in sorted(VOUCHED.parent.glob(f"*.{SUFFIX}")):
        table = path.name.partition(".")[0]
        found = matches(at_paper_profile(table), archived(path))
        save(VOUCHED, table, verdicts(table, found, count))


if __name__ == "__main__":
    main()
