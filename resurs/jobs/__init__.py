"""Background work that survives lost messages and killed workers.

The job's row is the truth, and a message only wakes a worker. A handler, named in
`settings.RESURS_JOBS`, takes the subject's id and computes outside any transaction. It returns a
function that stores the outcome, and that runs in the transaction which completes the job.
"""

import gc
import logging
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from datetime import timedelta
from functools import partial

from django.apps import apps
from django.conf import settings
from django.db import transaction
from django.db.models import F, Model, QuerySet
from django.db.models.functions import Coalesce, Greatest, Least, Now
from django.utils.module_loading import import_string

from resurs.jobs import dispatch
from resurs.jobs.heartbeat import heartbeat
from resurs.jobs.watchdog import time_limit
from resurs.models import Job
from resurs.models.jobs import MOST_ATTEMPTS

logger = logging.getLogger(__name__)

Store = Callable[[], None]

LARGE_JOB_SECONDS = 1
WORKER_LOST = "The worker stopped before it finished."
TOO_LONG = "It ran past the limit of %d seconds, which RESURS_JOB_SECONDS sets."


def request(kind: str, subjects: Iterable[int]) -> None:
    """Ask for work, in the caller's transaction. Requests that pile up are served by one run."""
    asked = []
    with transaction.atomic():
        for subject in sorted(set(subjects)):  # one order of locking, so writers never deadlock
            job, _ = Job.objects.get_or_create(kind=kind, subject=subject)
            Job.objects.filter(pk=job.pk).update(
                requested=F("requested") + 1,
                waiting_since=Coalesce("waiting_since", Now()),
                # One that keeps failing gets one more attempt for a change, not a whole new set.
                attempts=Least("attempts", MOST_ATTEMPTS - 1),
                error="",
            )
            asked.append(job)
    transaction.on_commit(lambda: dispatch.wake_soon(asked))


def retry(job: Job) -> bool:
    """Give a job that was given up a new set of attempts. False if it needs none."""
    if not Job.objects.given_up().filter(pk=job.pk).update(attempts=0, waiting_since=Now()):
        return False
    transaction.on_commit(lambda: dispatch.wake_soon([job]))
    return True


def supersede(kind: str, subjects: Iterable[int]) -> None:
    """The runs that are under way store nothing, and count as no attempt. `request` new ones."""
    held = Job.objects.running().filter(kind=kind, subject__in=list(subjects))
    _free(held, attempts=Greatest(F("attempts") - 1, 0))


@contextmanager
def holding(kind: str, subject: int, worker: str) -> Iterator[None]:
    """Do a new job's work in this process. Should it die, a sweep hands the job to a worker."""
    running = {"claim": uuid.uuid4(), "heartbeat_at": Now(), "started_at": Now(), "worker": worker}
    job = Job.objects.create(kind=kind, subject=subject, requested=1, attempts=1, **running)
    ours = Job.objects.filter(pk=job.pk, claim=job.claim)
    with heartbeat(lambda: ours.update(heartbeat_at=Now())):
        yield
    ours.update(completed=1, claim=None, attempts=0, finished_at=Now())


def run(job_id: int, worker: str = "", limit: timedelta | None = None) -> bool:
    """Make one attempt at the job. False if it needs none, or another worker has it.

    One that runs past `limit` is given up, and this process ends, since nothing else can stop it.
    """
    job = _claim(job_id, worker)
    if not job:
        return False
    ours = Job.objects.filter(pk=job.pk, claim=job.claim)
    started = time.process_time()
    with time_limit(limit, partial(_give_up, job, ours, limit)) if limit else nullcontext():
        _attempt(job, ours)
    if time.process_time() - started > LARGE_JOB_SECONDS:
        gc.collect()  # Python counts objects, not bytes, so it would leave large arrays for long
    return True


def sweep() -> list[Job]:
    """Free the jobs of workers that fell silent, and return all that are waiting, in turn."""
    _free_lost(Job.objects.running().filter(heartbeat_at__lt=Now() - settings.RESURS_ABANDON_AFTER))
    return list(Job.objects.waiting().in_turn())


def release(worker: str, crashed: bool) -> None:
    """Free at once what a worker held when it ended. Being stopped is no fault of the job's."""
    held = Job.objects.running().filter(worker=worker)
    if crashed:
        _free_lost(held)
    elif held.exists():
        _free(held, attempts=F("attempts") - 1)


def release_all() -> None:
    """Free all running jobs after a restore, since another installation's workers claimed them."""
    _free(Job.objects.running(), attempts=0)


def finish_all(kind: str | None = None) -> None:
    """Return once nothing that is asked for now is left, working alongside any workers.

    That includes what those jobs ask for in turn, as an analysis does of the types that borrow.
    """
    for _round in range(2):
        _finish_asked(kind)


def _finish_asked(kind: str | None) -> None:
    wanted = Job.objects.filter(kind=kind) if kind else Job.objects.all()
    goals = dict(wanted.behind().values_list("pk", "requested"))
    while True:
        for job in sweep():
            while kind in (None, job.kind) and run(job.pk):
                pass
        behind = Job.objects.behind().filter(pk__in=goals)
        if all(job.failed or job.completed >= goals[job.pk] for job in behind):
            return
        time.sleep(0.2)


def subjects_of(kind: str, ids: Iterable[int]) -> dict[int, Model]:
    """The records that jobs of this kind work on, as far as they exist."""
    if not (label := settings.RESURS_JOB_SUBJECTS.get(kind)):
        return {}
    model: type[Model] = apps.get_model(label)
    return model._base_manager.select_related().in_bulk(list(ids))


def _described(job: Job) -> str:
    if not (subject := subjects_of(job.kind, [job.subject]).get(job.subject)):
        return str(job)
    state = getattr(subject, "state", "")  # a job that refuses a file has still done its work
    return f"{job} {str(subject)!r} {state}".rstrip()


def _claim(job_id: int, worker: str) -> Job | None:
    waiting = Job.objects.waiting().filter(pk=job_id)
    if not waiting.exists():  # a read first, since even an empty update locks SQLite
        return None
    # One conditional update: of several workers woken for a job, exactly one changes the row.
    claim = uuid.uuid4()
    waiting.update(
        claim=claim,
        attempts=F("attempts") + 1,
        worker=worker,
        heartbeat_at=Now(),
        started_at=Now(),
        finished_at=None,
        waiting_since=None,
    )
    return Job.objects.filter(pk=job_id, claim=claim).first()


def _attempt(job: Job, ours: QuerySet[Job]) -> None:
    began = time.monotonic()
    try:
        logger.debug("Job started: %s", job)
        with heartbeat(lambda: ours.update(heartbeat_at=Now())):
            store: Store = import_string(settings.RESURS_JOBS[job.kind])(job.subject)
        with transaction.atomic():
            # A worker that was given up for dead must not overwrite its successor's results.
            kept = ours.update(completed=job.requested, claim=None, attempts=0, error="")
            if kept:
                store()
                Job.objects.filter(pk=job.pk).update(finished_at=Now())
    except Exception as error:
        logger.exception(
            "Job failed after %.1f s, on attempt %d of %d: %s",
            *(time.monotonic() - began, job.attempts, MOST_ATTEMPTS, job),
        )
        reason = f"{type(error).__name__}: {error}".replace("\0", "")
        _free(ours, error=reason.encode(errors="replace").decode())
    else:
        outcome = "done in" if kept else "superseded after"
        logger.info("Job %s %.1f s: %s", outcome, time.monotonic() - began, _described(job))


def _give_up(job: Job, ours: QuerySet[Job], limit: timedelta) -> None:
    """At once, since further attempts would hold up the queue for as long again."""
    reason = TOO_LONG % limit.total_seconds()
    logger.error("Job given up: %s. %s", job, reason)
    _free(ours, attempts=MOST_ATTEMPTS, error=reason)


def _free_lost(held: QuerySet[Job]) -> None:
    for job in held:
        if _free(held.filter(pk=job.pk, claim=job.claim), error=WORKER_LOST):
            logger.warning(
                "Job lost its worker, on attempt %d of %d: %s", job.attempts, MOST_ATTEMPTS, job
            )


def _free(held: QuerySet[Job], **values: object) -> int:
    return held.update(claim=None, waiting_since=Coalesce("waiting_since", Now()), **values)
