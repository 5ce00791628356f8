"""What a file says of itself, which no guess may override."""

import csv
import io
import json
import logging
import struct
import sys
import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.io
from astropy.io import fits
from astropy.table import MaskedColumn, Table

import hpfit
from hpfit.errors import InputError
from hpfit_cli.reading.sheet import ReadOptions
from hpfit_cli.reading.table import read_table
from hpfit_cli.reading.variables import Roles, sample_of
from hpfit_cli.support.console import keep_all_characters
from hpfit_cli.support.escaping import csv_text

FILES, R = Path(__file__).with_name("files"), Path(__file__).with_name("r")
POINTS = np.loadtxt(FILES / "version_5.pcd", skiprows=10)
LOG, IPAC = (FILES / "well_log.las").read_text(), (FILES / "ipac.tbl").read_text()


def regression(path, tell=lambda _: None, **roles):
    return sample_of(read_table(path), Roles(True, **roles), tell)


@pytest.fixture
def ols(cli):
    def fit(path, *flags):
        result = cli("fit", path, "--method", "ols", "--json", *flags)
        return json.loads(result.stdout), result.stderr

    return fit


@pytest.mark.parametrize(
    ("name", "flags", "names", "told"),
    [
        ("well_log.las", [], "aby", "1 row"),
        ("ipac.tbl", ["--predictors", "a,b"], "aby", "1 row"),
        ("ipac.tbl", [], "aby", "'name' holds text"),
        ("first_record.json", [], "aby", "1 row"),
        ("nul_padding.txt", [], "aby", "from 'Sample 7'"),
        ("two_tables.csv", ["--skip", 0], "aby", "'Second run'"),
        ("cr.json", ["--id", "id"], "aby", ""),
        ("version_5.pcd", ["--response", "z"], "xyz", ""),
        ("withheld.las", ["--response", "z"], "xyz", "4 points marked as withheld"),
    ],
)
def test_a_file_gives_its_twelve_rows(ols, name, flags, names, told):
    fit, notices = ols(FILES / name, *flags)
    assert (fit["rows"], [*fit["coefficients"], fit["response"]]) == (12, list(names))
    found = [fit["intercept"], *fit["coefficients"].values()]
    assert found == pytest.approx([1.0178, 1.9959, -0.496], abs=1e-4)
    assert told in notices


def test_a_parquet_category_is_one_whatever_its_levels(ols):
    fit, _ = ols(FILES / "integer_category.parquet")
    dummies = [value for name, value in fit["coefficients"].items() if "=" in name]
    assert dummies == pytest.approx([9, 2], abs=0.3)
    sample = regression(FILES / "level_na.parquet")
    (levels,) = sample.encoding.levels.values()
    assert (len(sample.used), len(levels), "NA" in levels) == (24, 3, True)


@pytest.mark.parametrize(
    "levels",
    [[5, 10, 20], [0.5, 1.0, 2.0], ["-", "NA", "null"], ["NA", "false", "true"], ["1:30", "2:30"]],
    ids=str,
)
def test_an_arrow_dictionary_in_parquet_keeps_its_levels_and_its_gap(tmp_path, levels):
    column = pa.array([*(levels * 6)[:11], None]).dictionary_encode()
    pq.write_table(pa.table({"g": column, "y": POINTS[:, 2]}), path := tmp_path / "a")
    sample = regression(path)
    assert sample.encoding.levels["g"] == [str(each).removesuffix(".0") for each in levels]
    assert len(sample.used) == 11
    with pytest.raises(InputError, match="'g' holds categories, as the file declares"):
        regression(path, response="g")


CODES, Y = [30, 10, 20] * 4, np.tile([0.0, 9.0, 2.0], 4) + np.repeat([0.1, -0.1, 0.2, -0.2], 3)
ARROW, TEXTS = pa.array(CODES).dictionary_encode(), [f"{code}.5" for code in CODES]


@pytest.mark.parametrize(
    ("table", "effects"),
    [
        (pa.table({"g": pa.chunked_array([ARROW[:5], ARROW[5:]])}), [9, 2]),
        (pd.DataFrame({"g": pd.arrays.ArrowExtensionArray(ARROW)}), [9, 2]),
        (pl.DataFrame({"g": pl.Series(TEXTS, dtype=pl.Enum(TEXTS[:3]))}), [9, 2]),
        (pl.DataFrame({"g": pl.Series(TEXTS, dtype=pl.Categorical)}), [-7, -9]),
    ],
    ids=["Arrow", "Arrow in pandas", "Enum", "Categorical"],
)
def test_the_library_takes_each_tables_own_categories(table, effects):
    fit = hpfit.fit(table, Y, method="ols")
    assert fit.coef == pytest.approx(effects)
    assert np.asarray(fit.predict(table))[:3] == pytest.approx([0, 9, 2], abs=1e-9)


def test_r_labels_and_declared_gaps():
    sample = regression(R / "labelled.rds")
    assert (sample.names, sample.used.tolist()) == (["site=NA", "site=east", "x"], [*range(6)])
    assert regression(R / "labelled.rds", response="site").y.tolist() == [1, 2, 3] * 2


def test_ascii_rds():
    sample = regression(R / "ascii.rds")
    assert np.polyfit(sample.X[:, 0], sample.y, 1)[0] == pytest.approx(2.014286)


@pytest.mark.parametrize("formula", [None, "y ~ g"])
@pytest.mark.parametrize(
    ("other", "way"),
    [("ZOË", "letter case"), (unicodedata.normalize("NFD", "zoë"), "Unicode form")],
)
def test_levels_that_look_alike_get_one_notice(write, caplog, formula, other, way):
    frame, told = pd.DataFrame({"g": ["zoë", other, "b"] * 4, "y": Y}), []
    regression(write("a.csv", frame.to_csv(index=False)), told.append, formula=formula)
    with caplog.at_level(logging.INFO, "hpfit"):
        if formula:
            hpfit.fit_formula(formula, frame, method="ols")
        else:
            hpfit.fit(frame[["g"]], Y, method="ols")
    assert [sum(way in line for line in lines) for lines in (told, caplog.messages)] == [1, 1]


def astronomical(form):
    b = MaskedColumn([*range(11), -1], mask=[False] * 11 + [True], fill_value=-1)
    table = Table({"a": POINTS[:, 0], "b": b, "y": POINTS[:, 2]})
    stream = io.StringIO() if form.startswith("ascii") else io.BytesIO()
    table.write(stream, format=form)
    return stream.getvalue()


@pytest.mark.parametrize("form", ["fits", "votable", "ascii.mrt", "ascii.ipac"])
def test_an_astronomical_table_has_its_names_and_gaps(write, form):
    sample = regression(write("a", astronomical(form)))
    assert (sample.names, sample.X[:, 1].tolist()) == (["a", "b"], [*range(11)])
    assert sample.y == pytest.approx(POINTS[:11, 2])


def test_a_blank_line_is_no_row_of_a_cds_table(write):
    assert read_table(write("a", astronomical("ascii.mrt") + "\n  \n")).rows == 12


def test_fits_tables_are_chosen_by_name_and_their_null_is_a_stored_value(tmp_path):
    columns = [
        fits.Column("n", "I", null=-32768, bzero=32768, array=np.array([7, 0, 40000], np.uint16)),
        fits.Column("spectrum", "2D", array=np.ones((3, 2))),
    ]
    parts = [fits.BinTableHDU.from_columns(columns, name=name) for name in ("ONE", "TWO")]
    fits.HDUList([fits.PrimaryHDU(), *parts]).writeto(path := tmp_path / "a")
    with pytest.raises(InputError, match="several tables: ONE and TWO"):
        read_table(path)
    table = read_table(path, ReadOptions(sheet="two"))
    np.testing.assert_equal(table.number_column("n"), [7, np.nan, 40000])
    assert "Left out 'spectrum'" in table.notices[0]


@pytest.mark.parametrize(
    ("text", "module", "message"),
    [
        (LOG, "lasio", "well log files needs lasio.*`wells`"),
        (IPAC, "astropy.io.ascii", "IPAC files needs astropy.*`astronomy`"),
    ],
    ids=["well log", "IPAC"],
)
def test_without_its_extra_a_file_is_refused_by_name(write, monkeypatch, text, module, message):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=message):
        read_table(write("a", text))


def test_a_wrapped_well_log(write):
    header, _, rows = LOG.replace("NO :", "YES :").partition("~A\n")
    wrapped = "".join("{}\n{} {}\n".format(*row.split()) for row in rows.splitlines())
    assert regression(write("a", f"{header}~A\n{wrapped}")).points.tolist() == POINTS.tolist()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LOG.replace("8.89", "").replace("2.87", "").replace("7.10", ""), "line 15 has 2 values"),
        (LOG.partition("~A")[0], "no ~A section"),
        (IPAC.replace("2.0     8.89", "2.0-8.890000"), "line 8 does not keep between the bars"),
        ('<VOTABLE><STREAM href="absent.bin"/></VOTABLE>', "refers to data outside it"),
        ("a,y\n1,2\n2,3\0\0\n3,5\n", "line 3 has NUL bytes"),
        ('[{"a": 1},\n {"a": 2},]', "line 2 goes wrong at character"),
        ('// Exported\n[\n{"a": 1},\n{"a": 2}]', "JSON file: line 1 goes wrong"),
        ((FILES / "version_5.pcd").read_text().replace("F F F", "F F Q"), r"cut short\.$"),
        ((FILES / "two_tables.csv").read_text(), "2 tables.*--skip 0 or --skip 15"),
        ("a y\n" + "1 2\n" * 40 + "Second run here\na y\n3 4\n", "2 tables"),
        ("a,y\n" + "1,2\n" * 900 + "Run 2\na,y\n" + "3,4\n" * 900, "second table.*--skip 901"),
    ],
    ids=lambda value: value[:25],
)
def test_a_file_at_odds_with_itself_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read_table(write("a", text))


def test_the_second_of_two_tables_can_be_taken():
    assert read_table(FILES / "two_tables.csv", ReadOptions(skip=15)).rows == 8


@pytest.mark.parametrize(
    "orders", [["yba", "aby", "aby"], ["ay", "by", "ab"], ["y", "aby"], ["acy", "by"]], ids=str
)
def test_json_columns_do_not_hang_on_the_order_of_records(write, orders):
    records = [dict.fromkeys(keys, 1) for keys in orders]
    one, other = (read_table(write("a", json.dumps(records[::step]))).names for step in (1, -1))
    assert (one, one[-1]) == (other, "y")


def test_arff_weights_are_a_column_that_is_used_by_name(write):
    head = "@relation r\n@attribute g {NA,b}\n@attribute y real\n@data\n"
    path, told = write("a", head + "NA,1, {2.5}\nb,2\n?,4\nNA,3,{4}\nb,5 {3}\n"), []
    assert regression(path, told.append).names == ["g=b"]
    assert "--weights weight" in told[0]
    assert read_table(path).number_column("weight").tolist() == [2.5, 1, 1, 4, 3]


@pytest.mark.parametrize("form", ["ascii", "binary_little_endian", "binary_big_endian"])
def test_ply_with_mixed_types_and_lists_of_any_length(write, form):
    header = (
        f"ply\nformat {form} 1.0\nelement face 2\nproperty list uchar int corners\n"
        "element vertex 2\nproperty float x\nproperty list uint8 short near\n"
        "property double y\nproperty int z\nproperty uchar red\nend_header\n"
    )
    rows = {
        "B3i": (3, 0, 1, 0),
        "B4i": (4, 0, 1, 0, 1),
        "fBhdiB": (1.5, 1, 7, 0.1, -3, 255),
        "fBdiB": (2.5, 0, 0.2, 4, 9),
    }
    body = b"".join(
        f"{' '.join(map(str, row))}\n".encode()
        if form == "ascii"
        else struct.pack("<>"["big" in form] + types, *row)
        for types, row in rows.items()
    )
    table = read_table(write("a", header.encode() + body))
    assert table.numbers(table.names).tolist() == [[1.5, 0.1, -3, 255], [2.5, 0.2, 4, 9]]


def matlab_table():
    def part(kind, data):
        return struct.pack("<II", kind, len(data)) + data + b"\0" * (-len(data) % 8)

    def flags(kind):
        return part(6, struct.pack("<II", kind, 0))

    shape, numbers = part(5, struct.pack("<ii", 6, 1)), struct.pack("<6I", 0xDD << 24, 2, *[1] * 4)
    reference = part(14, flags(13) + shape + part(1, b"") + part(6, numbers))
    return part(14, flags(17) + part(1, b"T") + part(1, b"MCOS") + part(1, b"table") + reference)


def test_a_matlab_table_is_named_with_what_to_do(write, no_child):
    def saved(**arrays):
        scipy.io.savemat(stream := io.BytesIO(), arrays)
        return write("a.mat", stream.getvalue() + matlab_table())

    with pytest.raises(InputError, match="writetable"):
        read_table(saved())
    table = read_table(saved(M=POINTS))
    assert (table.rows, "writetable" in table.notices[0]) == (12, True)


def test_a_carriage_return_stays_in_its_cell(ols):
    ols(FILES / "cr.json", "--id", "id", "--output", "out.csv")
    with Path("out.csv").open(newline="") as file:
        rows = list(csv.reader(file))
    assert (len(rows), rows[3][0]) == (13, "ok\r=1+1")
    assert csv_text([["a\r=1", 2]]) == '"a\r=1",2\n'


def test_redirected_output_keeps_what_a_code_page_lacks(monkeypatch):
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), "cp1252"))
    keep_all_characters()
    for stream in (sys.stdout, sys.stderr):
        print("Łódź ≥ 東", end="", file=stream, flush=True)
        assert stream.buffer.getvalue().decode() == "Łódź ≥ 東"
