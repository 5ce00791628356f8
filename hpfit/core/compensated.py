"""Residuals as if in twice the precision, by Ogita, Rump and Oishi's (2005) dot product.

It uses doubles alone. NumPy's `longdouble` is only a double on Windows and Apple Silicon.
"""

import numpy as np

from hpfit.core.arrays import Floats

# Veltkamp's factor, which splits a double into halves whose products are exact.
_SPLITTER = 2.0**27 + 1


def compensated_residuals(points: Floats, normal: Floats, offset: Floats | float) -> Floats:
    """`offset + points @ normal`, with the rounding of every product and sum added back."""
    total, lost = np.zeros(len(points)) + offset, np.zeros(len(points))
    for column, factor, *halves in zip(points.T, normal, *_halves(normal), strict=True):
        product, (high, low) = column * factor, _halves(column)
        lost += high * halves[0] - product + high * halves[1] + low * halves[0] + low * halves[1]
        before, total = total, total + product
        added = total - before
        lost += (before - (total - added)) + (product - added)
    return total + lost


def _halves(values: Floats) -> tuple[Floats, Floats]:
    spread = _SPLITTER * values
    high = spread - (spread - values)
    return high, values - high
