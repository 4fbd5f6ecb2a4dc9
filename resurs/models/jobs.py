from django.conf import settings
from django.db import models
from django.db.models.functions import Now

MOST_ATTEMPTS = 3


class JobQuerySet(models.QuerySet["Job"]):
    def behind(self) -> "JobQuerySet":
        return self.filter(requested__gt=models.F("completed"))

    def waiting(self) -> "JobQuerySet":
        return self.behind().filter(claim=None, attempts__lt=MOST_ATTEMPTS)

    def running(self) -> "JobQuerySet":
        return self.filter(claim__isnull=False)

    def given_up(self) -> "JobQuerySet":
        return self.behind().filter(claim=None, attempts__gte=MOST_ATTEMPTS)

    def in_turn(self) -> "JobQuerySet":
        """The one that has waited longest comes first."""
        return self.order_by(models.F("waiting_since").asc(nulls_first=True), "pk")


class Job(models.Model):
    """One kind of work on one subject. It is behind while `requested` exceeds `completed`."""

    kind = models.CharField(max_length=30)
    subject = models.BigIntegerField()
    requested = models.BigIntegerField(default=0)
    completed = models.BigIntegerField(default=0)
    claim = models.UUIDField(null=True)
    heartbeat_at = models.DateTimeField(null=True)
    attempts = models.IntegerField(default=0)  # since the last request or success
    error = models.TextField(blank=True)
    waiting_since = models.DateTimeField(null=True)  # the first request that no run has taken up
    # Of the latest run.
    worker = models.TextField(blank=True)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    objects = JobQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kind", "subject"], name="one_job_each")]

    def __str__(self) -> str:
        return f"{self.kind} {self.subject}"

    @property
    def is_behind(self) -> bool:
        return self.requested > self.completed

    @property
    def failed(self) -> bool:
        """It has been given up until somebody asks again."""
        return self.is_behind and self.claim is None and self.attempts >= MOST_ATTEMPTS


class WorkerQuerySet(models.QuerySet["Worker"]):
    def alive(self) -> "WorkerQuerySet":
        return self.filter(seen_at__gte=Now() - settings.RESURS_ABANDON_AFTER)


class Worker(models.Model):
    """A Celery worker's sign of life, for the status page. No job depends on it."""

    name = models.TextField(unique=True)
    queues = models.JSONField(default=list)
    started_at = models.DateTimeField()
    seen_at = models.DateTimeField()
    swept_at = models.DateTimeField(null=True)

    objects = WorkerQuerySet.as_manager()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
