"""From starts to majorities, by the EM algorithm for a mixture of normal errors and outliers.

A test of each row lets in the nearest outliers, which widen the scale and so let in more. Here the
outliers have a law of their own, Laplace's, which holds on to them.
"""

from hpfit.core.arrays import Mask
from hpfit.methods.auto.constants import FEW
from hpfit.methods.auto.kernels.search import fit_mixture
from hpfit.methods.auto.subsets import SubsetTable


def majorities(table: SubsetTable, starts: Mask) -> Mask:
    """For each row of `starts`, the table's rows that end up likelier inliers than outliers."""
    inlying, turns = starts.astype(float), 1 if table.regression else 2 * FEW
    for chances in inlying:
        fit_mixture(table.values, table.weights, table.metric, table.floor, turns, chances)
    return inlying > 0.5
