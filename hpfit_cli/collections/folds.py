"""Cross-validation: the rows that a fold trains on, and those that it keeps for testing."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from hpfit.errors import InputError
from hpfit_cli.collections.dataset import Dataset


class Fold(NamedTuple):
    """Fold `number`, from 1, `of` so many."""

    number: int
    of: int

    def applied(self, dataset: Dataset, rng: Generator) -> Dataset:
        """Every fold of a dataset must get the same stream. Known outliers are never tested on."""
        rows = len(dataset.points)
        if rows < self.of:
            raise InputError(f"its {rows} rows are too few for {self.of} folds.")
        folds = rng.permutation(rows) % self.of + 1
        training, inliers = folds != self.number, dataset.inliers
        tested = ~training if inliers is None else ~training & inliers
        X_test, y_test = replace(dataset, points=dataset.points[tested]).arguments()
        X, y = dataset.arguments()
        held_out = {"X_test": X_test, "y_test": y_test, "X_all": X, "y_all": y, "folds": folds}
        errors = dataset.stated_errors.items()
        held_out |= {name: each[training] for name, each in errors if np.shape(each)[:1] == (rows,)}
        return replace(
            dataset,
            points=dataset.points[training],
            inliers=None if inliers is None else inliers[training],
            extras={**dataset.extras, **held_out},
        )
