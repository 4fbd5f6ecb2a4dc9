"""A thread that writes heartbeats to the database, to show that its process is still alive."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import DatabaseError, connection

logger = logging.getLogger(__name__)

BEATS_BEFORE_ABANDONMENT = 6


@contextmanager
def heartbeat(beat: Callable[[], object], at_once: bool = False) -> Iterator[None]:
    done = threading.Event()
    interval = settings.RESURS_ABANDON_AFTER.total_seconds() / BEATS_BEFORE_ABANDONMENT

    def keep_beating() -> None:
        pause = 0 if at_once else interval
        while not done.wait(pause):
            pause = interval
            with ignoring_database_errors("Missed a heartbeat"):
                beat()

    thread = threading.Thread(target=keep_beating, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


@contextmanager
def ignoring_database_errors(complaint: str) -> Iterator[None]:
    """Log database errors and close the connection, so that a thread outlasts an outage."""
    try:
        yield
    except DatabaseError as error:
        logger.warning("%s: %s", complaint, error)
    finally:
        connection.close()
