"""Read the log as light tuples, not model instances, for code that needs all of it."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from functools import partial
from itertools import chain, groupby
from operator import itemgetter
from typing import Any, NamedTuple

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import Case, FloatField, QuerySet, When
from django.db.models.functions import Cast

from fleet.models import Event
from fleet.models.events import CREDITED, KIND
from fleet.selectors.repairs import STATED

ROWS_AT_ONCE = 5000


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
    repaired: bool | None = None  # as the event or its code states it; see `is_repair`
    credit_for: str | None = None  # the kind of work that it pays money back for


COLUMNS: tuple[Any, ...] = (  # of an `Entry`
    "id",
    "date",
    KIND,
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
    STATED,
    Case(When(CREDITED, then="code__kind")),
)


def read_log(**conditions: Any) -> dict[int, list[Entry]]:
    """Each vehicle's events in order of date, without the voided ones."""
    return defaultdict(list, _by_vehicle(connection.cursor, conditions))


def read_by_vehicle(**conditions: Any) -> Iterator[tuple[int, list[Entry]]]:
    """What `read_log` gives, with little more than one vehicle's events in memory at a time."""
    return _by_vehicle(connection.chunked_cursor, conditions)


def by_date(events: QuerySet[Event], since: date = date.min) -> QuerySet[Event]:
    """The newest first. Asked for a few, the database reads little more than those.

    Even where the condition always holds, it leads SQLite to the index of each vehicle's dates.
    """
    return events.filter(date__gte=since).order_by("-date", "-id")


def _by_vehicle(
    new_cursor: Callable[[], Any], conditions: dict[str, Any]
) -> Iterator[tuple[int, list[Entry]]]:
    """Both drivers give each column in its right type, and the ORM would double the time."""
    events = Event.objects.filter(voided=False, **conditions).order_by("vehicle_id", "date", "id")
    try:
        statement = events.values_list(*COLUMNS, "vehicle_id").query.sql_with_params()
    except EmptyResultSet:
        return
    entry, columns = partial(tuple.__new__, Entry), itemgetter(slice(-1))
    with new_cursor() as cursor:
        cursor.execute(*statement)
        rows = chain.from_iterable(iter(partial(cursor.fetchmany, ROWS_AT_ONCE), []))
        for vehicle, own in groupby(rows, itemgetter(-1)):
            yield vehicle, list(map(entry, map(columns, own)))
