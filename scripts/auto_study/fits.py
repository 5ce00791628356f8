"""Coefficients, the intercept first, by hpfit's methods and by R's lmrob."""

import hashlib
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import platformdirs

import hpfit
from hpfit.core.arrays import Floats

Data = tuple[Floats, Floats]
LMROB_SETTINGS = {"lmrob": "default", "lmrob, KS2014": "KS2014"}


def coefficients(method: str, problems: Sequence[Data]) -> list[Floats]:
    if method in LMROB_SETTINGS:
        return _by_lmrob(LMROB_SETTINGS[method], problems)
    fits = (hpfit.fit(X, y, method=method) for X, y in problems)
    return [np.append(fit.intercept, fit.coef) for fit in fits]


def _by_lmrob(setting: str, problems: Sequence[Data]) -> list[Floats]:
    """R takes most of a study's time, so its answers are kept in the user's cache."""
    script = Path(__file__).with_name("lmrob.R")
    tables = (np.column_stack(problem) for problem in problems)
    content = b"".join(np.append(table.shape, table).tobytes() for table in tables)
    key = hashlib.sha256(setting.encode() + script.read_bytes() + content).hexdigest()
    kept = platformdirs.user_cache_path("hpfit-lmrob", ensure_exists=True) / key
    if not kept.exists():
        with tempfile.NamedTemporaryFile() as file:
            Path(file.name).write_bytes(content)
            command = ["Rscript", str(script), file.name, setting]
            kept.write_bytes(subprocess.run(command, capture_output=True, check=True).stdout)
    return [np.array(line.split(), dtype=float) for line in kept.read_text().splitlines()]
