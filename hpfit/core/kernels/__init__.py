"""The Numba loops that several families of methods use."""
