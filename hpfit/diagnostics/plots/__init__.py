"""The pictures of a fit, of a centre and of several planes."""

from hpfit.diagnostics.plots.fits import Picture

__all__ = ["Picture"]  # Older pickles look for it here.
