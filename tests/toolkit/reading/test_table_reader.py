import bz2
import contextlib
import gzip
import io
import lzma
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import rdata
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from hpfit.errors import InputError
from hpfit_cli.reading import content
from hpfit_cli.reading.cells import parse_cells, parse_number
from hpfit_cli.reading.sheet import ReadOptions
from hpfit_cli.reading.table import read_table
from hpfit_cli.reading.variables import Roles, sample_of
from hpfit_cli.support.decoding import read_text

CLEAN = "größe,y\n1.5,-2\n1234.25,4\n0.125,6\n"
VALUES = [[1.5, -2], [1234.25, 4], [0.125, 6]]
FRAME = pd.DataFrame(VALUES, columns=["größe", "y"])
fuzzing = settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])


def saved(save, *arguments, **options):
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "unmarked utf-16": CLEAN.encode("utf-16-le"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": "  größe   y\n 1.5 -2\n1234.25\t4\n0.125    6",
    "numpy's header": "# größe y\n1.5 -2\n1234.25 4\n0.125 6\n",
    "decimal commas": "größe;y\n1,5;-2\n1.234,25;4\n0,125;6\n",
    "decimal commas, spaces": "größe y\n1,5 -2\n1234,25 4\n0,125 6\n",
    "quoted decimal commas": 'größe,y\n"1,5",-2\n"1234,25",4\n"0,125",6\n',
    "thousands": 'größe,y\n1.5,\u22122\n"1,234.25",4\n0.125,6\n',
    "titles": "Survey\nExported on 3 May,\n\n" + CLEAN,
    "excel hint": "sep=,\n" + CLEAN,
    "blank rows": "\ngröße,y\n\n1.5,-2\n,\n1234.25,4\n  \n0.125,6\n,\n",
    "padding": " größe , y \n 1.5 , -2 \n1234.25 ,4\n\u00a00.125,6\n",
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "trailing delimiter below the header": "größe,y\n1.5,-2,\n1234.25,4,\n0.125,6,\n",
    "row names": '"","größe","y"\n"1",1.5,-2\n"2",1234.25,4\n"3",0.125,6\n',
    "row names, short header": '"größe" "y"\n"a b" 1.5 -2\n"c" 1234.25 4\n"d" 0.125 6\n',
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip, utf-16": gzip.compress(CLEAN.encode("utf-16")),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "xlsx": workbook(data=[["größe", "y"], *VALUES]),
    "xlsx, untidy": workbook(
        notes=[["Read me"]],
        data=[["Survey"], [], [None, " größe", "y"], [None, "1,5", -2], []]
        + [[None, *row] for row in VALUES[1:]],
    ),
    "parquet": saved(FRAME.to_parquet),
    "parquet with an index": saved(FRAME.set_axis(["a", "b", "c"]).to_parquet),
    "structured npy": saved(np.save, FRAME.to_records(index=False)),
    "npz of columns": saved(np.savez, **FRAME),
}


def read(path, **options):
    table = read_table(path, ReadOptions(**options))
    return table.names, table.numbers(table.names).tolist()


@pytest.mark.parametrize("form", FORMS)
def test_a_form_reads_like_the_clean_file(write, form):
    assert read(write("data.csv", FORMS[form])) == (["größe", "y"], VALUES)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("name", ["é", "€", "°", "±", "m²", "É Ö", "coding: latin-1 µ"])
def test_a_short_file_with_few_accents_keeps_them(write, name, encoding):
    for end in ("", "\n"):  # An even number of bytes could be UTF-16.
        text = f"{name};y\n1;2{end}"
        path = write("data.csv", text.encode(encoding))
        assert (read(path), read_text(path)) == (([name, "y"], [[1, 2]]), text)
        assert bool(read_table(path).notices) == (encoding == "cp1252")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("rows", [*range(14, 18), 3000])
def test_an_accent_may_come_late(write, rows, encoding):
    path = write("data.csv", ("g,y\n" + "a,1\n" * rows + "bb€é€,2\n").encode(encoding))
    assert read_table(path).texts(["g"])["g"][-1] == "bb€é€"


def test_a_large_file_that_is_utf_8_only_at_first_is_read_with_a_notice(write):
    rows = f"{'a' * 500},1\n" * 10_000
    table = read_table(write("data.csv", f"g,y\né,0\n{rows}".encode() + "é,2\n".encode("cp1252")))
    assert (table.texts(["g"])["g"][-1], "Windows-1252" in table.notices[0]) == ("é", True)


@pytest.mark.parametrize("preamble", ["Müller".encode("cp850"), b"20 \xb0C" + b"\0" * 200])
def test_odd_bytes_above_a_table_do_not_stop_it(write, preamble):
    data = preamble + b"\n" + CLEAN.encode("cp1252")
    assert read(write("data.csv", data)) == (["größe", "y"], VALUES)


def test_a_sheet_is_chosen_and_read_in_ods_too(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.ods") as book:
        pd.DataFrame(["Read me"]).to_excel(book, sheet_name="notes", index=False, header=False)
        FRAME.to_excel(book, sheet_name="data", index=False)
    assert read(tmp_path / "a.ods") == (["größe", "y"], VALUES)


@pytest.mark.parametrize("compression", ["gzip", "bzip2", "xz", None])
def test_r_files(tmp_path, compression):
    rdata.write_rds(tmp_path / "a.rds", FRAME, compression=compression)
    rdata.write_rda(tmp_path / "a.rda", {"d": FRAME, "note": "text"}, compression=compression)
    assert read(tmp_path / "a.rds") == read(tmp_path / "a.rda") == (["größe", "y"], VALUES)


def test_r_factors_and_row_names(tmp_path):
    frame = FRAME.assign(dose=pd.Categorical(["1", "2", "1"])).set_axis([4, 7, 9])
    rdata.write_rds(tmp_path / "a.rds", frame)
    found = sample_of(read_table(tmp_path / "a.rds"), Roles(True, "y"), print)
    assert (found.names, found.given.ids) == (["größe", "dose=2"], ["4", "7", "9"])


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.partition("\n")[2],
        saved(np.save, VALUES),
        saved(np.save, np.asfortranarray(VALUES, ">f4")),
        saved(np.savez_compressed, points=VALUES, inliers=[True] * 3),
        workbook(data=VALUES),
    ],
    ids=["text", "npy", "npy, other layout", "npz", "xlsx"],
)
def test_no_header(write, data):
    assert read(write("data.csv", data)) == (["x1", "x2"], VALUES)


def test_npz_of_x_and_y(write):
    data = saved(np.savez, X=np.array(VALUES)[:, :1], y=np.array(VALUES)[:, 1])
    assert read(write("data.npz", data)) == (["x1", "y"], VALUES)


def test_flags_settle_what_is_ambiguous(write):
    path = write("data.csv", "a;b\n1,234;5\n2,500;6\n")
    assert read(path, decimal=",")[1] == [[1.234, 5], [2.5, 6]]
    assert read(path, decimal=".")[1] == [[1234, 5], [2500, 6]]
    assert read(write("data.csv", "2020,y\n1,2\n"), header=True) == (["2020", "y"], [[1, 2]])
    assert read(write("data.csv", "x\n1,5\n2,5\n"), decimal=",") == (["x"], [[1.5], [2.5]])
    assert read(write("data.csv", "a:b\n1:2\n"), delimiter=":") == (["a", "b"], [[1, 2]])
    assert (
        read(write("data.csv", "вес,y\n1,2\n".encode("cp1251")), encoding="cp1251")[0][0] == "вес"
    )
    assert read(write("a.xlsx", workbook(A=[[1], [2]], B=[[3], [4]])), sheet="b")[1] == [[3], [4]]
    with pytest.raises(InputError, match="--sheet does not apply to text"):
        read(path, sheet="a")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "empty"),
        ("a,b\n", "no data"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "a picture"),
        (b"\x01\0\0\0\x07", "not a text file"),
        (b"PK\x03\x04\x00\x00\x08", "not a readable zip"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "not a readable xls"),
        *[(FORMS[form][:-9], "cut short") for form in ("gzip", "bzip2", "xz")],
        (FORMS["parquet"][:-9], "not a readable Parquet"),
        (saved(np.save, np.zeros((2, 2, 2))), "shape"),
        (saved(np.save, np.array([{}, {}])), "pickle"),
        (saved(np.savez, a=VALUES, b=VALUES), "several arrays: a and b.*--sheet"),
        (workbook(a=VALUES, b=VALUES), "several sheets: a and b.*--sheet"),
        (
            workbook(a=[["a", "b"], [1, 2], [3, "#DIV/0!"]]),
            "data row 2, column 'b': the cell is empty",
        ),
        ("a,b\n1,2\n\n3,oops\n5,6\n", "data row 2, column 'b': 'oops' is not a number"),
        ("a,b,c\n1,2,3\n4,5,6\n7,x,y\n", "data row 3, column 'b': 'x'"),
        ("a,b\n1,2\n3,\n5,6\n", "data row 2, column 'b': the cell is empty"),
        ("a,b\n1,2\n3,inf\n", "data row 2, column 'b': 'inf'"),
        ("a,b\n1,2\n3,1_0\n", "'1_0' is not a number"),
        ("a,b\n1,2\n3,4,5\n6,7\n", "line 3, .* has more cells"),
        ("a,b\n1,2,9\n3,4\n6,7\n", "line 2, .* has more cells"),
        ("a b c\n1 2 3\n3 4\n6 7 8\n", "line 3, .* has 2 cells of 3"),
        ('a,b\n1,2\n3,4\n"5,6\n', "never closed"),
        ("1,oops,3\n4,5,6\n", "--header"),
        ("x\n1,5\n2,5\n", "--decimal"),
        ("a;b\n1,234;5\n", "--decimal"),
        ("a;b\n1.234;5\n", "--decimal"),
        ("a;b\n" + "999;5\n" * 9000 + "1.234;5\n", "--decimal"),
        ("a;b\n1,5;2,5\n2.5;3,5\n", "data row 2, column 'a'.*decimal mark"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_a_fault_is_named(write, data, message):
    with pytest.raises(InputError, match=f"(?s)data.csv.*{message}"):
        read(write("data.csv", data))


@pytest.mark.parametrize("form", ["clean", "gzip", "xz", "xlsx", "parquet", "npz of columns"])
@pytest.mark.parametrize(("limit", "value"), [("MOST_CELLS", 5), ("MOST_COLUMNS", 1)])
def test_size_limits(write, monkeypatch, form, limit, value):
    monkeypatch.setattr(content, limit, value)
    with pytest.raises(InputError, match=f"the limit is {value}"):
        read(write("data.csv", FORMS[form]))


def test_too_many_bytes_are_refused_even_when_compressed(write, monkeypatch):
    monkeypatch.setattr(content, "MOST_BYTES", 10_000)
    text = b"1,2\n" * 5000
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", text)
    for data in (text, gzip.compress(text), lzma.compress(text), stream.getvalue()):
        with pytest.raises(InputError, match="which is the limit"):
            read(write("data.csv", data))


def test_a_missing_library_is_named(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(InputError, match=r"needs python-calamine.*formats"):
        read(write("data.xlsx", FORMS["xlsx"]))


@pytest.mark.parametrize(
    ("encoding", "message"), [("klingon", "no text encoding called"), ("ascii", "not valid ascii")]
)
def test_a_wrong_encoding_is_named(write, encoding, message):
    with pytest.raises(InputError, match=message):
        read(write("data.csv", CLEAN), encoding=encoding)


def test_utf_16_that_is_named_needs_its_mark_or_its_order(write):
    path = write("data.csv", FORMS["unmarked utf-16"])
    assert read(path, encoding="utf-16-le") == (["größe", "y"], VALUES)
    with pytest.raises(InputError, match="not valid utf-16"):
        read(path, encoding="utf-16")


def test_a_very_long_line_among_others_is_refused(write):
    with pytest.raises(InputError, match="a line has over"):
        read(write("data.csv", CLEAN * 50 + "1," * 4_100_000))


def test_a_folder_is_no_table(tmp_path):
    with pytest.raises(InputError, match="Cannot read"):
        read(Path(tmp_path))


def check_result_or_clean_error(path):
    with contextlib.suppress(InputError):
        found = sample_of(read_table(path), Roles(regression=True), lambda _: None)
        assert found.X.shape == (len(found.y), len(found.names))
        assert np.isfinite(found.X).all()
        assert np.isfinite(found.y).all()


@fuzzing
@given(st.lists(st.sampled_from([*'12a.,,;"\t \n\n\r-#e\0é', "NA", "true", "1,2\n"]), max_size=30))
def test_any_text_gives_a_table_or_a_clean_error(write, pieces):
    check_result_or_clean_error(write("data.csv", "".join(pieces)))


@fuzzing
@given(
    st.sampled_from(sorted(FORMS)), st.integers(0, 10**4), st.binary(max_size=3), st.integers(0, 3)
)
def test_a_damaged_file_gives_a_table_or_a_clean_error(write, form, place, new, cut):
    data = FORMS[form] if isinstance(FORMS[form], bytes) else FORMS[form].encode()
    place %= len(data)
    check_result_or_clean_error(write("data.csv", data[:place] + new + data[place + cut :]))


@fuzzing
@given(
    st.lists(st.text("0123456789.,e-+ _;NA", max_size=6), min_size=1, max_size=3),
    st.sampled_from(".,"),
)
def test_the_fast_parser_reads_what_the_strict_one_does(cells, decimal):
    strict = np.array([parse_number(cell, decimal) for cell in cells], float)
    for copies in (1, 500):
        found = parse_cells(cells * copies, decimal)
        np.testing.assert_array_equal(found, np.tile(strict, copies))


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1))
def test_numbers_at_full_precision_are_read_exactly(values):
    assert parse_cells([repr(value) for value in values] * 500, ".").tolist() == values * 500


@pytest.mark.parametrize("form", ["%r", "%.17g", "%.25e", "%.6f"])
def test_a_large_file_is_rounded_as_python_rounds(write, monkeypatch, form):
    monkeypatch.setattr("hpfit_cli.reading.sheet.CHUNK_CELLS", 1000)
    rng = np.random.default_rng(0)
    values = rng.normal(size=(1000, 4)) * 10.0 ** rng.integers(-30, 30, (1000, 4))
    rows = [[form % value for value in row] for row in values.tolist()]
    path = write("data.csv", "".join(",".join(row) + "\n" for row in rows))
    assert read(path)[1] == [list(map(float, row)) for row in rows]
