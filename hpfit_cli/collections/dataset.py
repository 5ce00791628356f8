"""A dataset with its truth, and a light handle from which a worker gets one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Protocol

from hpfit.core.arrays import Floats, Mask

Task = Literal["regression", "general", "location"]
# Whose random numbers make a synthetic dataset: hpfit's, from any seed, or those of its paper.
Draws = Literal["own", "authors"]
STATED_ERRORS = ("x_errors", "y_errors", "correlations")


@dataclass(frozen=True, eq=False)
class Dataset:
    """In a regression the last column of `points` is the response.

    Attributes:
        inliers: None if the rows have no labels.
        true_plane: The coef and intercept that generated the inliers, if known.
        facts: What the generator knows besides, such as the size class.
        location: The points scatter about a centre, and no hyperplane.
        parameters: What it was drawn or spoilt with.
        extras: Whatever else a metric may read, such as `X_test` and `y_test`.
    """

    points: Floats
    inliers: Mask | None
    regression: bool
    true_plane: tuple[Floats, float] | None = None
    facts: Mapping[str, float] = field(default_factory=dict)
    location: bool = False
    true_center: Floats | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    extras: Mapping[str, Any] = field(default_factory=dict)

    @property
    def stated_errors(self) -> dict[str, Any]:
        return {name: self.extras[name] for name in STATED_ERRORS if name in self.extras}

    def arguments(self) -> tuple[Floats, Floats | None]:
        """X and y, which with `stated_errors` is all that a method gets to see."""
        if self.regression:
            return self.points[:, :-1], self.points[:, -1]
        return self.points, None


class Loadable(Protocol):
    def load(self) -> Dataset: ...

    def shape(self) -> tuple[int, int]:
        """A source that knows it without loading says so itself."""
        rows, columns = self.load().points.shape
        return rows, columns


class Source(Loadable, Protocol):
    """Small enough to send to a worker."""

    @property
    def name(self) -> str: ...

    @property
    def regression(self) -> bool | None:
        """None if only the dataset itself can tell."""

    @property
    def location(self) -> bool: ...

    @property
    def paths(self) -> Sequence[Path]:
        """The files that `load` reads."""

    def identity(self) -> str:
        """With the bytes of `paths`, a hash that changes whenever `load` would give other data."""


def task_of(data: Dataset | Source) -> Task:
    return "location" if data.location else "regression" if data.regression else "general"
