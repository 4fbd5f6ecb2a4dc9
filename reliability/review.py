"""The events of a type that a planner should look at."""

from collections.abc import Iterator, Sequence

from django.db.models import Count, Q, QuerySet

from fleet.log import Entry
from fleet.models import Component, Event, Kind
from fleet.observation import TypeLog
from fleet.odometer import Place, Status
from reliability.lives import RENEWING
from reliability.models import Finding
from reliability.twins import twins_of, twins_without_component

# A fix takes its event off the list at once, without waiting for the next analysis.
UNSETTLED = {
    Finding.Reason.UNCONFIRMED: Q(event__odometer_confirmed=False),
    Finding.Reason.CONTRADICTORY: Q(event__odometer_confirmed=False),
    Finding.Reason.DUPLICATE: Q(event__not_duplicate=False, twin__voided=False),
    Finding.Reason.UNCODED: Q(event__code=None),
    Finding.Reason.NO_COMPONENT: Q(event__component=None),
    Finding.Reason.NO_POSITION: Q(event__position=None),
}


def open_findings(reason: Finding.Reason) -> QuerySet[Finding]:
    return Finding.objects.filter(UNSETTLED[reason], reason=reason, event__voided=False)


def open_counts() -> dict[Finding.Reason, int]:
    """Of the reasons that have any. Asked one by one, SQLite would start from the whole log."""
    found = Finding.objects.aggregate(
        **{
            each.value: Count("pk", filter=UNSETTLED[each] & Q(reason=each, event__voided=False))
            for each in Finding.Reason
        }
    )
    return {each: found[each.value] for each in Finding.Reason if found[each.value]}


def events_with(reason: Finding.Reason) -> QuerySet[Event]:
    return Event.objects.in_full().filter(pk__in=open_findings(reason).values("event"))


def find(log: TypeLog, components: Sequence[Component]) -> list[Finding]:
    sets = {component.pk for component in components if component.count > 1}
    twins = [
        *(
            pair
            for each in log.observations
            for part in components
            for pair in twins_of(each, part)
        ),
        *twins_without_component(log.type),
    ]
    return [
        Finding(type=log.type, event_id=later, twin_id=earlier, reason=Finding.Reason.DUPLICATE)
        for later, earlier in twins
    ] + [
        Finding(type=log.type, event_id=entry.id, reason=reason)
        for observation in log.observations
        for entry in observation.entries
        for reason in _reasons(entry, observation.places[entry.id], sets)
    ]


def _reasons(entry: Entry, place: Place, sets: set[int]) -> Iterator[str]:
    if place.status == Status.UNCONFIRMED:
        yield Finding.Reason.UNCONFIRMED
    elif place.status == Status.CONTRADICTORY:
        yield Finding.Reason.CONTRADICTORY
    if entry.kind is None:
        yield Finding.Reason.UNCODED
    elif entry.kind in RENEWING and entry.component is None:
        yield Finding.Reason.NO_COMPONENT
    elif entry.kind == Kind.FAILURE and entry.component in sets and entry.position is None:
        yield Finding.Reason.NO_POSITION
