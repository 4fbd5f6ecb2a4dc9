"""What people and programs are told when nothing can be saved."""

import errno
import sqlite3
from contextlib import closing

import psycopg
import pytest
from django.db import OperationalError

from resurs.db import health
from resurs.db.health import Outage
from tests.records import text_of


def sqlite_error(statement):
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript("CREATE TABLE log (text); PRAGMA max_page_count=2")
        with pytest.raises(sqlite3.Error) as raised:
            database.execute(statement)
    return raised.value


FULL = sqlite_error("INSERT INTO log VALUES (randomblob(100000))")


def failing_with(cause):
    def fail(*_args, **_options):
        raise OperationalError from cause

    return fail


@pytest.mark.parametrize(
    ("error", "outage"),
    [
        (FULL, Outage.FULL),
        (psycopg.errors.DiskFull(), Outage.FULL),
        (OSError(errno.ENOSPC, "No space"), Outage.FULL),
        (psycopg.errors.AdminShutdown(), Outage.UNAVAILABLE),
        (psycopg.errors.ConnectionTimeout(), Outage.UNAVAILABLE),
        (sqlite_error("SELECT * FROM missing"), None),
        (psycopg.errors.DeadlockDetected(), None),
        (FileNotFoundError(errno.ENOENT, "No file"), None),
    ],
)
def test_an_outage_is_told_from_a_fault_of_our_own(error, outage):
    assert health.outage_behind(error) is outage


def test_pages_say_that_the_disk_is_full(pages_as, monkeypatch):
    admin = pages_as("admin")
    admin.raise_request_exception = False
    monkeypatch.setattr("resurs.services.accounts.issue_token", failing_with(FULL))
    answer = admin.post("/account/", {"label": "ERP"})
    assert (answer.status_code, "disk is full" in answer.text) == (503, True)

    monkeypatch.setattr("resurs.db.health.Job.objects.exists", lambda: False)
    monkeypatch.setattr(health, "_write_nothing", failing_with(FULL))
    status = text_of(admin.get("/system/"))
    assert "disk is full" in status and "Events are saved" not in status


def test_any_other_failure_of_rest_is_json_too(api, monkeypatch):
    api.raise_request_exception = False
    monkeypatch.setattr("resurs.services.accounts.find_token", failing_with(ValueError("private")))
    answer = api.get("/api/v1/depots/")
    assert answer.status_code == 500
    assert answer.json() == {"detail": "Something went wrong. The server’s log has the cause."}
