import fcntl
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from django.db import ConnectionHandler

from resurs import environment
from resurs.sqlite.base import MOST_WAL_BYTES
from tests.services import wait_for


def turnstile_is_held(folder):
    with (folder / "resurs.sqlite3-turn").open() as turnstile:
        try:
            fcntl.flock(turnstile, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
    return False


def test_no_checkpoint_runs_beside_a_writer_and_the_log_stays_small(tmp_path, django_db_blocker):
    connections = ConnectionHandler({"default": environment.database("", tmp_path)})
    alone, sizes = [], []

    def nobody_writes():
        with closing(sqlite3.connect(tmp_path / "resurs.sqlite3", timeout=0)) as other:
            try:
                other.execute("BEGIN IMMEDIATE")
            except sqlite3.OperationalError:
                return False
        return True

    def watch(sql):
        if "wal_checkpoint" in sql:
            alone.append(turnstile_is_held(tmp_path) and nobody_writes())

    def write(_writer):
        cursor = connections["default"].cursor()
        assert cursor.execute("PRAGMA wal_autocheckpoint").fetchall() == [(0,)]
        connections["default"].connection.set_trace_callback(watch)
        for _batch in range(40):
            cursor.execute("BEGIN IMMEDIATE")
            cursor.execute("INSERT INTO filler VALUES (randomblob(250000))")
            sizes.append((tmp_path / "resurs.sqlite3-wal").stat().st_size)
            cursor.execute("COMMIT")
        connections.close_all()

    with django_db_blocker.unblock():
        cursor = connections["default"].cursor()
        cursor.execute("CREATE TABLE filler (bytes)")
        with ThreadPoolExecutor() as pool:
            list(pool.map(write, range(3)))
        assert cursor.execute("SELECT count(*) FROM filler").fetchall() == [(120,)]
        connections.close_all()
    assert len(alone) >= 3 and all(alone)
    assert max(sizes) < 3 * MOST_WAL_BYTES  # of 30 MB that were written


def test_a_writer_that_waits_goes_before_the_next_batch(tmp_path, django_db_blocker):
    connections = ConnectionHandler({"default": environment.database("", tmp_path)})

    def execute(sql):
        return connections["default"].cursor().execute(sql).fetchall()

    def log_an_event():
        execute("INSERT INTO turns VALUES ('operator')")
        connections.close_all()

    with django_db_blocker.unblock():
        execute("CREATE TABLE turns (who)")
        execute("BEGIN IMMEDIATE")
        (operator := threading.Thread(target=log_an_event)).start()
        wait_for(lambda: turnstile_is_held(tmp_path), "the operator")
        execute("COMMIT")
        execute("INSERT INTO turns VALUES ('import')")
        operator.join()
        assert execute("SELECT who FROM turns") == [("operator",), ("import",)]
        connections.close_all()
