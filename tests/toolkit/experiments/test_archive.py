"""An experiment's rows in one small file."""

import csv
import json
import lzma
import re
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from hpfit.errors import InputError
from hpfit_cli.experiments.store.archive import read_archive, write_archive
from hpfit_cli.experiments.store.columns import columns_of
from hpfit_cli.experiments.store.database import Store
from hpfit_cli.experiments.store.fit_table import fit_table
from hpfit_cli.experiments.store.scored_fits import stored_fits
from hpfit_cli.reports.building import build
from hpfit_cli.reports.tables.formats import as_csv

FIXTURES = Path(__file__).parents[2] / "fixtures"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FIXTURES / "v3" / "store", tmp_path / "store")


def archive_of(folder, name, path):
    with Store(folder) as store:
        assert write_archive(
            stored_fits(store, next(p for p in store.plans() if p.name == name)), path
        )
    return path


def edit(folder, script):
    with closing(sqlite3.connect(folder / "runs.sqlite")) as store:
        store.executescript(script)


def untimed(fits):
    text = re.sub(r", key \w+", "", as_csv(build(fit_table(columns_of(fits))).table))
    lines = map(str, csv.reader(text.splitlines()))
    return [line for line in lines if not any(word in line for word in ("(s)", "time", "second"))]


@pytest.mark.parametrize(
    ("release", "name"), [("v1", "study"), ("v2", "quantile"), ("v3", "study"), ("v3", "bench")]
)
def test_both_layouts_give_the_stores_table(tmp_path, release, name):
    old, new = tmp_path / "old.rows.xz", tmp_path / "new.rows.xz"
    old.write_bytes(lzma.compress((FIXTURES / release / "store" / "runs.sqlite").read_bytes()))
    with Store.in_memory(old, lzma.decompress(old.read_bytes())) as store:
        [plan] = [each for each in store.plans() if each.name == name]
        keys = plan.groups[0].methods[0].fits
        assert all(fit.coef and fit.code for fit in store.fits(keys, whole=True).values())
        then = untimed(stored_fits(store, plan))
    assert untimed(read_archive(old)[name]) == then
    assert write_archive(read_archive(old)[name], new)
    fits = read_archive(new)[name]
    assert untimed(fits) == then
    assert {row.fit.key for rows in fits.groups[0].methods for row in rows} == {""}
    assert write_archive(fits, old)
    assert old.read_bytes() == new.read_bytes()


def test_keys_dates_and_order_leave_no_trace(folder, tmp_path):
    before = archive_of(folder, "bench", tmp_path / "a.rows.xz").read_bytes()
    with closing(sqlite3.connect(folder / "runs.sqlite")) as store, store:
        [(plan,)] = store.execute("SELECT plan FROM experiments WHERE name = 'bench'")
        for (key,) in store.execute("SELECT key FROM fits").fetchall():
            plan = plan.replace(key, key + "x")
        store.execute("UPDATE experiments SET plan = ? WHERE name = 'bench'", [plan])
    edit(
        folder,
        """UPDATE fits SET key = key || 'x', finished = '2040', peak_memory = 1,
        rowid = -rowid; UPDATE scores SET fit = fit || 'x';""",
    )
    assert archive_of(folder, "bench", tmp_path / "b.rows.xz").read_bytes() == before


def test_new_times_and_code_change_only_the_end(folder, tmp_path):
    before = archive_of(folder, "study", tmp_path / "a.rows.xz").read_bytes()
    edit(folder, "UPDATE fits SET seconds = 2 * seconds, code = 'x'")
    after = archive_of(folder, "study", tmp_path / "a.rows.xz").read_bytes()
    last = before.rindex(b"\xfd7zXZ")
    assert after != before
    assert after[:last] == before[:last]


def test_the_same_rows_are_not_compressed_anew(folder, tmp_path):
    path = archive_of(folder, "study", tmp_path / "a.rows.xz")
    path.write_bytes(otherwise := lzma.compress(lzma.decompress(path.read_bytes()), preset=0))
    assert archive_of(folder, "study", path).read_bytes() == otherwise


def test_a_damaged_or_newer_archive_is_refused_by_name(folder, tmp_path):
    path = archive_of(folder, "study", tmp_path / "a.rows.xz")
    whole = path.read_bytes()
    lines = lzma.decompress(whole).splitlines(keepends=True)
    mistyped = json.loads(lines[2]) | {"rows": ["many"] * len(json.loads(lines[2])["rows"])}
    texts = [
        *(b"", b"[]\n", b"\xff", lines[0], b"SQLite format 3\0 and no more"),
        b"".join(lines[:3] + lines[4:]),
        b"".join([*lines[:2], json.dumps(mistyped).encode() + b"\n", *lines[3:]]),
    ]
    cuts = [b"", whole[:-9], whole[: whole.rindex(b"\xfd7zXZ")], whole[:900] + b"?" + whole[901:]]
    for content in [*cuts, *map(lzma.compress, texts)]:
        path.write_bytes(content)
        with pytest.raises(InputError, match=r"a\.rows\.xz is damaged"):
            read_archive(path)
    path.write_bytes(lzma.compress(b'{"version": 6}\nanything'))
    with pytest.raises(InputError, match=r"a\.rows\.xz is a version 6 archive.*Upgrade"):
        read_archive(path)
