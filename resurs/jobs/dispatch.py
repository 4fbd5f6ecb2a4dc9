"""Send messages that wake workers. A lost one does no harm, since a periodic sweep resends it."""

import logging
import threading
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor

from django.conf import settings

from resurs.celery import app
from resurs.models import Job

logger = logging.getLogger(__name__)

_sender = ThreadPoolExecutor(1)  # Python waits for it, so a command's messages are all sent
_lock = threading.Lock()
_unsent: dict[int, Job] = {}


def queue_of(kind: str) -> str:
    """Analyses have a queue to themselves, so that no long job keeps results stale."""
    return settings.RESURS_QUICK_QUEUE if kind == "analysis" else settings.RESURS_SLOW_QUEUE


def wake(jobs: Iterable[Job]) -> None:
    try:
        for job in jobs:
            app.send_task("resurs.run_job", [job.pk], queue=queue_of(job.kind), ignore_result=True)
    except Exception as error:  # whatever ails the broker, the job's row is safe
        logger.warning("Could not wake a worker, so the next sweep will: %s", error)


def wake_soon(jobs: Iterable[Job]) -> None:
    """Returns at once: a broker that hangs, or whose name does not resolve, delays no request."""
    if settings.REDIS_URL:  # an embedded worker has no broker, and watches the table itself
        with _lock:
            if not _unsent:  # otherwise a sending is waiting already, and takes these too
                _sender.submit(_send_unsent)
            _unsent.update((job.pk, job) for job in jobs)


def _send_unsent() -> None:
    with _lock:
        jobs = list(_unsent.values())
        _unsent.clear()
    wake(jobs)
