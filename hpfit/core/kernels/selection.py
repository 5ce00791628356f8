"""Order statistics by counting, which vectorises where partitioning does not."""

import numpy as np

from hpfit.core.arrays import Floats
from hpfit.core.jit import inner_step

INTERPOLATIONS = 12


@inner_step
def cutoff_for(values: Floats, count: int, guess: float) -> float:
    """A cutoff for the `count` least magnitudes: none of them is above it, and no other below."""
    low, high, below, within = 0.0, np.inf, 0, len(values)
    cutoff = guess if guess > 0 else abs(values[0]) + abs(values[len(values) // 2])
    for attempt in range(200):
        held = 0
        for index in range(len(values)):
            held += abs(values[index]) <= cutoff
        if held == count or (held > count and cutoff == 0):
            return cutoff
        if held < count:
            low, below = max(cutoff, 5e-324), held
        else:
            high, within = cutoff, held
        if high == np.inf:
            growth = 1.02 * (count + 0.5) / (held + 0.5) if attempt < 4 else 4.0**attempt
            cutoff = growth * cutoff if cutoff else 1e-12
        elif attempt < INTERPOLATIONS and high > low:
            cutoff = low + (high - low) * (count - below) / (within - below)
        elif low == 0:
            cutoff = 0.0
        else:  # Ties, or values of very different sizes.
            cutoff = np.sqrt(low) * np.sqrt(high) if high > 4 * low else (low + high) / 2
            if not low < cutoff < high:
                break
    return high


@inner_step
def trimmed_squares(residuals: Floats, guess: float, count: float) -> float:
    """The sum of the `count` least squares, from a guess at their cutoff."""
    cutoff, total, below = cutoff_for(residuals, int(count), guess), 0.0, 0
    for row in range(len(residuals)):
        # Chosen before it is squared, so that the loop has no branch and vectorises.
        size = abs(residuals[row])
        total += (size if size < cutoff else 0.0) ** 2
        below += size < cutoff
    return total + (count - below) * cutoff**2 if below < count else total
