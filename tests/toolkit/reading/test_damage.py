"""What scripts/fuzz_readers.py has found."""

import gzip
import io
import struct
from pathlib import Path

import numpy as np
import pytest
import scipy.io

from hpfit.errors import InputError
from hpfit_cli.reading.table import read_table
from hpfit_cli.support.yaml_file import YamlFile

FILES, R = Path(__file__).with_name("files"), Path(__file__).with_name("r")


def las_with_countless_records():
    data = bytearray((FILES / "withheld.las").read_bytes())
    struct.pack_into("<I", data, 100, 10**6)
    return bytes(data)


def rds_with_countless_rows():
    data = gzip.decompress((R / "factor.rds").read_bytes())
    return data.replace(struct.pack(">i", -8), struct.pack(">i", -(10**9)))


def pcd_that_unpacks_to_too_much():
    header = (FILES / "cloud.pcd").read_bytes().partition(b"ascii")[0]
    return header + b"binary_compressed\n" + struct.pack("<II", 1, 19 * 10**8) + b"\0"


def mat_that_crashes_scipy():
    scipy.io.savemat(stream := io.BytesIO(), {"M": np.ones((3, 2))})
    return stream.getvalue().replace(struct.pack("<II", 9, 48), struct.pack("<II", 14, 48))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (las_with_countless_records, "promises 1,000,000 records"),
        (rds_with_countless_rows, "1,000,000,000 rows"),
        (pcd_that_unpacks_to_too_much, "promises 12 points"),
        (mat_that_crashes_scipy, "not a readable mat file"),
    ],
)
def test_a_damaged_file_is_refused(write, make, message):
    with pytest.raises(InputError, match=message):
        read_table(write("a", make()))


def test_half_a_surrogate_pair_is_replaced(write):
    table = read_table(write("a", r'[{"a\ud800": "b\ud800", "y": 1}]'))
    assert table.texts(["a?"]) == {"a?": ["b?"]}


@pytest.mark.parametrize(
    "value", ["!!bool x", "!!timestamp x", "!!int ''", "!!timestamp 2024-13-01"]
)
def test_a_yaml_value_that_is_not_of_its_type_is_named(write, value):
    with pytest.raises(InputError, match=r"a.yaml:2: not valid YAML: '.*' is no \w+\.$"):
        YamlFile(write("a.yaml", f"seed: 1\ntitle: {value}\n"))


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("well_log.las", b"STANDARD", b"STANDARD\0"),
        ("well_log.las", b"~Version", b"Exported today\n~Version"),
        ("well_log.las", b" VERS.", b"\x1b[32m VERS.\x1b[0m"),
        ("cloud.ply", b"\n", b"\r"),
    ],
)
def test_an_untidy_file_keeps_its_format(write, name, old, new):
    tidy = read_table(FILES / name)
    table = read_table(write("a", (FILES / name).read_bytes().replace(old, new)))
    assert table.texts(table.names) == tidy.texts(tidy.names)
