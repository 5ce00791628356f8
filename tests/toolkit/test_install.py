"""The package works away from the checkout. Its dependencies are borrowed from this environment."""

import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]


def test_the_wheel_runs_a_bundled_experiment(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=CHECKOUT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert not [name for name in wheel.namelist() if "generated/" in name or "tests/" in name]
        wheel.extractall(tmp_path / "site")

    # -S skips the path file through which an editable install would reach the checkout.
    path = os.pathsep.join([str(tmp_path / "site"), sysconfig.get_path("purelib")])

    def hpfit(*arguments):
        run = subprocess.run(
            [sys.executable, "-S", "-m", "hpfit_cli", *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": path},
            capture_output=True,
            text=True,
        )
        assert run.returncode == 0, run.stderr
        return run.stdout

    assert "267,949" in hpfit("run", "table06", "--jobs", "1")
    hpfit("new", "study")
    assert "720 tasks to run" in hpfit("run", "study/study.yaml", "--dry-run")
    bundled = tmp_path / "site" / "hpfit_cli" / "bundled"
    assert {"table14.rows.xz"} < {path.name for path in bundled.glob("results/*/*")}


def test_a_fit_needs_no_cache(tmp_path):
    """No folder can be made under a file, even by root, which stands in for a read-only install."""
    shutil.copytree(
        CHECKOUT / "hpfit", tmp_path / "hpfit", ignore=shutil.ignore_patterns("__pycache__")
    )
    blocked = tmp_path / "hpfit" / "core" / "kernels" / "__pycache__"
    blocked.touch()
    own = os.environ | dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    program = "import hpfit; print(hpfit.__file__, hpfit.fit([1, 2], [1, 3], method='ols').coef)"
    run = subprocess.run(
        [sys.executable, "-c", program], cwd=tmp_path, env=own, capture_output=True, text=True
    )
    assert run.stdout == f"{tmp_path / 'hpfit' / '__init__.py'} [2.]\n"
    assert not list(tmp_path.rglob("*.nbi"))
