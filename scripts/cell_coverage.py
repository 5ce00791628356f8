"""How often the intervals in a table of cells hold a truth that is known.

python -m scripts.cell_coverage [--draws 30 1000] [--cells 2000] [--seed 2]

Each point of a grid is a new trial. Its published figures are the truths, to six digits. They go
through the engine as a stored study would, 40 cells to a table.
"""

import argparse
import math
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from hpfit.core.tables import tabulated
from hpfit_cli.experiments.store.columns import columns_of
from hpfit_cli.experiments.store.fit_table import fit_table
from hpfit_cli.experiments.store.records import DatasetRecord, FitRecord, Plan
from hpfit_cli.experiments.store.scored_fits import ExperimentFits, GroupFits, ScoredFit
from hpfit_cli.reports.building import Built, build

POINTS, SHARES = 40, (0.05, 0.2, 0.5)
SUMMARIES = """
import numpy as np

def _trimmed(values):
    cut = len(values) // 10
    return np.sort(values)[cut:-cut].mean()

def efficiency(fits):
    return _trimmed(fits["rival's square"].values) / _trimmed(fits.square.values)

def rmse(fits):
    return np.sqrt(fits.square.values.mean())
"""
TRUTHS = {"normal": 0, "square": 1, "lognormal": math.exp(0.5), "geometric": 1}
TRUTHS |= {f"share of {share}": share for share in SHARES}
TRUTHS |= {"median square": stats.chi2.median(1), "sd normal": 1, "efficiency": 0.5, "rmse": 1}
MACHINE = {"processor": "none", "system": "simulated", "python": "", "packages": {}}


def metrics(random: np.random.Generator, count: int) -> pd.DataFrame:
    shared, own = random.normal(size=(2, count))
    columns = {"normal": shared, "square": shared**2, "lognormal": np.exp(own)}
    columns |= {"geometric": np.exp(own), "rival's square": ((shared + own) / 2) ** 2}
    shares = {f"share of {share}": 1.0 * (random.random(count) < share) for share in SHARES}
    return pd.DataFrame(columns | shares)


def table(random: np.random.Generator, draws: int, home: Path) -> Built:
    values = metrics(random, POINTS * draws)
    settings = [{"point": point} for point in range(POINTS)]
    keys = [str(number) for number in range(len(values))]
    datasets = {
        key: DatasetRecord(key, key, "regression", 9, 2, parameters=settings[int(key) // draws])
        for key in keys
    }
    fits = (FitRecord(key, key, "m", {}, [], 0, 1, "", MACHINE, "", "fitted") for key in keys)
    scored = zip(fits, values.itertuples(index=False, name=None), strict=True)
    rows = [ScoredFit(at, fit, own, (None,) * len(own)) for at, (fit, own) in enumerate(scored)]
    method = {"label": "m", "uses_truth": [], "time_limit": 1, "fits": keys, "datasets": len(keys)}
    group = {"label": "d", "available": len(keys), "datasets": keys, "generated": True}
    printed = {name: f"{truth:.6f}" for name, truth in TRUTHS.items()}
    lines = [{"key": {"method": "m", "point": str(n)}, "figures": printed} for n in range(POINTS)]
    summaries: list[Any] = [
        {"summary": "median", "of": "square"},
        {"summary": "sd", "of": "normal"},
    ]
    plan: dict[str, Any] = {
        "name": "e",
        "title": "e",
        "report": "comparison",
        "profile": "paper",
        "seed": 0,
        "notes": [],
        "groups": [group | {"methods": [method]}],
        "published": {"lines": lines, "datasets": 10**9},
        "metrics": [{"name": name, "ratio": name == "geometric"} for name in values],
        "summaries": [*summaries, {"summary": "./own:efficiency"}, {"summary": "./own:rmse"}],
    }
    return build(
        fit_table(columns_of(ExperimentFits(Plan(**plan), [GroupFits(datasets, [rows])], {}))), home
    )


def figures(draws: int, cells: int, seed: int, home: Path) -> Iterator[str]:
    random, covered, agreements = np.random.default_rng([seed, draws]), [], Counter[str]()
    for _ in range(cells // POINTS):
        built = table(random, draws, home)
        own = built.study.cell_table().dropna(subset="published")
        covered.append(own.published.between(own.low, own.high).groupby(own.figure).mean())
        agreements.update(built.agreements)
    yield from (f"{100 * share:.1f}" for share in pd.DataFrame(covered).mean()[[*TRUTHS]])
    yield f"{100 * agreements['different'] / agreements.total():.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, nargs="+", default=[30, 1000])
    parser.add_argument("--cells", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=2)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "own.py").write_text(SUMMARIES)
        found = [
            [f"{n:,} draws", *figures(n, given.cells, given.seed, Path(folder))]
            for n in given.draws
        ]
    names = ["covered (%)", *TRUTHS, "called different (%)"]
    print(tabulated([*zip(names, *found, strict=True)], right_from=1))


if __name__ == "__main__":
    main()
