"""The log as light rows, for the code that reads all of it."""

from collections import defaultdict
from datetime import date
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


def read_log(**conditions: Any) -> dict[int, list[Entry]]:
    """Each vehicle's events in order of date, without the voided ones."""
    rows = (
        Event.objects.filter(voided=False, **conditions)
        .order_by("date", "id")
        .values_list(
            "vehicle_id",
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
    )
    log: dict[int, list[Entry]] = defaultdict(list)
    for row in rows:
        log[row[0]].append(Entry._make(row[1:]))
    return log
