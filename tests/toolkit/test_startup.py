import subprocess
import sys

PROGRAM = """
import sys
from hpfit_cli.support.startup import import_numba_without_yaml
import_numba_without_yaml()
print("yaml" in sys.modules)
import numba, yaml
print(numba.config.NUMBA_NUM_THREADS == 7, yaml.safe_load("a: 1"))
"""


def printed(folder, monkeypatch):
    monkeypatch.delenv("NUMBA_NUM_THREADS", raising=False)
    run = [sys.executable, "-c", PROGRAM]
    return subprocess.run(run, cwd=folder, capture_output=True, text=True, check=True).stdout


def test_yaml_is_left_out_but_can_still_be_imported(tmp_path, monkeypatch):
    first, second = printed(tmp_path, monkeypatch).splitlines()
    assert first == "False"
    assert second.endswith("{'a': 1}")


def test_numba_still_reads_its_settings_file(tmp_path, monkeypatch):
    (tmp_path / ".numba_config.yaml").write_text("num_threads: 7\n")
    assert printed(tmp_path, monkeypatch).splitlines()[1] == "True {'a': 1}"
