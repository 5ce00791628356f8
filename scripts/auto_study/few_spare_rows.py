"""General fits whose inliers are under twice as many as the columns."""

from collections.abc import Iterator

import numpy as np

import hpfit
from hpfit_cli.collections.generated import generated
from hpfit_cli.experiments.scoring import Scorer
from scripts.bench.measuring import print_table

DRAWS = 500
SEEDS = {"tuning": 11, "reported": 12}
# By collection: the size classes with so few inliers, and at most 350 columns.
SIZE_CLASSES = {"clustered": [1, 3], "unclustered": [1, 3], "cos": [1]}
METHODS = ("auto", "cb")
MISSED = 2.0


def _ratios(collection: str, half: str) -> Iterator[list[float]]:
    """Each method's inlier-error ratio, on the sets that have an inlier to spare."""
    for source in generated(collection, SEEDS[half], DRAWS, SIZE_CLASSES[collection]):
        dataset = source.load()
        if np.count_nonzero(dataset.inliers) > dataset.points.shape[1]:
            scorer = Scorer(dataset)
            least = scorer.bounds()["bnd2"]
            fits = (hpfit.fit(dataset.points, method=method) for method in METHODS)
            yield [scorer.scores(fit)["inlier_squares"] / least for fit in fits]


def _rows(half: str) -> Iterator[list[str]]:
    for collection in SIZE_CLASSES:
        ratios = np.array(list(_ratios(collection, half)))
        missed = np.count_nonzero(ratios > MISSED, axis=0)
        yield [f"`{collection}`", str(len(ratios)), *map(str, missed)]


def study_few_spare_rows(half: str) -> None:
    title = f"Few spare rows: general fits with an inlier-error ratio over {MISSED:g}"
    print_table(title, ["Collection", "Sets", *METHODS], _rows(half))
