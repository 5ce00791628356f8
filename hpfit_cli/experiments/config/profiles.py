"""How much work a run does. A profile never changes an algorithm."""

from pathlib import Path
from typing import Literal, NamedTuple, get_args

Profile = Literal["quick", "workstation", "overnight", "paper"]
PROFILES: tuple[Profile, ...] = get_args(Profile)
DEFAULT_PROFILE: Profile = "workstation"


class Allowance(NamedTuple):
    datasets: int | None
    time_limit: float
    sweep_points: int | None = None
    repeats: int | None = None


# What a config gets where it sets nothing: datasets a collection, seconds a fit, and values of k
# in a sweep. None stands for all.
DEFAULT_ALLOWANCES: dict[Profile, Allowance] = {
    "quick": Allowance(24, 10.0, 4),
    "workstation": Allowance(None, 60.0),
    "overnight": Allowance(None, 60.0),
    "paper": Allowance(None, 3600.0),
}
# A report prefers the rows that are kept in these subfolders of its own, the first most.
FULLER: tuple[Profile, ...] = ("paper", "overnight")


def usual_folder(profile: Profile = DEFAULT_PROFILE) -> Path:
    """Where a run writes, unless it is told otherwise."""
    return Path("results", "" if profile == DEFAULT_PROFILE else profile)
