"""Five-fold prediction error on real tables, with the training rows as they are and spoilt."""

from collections.abc import Callable, Iterator

import numpy as np

from hpfit.core.arrays import Floats, Mask
from scripts.auto_study.fits import LMROB_SETTINGS, Data, coefficients
from scripts.auto_study.tables import Regression, regressions, seed_of
from scripts.bench.measuring import print_table

FOLDS = 5
SPOILT_SHARE = 0.15
METHODS = ("auto", "mm", *LMROB_SETTINGS)

Spoil = Callable[[Floats, Floats, Mask, int], Data]


def _untouched(X: Floats, y: Floats, rows: Mask, column: int) -> Data:
    return X, y


def _raised(X: Floats, y: Floats, rows: Mask, column: int) -> Data:
    return X, y + 8 * y.std() * rows


def _stretched(X: Floats, y: Floats, rows: Mask, column: int) -> Data:
    X = X.copy()
    X[rows, column] *= 100
    return X, y


SPOILS: dict[str, Spoil] = {
    "As they are": _untouched,
    "15% have y raised by 8 sd": _raised,
    "15% have one predictor × 100": _stretched,
}


def folds(table: Regression, spoil: Spoil) -> Iterator[tuple[Data, Data]]:
    """The training rows and the untouched test rows of each fold."""
    random = np.random.default_rng(seed_of(table.name))
    fold_of = random.permutation(len(table.y)) % FOLDS
    column = int(random.choice(table.numeric))
    for fold in range(FOLDS):
        test = fold_of == fold
        count = np.count_nonzero(~test)
        rows = random.permutation(count) < round(SPOILT_SHARE * count)
        yield spoil(table.X[~test], table.y[~test], rows, column), (table.X[test], table.y[test])


def errors(method: str, tables: list[Regression], spoil: Spoil) -> Floats:
    """Each table's mean absolute error, or NaN if the method failed on one of its folds."""
    training, tests = zip(*(fold for table in tables for fold in folds(table, spoil)), strict=True)
    totals = [
        np.abs(y - beta[0] - X @ beta[1:]).sum()
        for beta, (X, y) in zip(coefficients(method, training), tests, strict=True)
    ]
    return np.reshape(totals, (-1, FOLDS)).sum(axis=1) / [len(table.y) for table in tables]


def _rows(tables: list[Regression]) -> Iterator[list[str]]:
    reference = np.minimum(*(errors(method, tables, _untouched) for method in ("ols", "lad")))
    for label, spoil in SPOILS.items():
        ratios = np.array([errors(method, tables, spoil) / reference for method in METHODS])
        complete = ratios[:, ~np.isnan(ratios).any(axis=0)]
        cells = (f"{own.mean():.3f}, {np.median(own):.3f}, {own.max():.2f}" for own in complete)
        yield [label, str(complete.shape[1]), *cells]


def study_real_data(half: str) -> None:
    title = f"Real tables, the {half} ones: mean, median and worst error over that of OLS or LAD"
    print_table(title, ["Training rows", "Tables", *METHODS], _rows(regressions(half)))
