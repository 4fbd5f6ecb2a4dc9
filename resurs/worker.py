"""A Celery worker that `resurs serve` starts, as `python -m resurs.worker QUEUE NAME`.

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
from celery.signals import task_success
from django.conf import settings
from django.db import DatabaseError, connection

from resurs.celery import app

logger = logging.getLogger(__name__)

LOOK_SECONDS = 0.25


def main(queue: str, name: str) -> None:
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    django.setup()
    # Celery warns root to use an option that `serve` does not have. Its messages are our own.
    warnings.simplefilter("ignore", SecurityWarning)
    if not settings.REDIS_URL:
        threading.Thread(target=_feed, args=[queue], daemon=True).start()
    elif queue == settings.RESURS_QUICK_QUEUE:
        threading.Thread(target=_stand_in_for_scheduler, daemon=True).start()
    own = ["--pool=solo", f"--queues={queue}", f"--hostname={name}"]
    lone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.worker_main(["--quiet", "worker", *own, *lone])


def _exit_with_parent() -> None:
    """The parent holds our standard input open, so it closes however the parent ends."""
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)


def _feed(queue: str) -> None:
    """Hand the worker one job at a time, so that no messages pile up behind a long one."""
    from resurs import jobs  # their models need django.setup()
    from resurs.jobs import dispatch

    ended = threading.Event()
    # A task itself fails only if the database does, and that calls for a pause.
    task_success.connect(lambda **_: ended.set(), weak=False)
    while True:
        try:
            own = [job for job in jobs.sweep() if dispatch.queue_of(job.kind) == queue]
        except DatabaseError as error:
            logger.warning("Could not look for jobs: %s", error)
            connection.close()
            time.sleep(settings.RESURS_SWEEP_SECONDS)
            continue
        if own:
            ended.clear()
            dispatch.wake(own[:1])
            ended.wait(settings.RESURS_SWEEP_SECONDS)
        else:
            time.sleep(LOOK_SECONDS)


def _stand_in_for_scheduler() -> None:
    while True:
        time.sleep(settings.RESURS_SWEEP_SECONDS)
        try:
            app.send_task("resurs.sweep", expires=settings.RESURS_SWEEP_SECONDS)
        except Exception as error:  # whatever ails the broker may pass
            logger.warning("Could not ask for a sweep: %s", error)


if __name__ == "__main__":
    main(*sys.argv[1:])
