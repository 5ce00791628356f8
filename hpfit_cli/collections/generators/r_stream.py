"""The random numbers that R 3.6 and later draw by default, without R.

R's manual names the algorithms: the Mersenne Twister of Matsumoto and Nishimura (1998), normal
deviates by inversion, and sampling by rejection. The tests hold them to values that R prints.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import MT19937
from scipy.special import ndtri

from hpfit.core.arrays import Floats, Indices

_WORDS = 624
# A normal deviate takes two uniforms: the first gives this many bits, and the second the rest.
_LEADING = 2.0**27
# Sampling takes this many bits of a uniform at a time.
_CHUNK_BITS = 16


def between(uniforms: Floats, low: float, high: float) -> Floats:
    return low + (high - low) * uniforms


def normal_deviates(uniforms: Floats) -> Floats:
    """One for each pair along the last axis."""
    return ndtri((np.floor(_LEADING * uniforms[..., ::2]) + uniforms[..., 1::2]) / _LEADING)


@dataclass(frozen=True)
class Stretch:
    """Uniforms that a stream passed over, to be drawn only if they are wanted."""

    state: Mapping[str, Any]
    count: int

    def uniforms(self) -> Floats:
        twister = MT19937(0)
        twister.state = self.state  # type: ignore[assignment]
        # A word of 0 stands for half a step, so that no uniform is 0.
        return np.maximum(twister.random_raw(self.count), 0.5) / 2.0**32

    def normals(self) -> Floats:
        return normal_deviates(self.uniforms())


class RStream:
    """The state after `set.seed(seed)`."""

    def __init__(self, seed: int) -> None:
        # The congruence x → 69069x + 1 fills the state, after 51 values that go unused.
        values = [seed := (69069 * seed + 1) % 2**32 for _ in range(51 + _WORDS)]
        key = np.array(values[51:], dtype=np.uint32)
        self._twister = MT19937(0)
        self._twister.state = {"bit_generator": "MT19937", "state": {"key": key, "pos": _WORDS}}

    def uniforms(self, count: int) -> Stretch:
        stretch = Stretch(self._twister.state, count)
        if count:
            self._twister.random_raw(count, output=False)
        return stretch

    def normals(self, count: int) -> Stretch:
        return self.uniforms(2 * count)

    def integer(self, least: int, greatest: int) -> int:
        """`sample(least:greatest, 1)`."""
        return least + int(self.sample(greatest - least + 1, 1)[0])

    def sample(self, size: int, count: int, replace: bool = False) -> Indices:
        """`sample(size, count, replace)`, but counting from 0."""
        pool, drawn, words = list(range(size)), [], []  # type: ignore[var-annotated]
        while len(drawn) < count:
            bits, index = (len(pool) - 1).bit_length(), 0
            for _ in range(bits // _CHUNK_BITS + 1):
                # Each draw that is left takes a word at least, so this fetches none too many.
                words = words or self._twister.random_raw(count - len(drawn)).tolist()[::-1]
                index = index << _CHUNK_BITS | words.pop() >> 32 - _CHUNK_BITS
            if (index := index % (1 << bits)) < len(pool):
                drawn.append(pool[index])
                if not replace:
                    pool[index] = pool[-1]
                    pool.pop()
        return np.array(drawn, dtype=np.int64)
