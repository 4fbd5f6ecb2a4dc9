"""How many events a list has. Counting a long log takes longer than showing a page of it."""

from typing import Any, NamedTuple

from django.core.exceptions import EmptyResultSet
from django.db.models import Count, QuerySet

from fleet.changes import stamps_of
from fleet.models import Depot, VehicleType
from fleet.stamps import LogStamps, log_stamps
from resurs.remembering import Remembered

MOST_RECOUNTED = 1000  # vehicles; for more, the whole list is counted


class Counted(NamedTuple):
    total: int
    by_vehicle: dict[int, int]
    logs: dict[VehicleType, LogStamps]
    depots: list[tuple[int, str]]


_COUNTS = Remembered[str, Counted](most=100)


def count_events(events: QuerySet[Any]) -> int:
    """They may be chosen by anything of their own, of their vehicles, components or codes."""
    try:
        asked = repr(events.order_by().values("pk").query.sql_with_params())
    except EmptyResultSet:
        return 0
    types = stamps_of(VehicleType.objects.all())
    depots = list(Depot.objects.values_list("pk", "key"))  # a new name for one marks no type

    def count() -> Counted:
        logs, earlier = log_stamps(types), _COUNTS.earlier(asked)
        changed = _changed(earlier.logs, logs) if earlier and earlier.depots == depots else None
        if earlier and changed is not None and len(changed) <= MOST_RECOUNTED:
            fresh = dict.fromkeys(changed, 0) | _by_vehicle(events.filter(vehicle__in=changed))
            counts = earlier.by_vehicle | fresh
        else:
            counts = _by_vehicle(events)
        return Counted(sum(counts.values()), counts, logs, depots)

    return _COUNTS.one(asked, (list(types.values()), depots), count).total


def _by_vehicle(events: QuerySet[Any]) -> dict[int, int]:
    return dict(events.order_by().values_list("vehicle").annotate(size=Count("*")))


def _changed(
    before: dict[VehicleType, LogStamps], now: dict[VehicleType, LogStamps]
) -> set[int] | None:
    """The vehicles whose events have changed. None if anything else has."""
    if {kind: e.whole for kind, e in before.items()} != {kind: e.whole for kind, e in now.items()}:
        return None
    return {
        vehicle
        for kind, stamps in now.items()
        if stamps is not before[kind]
        for vehicle, _token in stamps.tokens.items() ^ before[kind].tokens.items()
    }
