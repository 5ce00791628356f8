"""A dataset with its truth, and a light handle from which a worker gets one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Protocol

from hpfit.core.arrays import Floats, Mask

Task = Literal["regression", "general", "location"]
# Whose random numbers make a synthetic dataset: hpfit's, from any seed, or those of its paper.
Draws = Literal["own", "authors"]


@dataclass(frozen=True, eq=False)
class Dataset:
    """In a regression the last column of `points` is the response.

    Attributes:
        true_plane: The coef and intercept that generated the inliers, if known.
        facts: What the generator knows besides, such as the size class.
        location: The points scatter about a centre, and no hyperplane.
    """

    points: Floats
    inliers: Mask
    regression: bool
    true_plane: tuple[Floats, float] | None = None
    facts: Mapping[str, float] = field(default_factory=dict)
    location: bool = False
    true_center: Floats | None = None

    def arguments(self) -> tuple[Floats, Floats | None]:
        """X and y, which is all that a method gets to see."""
        if self.regression:
            return self.points[:, :-1], self.points[:, -1]
        return self.points, None


class Source(Protocol):
    """Small enough to send to a worker."""

    @property
    def name(self) -> str: ...

    @property
    def regression(self) -> bool: ...

    @property
    def location(self) -> bool: ...

    def identity(self) -> str:
        """A hash that changes whenever `load` would give other data."""

    def column_count(self) -> int: ...

    def load(self) -> Dataset: ...


def task_of(data: Dataset | Source) -> Task:
    return "location" if data.location else "regression" if data.regression else "general"
