"""Fit regression and general hyperplanes to data with outliers.

The names in `__all__` are the public interface. Submodules are internal.
"""

from hpfit.api import fit, fit_formula, locate, segment
from hpfit.errors import InputError, NoFitError
from hpfit.result import Fit, Location

__all__ = ["Fit", "InputError", "Location", "NoFitError", "fit", "fit_formula", "locate", "segment"]
