"""Figures that no single fit has, and a claim that spans cells."""

import numpy as np
import pandas as pd
from scipy import stats


def efficiency(fits: pd.DataFrame, baseline: pd.DataFrame) -> float:
    return stats.trim_mean(baseline.loss.values, 0.1) / stats.trim_mean(fits.loss.values, 0.1)


def power(fits: pd.DataFrame) -> float:
    """At the critical value that gives this very cell a level of 5%."""
    return float(np.mean(fits.t_shifted.values > np.quantile(fits.t.values, 0.95)))


def rise_in_level(cells: pd.DataFrame) -> dict[str, tuple[float, float]]:
    """MM's, from the fewest predictors to the most. Cells are independent of each other."""
    own = cells.query("method == 'MM' and figure == 'level'").sort_values("ratio")
    rises = {}
    for (rows, law), line in own.groupby(["rows", "law"]):
        first, last = line.iloc[0], line.iloc[-1]
        error = np.hypot(first.standard_error, last.standard_error)
        rises[f"the rise at {rows:g} rows, {law}"] = last.value - first.value, error
    return rises
