"""Backups and upgrades, with the commands that an administrator runs."""

import gzip
import json
import stat

import pytest

from tests.services import wait_for
from tests.stored.check import TOKEN
from tests.system import faults
from tests.system.installation import ROOT, STORED, Installation, releases

LATER = {"DJANGO_SETTINGS_MODULE": "tests.system.later_release", "PYTHONPATH": str(ROOT)}
LATEST = STORED / f"{releases()[-1]}.backup"


@pytest.fixture
def install(tmp_path_factory):
    return lambda **environment: Installation(tmp_path_factory.mktemp("site"), **environment)


def content_of(backup):
    """Each table's last id and rows. JSON is parsed, since PostgreSQL spells it its own way."""

    def parsed(value):
        try:
            return json.loads(value, parse_int=float) if value[0] in "[{" else value
        except (TypeError, IndexError, ValueError):
            return value

    tables = {}
    for line in map(json.loads, gzip.decompress(backup.read_bytes()).splitlines()[1:-1]):
        if isinstance(line, dict):
            table = tables[line["model"]] = {"last_id": line["last_id"], "rows": []}
            columns = line["columns"]
        else:
            table["rows"] += [dict(zip(columns, map(parsed, row), strict=True)) for row in line]
    return tables


def check_stored_values(site):
    site.environment |= {"DJANGO_SETTINGS_MODULE": "resurs.settings", "PYTHONPATH": str(ROOT)}
    done = site.python("tests.stored.check", text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("release", releases())
def test_every_release_s_database_opens(install, release):
    site = install()
    site.take_database_of(release)
    site.resurs("migrate", "--skip-checks")
    check_stored_values(site)


@pytest.mark.parametrize("release", releases())
def test_every_release_s_backup_restores_into_postgresql(install, new_database, release):
    site = install(DATABASE_URL=new_database())
    site.resurs("restore", STORED / f"{release}.backup")
    check_stored_values(site)


def test_a_backup_under_load_is_one_moment_and_survives_both_databases(install, new_database):
    with install(RESURS_API_RATE="0") as source:
        source.take_database_of(releases()[-1])
        source.token, first = TOKEN, source.folder / "first.backup"
        source.serve("--no-worker")
        with faults.writing(source, clients=2) as acknowledged:
            before = set(wait_for(acknowledged.copy, "an event"))
            source.resurs("backup", first)
        results = source.api("results/")
    assert stat.S_IMODE(first.stat().st_mode) == 0o600
    content = content_of(first)
    events, histories = (
        sorted(row["description"] for row in content[name]["rows"] if "note" in row["description"])
        for name in ("fleet.Event", "fleet.HistoricalEvent")
    )
    assert before <= set(events) and events == histories

    second, third = source.folder / "second.backup", source.folder / "third.backup"
    with install(DATABASE_URL=new_database()) as large:
        large.resurs("restore", first)
        large.resurs("backup", second)
        large.token = TOKEN
        large.serve("--no-worker")
        assert large.api("results/") == results
    small = install()
    small.resurs("restore", second)
    third.write_bytes(small.python("resurs", "backup", "-").stdout)
    assert content == content_of(second) == content_of(third)
    assert "only into an empty one" in small.refusal("restore", first)


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_later_release_restores_all_or_nothing(install, request, database):
    url = request.getfixturevalue("new_database")() if database == "postgresql" else ""
    site = install(DATABASE_URL=url, UPGRADE_FAILS="yes", **LATER)
    assert "Nothing was restored" in site.refusal("restore", LATEST)
    tables = "pg_tables WHERE schemaname = 'public'" if url else "sqlite_master"
    assert site.rows(f"SELECT * FROM {tables}") == []
    del site.environment["UPGRADE_FAILS"]
    site.resurs("restore", LATEST)
    assert site.rows("SELECT name FROM fleet_depot") == [("Upgraded",)]
    assert site.rows("SELECT DISTINCT colour FROM fleet_vehicle") == [(None,)]
    assert site.rows("SELECT kind FROM resurs_job WHERE requested > completed") == [("analysis",)]


def test_serve_backs_up_before_it_upgrades_and_the_old_release_keeps_off(install):
    with install(**LATER) as site:
        site.take_database_of(releases()[-1])
        site.serve("--no-worker")
    (backup,) = (site.data / "backups").iterdir()
    assert str(backup) in site.greeting
    assert site.rows("SELECT name FROM fleet_depot") == [("Upgraded",)]
    assert content_of(backup) == content_of(LATEST)
    del site.environment["DJANGO_SETTINGS_MODULE"]
    assert "from a newer release" in site.refusal("serve", "--port", "0")
