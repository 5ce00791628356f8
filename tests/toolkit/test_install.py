"""The package works away from the checkout. Its dependencies are borrowed from this environment."""

import os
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
    run = subprocess.run(
        [sys.executable, "-S", "-m", "hpfit_cli", "run", "table06", "--jobs", "1"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stderr
    assert "267,949" in run.stdout
