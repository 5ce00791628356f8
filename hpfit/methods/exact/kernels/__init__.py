"""The Numba loops of the exact search."""
