"""The Numba loops of FastRCS."""
