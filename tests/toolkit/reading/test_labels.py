"""Labels, dates, units and declared nulls are never taken for other things."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyarrow import parquet

from hpfit_cli.reading.table import read_table
from hpfit_cli.reading.variables import Roles, sample_of

CASES = Path(__file__).with_name("cases")


@pytest.fixture
def ols(cli):
    return lambda *given: json.loads(cli("fit", *given, "--method", "ols", "--json").stdout)


def texts(path):
    table = read_table(path)
    return table.texts(table.names)


def test_a_difference_is_fitted_as_r_fits_it(ols):
    fit = ols(CASES / "two_methods.csv", "--formula", "new - old ~ old")
    assert fit["coefficients"]["old"] == pytest.approx(0.1598, abs=5e-5)


@pytest.mark.parametrize("name", ["long_ids.csv", "dotted_ids.csv"])
def test_c_sees_the_files_text(ols, name):
    found = ols(CASES / name, "--formula", "y ~ x + C(subject)")["coefficients"]
    assert len(found) == 12
    assert found["x"] == pytest.approx(2.1438, abs=5e-5)


def test_labels_that_are_also_numbers_must_differ_as_numbers(cli):
    formula = "y ~ x:subject + C(subject)"
    refusal = cli("fit", CASES / "dotted_ids.csv", "--formula", formula, code=2)
    assert "both as labels and as numbers" in refusal.stderr


@pytest.mark.parametrize("term", ["C(g, contr.treatment(2))", "C(g, levels=[2, 1, 3])"])
def test_a_number_still_names_a_level(ols, write, term):
    path = write("a.csv", "g,y\n1,1\n1,2\n2,4\n2,5\n3,9\n3,10\n")
    found = ols(path, "--formula", f"y ~ {term}")["coefficients"]
    assert list(found.values()) == pytest.approx([-3, 5])


def test_sodium_is_a_group(ols):
    for flags in ([], ["--missing", "NA"]):
        groups = ols(CASES / "analyte_na.csv", "--by", "analyte", *flags)["groups"]
        assert [each["group"] for each in groups] == ["Cl", "K", "Na"]


def test_na_among_two_letter_codes_is_a_question(cli, ols):
    refusal = cli("fit", CASES / "region_na.csv", "--clusters", "subject", code=2)
    assert "--missing NA or --keep NA" in refusal.stderr
    assert ols(CASES / "region_na.csv", "--missing", "NA")["rows"] == 44


def test_day_numbers_are_fitted_only_by_name(cli, ols):
    path = CASES / "date_serial.csv"
    assert "45354 is 2024-03-03" in cli("fit", path, code=2).stderr
    assert "date" not in ols(path, "--id", "date")["coefficients"]
    sample = sample_of(read_table(path), Roles(True, order="date"), lambda _: None)
    assert "date" not in sample.names
    assert "date" in ols(path, "--predictors", "date,dose")["coefficients"]


@pytest.mark.parametrize(
    ("row", "outlier"),
    [(",,-,-,-", 9), ("yyyy-mm-dd,,nA,\u2013,", 9), (",north,-,-,-", 10), ("NA,NA,NA,NA,NA", 10)],
)
def test_a_row_of_units_is_not_counted_but_one_of_gaps_is(ols, write, row, outlier):
    path = write("a.csv", (CASES / "units_row.csv").read_text().replace(",,-,-,-", row))
    assert ols(path)["outliers"] == [outlier]


def test_a_panel_may_have_hundreds_of_subjects(ols, write):
    subject, x = np.arange(750) // 3, np.sin(np.arange(750))
    frame = pd.DataFrame({"subject": [f"s{n}" for n in subject], "x": x, "y": 2 * x + subject % 7})
    assert ols(write("a.csv", frame.to_csv(index=False)))["coefficients"]["x"] == pytest.approx(2)


def test_long_ids_beside_a_null_keep_their_digits(tmp_path):
    parquet.write_table(pa.table({"id": [2**60 + 1, None]}), path := tmp_path / "a.parquet")
    assert texts(path) == {"id": [str(2**60 + 1), ""]}


def test_a_blank_integer_of_a_fits_table_is_missing(ols):
    pytest.importorskip("astropy")
    fit = ols(CASES / "blank_int.fits")
    assert (fit["rows"], fit["coefficients"]["x"]) == (27, pytest.approx(2, abs=0.01))


def test_an_undefined_logical_of_a_fits_table_is_missing(tmp_path):
    fits = pytest.importorskip("astropy.io.fits")
    column = fits.Column("seen", "L", array=[True, False, True])
    fits.BinTableHDU.from_columns([column]).writeto(path := tmp_path / "a.fits")
    path.write_bytes(path.read_bytes().replace(b"TFT\0", b"TF\0\0"))
    assert texts(path) == {"seen": ["True", "False", ""]}


OLD_VOTABLE = """<?xml version="1.0"?><VOTABLE version="1.1"><RESOURCE><TABLE>
<FIELD name="a" datatype="int"/>
<FIELD name="b" datatype="char" arraysize="*"><VALUES null="xx"/></FIELD>
<DATA><TABLEDATA><TR><TD>1</TD><TD>2</TD></TR><TR><TD/><TD>xx</TD></TR></TABLEDATA></DATA>
</TABLE></RESOURCE></VOTABLE>"""
IPAC = """|   a  |   b    |
| int  | double |
|      |        |
| -99  | -99    |
   1      2.0
  -99    -99.0
"""
CDS = f"""Byte-by-byte Description of file: a.dat
{"-" * 80}
   Bytes Format Units  Label  Explanations
{"-" * 80}
   1-  3 I3     ---    a      ?=-99 First
   5- 10 F6.2   ---    b      ?=-9.9 Second
{"-" * 80}
  1   2.00
-99  -9.90
"""


@pytest.mark.parametrize("content", [OLD_VOTABLE, IPAC, CDS], ids=["VOTable", "IPAC", "CDS"])
def test_a_declared_null_is_missing_however_it_is_spelled(write, content):
    pytest.importorskip("astropy")
    assert texts(write("a.dat", content)) == {"a": ["1", ""], "b": ["2", ""]}
