"""Check that the database answers and has room to write, and recognise the errors of an outage."""

import errno
import logging
import secrets
import sqlite3
import threading
import time
from concurrent.futures import Future
from contextlib import suppress
from enum import Enum

import psycopg
from django.db import DatabaseError, ProgrammingError, connection, transaction
from django.db.models.functions import Now
from django.utils.translation import gettext as _

from resurs.models import Job, Worker

logger = logging.getLogger(__name__)

POSTGRES_SECONDS, SQLITE_SECONDS = 5, 1  # how long a check waits
SECONDS_BETWEEN_WRITES = 5  # anyone may ask for a check
FILLER_BYTES = 2**16


class Outage(Enum):
    UNAVAILABLE = "database unavailable"
    BUSY = "database busy"
    FULL = "disk full or not writable"

    @property
    def explanation(self) -> str:
        if self is Outage.FULL:
            return _(
                "The server’s disk is full or cannot be written to. "
                "Nothing can be saved until an administrator makes room."
            )
        return _("The database does not answer. Try again in a moment.")


SQLITE_OUTAGES = {
    sqlite3.SQLITE_FULL: Outage.FULL,
    sqlite3.SQLITE_IOERR: Outage.FULL,  # as when a quota or a limit on a file's size is reached
    sqlite3.SQLITE_READONLY: Outage.FULL,
    sqlite3.SQLITE_CANTOPEN: Outage.UNAVAILABLE,
    sqlite3.SQLITE_BUSY: Outage.BUSY,
    sqlite3.SQLITE_LOCKED: Outage.BUSY,
}


def outage_behind(error: BaseException | None) -> Outage | None:
    """Return the database outage that caused an error, or None if the fault is Resurs's own."""
    while error:
        if isinstance(error, sqlite3.Error):
            return SQLITE_OUTAGES.get(getattr(error, "sqlite_errorcode", 0) & 0xFF)
        if isinstance(error, psycopg.errors.DiskFull | psycopg.errors.ReadOnlySqlTransaction):
            return Outage.FULL
        if isinstance(error, psycopg.OperationalError):
            # With no state, no server has answered. The classes are of connections and shutdowns.
            return Outage.UNAVAILABLE if (error.sqlstate or "08")[:2] in ("08", "57") else None
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            return Outage.FULL
        error = error.__cause__
    return None


class _Probe:
    """Asks from a thread, since a frozen server never answers. Callers share one thread."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._answer: Future[Outage | None] | None = None
        self.next_write = 0.0

    def ask(self) -> Future[Outage | None]:
        with self._lock:
            if not self._answer or self._answer.done():
                self._answer = Future()
                threading.Thread(target=self._run, args=[self._answer], daemon=True).start()
            return self._answer

    def _run(self, answer: Future[Outage | None]) -> None:
        outage: Outage | None = Outage.UNAVAILABLE
        try:
            Job.objects.exists()
            if time.monotonic() >= self.next_write:
                _write_nothing()
                self.next_write = time.monotonic() + SECONDS_BETWEEN_WRITES
            outage = None
        except (DatabaseError, OSError) as error:
            outage = outage_behind(error) or Outage.UNAVAILABLE
            logger.warning("The health check failed: %s", error)
        finally:
            with suppress(DatabaseError):
                connection.close()
            answer.set_result(outage)


_probe = _Probe()


def check() -> Outage | None:
    """Return the database's outage, or None. A long wait for SQLite's write lock is no outage."""
    is_sqlite = connection.vendor == "sqlite"
    try:
        outage = _probe.ask().result(SQLITE_SECONDS if is_sqlite else POSTGRES_SECONDS)
    except TimeoutError:
        outage = Outage.BUSY if is_sqlite else Outage.UNAVAILABLE
    return None if outage is Outage.BUSY else outage


def note_failed_write() -> None:
    """The next check must then try a write, however recent the last one was."""
    _probe.next_write = 0.0


def _write_nothing() -> None:
    """It needs room on the disk, and leaves nothing that anyone can see."""
    if connection.vendor == "sqlite":
        filler = [secrets.token_hex(FILLER_BYTES // 2)]
        with transaction.atomic():
            Worker.objects.create(name="", queues=filler, started_at=Now(), seen_at=Now()).delete()
        return
    # A row could reuse a table's free space, but a new table needs a new file. An account that may
    # make none is only checked for reading.
    with suppress(ProgrammingError), connection.cursor() as cursor:
        cursor.execute("CREATE TEMPORARY TABLE health ON COMMIT DROP AS SELECT 1")
