"""A synthetic dataset, known by its collection, seed and index."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from numpy.random import PCG64, RandomState

from hpfit.errors import InputError
from hpfit_cli.collections.authors import authors_replay, require_authors
from hpfit_cli.collections.catalogue import find_real
from hpfit_cli.collections.dataset import Dataset, Draws
from hpfit_cli.collections.synthetic import COLLECTIONS, Parameters, SizeClass, find_collection
from hpfit_cli.support.fingerprint import code_digest, digest

MOST_DATASETS, MOST_CLASSES = 1_000_000, 100_000


@dataclass(frozen=True)
class Generated:
    """Size classes take turns, so any prefix of a collection is stratified."""

    collection: str
    seed: int
    index: int
    parameters: Parameters = ()
    draws: Draws = "own"

    @property
    def name(self) -> str:
        return f"{self.collection}-{self.index:04d}"

    @property
    def regression(self) -> bool:
        return COLLECTIONS[self.collection].regression

    @property
    def location(self) -> bool:
        return COLLECTIONS[self.collection].location

    @property
    def class_count(self) -> int:
        return len(_size_classes(self.collection, self.parameters))

    def identity(self) -> str:
        stream = self.draws if self.draws == "authors" else self._stream()
        return digest(self.name, self.parameters, stream, _generator_digest())

    def shape(self) -> tuple[int, int]:
        if self.draws == "authors":
            return authors_replay(self.collection, self.index).shape
        return self._size_class()[0].shape(self._random())

    def column_count(self) -> int:
        return self.shape()[1]

    def load(self) -> Dataset:
        size_class, setting = self._size_class()
        if self.draws == "authors":
            dataset = authors_replay(self.collection, self.index).build()
        else:
            dataset = size_class.draw(self._random())
        facts = {"size_class": self.index % self.class_count + 1, **setting, **dataset.facts}
        return replace(dataset, facts=facts)

    def _size_class(self) -> tuple[SizeClass, dict[str, float]]:
        return _size_classes(self.collection, self.parameters)[self.index % self.class_count]

    def _stream(self) -> str:
        setting = self._size_class()[1]
        if not setting:
            return digest(self.collection, self.seed, self.index)
        # A draw does not depend on what else is in the grid, and is the same at every origin.
        shaping = {name: value for name, value in setting.items() if name != "origin"}
        return digest(self.collection, self.seed, self.index // self.class_count, shaping)

    def _random(self) -> RandomState:
        # NumPy freezes the distributions of RandomState; those of Generator may change.
        return RandomState(PCG64(int(self._stream(), 16)))


def generated(
    name: str,
    seed: int,
    count: int | None = None,
    size_classes: Sequence[int] | None = None,
    parameters: Mapping[str, Sequence[float]] | None = None,
    draws: Draws = "own",
) -> list[Generated]:
    """The first datasets of these size classes, numbered from 1; by default the paper's share."""
    collection = find_collection(name)
    chosen = collection.chosen(parameters or {})
    if (classes := math.prod(len(values) for _, values in chosen)) > MOST_CLASSES:
        raise InputError(f"that is {classes:,} size classes, and the limit is {MOST_CLASSES:,}.")
    period = len(_size_classes(name, chosen))
    numbers = sorted(set(size_classes or range(1, period + 1)))
    if numbers[-1] > period:
        raise InputError(f"{name} has size classes 1 to {period}, not {numbers[-1]}.")
    if (count := count or collection.paper_count(len(numbers))) > MOST_DATASETS:
        raise InputError(f"that is {count:,} datasets, and the limit is {MOST_DATASETS:,}.")
    turns = (divmod(i, len(numbers)) for i in range(count))
    indices = [turn * period + numbers[at] - 1 for turn, at in turns]
    if draws == "authors":
        require_authors(name, indices[-1])
    return [Generated(name, seed, index, chosen, draws) for index in indices]


@cache
def _size_classes(name: str, parameters: Parameters) -> list[tuple[SizeClass, dict[str, float]]]:
    return COLLECTIONS[name].size_classes(parameters)


@cache
def _generator_digest() -> str:
    # No synthetic set is downloaded, so a change to that code must not outdate hours of fits.
    code = code_digest(__name__, without="hpfit_cli.collections.downloads")
    return digest(code, find_real("NOxEmissions").identity())
