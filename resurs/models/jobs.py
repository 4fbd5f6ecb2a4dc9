from django.db import models

MOST_ATTEMPTS = 3


class JobQuerySet(models.QuerySet["Job"]):
    def behind(self) -> "JobQuerySet":
        return self.filter(requested__gt=models.F("completed"))

    def waiting(self) -> "JobQuerySet":
        return self.behind().filter(claim=None, attempts__lt=MOST_ATTEMPTS)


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
