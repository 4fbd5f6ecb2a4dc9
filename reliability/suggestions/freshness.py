"""Have the classifiers learn again when somebody wants a suggestion, and not before.

So a company that never asks for one pays nothing, however fast its log grows.
"""

from datetime import timedelta
from typing import NamedTuple

from django.db import transaction
from django.db.models import Count, Max
from django.utils import timezone

from fleet.models import CauseCode
from fleet.services.changes import versions_of
from reliability.models import Learning, Target
from reliability.numerics.descriptions.classifier import FORMAT
from resurs import jobs
from resurs.forms.editing import version_of
from resurs.models import Job

JOB = "suggestions"


class State(NamedTuple):
    learning: Learning  # without its classifier, which is large
    is_learning: bool = False
    error: str = ""  # of a job that was given up

    @property
    def mark(self) -> str:
        """Differs whenever a page would."""
        return version_of((self.learning.computed_at, self.is_learning, self.error))


def inputs() -> str:
    """Differs once the records have changed, or the way in which a classifier is stored."""
    causes = CauseCode.objects.aggregate(Max("modified_at"), Count("pk"))  # these have no type
    return version_of((FORMAT, sorted(versions_of().items()), causes))


def refresh_if_stale(target: Target, good_for: timedelta = timedelta(0)) -> State:
    """Request the job if the records have changed, unless its last result is newer than `good_for`.

    A job that has failed is tried again only after another change.
    """
    rows = Learning.objects.filter(target=target)
    learning = rows.defer("classifier").first() or Learning(target=target)
    is_recent = learning.computed_at and timezone.now() - learning.computed_at < good_for
    if is_recent or learning.inputs == (now := inputs()):
        return State(learning)
    job = Job.objects.filter(kind=JOB, subject=target).first()
    if job and job.failed and learning.asked_for == now:
        return State(learning, error=job.error)
    if not job or job.failed or not job.is_behind:
        with transaction.atomic():
            jobs.request(JOB, [target.value])
            Learning.objects.get_or_create(target=target)
            rows.update(asked_for=now)
    return State(learning, is_learning=True)
