import csv
import shutil
from pathlib import Path

import pytest

pytest.register_assert_rewrite("edits")
EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.fixture(scope="session")
def fit_rows():
    def read(name="my", folder="results"):
        with Path(folder, f"{name}.fits.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    return read


@pytest.fixture
def r():
    if shutil.which("Rscript") is None:
        pytest.skip("R is not installed")


@pytest.fixture
def examples(tmp_path):
    """A copy, in a folder of its own."""
    return shutil.copytree(EXAMPLES, tmp_path / "examples", ignore=lambda *_: ["__pycache__"])
