"""Brooks and Chinneck's own datasets, made again from the seeds of their public generators.

One seed serves a series of datasets, so each starts where the last one ended. Walking a series
draws only the few numbers that fix a dataset's size, and passes over the rest.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice

from hpfit.errors import InputError
from hpfit_cli.collections.generators.r_stream import RStream
from hpfit_cli.collections.generators.replays import Replay, replayed
from hpfit_cli.collections.synthetic import COLLECTIONS, SizeClass, collection_code
from hpfit_cli.support.fingerprint import digest
from hpfit_cli.support.tracing import code_digest

_REGRESSION_SEED, _GENERAL_SEED = 12345, 123456
# A dataset's place in its collection, or None for one that was drawn and not used.
Place = tuple[str, int] | None
Order = list[tuple[Place, SizeClass]]


def _classes(name: str) -> list[SizeClass]:
    return [each for each, _ in COLLECTIONS[name].size_classes(())]


def _count(name: str) -> int:
    return COLLECTIONS[name].paper_count(len(_classes(name)))


def _in_turn(*names: str, unused: Sequence[SizeClass] = ()) -> Order:
    """One of every size class of these collections, then a second of each, and so on."""
    order: Order = []
    for turn in range(_count(names[0]) // len(_classes(names[0]))):
        for name in names:
            classes = _classes(name)
            order += [
                ((name, turn * len(classes) + at), size_class)
                for at, size_class in enumerate(classes)
            ]
        order += [(None, size_class) for size_class in unused]
    return order


def _by_class(name: str) -> Order:
    """All of the first size class, then all of the second, and so on."""
    classes = _classes(name)
    places = sorted(range(_count(name)), key=lambda index: index % len(classes))
    return [((name, index), classes[index % len(classes)]) for index in places]


@dataclass(frozen=True, eq=False)
class _Series:
    replays: Iterator[tuple[Place, Replay]]
    reached: dict[Place, Replay]

    def find(self, place: Place) -> Replay:
        while place not in self.reached:
            self.reached.update(islice(self.replays, 1))
        return self.reached[place]


def _series(seed: int, order: Order) -> _Series:
    stream = RStream(seed)
    return _Series(((place, replayed(size_class, stream)) for place, size_class in order), {})


@cache
def _all_series() -> dict[str, _Series]:
    light = _series(_REGRESSION_SEED, _in_turn("bm-like", "rvd-like"))
    # They drew rvd in the three large sizes too, at 40%, and left those out of the paper.
    large = [replace(size_class, outlier_percent=40) for size_class in _classes("rvd-like")[-3:]]  # type: ignore[type-var]
    heavy = _series(_REGRESSION_SEED, _in_turn("bm", "rvd", unused=large) + _in_turn("nox"))
    return {
        **dict.fromkeys(("bm-like", "rvd-like"), light),
        **dict.fromkeys(("bm", "rvd", "nox"), heavy),
        "bm-small": _series(_REGRESSION_SEED, _in_turn("bm-small")),
        **{n: _series(_GENERAL_SEED, _by_class(n)) for n in ("clustered", "unclustered", "cos")},
    }


def authors_replay(name: str, index: int) -> Replay:
    return _all_series()[name].find((name, index))


@cache
def authors_code(name: str) -> str:
    """A dataset depends on every collection of its series."""
    series = _all_series()
    recipes = [collection_code(each) for each in series if series[each] is series[name]]
    return digest(recipes, code_digest(__name__, without=("hpfit_cli.collections.synthetic",)))


def require_authors(name: str, last_index: int) -> None:
    if name not in _all_series():
        raise InputError(
            f"The authors' draws of {name} cannot be made again: no seed is known. They can for "
            f"{', '.join(_all_series())}."
        )
    if last_index >= _count(name):
        share = _count(name) // len(_classes(name))
        raise InputError(
            f"The authors drew {_count(name):,} datasets of {name}, {share} of each size class. "
            "Ask for fewer, or for hpfit's own draws."
        )
