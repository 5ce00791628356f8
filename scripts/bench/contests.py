"""Each method beside its peers. Every objective is recomputed here, from the coefficients."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import brentq

from hpfit.core.arrays import Floats
from hpfit.core.problem import Problem
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.collections.generators.general import AroundHyperplane
from scripts.bench.measuring import SUBSETS, Run, measure, normal_data, regression_data, skewed_data

REGRESSION_SIZES = [(200, 5), (2000, 10), (10_000, 20), (50_000, 5)]
GENERAL_SIZES = [(500, 50), (2000, 300), (4000, 1000)]

Objective = Callable[[Floats, Dataset], float]


def _covered(errors: Floats, data: Dataset) -> Floats:
    return np.sort(errors)[: (len(errors) + data.points.shape[1] + 1) // 2]


def _s_scale(errors: Floats, data: Dataset) -> float:
    def excess(scale: float) -> float:
        loss = 1 - (1 - np.minimum((errors / (1.54764 * scale)) ** 2, 1)) ** 3
        return loss.sum() - (len(errors) - data.points.shape[1]) / 2

    return brentq(excess, 1e-6, 1e6)


def _inlier_ratio(errors: Floats, data: Dataset) -> float:
    problem = Problem(data.points, data.regression)
    best = problem.errors(problem.least_squares(data.inliers))
    return np.square(errors[data.inliers]).sum() / np.square(best[data.inliers]).sum()


class Contest(NamedTuple):
    """Each of `peers` is a line of the table, on which the fastest of its contestants counts."""

    ours: str
    peers: Mapping[str, Sequence[str]]
    objective: Objective
    options: dict[str, Any]
    data: Callable[[int, int], Dataset] = regression_data

    @property
    def is_general(self) -> bool:
        return bool(self.options.get("general"))

    @property
    def by_inliers(self) -> bool:
        return self.objective is _inlier_ratio

    @property
    def title(self) -> str:
        kind = self.data.__name__.replace("_", " ")
        return self.ours if self.data is regression_data else f"{self.ours}, {kind}"


class Entry(NamedTuple):
    """`quality` is the inlier-error ratio, or else the objective over ours."""

    run: Run
    quality: float


class Heat(NamedTuple):
    """One size of a contest. A contestant without an entry has the reason."""

    size: str
    values: int
    entries: dict[str, Entry | str]


def _trimmed_squares(errors: Floats, data: Dataset) -> float:
    return np.square(_covered(errors, data)).sum()


def _quantile(errors: Floats, data: Dataset) -> float:
    return _covered(errors, data)[-1]


def _absolute_sum(errors: Floats, data: Dataset) -> float:
    return errors.sum()


_STARTS, _SUBSETS = {"n_starts": 500}, {"n_starts": SUBSETS}
_PEERS_OF_LAD = {"The faster `rq.fit`": ["rq, br", "rq, fn"], "`rq(y ~ x)`": ["rq, formula"]}
_PEERS_OF_AUTO = {
    "`ltsReg`": ["ltsReg, reweighted"],
    "`lmrob`": ["lmrob"],
    "pylmrob": ["pylmrob"],
    "scikit-learn's RANSAC": ["RANSAC"],
    "statsmodels' `RLMDetS`": ["RLMDetS"],
}
_PEERS_OF_CB = {"Its three PCA fits alone, by NumPy's SVD": ["three SVDs"]}
CONTESTS = [
    Contest("fast-lts", {"`ltsReg`": ["ltsReg"]}, _trimmed_squares, _STARTS),
    Contest("fast-s", {"`lmrob.S`": ["lmrob.S"]}, _s_scale, _STARTS),
    Contest("lts-sampled", {"`MASS::lqs`": ["lqs, lts"]}, _trimmed_squares, _SUBSETS),
    Contest("lqs-sampled", {"`MASS::lqs`": ["lqs, lqs"]}, _quantile, _SUBSETS),
    Contest("lad", _PEERS_OF_LAD, _absolute_sum, {}),
    Contest("auto", _PEERS_OF_AUTO, _inlier_ratio, {}),
    Contest("auto", {"`lmrob`, clean normal data": ["lmrob"]}, _absolute_sum, {}, normal_data),
    Contest("auto", {"`lmrob`, skewed data": ["lmrob"]}, _absolute_sum, {}, skewed_data),
    Contest("cb", _PEERS_OF_CB, _inlier_ratio, {"general": True}),
]


class _FixedSize(AroundHyperplane):
    """Unclustered, with a fifth of the rows as outliers."""

    def _counts(self, random: np.random.RandomState) -> tuple[int, int, int]:
        rows, columns = self.columns
        return rows - rows // 5, rows // 5, columns


def _datasets(contest: Contest) -> Iterator[tuple[str, Dataset]]:
    for rows, columns in GENERAL_SIZES if contest.is_general else REGRESSION_SIZES:
        size = f"{rows:,} × {columns:,}"
        if contest.is_general:
            yield size, _FixedSize((rows, columns), None, False).draw(np.random.RandomState(0))
        else:
            yield size, contest.data(rows, columns)


def _reached(contest: Contest, run: Run, data: Dataset) -> float:
    X, y = data.arguments()
    return contest.objective(np.abs(run.beta[0] + X @ run.beta[1:] - (0 if y is None else y)), data)


def heats(contest: Contest) -> Iterator[Heat]:
    for size, data in _datasets(contest):
        ours = measure(contest.ours, data.points, **contest.options)
        if isinstance(ours, str):
            yield Heat(size, data.points.size, {contest.ours: ours})
            continue
        peers = [name for names in contest.peers.values() for name in names]
        runs = {contest.ours: ours} | {name: measure(name, data.points) for name in peers}
        unit = 1.0 if contest.by_inliers else _reached(contest, ours, data)
        entries = {
            name: run if isinstance(run, str) else Entry(run, _reached(contest, run, data) / unit)
            for name, run in runs.items()
        }
        yield Heat(size, data.points.size, entries)
