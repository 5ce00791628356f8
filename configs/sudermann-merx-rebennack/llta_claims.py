"""The checks of claims.yaml.

They compare the fits at every k from 1 to ⌊m/2 − 1⌋, 118 on the eleven datasets. Past its number
of leverage rows LLTA has nothing more to trim, so its last fit stands for those k.
"""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from trim_sweeps import swept

from hpfit.core.wording import listed
from hpfit_cli.reports.study import Study
from hpfit_cli.reports.verdicts.checks import ABSENT, Check, bounded

# An exact method's proof gives the same fit as the solver's.
_PROVERS = {"LLTA": ["LLTA"], "LTA": ["LTA", "exact-lta"], "LTS": ["LTS", "exact-lts"]}
_PUBLISHED_WINS, _COMPARABLE = 68, 1.25
# Between the power of k of a line and that of a parabola.
_BEYOND_LINEAR = 1.5


def _optima(fits: pd.DataFrame, model: str) -> dict[int, float]:
    """On one dataset, the tMAE of the model's optimum, by k."""
    # The paper could not prove most of its fits to hbk either, and compares the best that it found.
    is_excused = (fits.method == "exact-lts") & (fits.dataset == "hbk")
    own = fits[fits.method.isin(_PROVERS[model]) & (fits.proved | is_excused)]
    found = dict(zip(own.k, own.tmae, strict=True))
    if model == "LLTA" and found:
        last = own.loc[own.k.idxmax()]
        if last.k == len(getattr(last["_details"], "leverage", None) or ()):
            found |= dict.fromkeys(range(last.k, int(last.m)), last.tmae)
    return found


def _ratios(study: Study, model: str, other: str, below: float = math.inf) -> pd.Series:
    """By dataset and k, the ratio of two optima's tMAE; or NaN where one is not known."""
    fits, ratios = swept(study), {}
    for part, dataset in study.datasets.iterrows():
        above, beneath = (_optima(fits[fits["_part"] == part], each) for each in (model, other))
        for k in range(1, int(min(dataset.m // 2, below))):
            ours, theirs = above.get(k, math.nan), beneath.get(k, math.nan)
            is_tie = math.isclose(ours, theirs, rel_tol=1e-6, abs_tol=1e-12)
            ratios[dataset.dataset, k] = (
                1.0 if is_tie else ours / theirs if theirs else ours * math.inf
            )
    return pd.Series(ratios, dtype=float)


def _tally(ratios: pd.Series, lower: str = "") -> str:
    ties, unknown = int((ratios == 1).sum()), int(ratios.isna().sum())
    text = f"in {(ratios < 1).sum()} of {len(ratios)}{lower}" + f", and ties in {ties}" * bool(ties)
    return text + f", with {unknown} unproved" * bool(unknown)


def _never_lower(study: Study, model: str, other: str, below: float = math.inf) -> Check:
    """A tie is no exception: where both fits are exact, neither could be lower."""
    ratios = _ratios(study, model, other, below)
    lower = [f"{name} at k = {k} by {1 - r:.0%}" for (name, k), r in ratios[ratios < 1].items()]
    tally = _tally(ratios, f" ({listed(lower, 3)})" * bool(lower))
    ends = (len(lower), len(lower) + ratios.isna().sum()) if len(ratios) else None
    return bounded(f"{model} has a lower tMAE than {other} {tally}", ends, "under", 1)


def _mostly(text: str, is_so: pd.Series, values: pd.Series) -> Check:
    """That something is so in over half of the cases, whatever the unknown ones turn out to be."""
    ends = int(is_so.sum()), int(is_so.sum() + values.isna().sum())
    return bounded(text, ends if len(values) else None, "over", len(values) / 2)


def lts_never_better(study: Study) -> Check:
    return _never_lower(study, "LTS", "LTA")


def always_lower(study: Study) -> Iterator[Check]:
    """LLTA must lose no case, and not get by on ties."""
    below = 25 if study.plan.name.endswith("body-brain") else 4
    yield _never_lower(study, "LTS", "LLTA", below)
    ratios = _ratios(study, "LLTA", "LTS", below)
    yield _mostly(f"LLTA has a lower tMAE than LTS {_tally(ratios)}", ratios < 1, ratios)


def lower_as_often(study: Study) -> Check:
    """The data are fixed and the fits optimal, so only a tie can fall either way."""
    ratios = _ratios(study, "LLTA", "LTS")
    is_possible = bool((ratios < 1).sum() <= _PUBLISHED_WINS <= (~(ratios > 1)).sum())
    holds = None if ratios.empty or (is_possible and ratios.isna().any()) else is_possible
    return Check(
        f"LLTA has a lower tMAE than LTS {_tally(ratios)}; published {_PUBLISHED_WINS}", holds
    )


def _losses(study: Study) -> pd.Series:
    """By dataset, LLTA's tMAE over LTA's at the median k."""
    return _ratios(study, "LLTA", "LTA").groupby(level=0).agg(lambda own: np.median(own.to_numpy()))


def comparable(study: Study) -> Check:
    is_near = (losses := _losses(study)) <= _COMPARABLE
    text = f"LLTA's tMAE is comparable to LTA's in {is_near.sum()} of {len(losses)}"
    return _mostly(
        text + f", with {losses.isna().sum()} unproved" * losses.hasnans, is_near, losses
    )


def true_loss(study: Study) -> Check:
    each = [f"{loss:.2f} on {name}" for name, loss in _losses(study).dropna().sort_values().items()]
    return Check(
        f"LLTA's tMAE over LTA's, in the median over k, is {listed(each, 20) or ABSENT}", None
    )


def node_growth(study: Study) -> Iterator[Check]:
    """By the power of k that fits the nodes of a dataset's finished searches, if it has three."""
    fits = swept(study).query("proved and k > 0")
    for model in _PROVERS:
        powers, what = [], f"the power of k by which {model}'s nodes grow is"
        for _, own in fits[fits.method == model].groupby("_part"):
            if len(nodes := own.set_index("k").nodes.fillna(1).clip(1)) >= 3:
                # Near its last k LLTA has few choices left, and that fall would hide its growth.
                logs = np.log(nodes[nodes.index <= nodes.idxmax()].reset_index().to_numpy().T)
                powers.append(np.polyfit(logs[0], logs[1], 1)[0] if logs.shape[1] > 1 else 0.0)
        if not powers:
            yield Check(f"{what} {ABSENT}", None)
            continue
        text = f"{what} {(power := float(np.median(powers))):.2f} in the median "
        text += f"({min(powers):.2f} to {max(powers):.2f} on {len(powers)} datasets)"
        yield bounded(text, (power, power), "under" if model == "LLTA" else "over", _BEYOND_LINEAR)


def speed_ups(study: Study) -> Iterator[Check]:
    """A search that was stopped would have needed at least its time."""
    fits = swept(study)

    def mean_times(method: str) -> tuple[pd.Series, pd.Series]:
        own = fits[fits.method == method].groupby("_part").agg({"seconds": "mean", "proved": "all"})
        least, most = own.seconds, own.seconds.where(own.proved, math.inf)
        parts = study.datasets.index
        return least.reindex(parts, fill_value=1e-9), most.reindex(parts, fill_value=math.inf)

    for other, limit in (("LTA", 2.5), ("LTS", 40)):
        slow, fast = mean_times(other), mean_times("LLTA")
        low, high = (float((slow[end] / fast[1 - end]).median()) for end in (0, 1))
        text = f"the median speed-up of LLTA over {other} is {'at least ' * (low != high)}{low:.3g}"
        yield bounded(text, (low, high), "over", limit)
