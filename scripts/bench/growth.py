"""hpfit beside itself: on two threads, on ten times the rows, and with less said of a fit."""

from collections.abc import Iterator
from typing import Any

from scripts.bench.measuring import Run, measure, milliseconds, print_table, regression_data

_THREADED: list[tuple[str, int, int, int, dict[str, Any]]] = [
    ("fast-rcs", 200, 7, 20, {}),
    ("fast-rcs", 2000, 10, 20, {}),
    ("fast-lts", 200, 5, 20, {}),
    ("fast-lts", 2000, 10, 20, {}),
    ("fast-lts", 10_000, 20, 20, {}),
    ("fast-lts", 50_000, 5, 20, {}),
    ("fast-lts", 2000, 50, 20, {}),
    ("fast-lts", 2000, 10, 20, {"n_starts": 10_000}),
    ("exact-lqs", 50, 8, 40, {"coverage": 0.5}),
    ("exact-lqs", 44, 9, 40, {"coverage": 0.5}),
]
_FEW = {"n_starts": 8}
_SCALED: list[tuple[str, int, dict[str, Any]]] = [
    *((name, 50_000, {}) for name in ("ols", "pca", "cb", "auto", "lad", "fast-lts", "fast-s")),
    *((name, 50_000, {}) for name in ("mbareg", "bb", "hbreg", "cbq", "ltad", "lted")),
    *((name, 10_000, {}) for name in ("lts-sampled", "lqs-sampled")),
    *((name, 10_000, _FEW) for name in ("fast-rcs", "alg1-bm", "alg2-bm", "alg3-bm")),
]


def _threads() -> Iterator[list[str]]:
    for name, rows, predictors, percent, options in _THREADED:
        points = regression_data(rows, predictors, percent).points
        one, two = (measure(name, points, threads, **options) for threads in (1, 2))
        figures = [str(one), str(two)]
        if isinstance(one, Run) and isinstance(two, Run):
            figures = [milliseconds(one.seconds), f"{one.seconds / two.seconds:.2f}×"]
        starts = f", {options['n_starts']:,} starts" if "n_starts" in options else ""
        yield [name, f"{rows:,} × {predictors}{starts}", *figures]


def _scaling() -> Iterator[list[str]]:
    for name, rows, options in _SCALED:
        small, large = (
            measure(name, regression_data(m, 10).points, **options) for m in (rows, 10 * rows)
        )
        figures = [str(small), str(large), ""]
        if isinstance(small, Run) and isinstance(large, Run):
            table = 8 * 11 * rows
            figures = [
                *(milliseconds(large.seconds), f"{large.seconds / small.seconds:.1f}×"),
                f"{small.memory / table:.1f}, then {large.memory / (10 * table):.1f}",
            ]
        yield [name, f"{10 * rows:,}", *figures]


def _small() -> Iterator[list[str]]:
    points = regression_data(200, 5).points
    for name in ("ols", "lad", "cb", "auto"):
        runs = (measure(name, points, path=path) for path in ("fit", "silent", "experiment"))
        yield [f"`{name}`", *(r if isinstance(r, str) else milliseconds(r.seconds) for r in runs)]


def run_small() -> None:
    header = ["200 × 5", "`hpfit.fit`", "With warnings off", "In an experiment"]
    print_table("A small fit", header, _small())


def run_threads() -> None:
    print_table("Two threads", ["Method", "Size", "One thread", "Speed-up"], _threads())


def run_scaling() -> None:
    header = ["Method", "Rows", "Time", "Over a tenth of the rows", "Memory, in copies of the data"]
    print_table("Ten times the rows, with 10 predictors", header, _scaling())
