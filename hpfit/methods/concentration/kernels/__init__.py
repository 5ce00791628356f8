"""The Numba loops of FAST-LTS and Fast-S."""
