"""Record the code that still gives the shipped rows, so that `extends` may reuse them.

python scripts/vouch.py [--datasets 6]

It refits each method on its quickest datasets, and compares the scores. Those of general fits
depend on how the processor's rounding turns the data, so run it on a machine like the rows' own.
For rows from an AMD processor, OPENBLAS_CORETYPE=Zen makes an Intel one round alike.
"""

import argparse
import json
import math

from threadpoolctl import threadpool_limits

from hpfit_cli.experiments.archive import SUFFIX
from hpfit_cli.experiments.config_files import load_configs
from hpfit_cli.experiments.planning import plan_experiment
from hpfit_cli.experiments.records import BY_INLIERS
from hpfit_cli.experiments.shipped import VOUCHED, Match, code_behind, matches
from hpfit_cli.experiments.stages.data import loaded
from hpfit_cli.experiments.stages.fitting import fitted
from hpfit_cli.experiments.stages.scoring import scored
from hpfit_cli.reports.kinds import NEEDS
from hpfit_cli.support.files import write_text


def agrees(match: Match) -> bool:
    task, row, _ = match
    data = loaded(task.dataset)
    fit = fitted(task, data.dataset)
    if fit.outcome != "fitted" or row.outcome != "fitted":
        return fit.outcome == row.outcome
    names = [each.metric.reference.rpartition(":")[2] for each in task.scorings]
    now = dict(zip(names, scored(fit, data, task.scorings, 0.0), strict=True))
    then = (row.scores.get(BY_INLIERS, {}) if task.scorings[0].by_inliers else {}).get("scores")
    return all(
        math.isclose(now[name].value, value, rel_tol=1e-6)
        for name, value in (then or row.scores).items()
        if isinstance(value, int | float)
    )


def verdicts(table: str, count: int) -> dict[str, dict[str, bool]]:
    """For each method, its code today and whether that gives the rows."""
    experiment = plan_experiment(load_configs([table])[0], NEEDS, "paper")
    by_row: dict[str, list[Match]] = {}
    for match in matches(experiment, table):
        by_row.setdefault(match[0].labels[0], []).append(match)
    found: dict[str, dict[str, bool]] = {}
    for label, of_row in by_row.items():
        # Nearly square and tall sets take turns, so the quickest of each are tried.
        of_row.sort(key=lambda match: match[1].seconds or math.inf)
        halves = ([m for m in of_row if (m[2].rows >= 2 * m[2].columns) == tall] for tall in (0, 1))
        holds = all(agrees(match) for half in halves for match in half[: count // 2])
        print(f"{table}, {label}: {'the same' if holds else 'DIFFERENT'}", flush=True)
        codes, code = found.setdefault(of_row[0][1].method, {}), code_behind(of_row[0][0])
        codes[code] = holds and codes.get(code, True)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--datasets", type=int, default=6, help="for each row of a table")
    count = parser.parse_args().datasets
    tables = sorted(path.name.partition(".")[0] for path in VOUCHED.parent.glob(f"*.{SUFFIX}"))
    with threadpool_limits(1):
        record = {table: verdicts(table, count) for table in tables}
    write_text(VOUCHED, json.dumps(record, indent=1) + "\n")


if __name__ == "__main__":
    main()
