"""What their positions alone say of a cloud's points: its majorities, and its crowds."""

import numpy as np
from numpy.random import Generator
from scipy.special import ndtri

from hpfit.core.arrays import Floats, Indices, Mask
from hpfit.core.gram import cholesky, upper_gram, whitened
from hpfit.core.kernels.spheres import along_leading_axis, best_cuts, whitened_squares
from hpfit.core.order import MAD_TO_SD, column_medians, median, smallest

# Spreads. Normal values never get as far as the first, and one in 2,000 passes the second.
FAR, PEEL = 9.0, 3.5
# Spreads. Positions are to be clipped here, so that their squares keep six digits for other rows.
REMOTE = 1e5
# Steps of the iterations here, which only give starts.
FEW, SPLIT_STEPS, MOST_PEELS = 4, 2, 40
# Fewer rows than this are cheap enough to be split from more directions.
SPLIT_ROWS = 1500


def discrete_columns(points: Floats) -> Mask:
    """The columns that are mostly tied, or have two values."""
    ascending, half = points.T.copy(), len(points) // 2
    ascending.sort()
    mostly_tied = (ascending[:, half:] == ascending[:, : len(points) - half]).any(axis=1)
    return mostly_tied | ((ascending[:, 1:] != ascending[:, :-1]).sum(axis=1) <= 1)


def _means(points: Floats) -> Floats:
    """As `mean` over the rows, in a quarter of the time."""
    return np.einsum("ij->j", points) / len(points)


def peeled(points: Floats, standardised: bool) -> Mask:
    """Remove the rows that stand out in a column, along the leading axis or by distance."""
    points, rows = np.ascontiguousarray(points), np.arange(len(points))
    majority = len(points) // 2 + 1
    if standardised:
        near = np.abs(points, order="F").max(axis=1) <= FAR
        rows = rows[near] if np.count_nonzero(near) >= majority else rows
    for _ in range(MOST_PEELS):
        places, distances = along_leading_axis(points, rows, FEW)
        remote = _outside_densest(places, majority)
        if not np.count_nonzero(remote):
            middle = median(distances)
            remote = distances > middle + PEEL * MAD_TO_SD * median(np.abs(distances - middle))
        if not 0 < np.count_nonzero(remote) <= len(rows) - majority:
            break
        rows = rows[~remote]
    return np.bincount(rows, minlength=len(points)) > 0


def _outside_densest(values: Floats, count: int) -> Mask:
    """The values far from the shortest interval that holds `count` of them."""
    ascending = np.sort(values)
    widths = ascending[count - 1 :] - ascending[: len(values) - count + 1]
    first = widths.argmin()
    scale = widths[first] / 2 / ndtri(0.5 + min(count / len(values), 0.998) / 2)
    return np.abs(values - ascending[first] - widths[first] / 2) > PEEL * scale


def central(points: Floats, count: int) -> Mask:
    """The rows of least outlyingness in any one column."""
    return smallest(np.abs(points - column_medians(points), order="F").max(axis=1), count)


def larger_clusters(
    points: Floats, among: Mask, least: int, most: int, random: Generator
) -> list[Mask]:
    """The larger sides, of `least` rows or more, of the `most` clearest splits in two.

    In whitened data a remote cluster shows as a direction with two modes. Two-means steps find it,
    from the columns that split best, the direction of skewness, and those of some rows.
    """
    centred = points.compress(among, 0)
    centred -= _means(centred)
    count = len(centred)
    if count <= least:
        return []
    spherical = whitened(centred, cholesky(upper_gram(centred), count))
    lengths = np.einsum("ij,ij->i", spherical, spherical)
    chosen = np.append(
        random.permutation(count)[: FEW * max(FEW, SPLIT_ROWS // count)], lengths.argmax()
    )
    by_column, clarity = _two_means(np.ascontiguousarray(centred.T))
    weights = np.concatenate([by_column[np.argsort(-clarity)[:FEW]], [lengths]])
    directions = np.concatenate([weights @ spherical, spherical[chosen]])
    for _ in range(SPLIT_STEPS):  # The less clear half drops out each time.
        sides, clarity = _two_means(directions @ spherical.T)
        sides = sides[(-clarity).argsort(kind="stable")]
        directions = sides[: len(sides) // 2 + 1] @ spherical

    distinct: list[Mask] = []
    for side in sides:
        smaller = count - np.count_nonzero(side)
        if 0 < smaller <= count - least and all(
            FEW * np.count_nonzero(side != other) > smaller for other in distinct
        ):
            distinct.append(side)
            if len(distinct) == most:
                break
    pools = np.zeros((len(distinct), len(among)), dtype=bool)
    pools[:, among] = np.reshape(distinct, (-1, count))
    return list(pools)


def _two_means(projections: Floats) -> tuple[Mask, Floats]:
    return best_cuts(projections, np.sort(projections, axis=1))


def flattest(points: Floats, kept: Mask, count: int, steps: int = FEW) -> tuple[float, Mask]:
    """Concentration steps towards the `count` rows of least volume, and its logarithm."""
    for _ in range(steps):
        volume, squares = mahalanobis(points, points.compress(kept, 0))
        before, kept = kept, smallest(squares, count)
        if not np.count_nonzero(kept != before):
            break
    return volume, kept


def mahalanobis(points: Floats, basis: Floats) -> tuple[float, Floats]:
    """The log volume of the basis rows' covariance, and the points' squared distances under it."""
    centre = _means(basis)
    factor = cholesky(upper_gram(basis - centre) / len(basis), 1)
    squares = whitened_squares(np.subtract(points, centre, order="C"), factor.T)
    return float(np.log(factor.diagonal()).sum()), squares


def squared_distances(points: Floats, others: Floats) -> Floats:
    """As one product, since adding to every pair takes longer than that."""
    left, right = (np.ones((len(each), each.shape[1] + 2)) for each in (points, others))
    left[:, 2:], left[:, 0] = points, np.einsum("ij,ij->i", points, points)
    right[:, 2:], right[:, 1] = -2 * others, np.einsum("ij,ij->i", others, others)
    return left @ right.T


def crowding_weights(points: Floats, offered: Indices, crowd: int) -> Floats:
    """1, except for rows with a crowd of the offered ones within half of the usual distance."""
    if (rows := len(points)) <= 2 * crowd:
        return np.ones(rows)
    squares = squared_distances(points, points[offered])
    squares.partition(crowd, axis=1)
    usual = np.partition(squares[:, crowd], rows // 2)[rows // 2]
    return crowd / np.maximum((squares <= usual / 4 + 1e-9).sum(axis=1, dtype=np.int16), crowd)
