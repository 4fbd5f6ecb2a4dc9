"""Find the events of a vehicle type that a planner should check."""

from collections.abc import Iterator, Sequence
from datetime import date

from django.db.models import Count, F, Q, QuerySet

from fleet.models import Component, Event, Kind
from fleet.odometer.estimation import Status
from fleet.selectors.observation import RENEWING, Observation, TypeLog
from reliability.models import Finding
from reliability.selectors.duplicates import (
    duplicates_among,
    duplicates_without_component,
    twins_across_imports,
)

# A fix takes its event off the list at once, without waiting for the next analysis.
UNSETTLED = {
    Finding.Reason.UNCONFIRMED: Q(event__odometer_confirmed=False),
    Finding.Reason.CONTRADICTORY: Q(event__odometer_confirmed=False),
    Finding.Reason.DUPLICATE: Q(event__not_duplicate=False, twin__voided=False),
    Finding.Reason.MISFIT: Q(event__position__gt=F("event__component__count"))
    | Q(event__component__type__lt=F("event__vehicle__type"))
    | Q(event__component__type__gt=F("event__vehicle__type"))
    | Q(event__date__lt=F("event__vehicle__in_service"))
    | Q(event__date__gt=F("event__vehicle__retired")),
    Finding.Reason.UNCODED: Q(event__code=None),
    Finding.Reason.NO_COMPONENT: Q(event__component=None),
    Finding.Reason.NO_POSITION: Q(event__position=None),
}
OF_STATUS = {
    Status.UNCONFIRMED: Finding.Reason.UNCONFIRMED,
    Status.CONTRADICTORY: Finding.Reason.CONTRADICTORY,
}


def open_findings(reason: Finding.Reason) -> QuerySet[Finding]:
    return Finding.objects.filter(UNSETTLED[reason], reason=reason, event__voided=False)


def open_counts() -> dict[Finding.Reason, int]:
    """Count open findings by reason, in one query, since SQLite would scan the log for each."""
    counts = {
        each.value: Count("pk", filter=UNSETTLED[each] & Q(reason=each, event__voided=False))
        for each in Finding.Reason
    }
    found = Finding.objects.aggregate(**counts)
    return {each: found[each.value] for each in Finding.Reason if found[each.value]}


def events_with(reason: Finding.Reason) -> QuerySet[Event]:
    return Event.objects.in_full().filter(pk__in=open_findings(reason).values("event"))


def find_problems(log: TypeLog, components: Sequence[Component]) -> list[Finding]:
    counts = {component.pk: component.count for component in components}
    twins = dict(twins_across_imports(log))
    for component in components:
        twins.update(duplicates_among(log.as_logged, component))
    twins.update(duplicates_without_component(log))
    return [
        Finding(type=log.type, event_id=later, twin_id=earlier, reason=Finding.Reason.DUPLICATE)
        for later, earlier in twins.items()
    ] + [
        Finding(type=log.type, event_id=event, reason=reason)
        for observation in log.as_logged
        for event, reason in _reasons(observation, counts)
    ]


def _reasons(observation: Observation, counts: dict[int, int]) -> Iterator[tuple[int, str]]:
    """`counts` are the numbers of positions of the type's components."""
    vehicle = observation.vehicle
    entered, retired = vehicle.in_service or date.min, vehicle.retired or date.max
    for entry in observation.entries:
        count = counts.get(entry.component, 0) if entry.component else 1
        if (entry.position or 1) > count or not entered <= entry.date <= retired:
            yield entry.id, Finding.Reason.MISFIT
        if (status := observation.places[entry.id].status) in OF_STATUS:
            yield entry.id, OF_STATUS[status]
        if entry.kind is None:
            yield entry.id, Finding.Reason.UNCODED
        elif entry.component is None and entry.kind in RENEWING:
            yield entry.id, Finding.Reason.NO_COMPONENT
        elif entry.position is None and count > 1 and entry.kind == Kind.FAILURE:
            yield entry.id, Finding.Reason.NO_POSITION
