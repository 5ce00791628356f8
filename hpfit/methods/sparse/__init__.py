"""Sparse least trimmed squares, for a regression with more columns than rows."""
