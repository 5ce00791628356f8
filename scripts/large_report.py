"""The time and memory of `hpfit report` on a large store.

python -m scripts.large_report [--fits 1000000] [--report comparison]

A small real run is multiplied: each copy of a row gets keys of its own, and its scores some noise.
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.records import Record, ScoreRecord
from hpfit_cli.support.fingerprint import digest
from scripts.runner_cost import HERE, watched

CONFIG = """
data:
  - {generator: shift, parameters: {p: 3, dx: 8, nu: 5}, datasets: 500}
methods: [ols, lad, cb, bb, pca]
"""
METRICS = "metrics: [{metric: inlier-error, limit: 2}, coef-error, seconds]\nbaseline: cb\n"


def multiply(store: Store, fits: int) -> None:
    [plan] = store.plans()
    [group] = plan.groups
    datasets = store.datasets(group.datasets).values()
    rows = store.fits((key for method in group.methods for key in method.fits), whole=True)
    metrics = [*group.methods[0].scores.values(), *group.methods[0].metrics.values()]
    scores, random = store.scores(rows, [], metrics), np.random.default_rng(0)
    for copy in range(1, -(-fits // len(rows))):
        keys = {key: digest(key, copy) for key in (*rows, *(each.key for each in datasets))}
        records: list[Record] = [replace(each, key=keys[each.key]) for each in datasets]
        records += [
            replace(row, key=keys[key], dataset=keys[row.dataset]) for key, row in rows.items()
        ]
        for key, noise in zip(scores, random.lognormal(0, 0.1, len(scores)).tolist(), strict=True):
            records += [
                ScoreRecord(keys[key], metric, noise * value if type(value) is float else value)
                for metric, value in zip(metrics, scores[key][1], strict=True)
            ]
        store.add(records)
        for listed in (group.datasets, *(method.fits for method in group.methods)):
            listed += [keys[key] for key in listed[: len(datasets)]]
    store.save_plan(plan)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fits", type=int, default=1_000_000)
    parser.add_argument("--report", default="comparison")
    parser.add_argument("--keep", type=Path, help="a folder for the store, to be used again")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        if not (folder / "runs.sqlite").exists():
            config = Path(scratch, "large.yaml")
            more = METRICS * (arguments.report == "comparison")
            config.write_text(f"{CONFIG}{more}report: {arguments.report}")
            watched(HERE, "run", config, "--out", folder)
            with Store(folder) as store:
                multiply(store, arguments.fits)
        seconds, megabytes = watched(HERE, "report", folder)
        with Store(folder) as store:
            [plan] = store.plans()
    fits = sum(len(method.fits) for group in plan.groups for method in group.methods)
    print(f"{plan.report}, {fits:,} fits: {seconds:.0f} s, {megabytes:,.0f} MB")


if __name__ == "__main__":
    main()
