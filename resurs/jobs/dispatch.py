"""Send messages that wake workers. A lost one does no harm, since a periodic sweep resends it."""

import logging
import threading
from collections.abc import Iterable

from django.conf import settings

from resurs.celery import app
from resurs.models import Job

logger = logging.getLogger(__name__)


def queue_of(kind: str) -> str:
    """Analyses have a queue to themselves, so that no long job keeps results stale."""
    return settings.RESURS_QUICK_QUEUE if kind == "analysis" else settings.RESURS_SLOW_QUEUE


def wake(jobs: Iterable[Job]) -> None:
    try:
        for job in jobs:
            app.send_task("resurs.run_job", [job.pk], queue=queue_of(job.kind), ignore_result=True)
    except Exception as error:  # whatever ails the broker, the job's row is safe
        logger.warning("Could not wake a worker, so the next sweep will: %s", error)


class _Messenger:
    """Sends from one thread, which lives only while there is something to send."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._unsent: dict[int, Job] = {}
        self._sending = False

    def post(self, jobs: Iterable[Job]) -> None:
        with self._lock:
            self._unsent.update((job.pk, job) for job in jobs)
            if self._unsent and not self._sending:
                # No daemon, so that a command sends its messages before it ends.
                threading.Thread(target=self._send, daemon=False).start()
                self._sending = True

    def _send(self) -> None:
        while jobs := self._take():
            wake(jobs)

    def _take(self) -> list[Job]:
        with self._lock:
            jobs, self._unsent = list(self._unsent.values()), {}
            self._sending = bool(jobs)
        return jobs


_messenger = _Messenger()


def wake_soon(jobs: Iterable[Job]) -> None:
    """Returns at once: a broker that hangs, or whose name does not resolve, delays no request."""
    if settings.REDIS_URL:  # an embedded worker has no broker, and watches the table itself
        _messenger.post(jobs)
