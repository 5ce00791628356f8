"""Folds and spoiling."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hpfit_cli.collections.checksum import agree, checksum
from hpfit_cli.collections.dataset import Dataset
from hpfit_cli.collections.folds import Fold
from hpfit_cli.collections.spoiling import FAULTS, Spoiling


def table(rows, regression=True):
    """Two measurements, a dummy, and a last column that numbers the rows."""
    random = np.random.default_rng(rows)
    points = np.c_[random.normal(3, 1, (rows, 2)), np.arange(rows) % 2, np.arange(rows)]
    return Dataset(points, None, regression)


@given(st.integers(7, 60), st.integers(2, 7), st.integers(0, 99))
def test_each_row_is_tested_once_and_never_in_its_training(rows, count, seed):
    folds = [
        Fold(n + 1, count).applied(table(rows), np.random.default_rng(seed)) for n in range(count)
    ]
    tested = [fold.extras["y_test"].tolist() for fold in folds]
    assert sorted(row for own in tested for row in own) == list(range(rows))
    assert max(map(len, tested)) - min(map(len, tested)) <= 1
    for fold, own in zip(folds, tested, strict=True):
        assert sorted([*fold.points[:, -1], *own]) == list(range(rows))


OF_ROWS = [kind for kind, fault in FAULTS.items() if not fault.by_cell]


@given(st.sampled_from(OF_ROWS), st.integers(5, 60), st.floats(0, 0.45), st.booleans())
def test_exactly_the_labelled_rows_are_spoilt(kind, rows, share, regression):
    clean = table(rows, regression)
    less, more = (
        Spoiling(kind, s).applied(clean, np.random.default_rng(0)) for s in (share, 2 * share)
    )
    changed = (less.points != clean.points).any(axis=1)
    assert changed.tolist() == (~less.inliers).tolist()
    assert round(share * rows) - (not regression) <= changed.sum() <= round(share * rows)
    assert np.array_equal(more.points[changed], less.points[changed])


@given(st.sampled_from(["wild-cells", "missing-cells"]), st.integers(5, 60), st.floats(0, 0.45))
def test_a_share_of_the_measured_cells_is_spoilt(kind, rows, share):
    clean = table(rows)
    less, more = (
        Spoiling(kind, s).applied(clean, np.random.default_rng(0)) for s in (share, 2 * share)
    )
    changed = less.points != clean.points
    assert changed[:, :2].sum() == changed.sum() == round(share * 2 * rows)
    assert changed.any(axis=1).tolist() == (~less.inliers).tolist()
    assert np.array_equal(more.points[changed], less.points[changed], equal_nan=True)
    assert np.array_equal(less.extras["bad_cells"], changed[:, :-1] & (kind == "wild-cells"))


@pytest.mark.parametrize(
    ("kind", "cells", "columns"),
    [
        ("shifted", 1, [3]),
        ("bad-cells", 1, [0, 1]),
        ("row-scaled", 2, [0, 1]),
        ("column-scaled", 1, [1]),
    ],
)
def test_what_each_kind_changes(kind, cells, columns):
    clean = table(100)
    spoilt = Spoiling(kind, 0.2, size=5).applied(clean, np.random.default_rng(0))
    changed = spoilt.points != clean.points
    assert set(changed.sum(axis=1)[~spoilt.inliers]) == {cells}
    assert np.flatnonzero(changed.any(axis=0)).tolist() == columns
    moves = np.abs(spoilt.points - clean.points) / clean.points.std(axis=0)
    sizes = spoilt.points[changed] / clean.points[changed] if "scaled" in kind else moves[changed]
    assert sizes == pytest.approx(5)


def test_a_checksum_passes_over_rounding_and_nothing_else():
    points = table(1000).points
    points[0, 0] = 1e12
    one_cell = points.copy()
    one_cell[5, 1] += 1e-4
    variants = (points * (1 + 1e-15), one_cell, points[::-1], points[:-1])
    own, *others = (checksum(Dataset(each, None, True)) for each in (points, *variants))
    assert [agree(own, other) for other in others] == [True, False, False, False]
