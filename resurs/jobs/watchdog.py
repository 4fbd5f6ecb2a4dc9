"""End a worker's process when its job runs too long. `serve` or Celery then starts another.

Celery's own time limits do nothing in the pool that `serve` uses.
"""

import faulthandler
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.conf import settings

from resurs.jobs.heartbeat import ignoring_database_errors

STANDARD_ERROR = 2


@contextmanager
def time_limit(limit: timedelta, before_exit: Callable[[], None]) -> Iterator[None]:
    def end() -> None:
        faulthandler.dump_traceback(STANDARD_ERROR)  # shows where the time went
        with ignoring_database_errors("Could not note that the job ran too long"):
            before_exit()
        os._exit(1)

    timer = threading.Timer(limit.total_seconds(), end)
    timer.daemon = True
    timer.start()
    # For a job that keeps Python or the database locked, so that the timer cannot finish.
    at_the_latest = (limit + settings.RESURS_ABANDON_AFTER).total_seconds()
    faulthandler.dump_traceback_later(at_the_latest, exit=True, file=STANDARD_ERROR)
    try:
        yield
    finally:
        timer.cancel()
        faulthandler.cancel_dump_traceback_later()
