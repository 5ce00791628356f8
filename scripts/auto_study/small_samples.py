"""Five to eight points on a line: one gross error found, and no good row flagged."""

from collections.abc import Iterator

import numpy as np

import hpfit
from scripts.bench.measuring import print_table

DRAWS = 1000
SIZES = range(5, 9)
NOISE = 0.1
ERROR = 10 * NOISE
# The steps to which y is rounded, by their labels.
STEPS = {"Not rounded": 0.0, "To 0.1 sd": NOISE / 10, "To 1 sd": NOISE, "To 3 sd": 3 * NOISE}


def share_flagged(rows: int, step: float, error: float, half: str) -> float:
    """With an error, how often its row is flagged. Without, how often any is."""
    random, x, count = np.random.default_rng([half == "reported", rows]), np.arange(rows), 0
    for _ in range(DRAWS):
        y = random.uniform() + random.uniform(1, 3) * x + NOISE * random.standard_normal(rows)
        wrong = random.integers(rows)
        y[wrong] += error * random.choice([-1, 1])
        flagged = hpfit.fit(x, np.round(y / step) * step if step else y).outliers
        count += bool(flagged[wrong] if error else flagged.any())
    return count / DRAWS


def _rows(half: str) -> Iterator[list[str]]:
    for rows in SIZES:
        found = share_flagged(rows, 0.0, ERROR, half)
        false = (share_flagged(rows, step, 0.0, half) for step in STEPS.values())
        yield [str(rows), *(f"{100 * share:.1f}" for share in (found, *false))]


def study_small_samples(half: str) -> None:
    title = "Small samples: % that find one error of 10 sd, and % of clean ones with a flag"
    print_table(title, ["Rows", "Found", *STEPS], _rows(half))
