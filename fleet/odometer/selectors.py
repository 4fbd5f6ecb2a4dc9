"""Read the odometers of the few vehicles on a page, working them out from the log on demand."""

from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple, TypeVar

from fleet.models import Event, Vehicle
from fleet.odometer.estimation import ACCEPTED, Odometer, Place
from fleet.odometer.validation import OdometerPoint, Readings
from fleet.selectors.log import read_log
from fleet.selectors.stamps import read_log_stamps
from resurs.cache import VersionedCache
from resurs.memory import seldom_collected

V = TypeVar("V")


class Places:
    """The places of one vehicle's events, in a tenth of the memory that a dictionary takes."""

    def __init__(self, places: Mapping[int, Place]) -> None:
        plain = sorted((pk, e.use or 0.0) for pk, e in places.items() if e.status is ACCEPTED)
        self._ids, self._uses = (array(c, [e[at] for e in plain]) for at, c in enumerate("qd"))
        self._others = {pk: e for pk, e in places.items() if e.status is not ACCEPTED}

    def get(self, event: int) -> Place | None:
        at = bisect_left(self._ids, event)
        if at < len(self._ids) and self._ids[at] == event:
            return Place(self._uses[at], ACCEPTED)
        return self._others.get(event)


class CurrentOdometer(NamedTuple):
    """Where a vehicle's odometer stands."""

    current: float | None
    last: OdometerPoint | None


_STANDINGS = VersionedCache[Vehicle, CurrentOdometer](most=20_000)
_PLACES = VersionedCache[Vehicle, Places](most=2000)


@seldom_collected()
def readings_of(vehicles: Iterable[Vehicle], without: int | None = None) -> dict[int, Readings]:
    """Return the readings by vehicle id. `without` is an event that is being corrected."""
    metered = {vehicle.pk: vehicle for vehicle in vehicles if vehicle.type.has_meter}
    log = read_log(vehicle__in=metered)
    return {
        pk: Readings(vehicle, [entry for entry in log[pk] if entry.id != without])
        for pk, vehicle in metered.items()
    }


def odometers_of(vehicles: Iterable[Vehicle]) -> dict[int, Odometer]:
    """Return the odometers by vehicle id. Vehicles whose age is counted in days have none."""
    return {pk: readings.odometer for pk, readings in readings_of(vehicles).items()}


def current_odometers(vehicles: Iterable[Vehicle]) -> dict[int, CurrentOdometer]:
    """Return the current odometer by vehicle id, for the vehicles that have one."""

    def standings(some: list[Vehicle]) -> dict[Vehicle, CurrentOdometer]:
        return {
            e.vehicle: CurrentOdometer(e.odometer.current, e.last)
            for e in readings_of(some).values()
        }

    return _remembered(_STANDINGS, vehicles, standings)


def places_of(events: Iterable[Event]) -> dict[int, Place]:
    """Return each event's place in its vehicle's use, by event id. Voided events have none."""

    def places(some: list[Vehicle]) -> dict[Vehicle, Places]:
        return {e.vehicle: Places(e.odometer.places) for e in readings_of(some).values()}

    events = list(events)
    found = _remembered(_PLACES, {each.vehicle for each in events}, places)
    own = ((e.pk, found[e.vehicle_id].get(e.pk)) for e in events if e.vehicle_id in found)
    return {pk: place for pk, place in own if place}


def _remembered(
    kept: VersionedCache[Vehicle, V],
    vehicles: Iterable[Vehicle],
    compute: Callable[[list[Vehicle]], Mapping[Vehicle, V]],
) -> dict[int, V]:
    """Each value is kept until its vehicle's log changes."""
    metered = [vehicle for vehicle in vehicles if vehicle.type.has_meter]
    logs = read_log_stamps(list({each.type for each in metered}), metered)
    stamps = {each: logs[each.type].of(each) for each in metered}
    found = kept.many(stamps, seldom_collected()(compute))
    return {vehicle.pk: value for vehicle, value in found.items()}
