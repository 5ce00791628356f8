"""The claims of Sudermann-Merx and Rebennack (2021).

They compare the fits at every k from 1 to ⌊m/2 − 1⌋, 118 on their eleven datasets. Past its number
of leverage rows LLTA has nothing more to trim, so its last fit stands for those k.
"""

import math
from collections.abc import Sequence
from statistics import fmean, median

from hpfit_cli.reports.results import Trial
from hpfit_cli.reports.verdicts.checks import ABSENT, Check, Side, bounded
from hpfit_cli.reports.verdicts.evidence import Claim, Evidence, Where

_ELEVEN, _ANIMALS = (Where(f"sudermann-merx-rebennack/{n}") for n in ("literature", "body-brain"))
# Either one's proof gives the fit of least trimmed squares.
_LTS = ("exact-lts", "LTS")
# For each dataset, by k, a ratio of two optima's tMAE; or None where one is not proved.
Ratios = list[dict[int, float | None]]


def _optima(e: Evidence, where: Where, methods: Sequence[str], key: str) -> dict[int, float]:
    """The tMAE of each proved fit to a dataset, by k."""
    trials = {
        (trial.dataset.rows - trial.fit.options["coverage"], trial.proved): trial
        for method in methods
        for trial in e.trials(where, method)
        if trial.dataset.key == key
    }
    found = {k: trial.fit.scores["tmae"] for (k, proved), trial in trials.items() if proved}
    if "LLTA" in methods and trials and (last := max(trials)[0]) in found:
        trial = trials[last, True]
        if last == (0 if trial.details.leverage is None else len(trial.details.leverage)):
            found |= dict.fromkeys(range(last, trial.dataset.rows), found[last])
    return found


def _ratios(e: Evidence, where: Where, methods: Sequence[str], others: Sequence[str]) -> Ratios:
    def ratio(optimum: float | None, other: float | None) -> float | None:
        if optimum is None or other is None:
            return None
        return (
            1.0
            if math.isclose(optimum, other, rel_tol=1e-6)
            else optimum / other
            if other
            else math.inf
        )

    ratios = []
    for dataset in (each for group in e.groups(where) for each in group.datasets):
        optima, other = (_optima(e, where, labels, dataset.key) for labels in (methods, others))
        ratios.append({k: ratio(optima.get(k), other.get(k)) for k in range(1, dataset.rows // 2)})
    return ratios


def _counted(what: str, outcomes: Sequence[bool | None], side: Side, share: float) -> Check:
    """That a count is on one side of a share of all, whatever the unknown ones turn out to be."""
    if not outcomes:
        return Check(f"{what}: {ABSENT}", None)
    count, unknown = outcomes.count(True), outcomes.count(None)
    text = f"{what} in {count} of {len(outcomes)}" + f", with {unknown} unproved" * bool(unknown)
    limit = share * len(outcomes) + {0: 1, 1: -1}.get(share, 0)  # type: ignore[call-overload]
    return bounded(text, (count, count + unknown), side, limit)


def _lower(
    e: Evidence,
    where: Where,
    pair: tuple[Sequence[str], Sequence[str]],
    share: float,
    below: int = 999,
) -> Check:
    """That the first has the lower tMAE never (a share of 0), always (1), or in over that share."""
    outcomes = [
        None if ratio is None else ratio < 1
        for by_k in _ratios(e, where, *pair)
        for k, ratio in by_k.items()
        if k < below
    ]
    what = f"{where}: {pair[0][-1]} has a lower tMAE than {pair[1][-1]}"
    return _counted(what, outcomes, "over" if share else "under", share)


def _comparable(e: Evidence) -> list[Check]:
    def is_near(by_k: dict[int, float | None]) -> bool | None:
        known = [ratio for ratio in by_k.values() if ratio is not None]
        return median(known) <= 1.25 if len(known) == len(by_k) else None

    outcomes = [is_near(by_k) for by_k in _ratios(e, _ELEVEN, ["LLTA"], ["LTA"])]
    return [_counted(f"{_ELEVEN}: LLTA's tMAE is comparable to LTA's", outcomes, "over", 0.5)]


def _speed_up(e: Evidence, other: str, limit: float) -> Check:
    """A search that was stopped would have needed at least its time."""

    def mean_time(trials: list[Trial], key: str) -> tuple[float, float]:
        on_dataset = [trial for trial in trials if trial.dataset.key == key]
        least = fmean(trial.fit.seconds or 0 for trial in on_dataset) if on_dataset else 1e-9
        return least, least if on_dataset and all(
            trial.proved for trial in on_dataset
        ) else math.inf

    fast, slow = e.trials(_ELEVEN, "LLTA"), e.trials(_ELEVEN, other)
    what = f"{_ELEVEN}: the median speed-up of LLTA over {other} is"
    if not fast or not slow:
        return Check(f"{what} {ABSENT}", None)
    keys = [dataset.key for group in e.groups(_ELEVEN) for dataset in group.datasets]
    times = [(mean_time(slow, key), mean_time(fast, key)) for key in keys]
    low, high = median(s[0] / f[1] for s, f in times), median(s[1] / f[0] for s, f in times)
    figure = f"{low:.3g}" if low == high else f"at least {low:.3g}"
    return bounded(f"{what} {figure}", (low, high), "over", limit)


CLAIMS = [
    Claim(
        "lts-never-better",
        "3.2",
        "In 118 comparisons, LTS never has a lower tMAE than LTA.",
        lambda e: [_lower(e, _ELEVEN, (_LTS, ["LTA"]), 0)],
    ),
    Claim(
        "llta-mostly-better",
        "3.2, 4",
        "LLTA has a lower tMAE than LTS in 68 of them.",
        lambda e: [_lower(e, _ELEVEN, (["LLTA"], _LTS), 0.5)],
        "We ask for over half.",
    ),
    Claim(
        "llta-small-k",
        "Abstract, 3.2",
        "For k < 4 it always has.",
        lambda e: [_lower(e, _ELEVEN, (["LLTA"], _LTS), 1, below=4)],
    ),
    Claim(
        "llta-comparable",
        "3.2, 4",
        "On most of the eleven datasets, LLTA's tMAE is comparable to LTA's.",
        _comparable,
        "We allow it 25% more at the median k.",
    ),
    Claim(
        "llta-faster",
        "Abstract, 3.2",
        "In the median, LLTA solves about 5 times as fast as LTA and 80 times as fast as LTS.",
        lambda e: [_speed_up(e, "LTA", 2.5), _speed_up(e, "LTS", 40)],
        "We ask for half of each.",
    ),
    Claim(
        "body-brain",
        "3.1",
        "On the body and brain weights, LLTA has a lower tMAE than LTS for every k < 25.",
        lambda e: [_lower(e, _ANIMALS, (["LLTA"], _LTS), 1, below=25)],
    ),
]
