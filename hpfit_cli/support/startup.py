"""What keeps a short command short."""

import atexit
import gc
import importlib.util
import sys
from pathlib import Path


def calm_garbage_collector() -> None:
    """Collecting among the imports, and again at exit, would take a fifth of a small fit's time."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def defer_numpy_tools() -> None:
    """SciPy touches every name in NumPy, which would import its Fortran and testing tools."""
    import numpy

    for name in ("f2py", "testing"):
        spec = None if f"numpy.{name}" in sys.modules else importlib.util.find_spec(f"numpy.{name}")
        if spec is not None and spec.loader is not None:
            spec.loader = importlib.util.LazyLoader(spec.loader)
            sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)


def import_numba_without_yaml() -> None:
    """Numba imports YAML in case there is a settings file to read, which there seldom is."""
    if "yaml" in sys.modules or Path(".numba_config.yaml").exists():
        return
    sys.modules["yaml"] = None  # type: ignore[assignment]  # This makes the import fail.
    try:
        importlib.import_module("numba")
    finally:
        del sys.modules["yaml"]


def postpone_compiling() -> None:
    """Until `first_use.compiled_unless_small` has seen the data."""
    from hpfit.core.interpreting import POSTPONEMENT

    POSTPONEMENT.begin()
