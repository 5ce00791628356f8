"""Predictors and errors of one law, both drawn anew each time. The true slopes are 0."""

import numpy as np


def draw(rng: np.random.Generator, rows: int, ratio: float, law: str) -> dict[str, np.ndarray]:
    shape = rows, int(rows * ratio) + 1
    values = {"normal": rng.standard_normal(shape), "t3": rng.standard_t(3, shape)}[law]
    return {"X": values[:, 1:], "y": values[:, 0]}
