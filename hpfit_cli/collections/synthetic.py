"""The synthetic collections."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from itertools import product
from typing import Any, Literal, Protocol

from numpy.random import RandomState

from hpfit.errors import InputError, suggestion
from hpfit_cli.collections.catalogue import find_real
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.collections.generators.cells import ScatteredCells
from hpfit_cli.collections.generators.general import AroundHyperplane
from hpfit_cli.collections.generators.hazards import FAULTS, Hazard
from hpfit_cli.collections.generators.ordinary import KINDS, Ordinary
from hpfit_cli.collections.generators.regression import (
    BertsimasMazumder,
    ContaminatedNox,
    RareLevels,
    RousseeuwVanDriessen,
    SmallBertsimasMazumder,
)
from hpfit_cli.collections.generators.scenes import SCENES
from hpfit_cli.collections.generators.sensors import SENSORS
from hpfit_cli.collections.generators.studies import Contaminated, NormalCloud
from hpfit_cli.collections.generators.wide import WIDE_FAULTS, Wide
from hpfit_cli.support.fingerprint import digest, file_digest
from hpfit_cli.support.tracing import code_digest


class SizeClass(Protocol):
    def shape(self, random: RandomState) -> tuple[int, int]:
        """The rows and columns that `draw` would give from the same state, at little cost."""

    def draw(self, random: RandomState) -> Dataset: ...


_ARRANGING = "hpfit_cli.collections.generated"
_OTHER_COLLECTIONS = (__name__, "hpfit_cli.collections.authors")
# Each parameter of a collection, with the values that it takes.
Parameters = tuple[tuple[str, tuple[float, ...]], ...]


@dataclass(frozen=True)
class Collection:
    """`count` is the number of datasets in the paper."""

    count: int
    regression: bool
    classes: Sequence[SizeClass]
    location = False

    def chosen(self, given: Mapping[str, Sequence[float]]) -> Parameters:
        if given:
            raise InputError("This collection has no parameters.")
        return ()

    def size_classes(self, parameters: Parameters) -> list[tuple[SizeClass, dict[str, float]]]:
        """Each with the facts that describe it."""
        return [(each, {}) for each in self.classes]

    def paper_count(self, classes: int) -> int:
        return self.count * classes // len(self.classes)


@dataclass(frozen=True)
class Grid:
    """A collection with a size class for each combination of its parameters' values."""

    make: Callable[..., SizeClass]
    defaults: dict[str, Sequence[float]]
    regression: bool
    location: bool = False

    def chosen(self, given: Mapping[str, Sequence[float]]) -> Parameters:
        for name in (name for name in given if name not in self.defaults):
            raise InputError(f"Unknown parameter '{name}'. {suggestion(name, self.defaults)}")
        return tuple(
            (name, _numbers(name, values)) for name, values in {**self.defaults, **given}.items()
        )

    def size_classes(self, parameters: Parameters) -> list[tuple[SizeClass, dict[str, float]]]:
        names, values = zip(*(parameters or self.chosen({})), strict=True)
        settings = [dict(zip(names, each, strict=True)) for each in product(*values)]
        return [(self.make(**setting), setting) for setting in settings]

    def paper_count(self, classes: int) -> int:
        return 100 * classes


def _numbers(name: str, values: Sequence[Any]) -> tuple[float, ...]:
    if not len(values):
        raise InputError(f"{name} needs a value.")
    for value in values:
        with suppress(TypeError, ValueError):
            if math.isfinite(float(value)):
                continue
        raise InputError(f"{name} must be a number, not {value!r}.")
    return tuple(map(float, values))


_VS_GRID: dict[str, Sequence[float]] = {
    "p": (4, 8, 12, 16),
    "epsilon": (0.1, 0.2, 0.3, 0.4),
    "dx": (2, 8),
    "nu": range(1, 11),
}
_ZC_GRID: dict[str, Sequence[float]] = {
    "n": (50,),
    "p": (1, 2, 3),
    "epsilon": (0, 0.2, 0.4),
    "rho": (0,),
    "distance": (3.3,),
    "variance": (0.09,),
    "origin": (0, 10),
}
_CELLS_GRID: dict[str, Sequence[float]] = {
    "n": (200,),
    "p": (20,),
    "epsilon": (0, 0.02, 0.05, 0.1),
    "distance": (6,),
    "rho": (0.5,),
    "noise": (2,),
}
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
_STRESS: list[SizeClass] = [
    BertsimasMazumder(2001, 21, 40, "B"),
    BertsimasMazumder(201, 11, 45, "B"),
    BertsimasMazumder(50, 8, 35, "B"),
    BertsimasMazumder(1000, 101, 20, "B"),
    RousseeuwVanDriessen(500, 5, 40),
    RareLevels(400, 20),
    Contaminated(1.0, 8, 0.3, 8, 5),
    Contaminated(0.01, 8, 0.3, 8, 5),
    BertsimasMazumder(200, 8, 0, "B"),
]


def _bm_classes(variances: bool) -> list[SizeClass]:
    return [
        BertsimasMazumder(m, n, 50 if (m, n) == (201, 11) else 40, kind, variances)
        for m, n, kind in _BM_SIZES
    ]


def _table_ix(clustered: bool) -> list[SizeClass]:
    return [
        AroundHyperplane(columns, most_inliers, clustered)
        for columns in ((10, 150), (151, 350), (351, 500), (501, 1000))
        for most_inliers in (None, 2000)
    ]


COLLECTIONS: dict[str, Collection | Grid] = {
    "bm-like": Collection(70, True, [BertsimasMazumder(m, n, 20, t) for m, n, t in _BM_SIZES]),
    "rvd-like": Collection(
        90, True, [RousseeuwVanDriessen(m, n, 20) for m, n in _RVD_SIZES + _LARGE_RVD_SIZES]
    ),
    "bm": Collection(70, True, _bm_classes(variances=False)),
    "bm-2014": Collection(140, True, _bm_classes(variances=True)),
    "rvd": Collection(
        60, True, [RousseeuwVanDriessen(m, n, 35 if m == 1000 else 40) for m, n in _RVD_SIZES]
    ),
    "bm-small": Collection(100, True, [SmallBertsimasMazumder()]),
    "nox": Collection(10, True, [ContaminatedNox()]),
    "clustered": Collection(1000, False, _table_ix(clustered=True)),
    "unclustered": Collection(1000, False, _table_ix(clustered=False)),
    "cos": Collection(100, False, [AroundHyperplane((3, 25), most, True) for most in (None, 100)]),
    "stress": Collection(30 * len(_STRESS), True, _STRESS),
    "hazards": Collection(100 * len(FAULTS), True, [Hazard(each, True) for each in FAULTS]),
    "hazards-general": Collection(
        100 * len(FAULTS), False, [Hazard(each, False) for each in FAULTS]
    ),
    "ordinary": Collection(200 * len(KINDS), True, [Ordinary(each) for each in KINDS]),
    "ordinary-spoilt": Collection(200 * len(KINDS), True, [Ordinary(each, True) for each in KINDS]),
    "wide": Collection(20 * len(WIDE_FAULTS), True, [Wide(each) for each in WIDE_FAULTS]),
    "wide-varied": Collection(40 * len(WIDE_FAULTS), True, [Wide(f, True) for f in WIDE_FAULTS]),
    "scenes": Collection(20 * len(SCENES), False, SCENES),
    "sensors": Collection(25 * len(SENSORS), False, SENSORS),
    "shift": Grid(partial(Contaminated, 1.0), _VS_GRID, regression=True),
    "point-mass": Grid(partial(Contaminated, 0.01), _VS_GRID, regression=True),
    "cells": Grid(ScatteredCells, _CELLS_GRID, regression=True),
    "location": Grid(NormalCloud, _ZC_GRID, regression=False, location=True),
}


def find_collection(name: str) -> Collection | Grid:
    if name == "olive":
        raise InputError("The Olive sets are real data, not generated: see `hpfit datasets`.")
    if name not in COLLECTIONS:
        raise InputError(f"Unknown collection '{name}'. {suggestion(name, COLLECTIONS)}")
    return COLLECTIONS[name]


@cache
def collection_code(name: str) -> str:
    """A hash of one collection's recipe, and of the code that follows it."""
    collection = COLLECTIONS[name]
    recipe = collection.make if isinstance(collection, Grid) else collection.classes
    return digest(_described(recipe), code_digest(_ARRANGING, without=_OTHER_COLLECTIONS))


def _described(part: Any) -> Any:
    if isinstance(part, list | tuple):
        return [_described(each) for each in part]
    if isinstance(part, partial):
        return _described([part.func, part.args, list(part.keywords.items())])
    if callable(part):
        return [part.__name__, code_digest(part.__module__)]
    if isinstance(part, ContaminatedNox):
        return [_described(type(part)), file_digest(find_real("NOxEmissions").path)]
    if hasattr(part, "draw"):
        return _described([type(part), list(vars(part).items())])
    return part
