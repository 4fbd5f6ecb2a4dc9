"""Background work that survives lost messages and killed workers.

The job's row is the truth, and a message only wakes a worker. A handler, named in
`settings.RESURS_JOBS`, takes the subject's id and computes outside any transaction. It returns a
function that stores the outcome, and that runs in the transaction which completes the job.
"""

import logging
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils.module_loading import import_string

from resurs.celery import app
from resurs.models import Job

logger = logging.getLogger(__name__)

Store = Callable[[], None]

HEARTBEAT_SECONDS = 5.0
ABANDONED_AFTER = timedelta(seconds=30)


def request(kind: str, subjects: Iterable[int]) -> None:
    """Ask for work, in the caller's transaction. Requests that pile up are served by one run."""
    ids = []
    with transaction.atomic():
        for subject in sorted(set(subjects)):  # one order of locking, so writers never deadlock
            job, _ = Job.objects.get_or_create(kind=kind, subject=subject)
            Job.objects.filter(pk=job.pk).update(requested=F("requested") + 1, attempts=0, error="")
            ids.append(job.pk)
    # The embedded worker has no broker to be reached through, and watches the table itself.
    if settings.REDIS_URL:
        transaction.on_commit(lambda: wake(ids))


def wake(job_ids: Iterable[int]) -> None:
    try:
        for job_id in job_ids:
            app.send_task("resurs.run_job", [job_id], ignore_result=True)
    except Exception as error:  # whatever ails the broker, the user's write has succeeded
        logger.warning("Could not wake a worker, so the next sweep will: %s", error)


def run(job_id: int) -> None:
    """Do the job until it has caught up, unless another worker has it."""
    while job := _claim(job_id):
        ours = Job.objects.filter(pk=job.pk, claim=job.claim)
        try:
            with _heartbeat(ours):
                store: Store = import_string(settings.RESURS_JOBS[job.kind])(job.subject)
            with transaction.atomic():
                # A worker that was given up for dead must not overwrite its successor's results.
                if ours.update(completed=job.requested, claim=None, attempts=0, error=""):
                    store()
        except Exception as error:
            logger.exception("%s failed", job)
            ours.update(claim=None, error=f"{type(error).__name__}: {error}")
            return


def sweep() -> list[int]:
    """Free the jobs of workers that fell silent, and return the ids of all that are waiting."""
    abandoned = Job.objects.filter(claim__isnull=False, heartbeat_at__lt=Now() - ABANDONED_AFTER)
    if abandoned.exists():  # a read first, since even an empty update locks SQLite
        abandoned.update(claim=None, error="The worker stopped before it finished.")
    return list(Job.objects.waiting().values_list("pk", flat=True))


def finish_all(kind: str | None = None) -> None:
    """Return once nothing that is asked for now is left, working alongside any workers."""
    wanted = Job.objects.filter(kind=kind) if kind else Job.objects.all()
    goals = dict(wanted.behind().values_list("pk", "requested"))
    while True:
        for job_id in wanted.filter(pk__in=sweep()).values_list("pk", flat=True):
            run(job_id)
        behind = Job.objects.behind().filter(pk__in=goals)
        if all(job.failed or job.completed >= goals[job.pk] for job in behind):
            return
        time.sleep(0.2)


def _claim(job_id: int) -> Job | None:
    # One conditional update: of several workers woken for a job, exactly one changes the row.
    claim = uuid.uuid4()
    Job.objects.waiting().filter(pk=job_id).update(
        claim=claim, heartbeat_at=Now(), attempts=F("attempts") + 1
    )
    return Job.objects.filter(pk=job_id, claim=claim).first()


@contextmanager
def _heartbeat(job: QuerySet[Job]) -> Iterator[None]:
    done = threading.Event()

    def beat() -> None:
        while not done.wait(HEARTBEAT_SECONDS):
            try:
                job.all().update(heartbeat_at=Now())
            except DatabaseError as error:
                logger.warning("Missed a heartbeat: %s", error)
            finally:
                connection.close()

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
