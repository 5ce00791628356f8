"""Fit regression and general hyperplanes to data with outliers.

The names in `__all__` are the public interface. Submodules are internal.
"""

from hpfit.api import fit
from hpfit.errors import InputError, NoFitError
from hpfit.result import Fit

__all__ = ["Fit", "InputError", "NoFitError", "fit"]
