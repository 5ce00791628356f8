"""The bound that `exact-lqs` and `exact-lts` reach where a proof is slow or out of reach.

python scripts/exact_bounds.py [--seconds 60] [CASE ...], with cases such as lqs:3001x4 or lts:Ex-1
"""

import argparse
import time

import numpy as np

import hpfit
from hpfit.core.threads import thread_count
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.collections.generated import generated
from hpfit_cli.collections.generators.regression import BertsimasMazumder

OUTLIER_PERCENT = 30
SIZES = ["3001x4", "801x8"]
CASES = [
    *(f"lqs:{size}" for size in ["10000x1", "3001x2", "3001x3", *SIZES]),
    *(f"lqs:Ex-{number}" for number in range(1, 7)),
    *(f"lts:{size}" for size in SIZES),
]


def dataset(name: str) -> Dataset:
    """One of Bertsimas and Mazumder's examples, or their type B with so many rows × predictors."""
    if name.startswith("Ex-"):
        return generated("bm-2014", 0, 1, [int(name[3:])])[0].load()
    rows, predictors = map(int, name.split("x"))
    recipe = BertsimasMazumder(rows, predictors + 1, OUTLIER_PERCENT, "B")
    return recipe.draw(np.random.RandomState(0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=CASES, metavar="CASE")
    parser.add_argument("--seconds", type=float, default=60.0)
    arguments = parser.parse_args()
    print(f"{thread_count()} thread(s), {arguments.seconds:g} s a dataset")
    for case in arguments.cases:
        criterion, name = case.split(":")
        (X, y), method = dataset(name).arguments(), f"exact-{criterion}"
        hpfit.fit(X, y, method=method, time_limit=1e-3)
        began = time.perf_counter()
        fit = hpfit.fit(X, y, method=method, time_limit=arguments.seconds)
        print(
            f"{case} ({len(X)} × {X.shape[1]}): {fit.status} "
            f"in {time.perf_counter() - began:.1f} s, "
            f"bound over objective {(fit.lower_bound or 0) / fit.objective:.3g}",
            flush=True,
        )


if __name__ == "__main__":
    main()
