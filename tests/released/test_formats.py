"""Files that earlier releases wrote. They are never regenerated: a new format gets a new folder."""

import shutil
from pathlib import Path

import pytest

FIXTURES = Path(__file__).parents[1] / "fixtures"
ARCHIVES = sorted(Path(__file__).parent.glob("*/seeds.rows.xz"))
every_release = pytest.mark.parametrize("release", sorted(path.name for path in FIXTURES.iterdir()))


def values(table):
    return {key: row["value"] and float(row["value"]) for key, row in table.items()}


@every_release
def test_a_store_gives_the_tables_that_it_gave_then(cli, figures, release):
    shutil.copytree(FIXTURES / release, "old")
    cli("report", "old/store")
    for name in ["study", "quantile"] + ["bench"] * (release not in ("v1", "v2")):
        then, now = (values(figures(f"{at}/{name}.csv")) for at in ("old", "old/store"))
        assert {key: now[key] for key in then} == pytest.approx(then)


@every_release
def test_a_config_runs_on_its_collections_and_keeps_the_old_rows(cli, figures, stored, release):
    shutil.copytree(FIXTURES / release, "old")
    before = stored("SELECT * FROM fits", "old/store")
    cli("run", "old/study.yaml", "--out", "old/store", "--jobs", 1)
    then, now = (values(figures(f"{at}/study.csv")) for at in ("old", "old/store"))
    exact = [key for key in then if key[1:] == ("OLS", "geo(R)")]
    assert len(exact) >= 4
    assert [now[key] for key in exact] == pytest.approx([then[key] for key in exact])
    after = stored("SELECT * FROM fits", "old/store")
    assert all(row in after for row in before)


@pytest.mark.parametrize("release", sorted(p.parent.name for p in FIXTURES.glob("*/bench.yaml")))
def test_a_config_with_plug_ins_gives_the_figures_that_it_gave_then(cli, figures, release):
    shutil.copytree(FIXTURES / release, "old")
    cli("run", "old/bench.yaml", "--jobs", 1)
    then, now = (values(figures(f"{at}/bench.csv")) for at in ("old", "results"))
    exact = [key for key in then if key[1:] == ("ols", "mean")]
    assert len(exact) >= 4
    assert [now[key] for key in exact] == pytest.approx([then[key] for key in exact])


@pytest.mark.parametrize("archive", ARCHIVES, ids=lambda path: path.parent.name)
def test_an_archive_gives_the_table_that_it_gave_then(cli, figures, archive):
    cli("run", archive.with_name("seeds.yaml"))
    Path("results/paper").mkdir()
    shutil.copy(archive, "results/paper")
    cli("report")
    then, now = (values(figures(f"{at}/seeds.csv")) for at in (archive.parent, "results/paper"))
    assert len(then) > 10
    assert {key: now[key] for key in then} == pytest.approx(then)


def test_a_store_changes_its_version_only_when_written(cli, stored):
    shutil.copytree(FIXTURES / "v1", "old")
    cli("report", "old/store")
    assert stored("PRAGMA user_version", "old/store") == [{"user_version": 1}]
    cli("run", "table06", "--out", "old/store", "--jobs", 1)
    assert stored("PRAGMA user_version", "old/store") == [{"user_version": 4}]
