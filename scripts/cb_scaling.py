"""How CBreg's time grows from 100,000 to 1,000,000 rows, beside NumPy's least squares."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import hpfit
from hpfit_cli.data.regression_sets import BertsimasMazumder

PREDICTORS = 20
REPEATS = 5


def best_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return min(times)


def main() -> None:
    hpfit.fit(np.eye(3), method="cb")  # Loads every BLAS, so that the limit below reaches them all.
    times = []
    with threadpool_limits(1):
        for rows in (100_000, 1_000_000):
            dataset = BertsimasMazumder(rows, PREDICTORS + 1, 20, "B").draw(
                np.random.RandomState(0)
            )
            X, y = dataset.points[:, :-1].copy(), dataset.points[:, -1].copy()
            ours = best_seconds(partial(hpfit.fit, X, y, method="cb"))
            peer = best_seconds(partial(np.linalg.lstsq, X, y))
            print(f"{rows:>9,} × {PREDICTORS}: {ours:.3f} s, {ours / peer:.1f}× numpy.linalg.lstsq")
            times.append(ours)
    print(f"Ten times the rows take {times[1] / times[0]:.1f} times as long.")


if __name__ == "__main__":
    main()
