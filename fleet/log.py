"""The log as light rows, for the code that reads all of it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from django.db.models import FloatField
from django.db.models.functions import Cast

from fleet.models import Event


class Entry(NamedTuple):
    id: int
    date: date
    kind: str | None  # None until the event is coded
    odometer: float | None = None
    confirmed: bool = False
    new_odometer: float | None = None
    component: int | None = None
    position: int | None = None
    downtime_hours: float | None = None
    cost: float | None = None
    cause: int | None = None
    safety_related: bool | None = None
    not_duplicate: bool = False


COLUMNS: tuple[Any, ...] = (  # of an `Entry`
    "id",
    "date",
    "code__kind",
    Cast("odometer", FloatField()),
    "odometer_confirmed",
    Cast("new_odometer", FloatField()),
    "component_id",
    "position",
    Cast("downtime_hours", FloatField()),
    Cast("cost", FloatField()),
    "cause_id",
    "effect__safety_related",
    "not_duplicate",
)


def read_log(**conditions: Any) -> dict[int, list[Entry]]:
    """Each vehicle's events in order of date, without the voided ones."""
    events = Event.objects.filter(voided=False, **conditions).order_by("date", "id")
    log: dict[int, list[Entry]] = defaultdict(list)
    for row in events.values_list("vehicle_id", *COLUMNS):
        log[row[0]].append(Entry._make(row[1:]))
    return log


def read_by_type(type_ids: Collection[int]) -> Iterator[tuple[int, dict[int, list[Entry]]]]:
    """What `read_log` gives for each type, from one query that is read a type at a time."""
    events = Event.objects.filter(voided=False, vehicle__type__in=list(type_ids))
    rows = events.order_by("vehicle__type_id", "vehicle__id", "date", "id").values_list(
        "vehicle__type_id", "vehicle_id", *COLUMNS
    )
    empty = set(type_ids)
    for type_id, of_type in groupby(rows.iterator(10_000), itemgetter(0)):
        empty.remove(type_id)
        of_vehicles = groupby(of_type, itemgetter(1))
        yield type_id, {pk: [Entry._make(row[2:]) for row in own] for pk, own in of_vehicles}
    yield from ((type_id, {}) for type_id in empty)
