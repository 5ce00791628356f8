"""`sparse-lts` against robustHD's tuned fit, and on a table of 200 × 20,000."""

import numpy as np

from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.collections.generators.wide import Wide
from scripts.bench.measuring import Run, measure, print_table

# robustHD tries each penalty from 500 starts.
PATIENCE = 1200.0


def run_wide() -> None:
    print_table("sparse-lts, tuned", ["Data", "Fit", "Time", "Memory", "Error / noise"], _lines())


def _lines() -> list[list[str]]:
    lines = []
    for fault in ("shifted", "remote"):
        data, name = Wide(fault).draw(np.random.RandomState(0)), f"100 × 1,000, {fault}"
        ours, theirs = (
            measure(n, data.points, patience=PATIENCE) for n in ("sparse-lts", "sparseLTS")
        )
        lines += [
            [name, "sparse-lts", *_cells(ours, data)],
            [name, "robustHD", *_cells(theirs, data)],
        ]
        if isinstance(ours, Run) and isinstance(theirs, Run):
            lines[-1][2] += f" ({theirs.seconds / ours.seconds:.0f}× ours)"
    large = _large()
    return [
        *lines,
        ["200 × 20,000", "sparse-lts", *_cells(measure("sparse-lts", large.points), large)],
    ]


def _large() -> Dataset:
    random, slopes = np.random.RandomState(0), np.append(np.ones(5), np.zeros(19_995))
    X = random.standard_normal((400, len(slopes)))
    y = X @ slopes + 0.5 * random.standard_normal(len(X))
    X[:20] += 5
    extras = {"X_test": X[200:], "y_test": y[200:]}
    return Dataset(np.column_stack([X, y])[:200], None, True, (slopes, 0.0), extras=extras)


def _cells(run: Run | str, data: Dataset) -> list[str]:
    if isinstance(run, str):
        return [run, "", ""]
    assert data.true_plane
    X, y = data.extras["X_test"], data.extras["y_test"]
    error, noise = y - run.beta[0] - X @ run.beta[1:], y - X @ data.true_plane[0]
    ratio = np.linalg.norm(error) / np.linalg.norm(noise)
    return [f"{run.seconds:.2f} s", f"{run.memory / 1e6:.0f} MB", f"{ratio:.2f}"]
