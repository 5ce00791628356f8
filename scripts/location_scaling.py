"""The location methods on 10,000 × 100, beside NumPy's median of the same data."""

import time

import numpy as np
from threadpoolctl import threadpool_limits

import hpfit
from hpfit.methods import LOCATORS
from hpfit_cli.collections.generators.studies import NormalCloud


def main() -> None:
    with threadpool_limits(1):
        for origin in (0, 10, 1000):
            cloud = NormalCloud(10_000, 100, 0.2, 0, 3.3, 0.09, origin)
            points = cloud.draw(np.random.RandomState(0)).points
            began = time.perf_counter()
            np.median(points, axis=0)
            peer = time.perf_counter() - began
            for method in LOCATORS:
                hpfit.locate(points[:20], method=method, time_limit=0.1)
                began = time.perf_counter()
                error = np.square(hpfit.locate(points, method=method).center - origin).sum()
                seconds = time.perf_counter() - began
                print(
                    f"{method:8} at {origin:4}: {seconds:5.1f} s, {seconds / peer:.0f}× np.median; "
                    f"squared error {error:.3g}"
                )


if __name__ == "__main__":
    main()
