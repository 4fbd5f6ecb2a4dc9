"""The review page's list of events that may be logged twice, each beside its likely duplicate."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.http import HttpRequest

from fleet.importer.checks.duplicates import DETAILS, IDENTITY
from fleet.importer.columns.definitions import EVENTS
from fleet.models import Event
from fleet.views.event_pagination import page_of_events
from reliability.models import Finding
from reliability.selectors.review import events_with, open_findings

FIELDS = [name.removesuffix("_id") for name in (*IDENTITY, *DETAILS) if name != "vehicle_id"]


class Pair(NamedTuple):
    earlier: Event
    later: Event
    values: list[tuple[str, Any, Any]]  # a field's label, and each event's value


def listing(request: HttpRequest) -> dict[str, Any]:
    listed = events_with(Finding.Reason.DUPLICATE)
    page = page_of_events(request, listed, listed.count())
    return {"page": page, "pairs": _pairs(list(page))}


def _pairs(events: Sequence[Event]) -> list[Pair]:
    found = open_findings(Finding.Reason.DUPLICATE).filter(event__in=events)
    twin_ids = dict(found.values_list("event", "twin"))
    twins = Event.objects.in_full().in_bulk(list(twin_ids.values()))
    pairs = ((twins.get(twin_ids.get(event.pk)), event) for event in events)
    return [Pair(twin, event, list(_values(twin, event))) for twin, event in pairs if twin]


def _values(earlier: Event, later: Event) -> Iterator[tuple[str, Any, Any]]:
    for name in FIELDS:
        one, other = getattr(earlier, name), getattr(later, name)
        if not {one, other} <= {None, ""}:
            yield EVENTS.label(EVENTS.column_of(name)), one, other
