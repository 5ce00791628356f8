"""Tests of whether methods differ."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from hpfit.core.arrays import Floats
from hpfit_cli.reports.cells.estimates import FEWEST_FOR_A_MEAN, LEVEL
from hpfit_cli.reports.cells.outcomes import gaps

# Counting the ways to sign the ranks may take so many steps. Beyond, the normal law is as good.
MOST_STEPS = 50_000_000


def signed_rank_p(differences: Floats) -> float | None:
    """Wilcoxon's two-sided test, exact even with ties. Zeros are left out."""
    if not len(differences):
        return None
    if not len(unequal := differences[differences != 0]):
        return 1.0
    _, places, ties = np.unique(np.abs(unequal), return_inverse=True, return_counts=True)
    ranks = (2 * np.cumsum(ties) - ties + 1)[places]  # Doubled, since ties share theirs.
    ranks //= np.gcd.reduce(ranks)
    least = int(min(ranks[unequal > 0].sum(), ranks[unequal < 0].sum()))
    if len(ranks) * least > MOST_STEPS:
        chance = special.ndtr((2 * least + 1 - ranks.sum()) / np.linalg.norm(ranks))
        return min(1.0, 2 * float(chance))
    chances = np.append(1.0, np.zeros(least))
    for rank in ranks[ranks <= least]:
        chances[rank:] += chances[:-rank].copy()
        chances /= 2
    return min(1.0, 2 * float(chances.sum()) * 0.5 ** int((ranks > least).sum()))


def sign_p(ups: int, downs: int) -> float:
    """The exact two-sided sign test, which on paired shares is McNemar's."""
    return min(1.0, 2 * float(special.bdtr(min(ups, downs), ups + downs, 0.5)))


def mean_p(differences: Floats) -> float:
    """Student's two-sided test that the mean is 0."""
    count = len(differences)
    if count < FEWEST_FOR_A_MEAN or not differences.any():
        return 1.0
    spread = differences.std(ddof=1)
    size = abs(differences.mean()) * math.sqrt(count) / spread if spread else math.inf
    return 2 * float(special.stdtr(count - 1, -size))


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Adjusted so that the chance of any false finding among them is at most the level."""
    known = sorted((p, at) for at, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    highest = 0.0
    for rank, (p, at) in enumerate(known):
        adjusted[at] = highest = min(1.0, max(highest, (len(known) - rank) * p))
    return adjusted


def mean_ranks(standings: Floats) -> tuple[Floats, int]:
    """With the number of datasets that every method has a standing on. Ties share their ranks."""
    standings = standings[:, ~np.isnan(standings).any(axis=0)]
    signs = np.array([np.sign(gaps(own, standings)).sum() for own in standings])
    count = standings.shape[1]
    return (len(standings) + 1 + signs / (count or np.nan)) / 2, count


def critical_difference(methods: int, datasets: int) -> float:
    """Mean ranks further apart than this differ, by Nemenyi's test (Demšar 2006)."""
    from scipy import stats

    spread = math.sqrt(methods * (methods + 1) / (12 * datasets))
    return float(stats.studentized_range.ppf(LEVEL, methods, np.inf)) * spread
