"""A dataset of a built-in collection, known by its collection, seed and index."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Any

import numpy as np
from numpy.random import RandomState

from hpfit.errors import InputError
from hpfit_cli.collections.authors import authors_code, authors_replay, require_authors
from hpfit_cli.collections.dataset import Dataset, Draws
from hpfit_cli.collections.drawing import MOST_CLASSES, Draw, require_few_datasets
from hpfit_cli.collections.synthetic import (
    COLLECTIONS,
    Grid,
    Parameters,
    SizeClass,
    collection_code,
    find_collection,
)
from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.plug_ins import PlugIn


def draw(name: str, rng: np.random.Generator, **setting: float) -> Dataset:
    """A collection as a generator. One without parameters takes a `size_class`, from 1."""
    collection = COLLECTIONS[name]
    if isinstance(collection, Grid):
        recipe = collection.make(**setting)
    else:
        recipe = collection.classes[int(setting["size_class"]) - 1]
    # NumPy freezes the distributions of RandomState; those of Generator may change.
    dataset = recipe.draw(RandomState(rng.bit_generator))
    return replace(dataset, facts={**setting, **dataset.facts})


@dataclass(frozen=True)
class BuiltInGenerator(PlugIn):
    """`reference` is a collection's name."""

    def load(self) -> Callable[..., Dataset]:
        return partial(draw, self.reference)

    @cached_property
    def code(self) -> str:
        return collection_code(self.reference)

    def grid(self, given: Mapping[str, Sequence[Any]]) -> dict[str, list[Any]]:
        """A parameter that is not given takes all of its usual values."""
        collection = COLLECTIONS[self.reference]
        if isinstance(collection, Grid):
            chosen = collection.chosen(given)
            if math.prod(len(values) for _, values in chosen) <= MOST_CLASSES:
                collection.size_classes(chosen)  # Finds a value that is out of range now.
            return {name: list(values) for name, values in chosen}
        numbers = range(1, len(collection.classes) + 1)
        if set(given) - {"size_class"} or any(
            n not in numbers for n in given.get("size_class", ())
        ):
            raise InputError(f"{self.reference} takes only size_class, from 1 to {numbers[-1]}.")
        return {"size_class": list(given.get("size_class", numbers))}


@dataclass(frozen=True)
class Generated(Draw):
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
    def is_portable(self) -> bool:
        """Rounding decides how the authors' general datasets are turned within their plane."""
        return self.draws == "own" or self.regression

    @property
    def class_count(self) -> int:
        return len(_size_classes(self.collection, self.parameters))

    @property
    def code(self) -> str:
        return (authors_code if self.draws == "authors" else collection_code)(self.collection)

    def identity(self) -> str:
        stream = self.draws if self.draws == "authors" else self.stream()
        return digest(self.name, self.index % self.class_count, self.setting(), stream, self.code)

    def shape(self) -> tuple[int, int]:
        if self.draws == "authors":
            return authors_replay(self.collection, self.index).shape
        return self._size_class()[0].shape(RandomState(self.rng().bit_generator))

    def setting(self) -> Mapping[str, Any]:
        return self._size_class()[1]

    def function(self) -> Callable[..., Dataset]:
        return self._draw

    def _draw(self, rng: np.random.Generator, **setting: float) -> Dataset:
        place: dict[str, float] = {"size_class": self.index % self.class_count + 1}
        if self.draws == "authors":
            dataset = authors_replay(self.collection, self.index).build()
        else:
            dataset = draw(self.collection, rng, **(setting or place))
        return replace(dataset, facts=place | dict(dataset.facts))

    def _size_class(self) -> tuple[SizeClass, dict[str, float]]:
        return _size_classes(self.collection, self.parameters)[self.index % self.class_count]

    def stream(self) -> str:
        if not (setting := self.setting()):
            return digest(self.collection, self.seed, self.index)
        # A draw does not depend on what else is in the grid, and is the same at every origin.
        shaping = {name: value for name, value in setting.items() if name != "origin"}
        return digest(self.collection, self.seed, self.index // self.class_count, shaping)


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
    require_few_datasets(count := count or collection.paper_count(len(numbers)))
    turns = (divmod(i, len(numbers)) for i in range(count))
    indices = [turn * period + numbers[at] - 1 for turn, at in turns]
    if draws == "authors":
        require_authors(name, indices[-1])
    return [Generated(name, seed, index, chosen, draws) for index in indices]


@cache
def _size_classes(name: str, parameters: Parameters) -> list[tuple[SizeClass, dict[str, float]]]:
    return COLLECTIONS[name].size_classes(parameters)
