"""Each format, as the libraries that write it do."""

import contextlib
import gzip
import io
import json
import struct
import subprocess
import sys
import zipfile
import zlib
from pathlib import Path

import laspy
import numpy as np
import openpyxl
import pandas as pd
import pypcd4
import pyreadstat
import pytest
import scipy.io
import xlwt
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from hpfit.errors import InputError
from hpfit_cli.reading import content
from hpfit_cli.reading.sheet import ReadOptions
from hpfit_cli.reading.table import read_table
from hpfit_cli.reading.variables import Roles, sample_of

FILES, R = Path(__file__).with_name("files"), Path(__file__).with_name("r")
FRAME = pd.DataFrame(np.loadtxt(FILES / "hash_as_header.txt"), columns=list("xyz"))
COLOURED = FRAME.assign(red=np.arange(12.0))


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return stream.getvalue()


def xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for row, cells in enumerate([["Survey"], FRAME.columns, *FRAME.to_numpy()]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(path)


def ply(path, order):
    fields = "".join(f"property double {name}\n" for name in COLOURED)
    form = {"<": "binary_little_endian", ">": "binary_big_endian"}[order]
    faces = "element face 1\nproperty list uchar int vertex_indices\n"
    header = f"ply\nformat {form} 1.0\ncomment x\nelement vertex 12\n{fields}{faces}end_header\n"
    points = COLOURED.to_numpy().astype(f"{order}f8").tobytes()
    path.write_bytes(header.encode() + points + struct.pack(f"{order}B3i", 3, 0, 1, 2))


def pcd(path, encoding):
    cloud = pypcd4.PointCloud.from_points(COLOURED.to_numpy(), list(COLOURED), [np.float64] * 4)
    cloud.save(path, pypcd4.Encoding(encoding))


def las(path, compressed):
    cloud = laspy.create(point_format=2)
    cloud.header.scales, cloud.header.offsets = [0.01] * 3, [5, 5, 5]
    cloud.x, cloud.y, cloud.z = FRAME.to_numpy().T
    with path.open("wb") as file:
        cloud.write(file, do_compress=compressed)


def text(body):
    return lambda path: path.write_bytes(body if isinstance(body, bytes) else body.encode())


ARFF = "@relation r\n" + "".join(f"@attribute '{name}' real\n" for name in "xyz") + "@data\n"
CSV = FRAME.to_csv(index=False)
TABLES = {
    "xls": xls,
    "ods": lambda path: FRAME.to_excel(path, index=False, engine="odf"),
    "dta": lambda path: FRAME.to_stata(path, write_index=False, version=118),
    "old dta": lambda path: FRAME.to_stata(path, write_index=False, version=114),
    "sav": lambda path: pyreadstat.write_sav(FRAME, str(path)),
    "zsav": lambda path: pyreadstat.write_sav(FRAME, str(path), compress=True),
    "xpt": lambda path: pyreadstat.write_xport(FRAME, str(path)),
    "mat": lambda path: scipy.io.savemat(path, FRAME.to_dict("list"), do_compression=True),
    "mat structure": lambda path: scipy.io.savemat(path, {"s": FRAME.to_dict("list"), "n": 12}),
    "arff": text(ARFF + FRAME.to_csv(index=False, header=False)),
    **{
        f"json {form}": text(FRAME.to_json(orient=form))
        for form in ("records", "columns", "index", "split")
    },
    "json lines": text(FRAME.to_json(orient="records", lines=True)),
    "json lists": text(json.dumps(FRAME.to_dict("list")).encode("utf-16")),
    "json answer": text(json.dumps({"count": 12, "result": {"rows": FRAME.to_dict("records")}})),
    "zip": text(zipped(**{"d/a.csv": CSV, "README.txt": "1 2", "__MACOSX/d/._a.csv": "\0"})),
}
CLOUDS = {
    "ply": lambda path: ply(path, "<"),
    "ply, big-endian": lambda path: ply(path, ">"),
    **{
        f"pcd {form}": lambda path, form=form: pcd(path, form)
        for form in ("ascii", "binary", "binary_compressed")
    },
    "las": lambda path: las(path, False),
    "laz": lambda path: las(path, True),
    "xyz": text(zipped(**{"a.xyz": COLOURED.to_csv(sep=" ", index=False, header=False)})),
}


@pytest.fixture
def saved(tmp_path, no_child):
    def save(form):
        (TABLES | CLOUDS)[form](path := tmp_path / "data.ods")
        return path

    return save


@pytest.mark.parametrize("form", TABLES | CLOUDS)
def test_a_format_gives_the_table(saved, form):
    table = read_table(saved(form))
    assert (table.usual_names, table.sheet.is_cloud) == (list("xyz"), form in CLOUDS)
    np.testing.assert_allclose(table.numbers(list("xyz")), FRAME, atol=1e-9)


def test_a_format_that_is_read_in_a_child_process_gives_the_table(tmp_path):
    las(path := tmp_path / "a", True)
    np.testing.assert_allclose(read_table(path).numbers(list("xyz")), FRAME, atol=1e-9)


@pytest.mark.parametrize("form", TABLES | CLOUDS)
@pytest.mark.parametrize(("limit", "value"), [("MOST_CELLS", 20), ("MOST_COLUMNS", 2)])
def test_the_limits_hold(saved, monkeypatch, form, limit, value):
    monkeypatch.setattr(content, limit, value)
    with pytest.raises(InputError, match=f"the limit is {value}"):
        read_table(saved(form))


@pytest.mark.parametrize("form", [*CLOUDS, "dta", "sav", "mat", "json records", "ods"])
def test_a_file_that_is_cut_short_is_refused(saved, form):
    path = saved(form)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(InputError, match=r"not a readable|promises"):
        read_table(path)


@pytest.mark.parametrize("name", ["cloud.pcd", "cloud.ply", "count_line.pts", "cloudcompare.asc"])
def test_a_cloud_gets_a_general_fit(cli, name):
    own = json.loads(cli("fit", FILES / name, "--method", "pca", "--json").stdout)
    normal = np.linalg.svd(FRAME - FRAME.mean())[2][-1]
    assert (own["rows"], own["response"]) == (12, None)
    assert np.abs(list(own["coefficients"].values())) == pytest.approx(np.abs(normal), abs=1e-5)


def test_a_clouds_other_fields_are_used_only_by_name(cli, saved):
    def names(*flags):
        result = cli("fit", saved("ply"), "--method", "ols", "--json", *flags)
        return list(json.loads(result.stdout)["coefficients"])

    assert names() == ["x", "y", "z"]
    assert names("--response", "z") == ["x", "y"]
    assert names("--response", "z", "--predictors", "x,red") == ["x", "red"]


def regression(path, **roles):
    return sample_of(read_table(path), Roles(True, **roles), lambda _: None)


@pytest.mark.parametrize(
    "name", ["series.rds", "series_matrix.rds", "quarters.rds", "dates.rds", "function.RData"]
)
def test_an_r_object_gives_the_slope_of_lm(name):
    sample = regression(R / name)
    assert sample.names == ["x"]
    assert np.polyfit(sample.X[:, 0], sample.y, 1)[0] == pytest.approx(2.014286)


def test_r_columns_keep_their_meaning():
    scaled = regression(R / "scaled.rds")
    assert (scaled.names, scaled.X.std(ddof=1)) == (["x"], pytest.approx(1))
    assert regression(R / "nested.rds").names == ["p.a", "p.b"]
    factor = regression(R / "factor.rds")
    assert (factor.names, factor.used.tolist()) == (["g=b", "g=a", "n"], [0, 1, 2, 4, 5])
    texts = read_table(R / "dates.rds").texts(["day", "at"])
    assert (texts["day"][-2:], texts["at"][0]) == (["2020-01-07", ""], "2020-01-01 11:30:00")


def test_labelled_codes_are_categories_unless_they_are_the_response(tmp_path):
    frame = FRAME.assign(site=np.arange(12) % 3 + 1.0, age=np.arange(12.0))
    labels = {"site": {1: "west", 2: "east", 3: "north"}, "age": {0: "newborn"}}
    pyreadstat.write_sav(frame, str(path := tmp_path / "a.sav"), variable_value_labels=labels)
    assert regression(path, response="z").names == ["x", "y", "site=east", "site=north", "age"]
    assert regression(path, response="site").y.tolist() == frame.site.tolist()


def test_a_compressed_file_that_does_not_record_its_length_is_read_whole(tmp_path):
    rows, path = 60_000, tmp_path / "a.zsav"
    frame = pd.DataFrame({"x": np.arange(rows) % 2.0, "y": np.arange(rows) % 4.0})
    pyreadstat.write_sav(frame, str(path), compress=True)
    unknown = path.read_bytes()
    for size in (4, 8):
        unknown = unknown.replace(rows.to_bytes(size, "little"), b"\xff" * size, 1)
    path.write_bytes(unknown)
    assert not pyreadstat.read_sav(str(path), metadataonly=True)[1].number_rows
    assert frame.size > 8 * len(unknown)
    assert regression(path).y.tolist() == frame.y.tolist()


def test_arff_levels_text_and_gaps(write):
    head = (
        "@RELATION r\n@ATTRIBUTE id string\n@ATTRIBUTE g {zoë, 'a b'}\n@ATTRIBUTE y real\n@DATA\n"
    )
    rows = "'p, 1',zoë,1\n% note\nq,'a b',2\nr,?,3\ns,zoë,?\nt,zoë,5\n"
    sample = regression(write("a.arff", head + rows))
    assert (sample.names, sample.y.tolist()) == (["g=a b"], [1, 2, 5])


def test_one_file_of_several_in_a_zip_is_chosen(write):
    path = write("a.zip", zipped(**{"a.csv": CSV, "b.csv": "u,v\n1,2\n"}))
    with pytest.raises(InputError, match=r"several files: a.csv and b.csv.*--sheet"):
        read_table(path)
    assert read_table(path, ReadOptions(sheet="b.csv")).names == ["u", "v"]


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b"\x89HDF\r\n\x1a\n\0", "HDF5"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        (b"SQLite format 3\0", "SQLite"),
        (b"<!DOCTYPE html><html>", "HTML"),
        (b"\x80\x04\x95", "pickle"),
        (zipped(**{"word/document.xml": ""}), "Word"),
        (zipped(**{"a.zip": zipped(**{"a.csv": CSV})}), "within another"),
        (zipped(**{"xl/workbook.bin": ""}), "xlsb"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (ARFF + "{0 1, 2 3}\n", "sparse ARFF"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_a_format_that_is_not_read_is_named(write, data, name):
    with pytest.raises(InputError, match=name):
        read_table(write("data", data))


def far_cell():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["GA1000000"] = 1
    book.save(stream)
    return stream.getvalue()


def repeated_ods():
    with zipfile.ZipFile(FILES / "table.ods") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    rows = b'<table:table-row table:number-rows-repeated="900000000"'
    cells = b'<table:table-cell table:number-columns-repeated="100"'
    sheet = members["content.xml"].replace(b"<table:table-row", rows)
    return zipped(**members | {"content.xml": sheet.replace(b"<table:table-cell", cells)})


def huge_zip():
    data = bytearray(zipped(**{"a.csv": CSV}))
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, 3 * 10**9)
    return bytes(data)


def huge_las(path):
    las(path, False)
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, 107, 4 * 10**9)
    return bytes(data)


def huge_mat():
    part = zlib.compress(struct.pack("<II", 14, 4 * 10**9))
    return b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" + struct.pack("<II", 15, len(part)) + part


@pytest.mark.skipif(sys.platform != "linux", reason="It caps the address space.")
def test_a_small_file_that_claims_too_much_is_refused_under_a_memory_cap(tmp_path):
    points = (FILES / "cloud.pcd").read_bytes()
    packed = points.partition(b"ascii")[0] + b"binary_compressed\n"
    stata = bytearray((FILES / "table.dta").read_bytes())
    struct.pack_into("<I", stata, 6, 10**9)
    claims = [
        *(far_cell(), repeated_ods(), huge_zip(), huge_las(tmp_path / "0"), huge_mat(), stata),
        (FILES / "cloud.ply").read_bytes().replace(b"vertex 12", b"vertex 9000000000"),
        points.replace(b" 12\n", b" 9000000000\n"),
        packed + struct.pack("<II", 1, 4 * 10**9) + b"\0",
        gzip.compress(b"[[" + b"1," * 500_000) * 210,
        json.dumps([{str(key): 1} for key in range(20_000)]).encode(),
    ]
    for number, data in enumerate(claims):
        (tmp_path / str(number)).write_bytes(data)
    program = """
import resource, sys, pathlib, hpfit
from hpfit_cli.reading.table import read_table
resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9))
for path in sorted(pathlib.Path(sys.argv[1]).iterdir()):
    try:
        read_table(path)
    except hpfit.InputError as error:
        print(error)
"""
    done = subprocess.run([sys.executable, "-c", program, tmp_path], capture_output=True, text=True)
    assert done.stdout.count("limit") == len(claims), done.stdout + done.stderr


OURS = ["table.arff", "records.json", "cloud.pcd", "cloud.ply", "one_csv.zip", "cloudcompare.asc"]


@settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from([*OURS, "key_value_preamble.csv", "hash_comments.txt", "short_header.csv"]),
    st.integers(0, 600),
    st.text("{}[]\",'#%@ \n\t:9-e", max_size=4),
    st.integers(0, 30),
)
def test_damage_gives_a_table_or_a_clean_error(write, name, place, new, cut):
    data = (FILES / name).read_bytes()
    place %= len(data)
    path = write(name, data[:place] + new.encode() + data[place + cut :])
    with contextlib.suppress(InputError):
        assert np.isfinite(regression(path).points).all()
