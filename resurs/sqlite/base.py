"""Django's SQLite engine, with writers taking turns.

SQLite keeps no queue for its write lock: whoever finds it taken sleeps and tries again. An import
that begins its next batch as soon as it has committed the last would win nearly every time. So a
writer holds a turnstile, a lock on a file of its own, while it waits for the write lock, and the
import has to pass that turnstile again for each batch.

The turnstile also keeps checkpoints apart from commits. Before release 3.51.3, SQLite can lose
data where the two meet (its "WAL-reset bug"), and its own checkpoints run beside the next writer.
"""

import os
import re
import sqlite3
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.db.backends.sqlite3 import base

from resurs.db.casefold import fold

if sys.platform != "win32":
    import fcntl

TAKES_THE_LOCK = re.compile(r"\s*(BEGIN IMMEDIATE|INSERT|UPDATE|DELETE)", re.IGNORECASE)
MOST_WAL_BYTES = 4 * 2**20  # about where SQLite itself would make a checkpoint


class DatabaseWrapper(base.DatabaseWrapper):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if sys.platform != "win32":  # there, writers only have SQLite's own retries
            self.execute_wrappers.append(self._in_turn)

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        connection = super().get_new_connection(conn_params)
        connection.create_function(
            "RESURS_FOLD", 1, lambda text: text and fold(text), deterministic=True
        )
        if self._in_turn in self.execute_wrappers:
            connection.execute("PRAGMA wal_autocheckpoint=0")
            connection.execute(f"PRAGMA journal_size_limit={MOST_WAL_BYTES}")
        return connection

    def _in_turn(self, execute: Callable[..., Any], sql: str, *rest: Any) -> Any:
        waits = not self.connection.in_transaction and TAKES_THE_LOCK.match(sql)
        if not waits or self.is_in_memory_db():
            return execute(sql, *rest)
        # The lock ends with the open file, and so with a process that is killed.
        turnstile = os.open(f"{self.settings_dict['NAME']}-turn", os.O_RDONLY | os.O_CREAT, 0o644)
        try:
            fcntl.flock(turnstile, fcntl.LOCK_EX)
            self._checkpoint_if_due()
            return execute(sql, *rest)
        finally:
            os.close(turnstile)

    def _checkpoint_if_due(self) -> None:
        """Call this with the turnstile held, so that no other writer can begin."""
        log = Path(f"{self.settings_dict['NAME']}-wal")
        if not log.exists() or log.stat().st_size <= MOST_WAL_BYTES:
            return
        with self.wrap_database_errors:
            self.connection.execute("BEGIN IMMEDIATE")  # waits for the writer that has begun
            self.connection.execute("COMMIT")
        with suppress(sqlite3.OperationalError):  # as in mid-query; the next writer tries again
            self.connection.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
