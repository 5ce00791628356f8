"""How few rows or clusters a sandwich variance rests on, which sets its degrees of freedom."""

from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import linalg

from hpfit.core.arrays import Floats, Indices, Mask

# Only so many units of high leverage can make one sum's degrees of freedom few enough to matter.
INFLUENTIAL_UNITS = 128
# A test allows for the overlap of so many rows' residuals, and takes the others as independent.
OVERLAPPING_ROWS = 1024
SUMS_AT_ONCE = 256
NO_LENGTH = 1e-8


class Units(NamedTuple):
    """The independent parts of a sample. Each is a run of orthogonal `rows` of one of `owners`."""

    rows: Floats
    owners: Indices

    @classmethod
    def of_rows(cls, rows: Floats) -> Self:
        return cls(rows, np.arange(len(rows)))

    @classmethod
    def of_clusters(cls, rows: Floats, residuals: Floats, codes: Indices) -> tuple[Self, Floats]:
        """Each cluster is rotated until its rows are orthogonal, and its residuals with it."""
        order, sizes = np.argsort(codes, kind="stable"), np.bincount(codes)
        firsts, parts = np.cumsum(sizes) - sizes, []
        for size in np.unique(sizes[sizes > 0]):
            owners = np.flatnonzero(sizes == size)
            members = order[firsts[owners, np.newaxis] + np.arange(size)]
            turns, lengths, axes = np.linalg.svd(rows[members], full_matrices=False)
            turned = np.einsum("gik,gi->gk", turns, residuals[members])
            long = lengths > NO_LENGTH
            rotated = lengths[long][:, np.newaxis] * axes[long]
            parts.append((rotated, owners[np.nonzero(long)[0]], turned[long]))
        rotated, owners, turned = map(np.concatenate, zip(*parts, strict=True))
        return cls(rotated, owners), turned

    @property
    def firsts(self) -> Indices:
        return np.flatnonzero(np.diff(self.owners, prepend=-1))

    def among(self, chosen: Mask) -> "Units":
        return Units(self.rows[chosen], self.owners[chosen])

    def totals(self, factors: Floats) -> Floats:
        """For each unit, the sum of its rows times their factors."""
        return np.add.reduceat(self.rows * factors[:, np.newaxis], self.firsts)


class Influence:
    """The inverse of Satterthwaite's degrees of freedom, if errors were normal and of one spread.

    Rows are in coordinates that make all of the fit's rows orthonormal.
    """

    def __init__(self, units: Units) -> None:
        self._rows, self._firsts = units.rows, units.firsts
        self._sizes = np.diff(self._firsts, append=len(units.rows))
        self._leverages = np.einsum("ij,ij->i", units.rows, units.rows)

    def of_each(self, sums: Floats) -> Floats:
        rows, inflated, _ = self._few
        lengths = np.linalg.norm(sums, axis=1, keepdims=True)
        sums = sums / np.where(lengths > 0, lengths, 1.0)
        single = rows.shape[1] == 1
        overlaps = np.square(_residual_maker(rows)) if single else None
        parts = [np.empty(0)]
        for first in range(0, len(sums), SUMS_AT_ONCE):
            shares = np.tensordot(sums[first : first + SUMS_AT_ONCE], inflated, (1, 2))
            own = np.square(shares).sum(axis=2)
            if single:
                parts.append((own @ overlaps * own).sum(axis=1))
                continue
            fitted = np.einsum("sgk,gkp->sgp", shares, rows)
            shared = np.square(fitted.transpose(0, 2, 1) @ fitted).sum(axis=(1, 2))
            parts.append((own * (own - 2 * np.square(fitted).sum(axis=2))).sum(axis=1) + shared)
        return np.concatenate(parts)

    def of_all(self, sums: Floats) -> float:
        """For the Wishart law whose entries vary as much as those of the sums' covariance."""
        basis = linalg.qr(sums.T, mode="economic")[0]
        count = basis.shape[1]  # Fewer than the sums, if one is an intercept that is not fitted.
        rows, inflated, others = self._heaviest(OVERLAPPING_ROWS // self._sizes.max(initial=1) + 1)
        units, depth, _ = rows.shape
        shares, shape = (inflated @ basis).reshape(-1, count), (units, depth, units, depth)
        products = np.einsum(
            "ikjl,imjl->ijkm",
            _residual_maker(rows).reshape(shape),
            (shares @ shares.T).reshape(shape),
            optimize=True,
        )
        total = np.einsum("ijkm,ijmk->", products, products)
        total += np.square(np.einsum("ijkk->ij", products)).sum()
        total += 2 * np.square(np.square(self._rows[others] @ basis).sum(axis=1)).sum()
        return float(total) / (count * (count + 1))

    @cached_property
    def _few(self) -> tuple[Floats, Floats, Mask]:
        return self._heaviest(INFLUENTIAL_UNITS)

    def _heaviest(self, count: int) -> tuple[Floats, Floats, Mask]:
        """The units of most leverage, padded with rows of zeros to one size.

        Then those rows over the roots of their residuals' variances, and the rows left over.
        """
        leverages = np.add.reduceat(self._leverages, self._firsts)
        top = np.argsort(-leverages, kind="stable")[:count]
        places = np.arange(self._sizes[top].max(initial=1))
        present = places < self._sizes[top, np.newaxis]
        members = np.where(present, self._firsts[top, np.newaxis] + places, self._firsts[top, None])
        rows = self._rows[members] * present[..., np.newaxis]
        others = np.ones(len(self._rows), dtype=bool)
        others[members] = False
        return rows, rows / np.sqrt(1 - self._leverages[members])[..., np.newaxis], others


def _residual_maker(rows: Floats) -> Floats:
    """The covariance of the residuals of some units' rows."""
    flat = rows.reshape(-1, rows.shape[2])
    return np.eye(len(flat)) - flat @ flat.T
