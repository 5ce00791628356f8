"""Finding the table in files as instruments and agencies write them."""

import json
import re
import shlex
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from hpfit_cli.reading.codes import likely_code
from hpfit_cli.reading.columns import parsed_columns
from hpfit_cli.reading.sheet import ReadOptions
from hpfit_cli.reading.table import read_table
from hpfit_cli.reading.text import delimited

FILES = Path(__file__).with_name("files")
POINTS = np.loadtxt(FILES / "hash_as_header.txt")
RIGHT = [0.9854, 2.0075, -0.5029]


def lines(separator=",", points=POINTS):
    return "".join(separator.join(f"{value:g}" for value in row) + "\n" for row in points)


def fitted(cli, path, *flags):
    result = cli("fit", path, "--method", "ols", "--json", *flags)
    own = json.loads(result.stdout)
    return own, [own["intercept"], *own["coefficients"].values()], result.stderr


@pytest.mark.parametrize(
    ("name", "flags", "notice"),
    [
        ("short_header.csv", "", "--unnamed first"),
        ("short_header_numeric.csv", "--unnamed last", "Left out 'x4'"),
        ("table.arff", "", ""),
        ("count_line.csv", "--response x3 --predictors x1,x2", "Skipped 1 line above"),
        ("hash_as_header.txt", "", "named x1"),
        ("title_short.txt", "", "--skip 1"),
        ("title_short.txt", "--skip 1", "named x1"),
        ("station_line.txt", "--skip 1", "named x1"),
        ("hash_comments.txt", "--response y", "Skipped 2 lines above"),
        ("hash_comments.csv", "--response y", "Skipped 1 line above"),
        ("commented_row.csv", "", "within the table, from line 7"),
        ("key_value_preamble.csv", "--response y", "Skipped 11 lines above"),
        ("title_4words.txt", "--response y", "Skipped 1 line above"),
        ("units_row.csv", "--response y", "as units"),
        ("footer.csv", "", "Source: bench log"),
        ("merged_groups.xlsx", "--predictors a,b", "filled down"),
        ("duplicate_names.csv", "--predictors a,b", "'err.2'"),
        ("fortran_d.txt", "", "Fortran"),
        ("percent.csv", "", "sign % is dropped"),
        *[(name, "", "") for name in ("table.dta", "table.ods", "records.json", "one_csv.zip")],
    ],
)
def test_a_case_gives_the_right_line(cli, name, flags, notice):
    own, line, notices = fitted(cli, FILES / name, *flags.split())
    assert (own["rows"], line) == (12, pytest.approx(RIGHT, abs=1e-4))
    assert notice in notices


@pytest.mark.parametrize(
    ("name", "flags", "dropped", "notice"),
    [
        ("code_999.csv", "", [], "--missing=-999"),
        ("code_999.csv", "--missing -999.0", [4, 9], "missing values"),
        ("question_category.csv", "", [4, 9], "2 levels"),
        ("stars.csv", "", [12], "'***'"),
        ("div0.csv", "", [5], "'#DIV/0!'"),
        ("merged_groups.xlsx", "", [], "3 levels"),
        ("station_line.txt", "", [], "--skip 1"),
        ("names_with_spaces.txt", "--predictors 'Time (s)'", [], "'Load (N)'"),
    ],
)
def test_a_case_loses_the_right_rows(cli, name, flags, dropped, notice):
    own, _, notices = fitted(cli, FILES / name, *shlex.split(flags))
    assert own["dropped_rows"] == dropped
    assert notice in notices


CSV, SPACED = lines(), lines("  ")
PROSE = "The rig was run for 3 days, at 20 degrees\n"
AROUND = {
    "long preamble": "".join(f"Key {n},{n}\n" for n in range(3000)) + "a,b,y\n" + CSV,
    "padded preamble": "".join(f"Key {n},{n},\n" for n in range(40)) + "a,b,y\n" + CSV,
    "prose on both sides": PROSE * 300 + "\na b y\n" + SPACED + PROSE * 300,
    "an open quotation above": 'Probe,"3 inch\na,b,y\n' + CSV,
    "quotes in a comment": '# size,"3\na,b,y\n' + CSV + '# end,"\n',
    "percent comments": "% Means\n%\n% a, b, y\n" + CSV,
    "slashes": "// from the lab\na,b,y\n" + CSV,
    "names and units in comments": "#a b y\n#mm m/s degC\n" + SPACED,
    "a logger's four rows": '"T5","s","c","1","x"\n"a","b","y"\n"m","V","C"\n"","Avg","Avg"\n'
    + CSV,
    "field formats": "# Gauge 12\na\tb\ty\n5s\t14n\t14n\n" + lines("\t"),
    "unknown units": "a,b,y\nfurlongs,stones,knots\n" + CSV,
    "a title with commas": "Survey, May, final\na,b,y\n" + CSV,
    "rules": "a  b  y\n-------\n" + SPACED + "=======\n",
    "a label before the names": "B0  1.5  0.2  3\nData:   a  b  y\n" + SPACED,
    "a short table above": "gain,offset,rate\n1,0,50\n\na,b,y\n" + CSV,
    "a repeated header": "a,b,y\n" + lines(",", POINTS[:6]) + "a,b,y\n" + lines(",", POINTS[6:]),
    "a total": "a,b,y\n" + CSV + "Total,268.9,-6.1\n",
    "notes with numbers": "a,b,y\n" + CSV + "\nNotes\n1,see the log,2019\n",
    "remarks after the cells": "a b y\n" + SPACED.replace("\n", " # checked\n", 2),
    "footnote marks": "a b y\n" + SPACED.replace("18.7", "18.7*").replace("1.25", "1.25#"),
}


@pytest.mark.parametrize("form", AROUND)
def test_the_table_is_found(write, form):
    table = read_table(write("data.txt", AROUND[form]))
    assert table.names == ["a", "b", "y"]
    assert (table.numbers(table.names) == POINTS).all()
    assert table.notices or form == "remarks after the cells"


@pytest.mark.parametrize("copies", [100, 2000])
def test_the_end_of_a_long_file_is_found(write, monkeypatch, copies):
    monkeypatch.setattr(delimited, "HEAD_CHARACTERS", 100_000)  # The longer file goes past it.
    text = "Log\na,b,y\n" + CSV * copies + "# paused\n" + CSV + "\n" + PROSE * 40
    table = read_table(write("data.csv", text))
    assert table.rows == 12 * (copies + 1)
    assert "Skipped 40 lines below" in " ".join(table.notices)


@pytest.mark.parametrize(
    ("text", "names", "first"),
    [
        ("%fat,y\n1,2\n3,4\n", ["%fat", "y"], 1),
        ("#,y\n1,2\n3,4\n", ["#", "y"], 1),
        ("n,y\n#N/A,2\n3,4\n", ["n", "y"], np.nan),
        ("y,n\n($5.50),2\n$3,4\n", ["y", "n"], -5.5),
        ("y;n\n1,5 %;2\n3,25 %;4\n", ["y", "n"], 1.5),
    ],
)
def test_a_mark_is_not_always_a_comment(write, text, names, first):
    table = read_table(write("data.csv", text))
    assert (table.names, table.rows) == (names, 2)
    np.testing.assert_equal(table.number_column(names[0])[0], first)


@pytest.mark.parametrize(("first", "rows"), [("oak", 3), ("Total", 4)])
def test_a_last_row_of_totals_is_skipped_unless_that_is_a_level(write, first, rows):
    text = f"g,x,y\n{first},1,2\nelm,2,3\noak,4,4\nTotal,7,9\n"
    assert read_table(write("data.csv", text)).rows == rows


@pytest.mark.parametrize("separator", [",", "\t", " ", "   "])
@pytest.mark.parametrize("late", ["", "# paused\n", "\n", "+1{0}.5{0}NA\n", "1{0}2{0}3{0}\n"])
def test_whole_batches_of_numbers_read_as_their_cells_do(write, monkeypatch, separator, late):
    monkeypatch.setattr("hpfit_cli.reading.sheet.CHUNK_CELLS", 300)
    plain = lines(separator) * 25
    table = read_table(write("data.csv", plain + late.format(separator) + plain))
    slow = parsed_columns(replace(table.sheet, quick_chunks=None), table.gaps)
    assert table.sheet.quick_chunks
    assert table.rows == 600 + ("1" in late)
    for own, other in zip(table.columns.values(), slow, strict=True):
        np.testing.assert_array_equal(own.values, other.values)


@pytest.mark.parametrize(
    ("late", "rows"),
    [("# elm,1,2", 0), ("g,x,y", 0), ("=====", 0), ("", 0), ("#7,1,2", 1), ('"3",1,2', 1)],
)
def test_whole_batches_with_text_read_as_their_cells_do(write, monkeypatch, late, rows):
    monkeypatch.setattr("hpfit_cli.reading.sheet.CHUNK_CELLS", 300)
    plain = "oak,1.5,2\nNA,3,4\n 12 ,5,6\nelm,7,8\n" * 75
    table = read_table(write("data.csv", f"g,x,y\n{plain}{late}\n{plain}"))
    slow = parsed_columns(replace(table.sheet, quick_chunks=None), table.gaps)
    assert isinstance(next(table.sheet.quick_chunks())[1], np.ndarray)
    assert table.rows == 600 + rows
    for own, other in zip(table.columns.values(), slow, strict=True):
        np.testing.assert_equal(vars(own), vars(other))


def test_a_repeated_header_of_numbers_is_no_row_of_a_batch(write, monkeypatch):
    monkeypatch.setattr("hpfit_cli.reading.sheet.CHUNK_CELLS", 300)
    assert read_table(write("data.csv", (",0,1\n" + "oak,1.5,2\n" * 300) * 2)).rows == 600


def test_labels_may_begin_with_a_mark(write):
    assert read_table(write("data.csv", "colour,y\n#ff0000,2\n#00ff00,4\n")).rows == 2


def test_aligned_columns_show_which_cell_is_missing(write):
    rows = [f"{a:6.2f} {b:6.1f} {y:7.2f}\n" for a, b, y in POINTS]
    rows[3] = rows[3][:7] + " " * 6 + rows[3][13:]
    table = read_table(write("data.txt", "".join(rows)))
    assert [column.values[3] for column in table.columns.values()] == pytest.approx(
        [POINTS[3, 0], np.nan, POINTS[3, 2]], nan_ok=True
    )


@pytest.mark.parametrize(
    ("text", "advice", "rows"),
    [
        ("a,b,y\n" + lines(",", np.c_[POINTS, POINTS[:, 0]]), "--unnamed first", 12),
        ("a,b,y\n" + lines(",", np.c_[POINTS, POINTS[:, 0]]), "--unnamed last", 12),
        ("a,b,y\n" + lines(",", np.c_[POINTS, POINTS[:, 0]]), "--skip 1", 12),
        ("a,b,y\n" + CSV + "\nc,d,e\n" + lines(",", POINTS[:9]), "--skip 0", 12),
        ("a,b,y\n" + CSV + "\nc,d,e\n" + lines(",", POINTS[:9]), "--skip 14", 9),
        ("1,dose,3\n" + CSV, "--header", 12),
        ("1,dose,3\n" + CSV, "--skip 1", 12),
        ("a b y\n0 1 0 1 1\n" + SPACED, "--skip 2", 12),
        ("a b y\n" + SPACED.replace("18.7", "MM"), "--missing", 11),
        ("a b y\n" + SPACED.replace("6.57", "6.57 Provisional"), "--missing", 12),
        ("a,b,y\n" + CSV.replace("1.07", "1.07\nGroup B") + CSV, "--missing", 24),
    ],
    ids=lambda value: str(value)[-16:],
)
def test_the_flag_that_a_refusal_advises_works(cli, write, text, advice, rows):
    path = write("data.txt", text)
    refusal = cli("fit", path, "--method", "ols", code=2).stderr
    assert advice in refusal
    value = re.findall(r"'([^']*)' is (?:not a number|only a remark)", refusal)
    assert fitted(cli, path, *advice.split(), *value * (advice == "--missing"))[0]["rows"] == rows


@pytest.mark.parametrize("cells", ["5%\n0.05", "$5\n€5"])
def test_mixed_units_are_refused(cli, write, cells):
    path = write("data.csv", "y,x\n" + cells.replace("\n", ",1\n") + ",2\n")
    assert "mark" in cli("fit", path, code=2).stderr


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ([*range(20), -999, -999], "-999"),
        ([*range(600, 2000, 50), -200, -200], "-200"),
        ([*range(20), 9999], "9999"),
        ([*range(300, 420, 5), -99.99, -99.99], "-99.99"),
        ([*range(20), np.float32(9.96921e36), np.float32(9.96921e36)], "9.96921e+36"),
        ([*range(100), 99], None),
        ([-1, -1, 0, 1, 2, 3], None),
        ([0, 0, 0, 50, 51, 52, 53], None),
        ([1, 2, 3, 4, 500, 500], None),
        ([0, 1, 0, 1, 99, 99], None),
    ],
)
def test_what_looks_like_a_code(values, code):
    assert (likely_code(np.array(values, dtype=float)) or [None])[0] == code


def test_a_named_value_is_missing_in_any_column(cli, write):
    text = "g;x;y\n" + "".join(f"{'ab'[n % 2]};{n},5;{n * n}\n" for n in range(8))
    path = write("data.csv", text.replace("a;2,5", "none given;2,5").replace("3,5", "-99,90"))
    assert fitted(cli, path, "--missing", "None given,-99.9")[0]["dropped_rows"] == [3, 4]


def test_a_config_takes_the_same_settings(cli, write, stored):
    rows = lines(",", np.c_[POINTS, np.ones(12), np.ones(12)]).replace("18.7", "-999")
    write("data.csv", "1,2,3,4,5\na,b,y,good\n" + rows)
    entry = "{files: data.csv, inlier_column: good, skip: 1, missing: -999, unnamed: last}"
    cli("run", write("own.yaml", f"data: [{entry}]\nmethods: [ols]\n"))
    assert [(row["rows"], row["columns"]) for row in stored("SELECT * FROM datasets")] == [(11, 3)]


NOTES = st.lists(
    st.sampled_from(
        ["# a, b", "% 1 2 3", "// x", "Site: 12", "Taken in May of 2019", "", "-----", "Rate,50"]
    ),
    max_size=6,
)


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(NOTES, NOTES, st.sampled_from([",", ";", "\t", " ", "|"]), st.integers(4, 12))
def test_no_note_around_a_table_changes_it(write, above, below, separator, rows):
    table_text = separator.join("aby") + "\n" + lines(separator, POINTS[:rows])
    path = write("data.txt", "\n".join([*above, table_text, *below]))
    table = read_table(path, ReadOptions())
    assert table.names == ["a", "b", "y"]
    assert (table.numbers(table.names) == POINTS[:rows]).all()
