"""How background work is going: the workers, the queue, and what has failed."""

from dataclasses import dataclass
from datetime import datetime

import redis
from django.conf import settings
from django.db.models import Model, QuerySet
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from resurs import jobs
from resurs.db import health
from resurs.logs import without_secrets
from resurs.models import Job, Worker

MOST_LISTED, MOST_RECENT = 50, 10


@dataclass(frozen=True)
class Entry:
    job: Job
    subject: Model | None

    @property
    def work(self) -> str:
        names = {
            "analysis": _("Analysis"),
            "import": _("Import"),
            "schedule": _("Schedule"),
            "forecast": _("Forecast"),
            "backtest": _("Backtest"),
            "suggestions": _("Suggestions"),
        }
        return names.get(self.job.kind) or capfirst(self.job.kind)

    @property
    def error(self) -> str:
        return without_secrets(self.job.error)

    @property
    def since(self) -> datetime | None:
        return self.job.started_at if self.job.claim else self.job.waiting_since

    @property
    def seconds(self) -> float | None:
        began, ended = self.job.started_at, self.job.finished_at
        return (ended - began).total_seconds() if began and ended else None


class Status:
    def __init__(self) -> None:
        self.workers = list(Worker.objects.all())
        self.alive = list(Worker.objects.alive())
        self.running = _entries(Job.objects.running().order_by("started_at"))
        self.waiting = _entries(Job.objects.waiting().in_turn())
        self.waiting_count = Job.objects.waiting().count()
        self.failed = _entries(Job.objects.given_up().order_by("-started_at", "pk"))
        self.failed_count = Job.objects.given_up().count()
        done = Job.objects.exclude(finished_at=None).order_by("-finished_at")
        self.recent = _entries(done, MOST_RECENT)
        self.troubles = self._troubles()

    def _troubles(self) -> list[str]:
        if outage := health.check():  # workers then fall silent, through no fault of their own
            return [outage.explanation]
        found = []
        served = {queue for worker in self.alive for queue in worker.queues}
        if not self.alive:
            found.append(
                _("No worker is running. Events are saved, but results and imports wait for one.")
            )
        else:
            text = _("No worker serves the queue “%s”, so its jobs wait.")
            found += [text % queue for queue in settings.CELERY_TASK_QUEUES if queue not in served]
        if settings.REDIS_URL and not _redis_answers():
            found.append(_("Redis does not answer. Events are saved, and jobs wait until it does."))
        elif settings.REDIS_URL and self._sweeps_have_stopped():
            found.append(
                _(
                    "The scheduler has not been heard from lately. Without it, a job whose "
                    "message or worker is lost waits for the next change."
                )
            )
        if self.failed_count:
            text = ngettext("%d job has failed.", "%d jobs have failed.", self.failed_count)
            found.append(text % self.failed_count)
        return found

    def _sweeps_have_stopped(self) -> bool:
        """A worker that is new, or is busy, has had no chance to sweep."""
        busy = {entry.job.worker for entry in self.running}
        sweepers = [each for each in self.alive if settings.RESURS_QUICK_QUEUE in each.queues]
        lately = timezone.now() - 2 * settings.RESURS_ABANDON_AFTER
        return bool(sweepers) and not any(
            each.name in busy or (each.swept_at or each.started_at) > lately for each in sweepers
        )


def _entries(found: QuerySet[Job], most: int = MOST_LISTED) -> list[Entry]:
    listed = list(found[:most])
    subjects = {
        kind: jobs.subjects_of(kind, (job.subject for job in listed if job.kind == kind))
        for kind in {job.kind for job in listed}
    }
    return [Entry(job, subjects[job.kind].get(job.subject)) for job in listed]


def _redis_answers() -> bool:
    try:
        with redis.Redis.from_url(
            settings.REDIS_URL, socket_timeout=1, socket_connect_timeout=1
        ) as client:
            return bool(client.ping())
    except (redis.RedisError, OSError, ValueError):
        return False
