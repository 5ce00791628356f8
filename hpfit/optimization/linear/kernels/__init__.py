"""The Numba loops of the linear programs."""
