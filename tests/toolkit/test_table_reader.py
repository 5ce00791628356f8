import contextlib

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from hpfit.errors import InputError
from hpfit_cli.data.table import read_table

CLEAN = "größe,y\n1.5,-2\n1234.25,4\n0.125,6\n"
VALUES = [[1.5, -2], [1234.25, 4], [0.125, 6]]

FORMS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "unmarked utf-16": CLEAN.encode("utf-16-le"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": "  größe   y\n 1.5 -2\n1234.25\t4\n0.125    6",
    "decimal commas": "größe;y\n1,5;-2\n1.234,25;4\n0,125;6\n",
    "quoted decimal commas": 'größe,y\n"1,5",-2\n"1234,25",4\n"0,125",6\n',
    "thousands": 'größe,y\n1.5,\u22122\n"1,234.25",4\n0.125,6\n',
    "titles": "Survey\nExported on 3 May,\n\n" + CLEAN,
    "excel hint": "sep=,\n" + CLEAN,
    "blank rows": "\ngröße,y\n\n1.5,-2\n,\n1234.25,4\n  \n0.125,6\n,\n",
    "padding": " größe , y \n 1.5 , -2 \n1234.25 ,4\n\u00a00.125,6\n",
    "trailing delimiter": CLEAN.replace("\n", ",\n"),
    "row names": '"","größe","y"\n"1",1.5,-2\n"2",1234.25,4\n"3",0.125,6\n',
    "row names, short header": '"größe" "y"\n"a b" 1.5 -2\n"c" 1234.25 4\n"d" 0.125 6\n',
}


def read(path, **options):
    table = read_table(path, **options)
    return table.names, table.numbers(table.names).tolist()


@pytest.mark.parametrize("form", FORMS)
def test_a_form_reads_like_the_clean_file(write, form):
    assert read(write("data.csv", FORMS[form])) == (["größe", "y"], VALUES)


def test_no_header(write):
    assert read(write("data.csv", CLEAN.partition("\n")[2])) == (["x1", "x2"], VALUES)


def test_flags_settle_what_is_ambiguous(write):
    path = write("data.csv", "a;b\n1,234;5\n2,500;6\n")
    assert read(path, decimal=",")[1] == [[1.234, 5], [2.5, 6]]
    assert read(path, decimal=".")[1] == [[1234, 5], [2500, 6]]
    assert read(write("data.csv", "2020,y\n1,2\n"), header=True) == (["2020", "y"], [[1, 2]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("a,b\n", "no data"),
        (b"PK\x03\x04\x00\x00\x08", "not a text file"),
        ("a,b\n1,2\n\n3,oops\n5,6\n", "data row 2, column 'b': 'oops' is not a number"),
        ("a,b\nkg,m\n1,2\n3,4\n", "data row 1, column 'a': 'kg'"),
        ("a,b\n1,2\n3,\n5,6\n", "data row 2, column 'b': the cell is empty"),
        ("a,b\n1,2\n3,inf\n", "data row 2, column 'b': 'inf'"),
        ("a,b\n1,2\n3,1_0\n", "'1_0' is not a number"),
        ("a,b\n1,2\n3,4,5\n6,7\n", "line 3 has more cells"),
        ("a,b\n1,2,9\n3,4\n6,7\n", "line 2 has more cells"),
        ('a,b\n1,2\n3,4\n"5,6\n', "never closed"),
        ("id,a,b\nx,1,2\ny,3,4\n", "column 'id' holds no numbers.*--predictors"),
        ("a,a\n1,2\n", "two columns are named 'a'"),
        ("1,oops,3\n4,5,6\n", "--header"),
        ("a;b\n1,234;5\n", "--decimal"),
        ("a;b\n1.234;5\n", "--decimal"),
        ("a;b\n1,5;2,5\n2.5;3,5\n", "data row 2, column 'a'.*decimal mark"),
    ],
)
def test_a_fault_is_named(write, content, message):
    with pytest.raises(InputError, match=f"(?s)data.csv.*{message}"):
        read(write("data.csv", content))


@settings(max_examples=400, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.text('12a.,;"\t \n-#', max_size=30))
def test_any_text_gives_a_table_or_a_clean_error(write, text):
    with contextlib.suppress(InputError):
        names, rows = read(write("data.csv", text))
        assert all(len(row) == len(names) for row in rows)
