"""The claims of Sudermann-Merx and Rebennack (2021).

They compare the fits at every k from 1 to ⌊m/2 − 1⌋, 118 on their eleven datasets. Past its number
of leverage rows LLTA has nothing more to trim, so its last fit stands for those k.
"""

import math
from collections.abc import Iterable, Mapping
from statistics import fmean, linear_regression

from hpfit.core.wording import listed
from hpfit_cli.experiments.store.records import DatasetRecord
from hpfit_cli.reports.results import Trial
from hpfit_cli.reports.statistics import median
from hpfit_cli.reports.verdicts.checks import ABSENT, Check, bounded
from hpfit_cli.reports.verdicts.evidence import Claim, Evidence, Finding, Where

_ELEVEN, _ANIMALS = (Where(f"sudermann-merx-rebennack/{n}") for n in ("literature", "body-brain"))
# An exact method's proof gives the same fit as the solver's.
_PROVERS = {"LLTA": ["LLTA"], "LTA": ["LTA", "exact-lta"], "LTS": ["LTS", "exact-lts"]}
# The paper could not prove most of its fits to hbk either, and compares the best that it found.
_NEEDS_NO_PROOF = ("exact-lts", "hbk")
_COMPARABLE = 1.25
# Between the power of k of a line and that of a parabola.
_BEYOND_LINEAR = 1.5
# By dataset and k, a ratio of two optima's tMAE; or None where one is not known.
Ratios = dict[str, dict[int, float | None]]


def _datasets(e: Evidence, where: Where) -> list[DatasetRecord]:
    return [dataset for group in e.groups(where) for dataset in group.datasets]


def _by_k(e: Evidence, where: Where, method: str, dataset: DatasetRecord) -> dict[int, Trial]:
    trials = (trial for trial in e.trials(where, method) if trial.dataset.key == dataset.key)
    return {dataset.rows - trial.fit.options["coverage"]: trial for trial in trials}


def _optima(e: Evidence, where: Where, model: str, dataset: DatasetRecord) -> dict[int, float]:
    """The tMAE of the model's optimum, by k."""
    trials = {
        k: trial
        for method in _PROVERS[model]
        for k, trial in _by_k(e, where, method, dataset).items()
        if trial.proved or (method, dataset.name) == _NEEDS_NO_PROOF
    }
    found = {k: trial.fit.scores["tmae"] for k, trial in trials.items()}
    if model == "LLTA" and trials:
        leverage = trials[last := max(trials)].details.leverage
        if last == (0 if leverage is None else len(leverage)):
            found |= dict.fromkeys(range(last, dataset.rows), found[last])
    return found


def _ratios(e: Evidence, where: Where, model: str, other: str) -> Ratios:
    def ratio(above: float | None, below: float | None) -> float | None:
        if above is None or below is None:
            return None
        if math.isclose(above, below, rel_tol=1e-6, abs_tol=1e-12):
            return 1.0
        return above / below if below else math.inf

    ratios = {}
    for dataset in _datasets(e, where):
        above, below = (_optima(e, where, each, dataset) for each in (model, other))
        ks = range(1, dataset.rows // 2)
        ratios[dataset.name] = {k: ratio(above.get(k), below.get(k)) for k in ks}
    return ratios


def _cases(ratios: Ratios, below: float = math.inf) -> dict[str, float | None]:
    return {
        f"{name} at k = {k}": ratio
        for name, by_k in ratios.items()
        for k, ratio in by_k.items()
        if k < below
    }


def _unknown(outcomes: Iterable[float | None]) -> str:
    count = sum(each is None for each in outcomes)
    return f", with {count} unproved" * bool(count)


def _never_lower(e: Evidence, where: Where, model: str, other: str, below: float) -> Check:
    """A tie is no exception: where both fits are exact, neither could be lower."""
    cases = _cases(_ratios(e, where, model, other), below)
    what = f"{where}: {model} has a lower tMAE than {other}"
    if not cases:
        return Check(f"{what}: {ABSENT}", None)
    lower = [f"{case} by {1 - r:.0%}" for case, r in cases.items() if r is not None and r < 1]
    outcomes = list(cases.values())
    text = f"{what} in {len(lower)} of {len(cases)}" + f" ({listed(lower, 3)})" * bool(lower)
    text += f", and ties in {outcomes.count(1)}" * (1 in outcomes) + _unknown(outcomes)
    return bounded(text, (len(lower), len(lower) + outcomes.count(None)), "under", 1)


def _always_lower(e: Evidence, where: Where, below: int) -> list[Check]:
    """LLTA must lose no case, and not get by on ties."""
    cases = _cases(_ratios(e, where, "LLTA", "LTS"), below)
    wins = {case: None if ratio is None else ratio < 1 for case, ratio in cases.items()}
    return [
        _never_lower(e, where, "LTS", "LLTA", below),
        _mostly(f"{where}: LLTA has a lower tMAE than LTS", wins),
    ]


def _mostly(what: str, outcomes: Mapping[str, bool | None]) -> Check:
    """That something is so in over half of the cases, whatever the unknown ones turn out to be."""
    if not outcomes:
        return Check(f"{what}: {ABSENT}", None)
    count, unknown = (list(outcomes.values()).count(each) for each in (True, None))
    text = f"{what} in {count} of {len(outcomes)}{_unknown(outcomes.values())}"
    return bounded(text, (count, count + unknown), "over", len(outcomes) / 2)


def _lower_as_often(e: Evidence, published: int) -> list[Check]:
    """The data are fixed and the fits optimal, so only a tie can fall either way."""
    ratios = list(_cases(_ratios(e, _ELEVEN, "LLTA", "LTS")).values())
    what = f"{_ELEVEN}: LLTA has a lower tMAE than LTS"
    if not ratios:
        return [Check(f"{what}: {ABSENT}", None)]
    count = sum(ratio is not None and ratio < 1 for ratio in ratios)
    ties, unknown = ratios.count(1), ratios.count(None)
    text = f"{what} in {count} of {len(ratios)}" + f", and ties in {ties}" * bool(ties)
    possible = count <= published <= count + ties + unknown
    holds = None if possible and unknown else possible
    return [Check(f"{text}{_unknown(ratios)}; published {published}", holds)]


def _losses(e: Evidence) -> dict[str, float | None]:
    """By dataset, LLTA's tMAE over LTA's at the median k."""
    losses = {}
    for name, by_k in _ratios(e, _ELEVEN, "LLTA", "LTA").items():
        known = [ratio for ratio in by_k.values() if ratio is not None]
        losses[name] = float(median(known)) if len(known) == len(by_k) else None
    return losses


def _comparable(e: Evidence) -> list[Check]:
    near = {n: None if loss is None else loss <= _COMPARABLE for n, loss in _losses(e).items()}
    return [_mostly(f"{_ELEVEN}: LLTA's tMAE is comparable to LTA's", near)]


def _true_loss(e: Evidence) -> list[str]:
    losses = sorted((loss, name) for name, loss in _losses(e).items() if loss is not None)
    figures = listed([f"{loss:.2f} on {name}" for loss, name in losses], len(losses))
    return [f"LLTA's tMAE over LTA's, in the median over k, is {figures}."] * bool(losses)


def _node_growth(e: Evidence, model: str, linear: bool) -> Check:
    """By the power of k that fits the nodes of a dataset's finished searches, if it has three."""
    powers = []
    for dataset in _datasets(e, _ELEVEN):
        trials = _by_k(e, _ELEVEN, model, dataset)
        nodes = {k: t.details.nodes or 1 for k, t in trials.items() if k and t.proved}
        if len(nodes) >= 3:
            # Near its last k LLTA has few choices left, and that fall would hide its growth.
            rising = [k for k in nodes if k <= max(nodes, key=nodes.__getitem__)]
            logs = [*map(math.log, rising)], [math.log(nodes[k]) for k in rising]
            powers.append(linear_regression(*logs).slope if len(rising) > 1 else 0.0)
    what = f"{_ELEVEN}: the power of k by which {model}'s nodes grow is"
    if not powers:
        return Check(f"{what} {ABSENT}", None)
    power = float(median(powers))
    text = (
        f"{what} {power:.2f} in the median ({min(powers):.2f} to {max(powers):.2f} on "
        f"{len(powers)} datasets)"
    )
    return bounded(text, (power, power), "under" if linear else "over", _BEYOND_LINEAR)


def _speed_up(e: Evidence, other: str, limit: float) -> Check:
    """A search that was stopped would have needed at least its time."""

    def mean_time(method: str, dataset: DatasetRecord) -> tuple[float, float]:
        trials = _by_k(e, _ELEVEN, method, dataset).values()
        least = fmean(trial.fit.seconds or 0 for trial in trials) if trials else 1e-9
        return least, least if trials and all(trial.proved for trial in trials) else math.inf

    what = f"{_ELEVEN}: the median speed-up of LLTA over {other} is"
    if not e.trials(_ELEVEN, "LLTA") or not e.trials(_ELEVEN, other):
        return Check(f"{what} {ABSENT}", None)
    times = [(mean_time(other, each), mean_time("LLTA", each)) for each in _datasets(e, _ELEVEN)]
    low = float(median([slow[0] / fast[1] for slow, fast in times]))
    high = float(median([slow[1] / fast[0] for slow, fast in times]))
    figure = f"{low:.3g}" if low == high else f"at least {low:.3g}"
    return bounded(f"{what} {figure}", (low, high), "over", limit)


CLAIMS = [
    Claim(
        "lts-never-better",
        "3.2",
        "In 118 comparisons, LTS never has a lower tMAE than LTA.",
        lambda e: [_never_lower(e, _ELEVEN, "LTS", "LTA", math.inf)],
        "As in the paper, an LTS fit to hbk counts even if its search was stopped.",
    ),
    Claim(
        "llta-often-better",
        "3.2",
        "LLTA has a lower tMAE than LTS in 68 of them.",
        lambda e: _lower_as_often(e, 68),
        "We ask for that very count. A tie may fall either way.",
    ),
    Claim(
        "llta-small-k",
        "3.2",
        "For k < 4 it always has.",
        lambda e: _always_lower(e, _ELEVEN, below=4),
        "A tie, as of two exact fits, is no exception.",
    ),
    Claim(
        "llta-comparable",
        "3.2, 4",
        "On most of the eleven datasets, LLTA's tMAE is comparable to LTA's.",
        _comparable,
        "We allow it 25% more at the median k.",
    ),
    Claim(
        "llta-nodes",
        "3.2",
        "LLTA's nodes grow linearly with k, and those of LTA and LTS exponentially.",
        lambda e: [_node_growth(e, model, linear=model == "LLTA") for model in _PROVERS],
        "So few values of k cannot show a curve's form. Up to the most nodes, we ask for a power "
        "of k under 1.5 from LLTA and over it from the others, on the median dataset.",
    ),
    Claim(
        "llta-faster",
        "Abstract, 3.2",
        "In the median, LLTA solves about 5 times as fast as LTA and 80 times as fast as LTS.",
        lambda e: [_speed_up(e, "LTA", 2.5), _speed_up(e, "LTS", 40)],
        "One solver runs all three. We ask for half of each factor.",
    ),
    Claim(
        "body-brain",
        "3.1",
        "On the body and brain weights, LLTA has a lower tMAE than LTS for every k < 25.",
        lambda e: _always_lower(e, _ANIMALS, below=25),
    ),
]
FINDINGS = [Finding("What LLTA gives up against the proved optimum of LTA", _true_loss)]
