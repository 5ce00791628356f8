"""What spares a small fit the overhead of NumPy gives what NumPy would."""

import logging
from fractions import Fraction

import numpy as np
import pytest

import hpfit
from hpfit.core import design, order
from hpfit.core.kernels import grid
from hpfit.diagnostics.notices import fit as notices


@pytest.mark.parametrize("rows", [1, 2, 7, 300])
@pytest.mark.parametrize("digits", [0, 9])
def test_order_statistics(rows, digits):
    points = np.random.default_rng(rows).normal(size=(rows, 3)).round(digits)
    table, centre, scales = design.standardised(points, True)
    assert centre.tolist() == np.median(points, axis=0).tolist()
    assert (table == np.column_stack([np.ones(rows), (points - centre) / scales])).all()
    values = points[:, 0]
    assert order.median(values) == np.median(values)
    assert order.column_medians(points).tolist() == centre.tolist()
    expected = np.sign(values[:, np.newaxis] - values).sum(axis=1) / 2
    assert order.centred_ranks(values).tolist() == expected.tolist()


def test_the_nearest_fraction_is_exact():
    random = np.random.default_rng(0)
    for number in [*10 ** random.uniform(0, 11, 500), *1 + np.arange(500) / 480]:
        nearest = Fraction(number).limit_denominator(grid.MOST_DIVISIONS)
        assert grid._nearest_denominator.py_func(number) == nearest.denominator


@pytest.mark.parametrize("shift", [0.1, 1e15])
@pytest.mark.parametrize("unit", [1.0, 1e-160])
def test_a_shifted_copy_is_not_plainly_independent(shift, unit):
    x = np.random.default_rng(0).integers(0, 9, 31).astype(float)
    assert not design.are_plainly_independent(np.column_stack([x, x + shift]) * unit, True)
    assert design.are_plainly_independent(np.column_stack([x, x**2]), True)


def test_notices_are_sought_only_if_they_are_heard(caplog, monkeypatch):
    sought = []
    monkeypatch.setattr(notices, "about_fit", lambda _: sought.append(True) or ())
    for level, expected in ((logging.WARNING, [True]), (logging.ERROR, [])):
        sought.clear()
        with caplog.at_level(level, "hpfit"):
            hpfit.fit([1, 2, 4, 5], [1, 3, 4, 7], method="ols")
        assert sought == expected
