"""What happens while Numba's cache lacks kernels."""

import json
import os
import shutil
import subprocess
import sys
import time
from importlib import import_module
from pathlib import Path

import numba
import numpy as np
import pytest
from numba.core.caching import FunctionCache

from hpfit.core.interpreting import Uncompiled, compile_postponed
from hpfit.core.kernels import columns

DATA = "x,y\n1,2\n2,3\n4,4\n5,7\n6,7\n7,9\n"
FIT = ["-m", "hpfit_cli", "fit", "data.csv", "--method", "ols"]
FITS = """
import json, numpy as np, hpfit
from hpfit.core import first_use
from hpfit_cli.collections.catalogue import find_real
first_use.PATIENCE_SECONDS, first_use._compile_in_background = 1e9, lambda: None
np.random.seed(1)
fits = [hpfit.fit(*find_real(name).load().arguments()) for name in ("hbk", "wood", "starsCYG")]
fits += [hpfit.fit(find_real("wood").load().points, method=name) for name in ("auto", "cb")]
assert np.random.random() == np.random.RandomState(1).random()
print(json.dumps([[f.intercept, *f.coef, *map(float, f.outliers)] for f in fits]))
"""
KERNELS_OF_OLS = {"bends", "columns", "factors", "grid", "rows"}
SMALLEST = "to_deviations"
LINE = "import hpfit; fit = lambda **more: hpfit.fit([1, 2, 4], [1, 3, 4], method='ols', **more)\n"


@pytest.fixture
def without_cache(tmp_path):
    def run(*arguments):
        own = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        command = [sys.executable, *arguments]
        return subprocess.run(
            command, cwd=tmp_path, env=own, capture_output=True, text=True, check=True
        )

    (tmp_path / "data.csv").write_text(DATA)
    return run


@pytest.fixture
def one_kernel_short(without_cache, tmp_path, monkeypatch):
    """The cache has the kernels of `ols` but for the smallest, so that little is compiled."""
    filled = Path(FunctionCache(columns.to_deviations.py_func).cache_path)
    with monkeypatch.context() as patch:
        patch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
        folder = FunctionCache(columns.to_deviations.py_func).cache_path
    for module in KERNELS_OF_OLS:
        import_module(f"hpfit.core.kernels.{module}")
        compile_postponed()
        for path in filled.glob(f"{module}.*.nb[ic]"):
            if SMALLEST not in path.name:
                shutil.copy(path, folder)
    return without_cache


def wait_for_the_compiler(folder):
    for _ in range(1200):
        if not any(folder.rglob("compiling")):
            break
        time.sleep(0.1)


def cached(folder):
    return {path.name.partition(".")[0] for path in folder.rglob("*.nbi")}


def is_filled(folder):
    return cached(folder) == KERNELS_OF_OLS and any(folder.rglob(f"*{SMALLEST}*.nbi"))


def test_a_small_file_is_fitted_at_once_and_the_cache_fills_afterwards(one_kernel_short, tmp_path):
    first = one_kernel_short(*FIT)
    assert "Compiling in the background" in first.stderr
    assert "first use" not in first.stderr
    wait_for_the_compiler(tmp_path)
    assert is_filled(tmp_path)
    second = one_kernel_short(*FIT)
    assert "Compiling" not in second.stderr
    assert second.stdout == first.stdout


def test_python_compiles_once_it_has_lost_patience(one_kernel_short, tmp_path):
    program = (
        f"{LINE}from hpfit.core import first_use, interpreting\n"
        "first_use._compile_in_background = lambda: print('background')\n"
        "for first_use.PATIENCE_SECONDS in (99, 0):\n"
        "    print(round(fit().coef[0], 9), bool(interpreting.UNCOMPILED))"
    )
    printed = one_kernel_short("-c", program).stdout.splitlines()
    assert printed == ["background", "0.928571429 True", "0.928571429 False"]
    assert is_filled(tmp_path)


def test_a_fit_against_the_clock_first_compiles_what_is_lacking_or_damaged(
    one_kernel_short, tmp_path, cli
):
    # Each kernel has an index and a file of code, and either may be cut short.
    damaged = [*tmp_path.rglob("rows.gather_centred*.nbi"), *tmp_path.rglob("rows.to_errors*.nbc")]
    for path in damaged:
        path.write_bytes(path.read_bytes()[:40])
    first = one_kernel_short(*FIT, "--time-limit", "9")
    assert len(damaged) >= 2
    assert "for its first use" in first.stderr
    assert "background" not in first.stderr
    assert is_filled(tmp_path)
    assert first.stdout == cli(*FIT[2:]).stdout
    assert "Compiling" not in one_kernel_short(*FIT).stderr


def test_plain_python_gives_the_compiled_fits(without_cache, tmp_path, capsys):
    plain = json.loads(without_cache("-c", FITS).stdout)
    assert not cached(tmp_path)
    exec(FITS.replace("first_use.PATIENCE", "# "), {})
    for own, compiled in zip(plain, json.loads(capsys.readouterr().out), strict=True):
        np.testing.assert_allclose(own, compiled, rtol=1e-8, atol=1e-10)


def test_a_kernel_that_plain_python_cannot_run_is_compiled_and_starts_again():
    def kernel(totals, divisor):
        totals += 1
        return 1 / divisor

    totals = np.zeros(2)
    stand_in = Uncompiled(kernel, lambda: lambda totals, _: totals.tolist())
    assert stand_in(totals, 4.0) == 0.25
    assert stand_in(totals, 0.0) == [1, 1]


def test_a_cached_kernel_follows_an_edit_to_a_constant_of_another_file(without_cache, tmp_path):
    (tmp_path / "scaling.py").write_text(
        "from hpfit.core.jit import FLOAT, kernel\nfrom factor import FACTOR\n"
        "@kernel(FLOAT)\ndef scaled(value): return FACTOR * value\nprint(scaled(2.0))\n"
    )
    for factor in (3, 0.25):
        (tmp_path / "factor.py").write_text(f"FACTOR = {factor}")
        assert float(without_cache("scaling.py").stdout) == 2 * factor
    assert any(tmp_path.rglob("scaling.scaled*.nbc"))
