from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import hpfit
from hpfit.core.compensated import compensated_residuals


@pytest.mark.parametrize("size", [1e-100, 1.0, 1e100])
def test_residuals_keep_their_digits_when_the_terms_cancel(size):
    random = np.random.default_rng(0)
    X, slopes = size * random.normal(1e6, 1, (50, 3)), random.normal(size=3)
    points, normal = np.column_stack([X, X @ slopes + size / 3]), np.append(slopes, -1)
    exact = [
        float(
            sum(Fraction(a) * Fraction(b) for a, b in zip(row, normal, strict=True))
            + Fraction(size / 3)
        )
        for row in points
    ]
    np.testing.assert_allclose(compensated_residuals(points, normal, size / 3), exact, rtol=1e-12)
    assert not np.allclose(points @ normal + size / 3, exact, rtol=1e-2, atol=0)


def test_nothing_rests_on_a_type_that_some_platforms_lack():
    for path in Path(hpfit.__file__).parent.rglob("*.py"):
        assert "np.longdouble" not in path.read_text(encoding="utf-8"), path
