"""A failure is laid to the file, with exit 2, only if a library objects to what is in it."""

import errno
import io
import os
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import python_calamine
from astropy.table import Table

from hpfit.errors import InputError
from hpfit_cli.reading.formats.libraries import LibraryError, in_child_process, library_errors
from hpfit_cli.reading.table import read_table

FILES = Path(__file__).with_name("files")


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize(
    ("name", "call", "error"),
    [
        (
            "table.ods",
            "python_calamine.load_workbook",
            python_calamine.MergedCellsNotSupported("no"),
        ),
        ("table.xlsx", "python_calamine.load_workbook", TypeError("takes no such argument")),
        ("table.dta", "tempfile.mkdtemp", OSError(errno.ENOSPC, "No space left on device")),
        ("table.dta", "pyreadstat.read_dta", ImportError("polars is needed")),
        ("level_na.parquet", "pyarrow.parquet.ParquetFile", AttributeError("no attribute 'x'")),
        ("../r/dates.rds", "rdata.parser.parse_data", NotImplementedError("Type RAW")),
        ("withheld.las", "laspy.open", RuntimeError("no backend")),
    ],
)
def test_a_librarys_own_failure_is_shown_and_exits_with_1(cli, monkeypatch, name, call, error):
    monkeypatch.setattr(call, raising(error))
    message = cli("fit", FILES / name, code=1).stderr
    assert f"{type(error).__name__}: {error}" in message
    assert (name in message, "damaged" in message) == (True, False)


@pytest.mark.parametrize(
    ("code", "cause"),
    [("import absent_module", "absent_module"), ("raise ValueError('dtype size')", "dtype size")],
)
def test_a_broken_library_is_not_called_missing(cli, write, monkeypatch, code, cause):
    monkeypatch.syspath_prepend(write("libraries/python_calamine.py", code).parent)
    monkeypatch.delitem(sys.modules, "python_calamine")
    message = cli("fit", FILES / "table.xlsx", code=1).stderr
    assert "python_calamine cannot be imported" in message
    assert cause in message


def test_a_failure_in_a_child_process_keeps_its_cause():
    with pytest.raises(LibraryError, match=r"AttributeError.*absent"), library_errors("mat"):
        in_child_process(partial(getattr, os.sep, "absent"))


def test_a_damaged_file_exits_with_2_and_the_librarys_words(cli, write):
    path = write("a.xls", (FILES / "table.xls").read_bytes()[:600])
    message = cli("fit", path, code=2).stderr
    assert "not a readable xls file (" in message
    assert "damaged or cut short" in message


def test_a_fits_file_that_is_cut_short_is_the_files_fault(write):
    Table(np.ones((900, 2))).write(stream := io.BytesIO(), format="fits")
    with pytest.raises(InputError, match="cut short"):
        read_table(write("a", stream.getvalue()[:9000]))
