import json
import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from hpfit.errors import InputError
from hpfit_cli.collections.folder import stored_datasets
from hpfit_cli.collections.generated import Generated


@pytest.mark.parametrize("file_format", ["npz", "csv"])
@pytest.mark.parametrize("collection", ["cos", "bm-small", "nox", "shift", "location"])
def test_files_hold_exactly_what_run_builds(cli, collection, file_format):
    cli("generate", collection, "--n", 2, "--seed", 7, "--format", file_format)
    sources = stored_datasets(Path("datasets/generated", collection))
    assert len(sources) == 2
    for index, source in enumerate(sources):
        read, built = source.load(), Generated(collection, 7, index).load()
        assert np.array_equal(read.points, built.points)
        assert np.array_equal(read.inliers, built.inliers)
        assert (read.regression, read.facts) == (built.regression, built.facts)
        np.testing.assert_equal(read.true_plane, built.true_plane)
        np.testing.assert_equal(
            (read.location, read.true_center), (built.location, built.true_center)
        )


def test_the_stated_size_is_about_right(cli):
    message = cli("generate", "bm-like", "--n", 7, "--out", "bm").stderr
    size = sum(path.stat().st_size for path in Path("bm").iterdir())
    assert f"about {size / 1e6:.1f} MB" in message


def test_a_full_disk_is_refused_before_anything_is_written(cli, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=10**9))
    message = cli("generate", "clustered", "--n", 1000, code=1).stderr
    assert " GB, and" in message
    assert "1.0 GB free" in message
    assert not Path("datasets").exists()


def test_a_folder_is_extended_and_mended_but_never_replaced(cli):
    cli("generate", "cos", "--n", 3, "--out", "c")
    Path("c/cos-0001.npz").unlink()
    assert "Writing 3 datasets" in cli("generate", "cos", "--n", 5, "--out", "c").stderr
    assert [source.load().inliers.any() for source in stored_datasets(Path("c"))] == [True] * 5
    assert "with seed 0" in cli("generate", "cos", "--seed", 1, "--out", "c", code=2).stderr
    Path("c/manifest.json").unlink()
    assert "overwrite" in cli("generate", "cos", "--out", "c", code=2).stderr


def test_a_newer_manifest_is_refused(cli):
    cli("generate", "cos", "--n", 2, "--out", "c")
    manifest = Path("c/manifest.json")
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"version": 4, "new": 1}))
    with pytest.raises(InputError, match=r"version 4 manifest.*Upgrade"):
        stored_datasets(Path("c"))


@pytest.mark.parametrize("file_format", ["npz", "csv"])
def test_a_cut_file_is_noticed(cli, file_format):
    cli("generate", "cos", "--n", 2, "--out", "c", "--format", file_format)
    path = Path(f"c/cos-0001.{file_format}")
    path.write_bytes(b"\n".join(path.read_bytes().split(b"\n")[:3]))
    with pytest.raises(InputError, match=r"cos-0001.*generate"):
        stored_datasets(Path("c"))[1].load()


def test_a_misspelt_collection(cli):
    assert "Did you mean 'clustered'" in cli("generate", "clusterd", code=2).stderr


def test_parameters(cli):
    cli("generate", "shift", "--n", 4, "--set", "p=6", "--set", "nu=2,3", "--out", "s")
    facts = [source.load().facts for source in stored_datasets(Path("s"))]
    assert [(each["p"], each["nu"]) for each in facts] == [(6, 2), (6, 3)] * 2
    assert "own parameters" in cli("generate", "shift", "--out", "s", code=2).stderr
    for setting, message in (("eps=1", "mean 'epsilon'"), ("p=2.5", "whole"), ("p", "like p=8")):
        assert message in cli("generate", "shift", "--set", setting, code=2).stderr
