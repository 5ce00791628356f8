"""What happens while Numba's cache is empty."""

import json
import os
import subprocess
import sys
import time

import numpy as np
import pytest

from hpfit.core.interpreting import Uncompiled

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
KERNELS_OF_OLS = {"bends", "columns", "grid", "rows"}
LINE = "import hpfit; fit = lambda **more: hpfit.fit([1, 2, 4], [1, 3, 4], method='ols', **more)\n"


@pytest.fixture
def without_cache(tmp_path):
    def run(*arguments):
        # Code that is less optimised is compiled sooner.
        own = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_OPT": "1"}
        command = [sys.executable, *arguments]
        return subprocess.run(
            command, cwd=tmp_path, env=own, capture_output=True, text=True, check=True
        )

    (tmp_path / "data.csv").write_text(DATA)
    return run


def wait_for_the_compiler(folder):
    for _ in range(1200):
        if not any(folder.rglob("compiling")):
            break
        time.sleep(0.1)


def cached(folder):
    return {path.name.partition(".")[0] for path in folder.rglob("*.nbi")}


def test_a_small_file_is_fitted_at_once_and_the_cache_fills_afterwards(without_cache, tmp_path):
    first = without_cache(*FIT)
    assert "Compiling in the background" in first.stderr
    assert "first use" not in first.stderr
    wait_for_the_compiler(tmp_path)
    assert cached(tmp_path) == KERNELS_OF_OLS
    second = without_cache(*FIT)
    assert "Compiling" not in second.stderr
    assert second.stdout == first.stdout

    # Each kernel has an index and a file of code, and either may be cut short.
    for index, code in zip(
        *(sorted(tmp_path.rglob(f"rows.*.nb{end}")) for end in "ic"), strict=True
    ):
        path = code if "magnitudes" in code.name else index
        path.write_bytes(path.read_bytes()[:40])
    assert without_cache(*FIT, "--time-limit", "9").stdout == first.stdout
    assert "Compiling" not in without_cache(*FIT).stderr


def test_python_compiles_once_it_has_lost_patience(without_cache, tmp_path):
    program = (
        f"{LINE}from hpfit.core import first_use, interpreting\n"
        "first_use._compile_in_background = lambda: print('background')\n"
        "for first_use.PATIENCE_SECONDS in (99, 0):\n"
        "    print(round(fit().coef[0], 9), bool(interpreting.UNCOMPILED))"
    )
    printed = without_cache("-c", program).stdout.splitlines()
    assert printed == ["background", "0.928571429 True", "0.928571429 False"]
    assert cached(tmp_path) == KERNELS_OF_OLS


def test_a_fit_against_the_clock_is_compiled_first(without_cache, tmp_path):
    first = without_cache(*FIT, "--time-limit", "9")
    assert "for its first use" in first.stderr
    assert "background" not in first.stderr
    assert cached(tmp_path) == KERNELS_OF_OLS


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
