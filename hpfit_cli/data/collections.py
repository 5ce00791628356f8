"""The synthetic collections of Brooks and Chinneck (2023)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, Protocol

from numpy.random import PCG64, RandomState

from hpfit.errors import InputError, suggestion
from hpfit_cli.data.catalogue import find_bundled
from hpfit_cli.data.dataset import Dataset
from hpfit_cli.data.general_sets import AroundHyperplane
from hpfit_cli.data.regression_sets import (
    BertsimasMazumder,
    ContaminatedNox,
    RousseeuwVanDriessen,
    SmallBertsimasMazumder,
)
from hpfit_cli.fingerprint import code_digest, digest


class SizeClass(Protocol):
    def shape(self, random: RandomState) -> tuple[int, int]:
        """The rows and columns that `draw` would give from the same state, at little cost."""

    def draw(self, random: RandomState) -> Dataset: ...


@dataclass(frozen=True)
class Collection:
    """`count` is the number of datasets in the paper."""

    count: int
    regression: bool
    classes: Sequence[SizeClass]


_BM_SIZES: list[tuple[int, int, Literal["A", "B"]]] = [
    (201, 6, "B"),
    (201, 11, "B"),
    (501, 6, "A"),
    (501, 11, "A"),
    (2001, 11, "B"),
    (5001, 11, "B"),
    (10001, 21, "B"),
]
_RVD_SIZES = [(100, 3), (100, 5), (500, 3), (500, 5), (1000, 5), (1000, 10)]
_LARGE_RVD_SIZES = [(10000, 5), (10000, 10), (50000, 5)]


def _table_ix(clustered: bool) -> list[SizeClass]:
    return [
        AroundHyperplane(columns, most_inliers, clustered)
        for columns in ((10, 150), (151, 350), (351, 500), (501, 1000))
        for most_inliers in (None, 2000)
    ]


COLLECTIONS = {
    "bm-like": Collection(70, True, [BertsimasMazumder(m, n, 20, t) for m, n, t in _BM_SIZES]),
    "rvd-like": Collection(
        90, True, [RousseeuwVanDriessen(m, n, 20) for m, n in _RVD_SIZES + _LARGE_RVD_SIZES]
    ),
    "bm": Collection(
        70,
        True,
        [BertsimasMazumder(m, n, 50 if (m, n) == (201, 11) else 40, t) for m, n, t in _BM_SIZES],
    ),
    "rvd": Collection(
        60, True, [RousseeuwVanDriessen(m, n, 35 if m == 1000 else 40) for m, n in _RVD_SIZES]
    ),
    "bm-small": Collection(100, True, [SmallBertsimasMazumder()]),
    "nox": Collection(10, True, [ContaminatedNox()]),
    "clustered": Collection(1000, False, _table_ix(clustered=True)),
    "unclustered": Collection(1000, False, _table_ix(clustered=False)),
    "cos": Collection(100, False, [AroundHyperplane((3, 25), most, True) for most in (None, 100)]),
}


def find_collection(name: str) -> Collection:
    if name == "olive":
        raise InputError("The Olive sets are real data, not generated: see `hpfit datasets`.")
    if name not in COLLECTIONS:
        raise InputError(f"Unknown collection '{name}'. {suggestion(name, COLLECTIONS)}")
    return COLLECTIONS[name]


@dataclass(frozen=True)
class Generated:
    """Dataset `index` of a collection. Size classes take turns, so any prefix is stratified."""

    collection: str
    seed: int
    index: int

    @property
    def name(self) -> str:
        return f"{self.collection}-{self.index:04d}"

    @property
    def regression(self) -> bool:
        return COLLECTIONS[self.collection].regression

    def identity(self) -> str:
        return digest(self.collection, self.seed, self.index, _generator_digest())

    def shape(self) -> tuple[int, int]:
        return self._size_class().shape(self._random())

    def column_count(self) -> int:
        return self.shape()[1]

    def load(self) -> Dataset:
        dataset = self._size_class().draw(self._random())
        return replace(dataset, facts={"size_class": self._class_index() + 1, **dataset.facts})

    def _class_index(self) -> int:
        return self.index % len(COLLECTIONS[self.collection].classes)

    def _size_class(self) -> SizeClass:
        return COLLECTIONS[self.collection].classes[self._class_index()]

    def _random(self) -> RandomState:
        # NumPy freezes the distributions of RandomState; those of Generator may change.
        return RandomState(PCG64(int(digest(self.collection, self.seed, self.index), 16)))


def generated(
    name: str, seed: int, count: int | None = None, size_classes: Sequence[int] | None = None
) -> list[Generated]:
    """The first datasets of these size classes, numbered from 1; by default the paper's share."""
    collection = find_collection(name)
    period = len(collection.classes)
    numbers = sorted(set(size_classes or range(1, period + 1)))
    if numbers[-1] > period:
        raise InputError(f"{name} has size classes 1 to {period}, not {numbers[-1]}.")
    turns = (
        divmod(i, len(numbers)) for i in range(count or collection.count * len(numbers) // period)
    )
    return [Generated(name, seed, turn * period + numbers[place] - 1) for turn, place in turns]


@cache
def _generator_digest() -> str:
    return digest(code_digest(__name__), find_bundled("NOxEmissions").identity())
