"""Events that look like one event logged twice. A second entry makes a life of next to nothing."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from fleet.log import Entry
from fleet.models import Component, Event, Kind, VehicleType
from fleet.observation import Observation
from reliability.lives import RENEWING, renewals_of

# The driver reports a failure, and the workshop enters it again some days later.
WINDOW = timedelta(days=3)

Twins = Iterator[tuple[int, int]]  # the later event's id, and the earlier one's


def twins_of(observation: Observation, component: Component) -> Twins:
    """A repaired part may well fail again the next day, and a set may lose two parts at once."""
    window = timedelta(0) if component.repaired else WINDOW
    latest: dict[tuple[Any, ...], Entry] = {}
    for entry in renewals_of(observation, component):
        if component.count > 1 and entry.position is None and entry.kind == Kind.FAILURE:
            continue
        key = entry.kind, entry.position if component.count > 1 else None
        earlier, latest[key] = latest.get(key), entry
        if earlier and entry.date - earlier.date <= window and not entry.not_duplicate:
            yield entry.id, earlier.id


def twins_without_component(vehicle_type: VehicleType) -> Twins:
    """With no part to go by, all else that was logged must agree."""
    events = Event.objects.filter(vehicle__type=vehicle_type, voided=False, component=None)
    events = events.filter(code=None) | events.filter(code__kind__in=RENEWING)
    same = "vehicle", "date", "time", "code", "odometer", "cost", "description", "notes"
    first: dict[tuple[Any, ...], int] = {}
    for pk, is_distinct, *key in events.order_by("id").values_list("id", "not_duplicate", *same):
        if (earlier := first.setdefault(tuple(key), pk)) != pk and not is_distinct:
            yield pk, earlier
