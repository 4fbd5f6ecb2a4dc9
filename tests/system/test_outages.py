"""A full disk, a frozen PostgreSQL, and a job that never ends."""

import json
import os
import resource
import secrets
import signal
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

from tests import services
from tests.system import faults
from tests.system.installation import DIRECT, Installation


def healthz(site):
    try:
        return DIRECT.open(f"{site.address}/healthz", timeout=60).read().decode().strip()
    except urllib.error.HTTPError as refusal:
        assert refusal.status == 503
        return refusal.read().decode().strip()


def outage(site, *request):
    with pytest.raises(urllib.error.HTTPError) as refusal:
        site.api(*request)
    assert (refusal.value.status, refusal.value.headers["Retry-After"]) == (503, "30")
    return json.load(refusal.value)["detail"]


def add_planner(site):
    site.resurs("adduser", "planner", "--role", "planner")
    site.token = site.resurs("token", "planner")


def test_a_full_disk_is_named_and_loses_nothing(embedded):
    """A limit on the size of the server's files stands in for the disk's."""
    add_planner(embedded)
    embedded.serve("--no-worker")
    embedded.api("vehicles/", {"vehicle": "1", "type": "Bus", "unit": "days"})
    event = {"vehicle": "1", "date": "2020-01-01", "description": "Door"}
    embedded.api("events/", event)
    assert healthz(embedded) == "ok"

    usual = resource.prlimit(embedded.server.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(embedded.server.pid, resource.RLIMIT_FSIZE, (2**15, usual[1]))
    large = event | {"notes": secrets.token_hex(2000)}
    assert "disk is full" in outage(embedded, "events/batch/", [large] * 50)
    assert healthz(embedded) == "disk full or not writable"
    assert embedded.api("events/")["count"] == 1

    resource.prlimit(embedded.server.pid, resource.RLIMIT_FSIZE, usual)
    assert healthz(embedded) == "ok"
    embedded.api("events/batch/", [large] * 50)
    assert embedded.api("events/")["count"] == 51
    assert embedded.rows("PRAGMA integrity_check") == [("ok",)]
    assert embedded.rows("SELECT * FROM resurs_worker") == []


@contextmanager
def frozen(url):
    """Stops the test's own server from taking connections."""
    with psycopg.connect(url) as connection:
        (folder,) = connection.execute("SHOW data_directory").fetchone()
    server = int((Path(folder) / "postmaster.pid").read_text().split()[0])
    os.kill(server, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(server, signal.SIGCONT)


def test_a_postgresql_that_is_frozen_stuck_or_read_only_is_reported(tmp_path, new_database):
    with Installation(tmp_path, DATABASE_URL=(url := new_database())) as site:
        add_planner(site)
        site.serve_with_gunicorn()
        assert healthz(site) == "ok"

        with frozen(url), ThreadPoolExecutor(4) as pool:  # as many as the server has threads
            waiting = [pool.submit(outage, site, "depots/") for _thread in range(4)]
            assert healthz(site) == "database unavailable"
            assert all("does not answer" in each.result() for each in waiting)
        services.wait_for(lambda: healthz(site) == "ok", "the thaw")

        with psycopg.connect(url) as connection:  # it takes the query, and never answers
            connection.execute("LOCK TABLE resurs_job")
            assert healthz(site) == "database unavailable"
        services.wait_for(lambda: healthz(site) == "ok", "the lock's end")

        with psycopg.connect(url) as connection:  # as hosted servers do when their disk is full
            name = connection.info.dbname
            connection.execute(f"ALTER DATABASE {name} SET default_transaction_read_only = on")
        assert "disk is full" in outage(site, "depots/", {"name": "North"})
        assert healthz(site) == "disk full or not writable"


@pytest.mark.parametrize("mode", ["embedded", "scaled_out"])
def test_a_job_that_never_ends_is_given_up_and_its_queue_goes_on(mode, request):
    site = request.getfixturevalue(mode)
    site.environment |= faults.TRAPS | {"RESURS_JOB_SECONDS": "15"}
    add_planner(site)
    if mode == "embedded":
        site.serve()
    else:
        site.serve("--no-worker")
        site.start("celery", "--app", "resurs", "worker", "--concurrency", "1")
    trap = faults.lay_trap(site, "import.hold")
    try:
        stuck = faults.start_import(site, 10)
        error = services.wait_for(lambda: site.api(f"imports/{stuck}/")["error"], "the limit")
    finally:
        trap.unlink()
    assert "past the limit of 15 seconds" in error
    later = faults.start_import(site, 10)
    services.wait_for(lambda: site.api(f"imports/{later}/")["state"] == "done", "a later job")
    assert site.api("events/")["count"] == 10


def test_a_job_that_keeps_python_locked_is_ended_too(embedded):
    code = """
from datetime import timedelta
from resurs.jobs.watchdog import time_limit
with time_limit(timedelta(seconds=1), lambda: None):
    sum(range(10**15))  # lets no other thread run
"""
    embedded.environment["RESURS_ABANDON_SECONDS"] = "1"
    done = embedded.python("resurs", "shell", "--command", code, text=True, timeout=120)
    assert done.returncode == 1 and "Timeout (0:00:02)!" in done.stderr
