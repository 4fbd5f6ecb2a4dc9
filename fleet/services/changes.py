"""Versions of the vehicle types, which tell whether a result is up to date.

Every write raises the version of the types that it affects, in its own transaction. A result notes
the version that it was computed from, and is stale once that has moved on. The version is stored
as the number of times that the type's analysis has been requested.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import OuterRef, QuerySet, Subquery
from django.dispatch import Signal

from fleet.models import Component, LogMark, Vehicle, VehicleType
from fleet.models.marks import WHOLE_TYPE
from resurs import jobs
from resurs.models import Job

ANALYSIS = "analysis"

# A receiver answers with the other types whose results rest on the log of any in `type_ids`.
dependants = Signal()


@dataclass(frozen=True)
class Freshness:
    stale: bool  # something has changed since the results were computed
    errors: tuple[str, ...]  # from analyses that were given up
    version: int  # grows whenever new results are stored
    type_id: int | None = None

    @property
    def state(self) -> str:
        """Differs whenever a page would."""
        return f"{self.version}-{self.stale:d}-{len(self.errors)}"


def mark_changed(type_ids: Iterable[int]) -> None:
    """Mark these types' results as stale. Call it in the transaction that makes the change."""
    _mark({(pk, WHOLE_TYPE) for pk in type_ids})


def mark_logged(vehicles: Iterable[Vehicle]) -> None:
    """Like `mark_changed`, when only these vehicles' events changed, so that less is reread."""
    _mark({(each.type_id, each.pk) for each in vehicles})


def mark_removed(type_ids: Iterable[int]) -> None:
    """Like `mark_changed`, before deleting rows that a running analysis would store results for."""
    types = set(type_ids)
    mark_changed(types)
    jobs.supersede(ANALYSIS, types)


def _mark(places: set[tuple[int, int]]) -> None:
    changed = {type_id for type_id, _vehicle in places}
    answers: list[Any] = dependants.send(None, type_ids=changed)
    with transaction.atomic(savepoint=False):
        # This comes first, as it makes the writers of a type wait for each other.
        jobs.request(ANALYSIS, changed.union(*(more for _receiver, more in answers)))
        versions = versions_of(changed)
        LogMark.objects.bulk_create(
            [LogMark(type=t, vehicle=v, token=versions[t]) for t, v in sorted(places)],
            update_conflicts=True,
            unique_fields=["type", "vehicle"],
            update_fields=["token"],
        )


def versions_of(type_ids: Iterable[int] | None = None) -> Counter[int]:
    """Return the version of these types, or of all. Read it before the records that it covers."""
    rows = Job.objects.filter(kind=ANALYSIS)
    rows = rows if type_ids is None else rows.filter(subject__in=type_ids)
    return Counter(dict(rows.values_list("subject", "requested")))


def stamps_of(types: QuerySet[VehicleType]) -> dict[VehicleType, tuple[object, ...]]:
    """Return each type with its version, and with the records that an import has added so far."""

    def newest(model: Any) -> Subquery:  # a running import adds these before it raises the version
        return Subquery(model.objects.filter(type=OuterRef("pk")).order_by("-pk").values("pk")[:1])

    job = Job.objects.filter(kind=ANALYSIS, subject=OuterRef("pk"))
    found = types.annotate(
        version=Subquery(job.values("requested")), vehicle=newest(Vehicle), part=newest(Component)
    )
    return {e: (e.pk, e.modified_at, e.version, e.vehicle, e.part) for e in found}


def forget_type(type_id: int) -> None:
    """Drop a type's analysis job and versions. Call it in the transaction that removes the type."""
    Job.objects.filter(kind=ANALYSIS, subject=type_id).delete()
    LogMark.objects.filter(type=type_id).delete()


def hold_results(type_id: int) -> None:
    """Until the caller's transaction ends, nobody else stores results of this type."""
    list(Job.objects.select_for_update().filter(kind=ANALYSIS, subject=type_id))


def stale_types() -> set[int]:
    return set(Job.objects.behind().filter(kind=ANALYSIS).values_list("subject", flat=True))


def failed_types() -> dict[int, str]:
    behind = Job.objects.behind().filter(kind=ANALYSIS)
    return {job.subject: job.error for job in behind if job.failed}


def freshness(type_id: int | None = None) -> Freshness:
    """Say whether the results of one vehicle type, or of all, are up to date."""
    rows = Job.objects.filter(kind=ANALYSIS)
    found = list(rows.filter(subject=type_id) if type_id else rows)
    return Freshness(
        stale=any(job.is_behind for job in found),
        errors=tuple(job.error for job in found if job.failed),
        version=sum(job.completed for job in found),
        type_id=type_id,
    )
