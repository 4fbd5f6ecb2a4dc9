"""The Celery worker that `resurs serve` starts, as `python -m resurs.worker`.

Without Redis its broker is its own memory, fed by sweeping the job table. That needs nothing
installed, and has no queue that a crash could lose.
"""

import logging
import os
import sys
import threading
import time
import warnings

import django
from celery.exceptions import SecurityWarning
from django.conf import settings
from django.db import DatabaseError, connection

from resurs.celery import app

logger = logging.getLogger(__name__)


def main() -> None:
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    django.setup()
    # Celery warns root to use an option that `serve` does not have. Its messages are our own.
    warnings.simplefilter("ignore", SecurityWarning)
    threading.Thread(target=_sweep_for_ever, daemon=True).start()
    name = f"serve-{os.getpid()}@%h"
    lone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.worker_main(["--quiet", "worker", "--pool=solo", f"--hostname={name}", *lone])


def _exit_with_parent() -> None:
    """The parent holds our standard input open, so it closes however the parent ends."""
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)


def _sweep_for_ever() -> None:
    from resurs import jobs  # its models need django.setup()

    while True:
        try:
            jobs.wake(jobs.sweep())
        except DatabaseError as error:
            logger.warning("Could not look for jobs: %s", error)
            connection.close()
        time.sleep(15 if settings.REDIS_URL else 0.5)


if __name__ == "__main__":
    main()
