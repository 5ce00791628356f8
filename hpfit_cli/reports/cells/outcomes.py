"""Some fits as a matrix: a row for each method, and a column for each dataset."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hpfit.core.arrays import Floats

# Two methods that end on the same rows differ by rounding alone.
TIE = 1e-9


class Outcomes:
    """A dataset's repeats, folds and spoilt copies count as one. It has failed if any of them has.

    `fits` are columns of the table of fits, of which only `rows` count.
    """

    def __init__(
        self, fits: Mapping[str, Any], rows: Any = slice(None), methods: Sequence[str] | None = None
    ) -> None:
        labels = fits["method"].cat.categories
        self.methods = list(labels if methods is None else methods)
        numbers = np.array([*(self.methods.index(m) if m in self.methods else -1 for m in labels)])
        of_fit = numbers.astype(int)[fits["method"].array.codes[rows]]
        self._fits, self.rows = fits, np.arange(len(fits["method"]))[rows][of_fit >= 0]
        self.units, firsts, units = np.unique(self.column("_unit"), True, True)
        self.strata, self._shape = self.column("_stratum")[firsts], (len(self.methods), len(firsts))
        self.places = of_fit[of_fit >= 0] * len(firsts) + units
        self.run, self.failed = self._totals(None) > 0, self._totals(self.column("_failed")) > 0
        self._values = {("_failed", False): np.where(self.run, self.failed, np.nan)}

    def column(self, name: str) -> np.ndarray:
        return self._fits[name].to_numpy()[self.rows]

    def values(self, column: str, ratio: bool = False) -> Floats:
        """NaN where a dataset was not run, failed, or has no value. No ratio is negative."""
        if (column, ratio) not in self._values:
            own, means = self.column(column).astype(float), np.full(self._shape, np.nan)
            own[ratio & (own < 0)] = np.nan
            means.flat[self.places[~np.isnan(own)]] = own[~np.isnan(own)]
            if len(own) > self.run.sum():
                usable = own > 0 if ratio else ~np.isnan(own)
                with np.errstate(all="ignore"):
                    totals = self._totals(np.where(usable, np.log(own) if ratio else own, 0))
                    totals /= (counts := self._totals(usable))
                    means = np.where(counts > 0, np.exp(totals) if ratio else totals, means)
            self._values[column, ratio] = np.where(self.failed, np.nan, means)
        return self._values[column, ratio]

    def _totals(self, weights: Any) -> Any:
        return np.bincount(self.places, weights, np.prod(self._shape)).reshape(self._shape) * 1.0


def gaps(ours: Floats, theirs: Floats, ratio: bool = False) -> Floats:
    """Differences, of logarithms for a ratio. They are 0 where rounding explains them."""
    with np.errstate(all="ignore"):
        is_tie = (ours == theirs) | (abs(ours - theirs) <= TIE * np.minimum(abs(ours), abs(theirs)))
        sizes = abs(np.log(abs(ours / theirs))) if ratio else abs(ours - theirs)
        return np.where(is_tie, 0.0, np.sign(ours - theirs) * sizes)
