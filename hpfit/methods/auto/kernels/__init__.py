"""The Numba loops of `auto`."""
