"""Bertsimas and Mazumder's type B data, at any size."""

from typing import Any

from numpy.random import Generator, RandomState

from hpfit_cli.collections.generators.regression import BertsimasMazumder


def type_b(rng: Generator, size: list[int], percent: int) -> dict[str, Any]:
    """`size` is the rows and the predictors."""
    dataset = BertsimasMazumder(size[0], size[1] + 1, percent, "B").draw(
        RandomState(rng.bit_generator)
    )
    X, y = dataset.arguments()
    return {"X": X, "y": y, "inliers": dataset.inliers}
