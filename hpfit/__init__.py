"""Fit regression and general hyperplanes to data with outliers.

The names in `__all__` and `__version__` are the public interface. Submodules are internal.
"""

from hpfit.api import fit, fit_formula, locate, segment
from hpfit.errors import InputError, NoFitError
from hpfit.result import Fit, Location
from hpfit.version import __version__ as __version__

__all__ = ["Fit", "InputError", "Location", "NoFitError", "fit", "fit_formula", "locate", "segment"]
