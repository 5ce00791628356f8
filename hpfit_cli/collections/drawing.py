"""Drawing a dataset from a generator: a function of a random stream and some parameters."""

import random
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from hpfit.errors import InputError
from hpfit.inputs.validation import as_floats, as_points
from hpfit_cli.collections.dataset import Dataset, Loadable
from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.plug_ins import PlugIn
from hpfit_cli.support.process_settings import set_up_for

MOST_DATASETS, MOST_CLASSES = 1_000_000, 100_000
DEFAULT_DRAWS = 100
_KEYS = ("X", "y", "inliers", "coef", "intercept")


class Draw(Loadable):
    """A source that is made from a seed, and so needs no file."""

    paths: Sequence[Path] = ()

    @property
    @abstractmethod
    def name(self) -> str: ...

    @abstractmethod
    def stream(self) -> str:
        """A hash that seeds its random numbers."""

    @abstractmethod
    def function(self) -> Callable[..., Any]: ...

    @abstractmethod
    def setting(self) -> Mapping[str, Any]:
        """The generator's arguments."""

    @property
    def is_portable(self) -> bool:
        """Whether every machine draws the same values, to rounding."""
        return True

    def rng(self) -> np.random.Generator:
        return np.random.default_rng(int(self.stream(), 16))

    def load(self) -> Dataset:
        setting = self.setting()
        dataset = as_dataset(self.function()(self.rng(), **setting))
        return replace(dataset, parameters={**dataset.parameters, **setting})


@dataclass(frozen=True, eq=False)
class GeneratorDraw(Draw):
    """Draw number `index` of a generator at one point of a grid. Nothing else affects it."""

    generator: PlugIn
    seed: int
    parameters: Mapping[str, Any]
    index: int
    regression = None
    location = False

    @property
    def name(self) -> str:
        point = f"-{digest(self.parameters)[:8]}" * bool(self.parameters)
        return f"{self.generator.reference.rpartition(':')[2]}{point}-{self.index:04d}"

    def stream(self) -> str:
        return digest(self.seed, self.parameters, self.index)

    def identity(self) -> str:
        return digest(self.stream(), self.generator.reference, self.generator.code)

    def function(self) -> Callable[..., Any]:
        function = self.generator.load()
        seed_global_streams(int(self.stream()[:8], 16))
        return function

    def setting(self) -> Mapping[str, Any]:
        return self.parameters

    def load(self) -> Dataset:
        """Nothing that it changes, in its parameters or in the process, outlasts this."""
        with set_up_for(self.generator), self.generator.in_use():
            dataset = Draw.load(replace(self, parameters=deepcopy(self.parameters)))
        return replace(dataset, parameters={**dataset.parameters, **self.parameters})


def seed_global_streams(seed: int) -> None:
    """For a user's code that draws from them, and not from the stream or seed that it is given."""
    random.seed(seed)
    np.random.seed(seed)


def grid_points(grid: Mapping[str, Sequence[Any]], most: int) -> list[dict[str, Any]]:
    if (count := prod(map(len, grid.values()))) > most:
        raise InputError(f"the grid has {count:,} points, and the limit is {most:,}.")
    return [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]


def require_few_datasets(count: int) -> None:
    if count > MOST_DATASETS:
        raise InputError(f"that is {count:,} datasets, and the limit is {MOST_DATASETS:,}.")


def generator_draws(
    generator: PlugIn, seed: int, points: Sequence[Mapping[str, Any]], count: int
) -> list[GeneratorDraw]:
    """The points take turns, so any prefix covers the grid."""
    require_few_datasets(count)
    turns = (divmod(number, len(points)) for number in range(count))
    return [GeneratorDraw(generator, seed, points[at], index) for index, at in turns]


def as_dataset(drawn: Any) -> Dataset:
    """What a generator returned, checked."""
    if isinstance(drawn, Dataset):
        return drawn
    if not isinstance(drawn, Mapping) or drawn.get("X") is None:
        raise InputError(
            "it must return a dict with X, and perhaps y, inliers, coef and intercept."
        )
    regression = drawn.get("y") is not None
    points = as_points(drawn["X"], drawn.get("y")).copy()
    if not len(points):
        raise InputError("X has no rows.")
    inliers = drawn.get("inliers")
    if inliers is not None:
        inliers = np.asarray(inliers)
        if inliers.shape != (len(points),) or not np.isin(inliers, (0, 1)).all():
            raise InputError(f"inliers must be true or false for each of the {len(points)} rows.")
        inliers = inliers.astype(bool)
    extras = {str(key): value for key, value in drawn.items() if key not in _KEYS}
    plane = _true_plane(drawn, points.shape[1] - regression, regression)
    return Dataset(points, inliers, regression, plane, extras=extras)


def _true_plane(drawn: Mapping[str, Any], width: int, regression: bool) -> Any:
    if drawn.get("coef") is None:
        return None
    coef = np.atleast_1d(as_floats(drawn["coef"], "coef"))
    intercept = as_floats(
        0.0 if drawn.get("intercept") is None else drawn["intercept"], "intercept"
    )
    if coef.shape != (width,) or intercept.size != 1:
        raise InputError(f"coef must have {width} numbers, one a column of X, and intercept one.")
    length = 1.0 if regression else float(np.linalg.norm(coef))
    if not length:
        raise InputError("coef is zero, which is no hyperplane's normal.")
    return coef / length, intercept.item() / length
