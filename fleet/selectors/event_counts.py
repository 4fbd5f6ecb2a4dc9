"""Cached counts for lists of events. Counting a long log takes longer than showing a page."""

from datetime import date
from typing import Any, NamedTuple

from django.core.exceptions import EmptyResultSet
from django.db.models import Count, Max, QuerySet

from fleet.models import Depot, VehicleType
from fleet.selectors.log import by_date
from fleet.selectors.stamps import LogStamps, log_stamps
from fleet.services.changes import stamps_of
from resurs.cache import VersionedCache

MOST_NAMED = 1000  # vehicles in a query; for more, it goes through the whole list


class Share(NamedTuple):
    """What one vehicle has in a list."""

    size: int
    newest: date


class Counted(NamedTuple):
    total: int
    by_vehicle: dict[int, Share]
    logs: dict[VehicleType, LogStamps]
    depots: list[tuple[int, str]]

    def leading(self, events: QuerySet[Any], rows: int) -> QuerySet[Any]:
        """The counted events by date, without some that cannot be among the first `rows`.

        The database would otherwise search the whole log for a list that has few.
        """
        dates = sorted((each.newest for each in self.by_vehicle.values()), reverse=True)
        since = dates[rows - 1] if 0 < rows <= len(dates) else date.min
        vehicles = [pk for pk, each in self.by_vehicle.items() if each.newest >= since]
        if len(vehicles) <= MOST_NAMED:
            events = events.filter(vehicle__in=vehicles)
        return by_date(events, since)


_COUNTS = VersionedCache[str, Counted](most=100)


def count_events(events: QuerySet[Any]) -> int:
    return cached_event_count(events).total


def cached_event_count(events: QuerySet[Any]) -> Counted:
    """Count events, filtered by their own fields or by their vehicles, components or codes."""
    try:
        asked = repr(events.order_by().values("pk").query.sql_with_params())
    except EmptyResultSet:
        return Counted(0, {}, {}, [])
    types = stamps_of(VehicleType.objects.all())
    depots = list(Depot.objects.values_list("pk", "key"))  # a new name for one marks no type

    def count() -> Counted:
        logs, earlier = log_stamps(types), _COUNTS.earlier(asked)
        changed = _changed(earlier.logs, logs) if earlier and earlier.depots == depots else None
        if earlier and changed is not None and len(changed) <= MOST_NAMED:
            shares = {pk: each for pk, each in earlier.by_vehicle.items() if pk not in changed}
            shares |= _by_vehicle(events.filter(vehicle__in=changed))
        else:
            shares = _by_vehicle(events)
        return Counted(sum(each.size for each in shares.values()), shares, logs, depots)

    return _COUNTS.one(asked, (list(types.values()), depots), count)


def _by_vehicle(events: QuerySet[Any]) -> dict[int, Share]:
    found = events.order_by().values_list("vehicle").annotate(size=Count("*"), newest=Max("date"))
    return {vehicle: Share(size, newest) for vehicle, size, newest in found}


def _changed(
    before: dict[VehicleType, LogStamps], now: dict[VehicleType, LogStamps]
) -> set[int] | None:
    """The vehicles whose events have changed. None if anything else has."""
    if {kind: e.whole for kind, e in before.items()} != {kind: e.whole for kind, e in now.items()}:
        return None
    return {
        vehicle
        for kind, stamps in now.items()
        for vehicle, _token in stamps.tokens.items() ^ before[kind].tokens.items()
    }
