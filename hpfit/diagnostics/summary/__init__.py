"""A result as plain data, and that in words and tables."""

from hpfit.diagnostics.summary.text import Summary

__all__ = ["Summary"]  # Older pickles look for it here.
