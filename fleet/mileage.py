"""Odometers for the few vehicles on a page, derived from the log when they are asked for."""

from collections.abc import Iterable
from typing import NamedTuple

from fleet.changes import stamps_of
from fleet.log import read_log
from fleet.models import Event, Vehicle, VehicleType
from fleet.neighbours import Mark, Readings
from fleet.odometer import Odometer, Place
from resurs.memory import seldom_collected
from resurs.remembering import Remembered


class Standing(NamedTuple):
    """Where a vehicle's odometer stands."""

    current: float | None
    last: Mark | None


_STANDINGS = Remembered[Vehicle, Standing](most=20_000)


@seldom_collected()
def readings_of(vehicles: Iterable[Vehicle], without: int | None = None) -> dict[int, Readings]:
    """By vehicle id. `without` is an event that is being corrected."""
    metered = {vehicle.pk: vehicle for vehicle in vehicles if vehicle.type.has_meter}
    log = read_log(vehicle__in=metered)
    return {
        pk: Readings(vehicle, [entry for entry in log[pk] if entry.id != without])
        for pk, vehicle in metered.items()
    }


def odometers_of(vehicles: Iterable[Vehicle]) -> dict[int, Odometer]:
    """By vehicle id. Vehicles whose age is counted in days have none."""
    return {pk: readings.odometer for pk, readings in readings_of(vehicles).items()}


def standings_of(vehicles: Iterable[Vehicle]) -> dict[int, Standing]:
    """By id, for those that have an odometer. Each is kept until its type changes."""
    metered = [vehicle for vehicle in vehicles if vehicle.type.has_meter]
    types = stamps_of(VehicleType.objects.filter(pk__in={each.type_id for each in metered}))
    # These records were read before the stamps, so their own versions count too.
    stamps = {e: (types.get(e.type), e.modified_at, e.type.modified_at) for e in metered}
    return {vehicle.pk: found for vehicle, found in _STANDINGS.many(stamps, _standings).items()}


@seldom_collected()
def _standings(vehicles: list[Vehicle]) -> dict[Vehicle, Standing]:
    return {e.vehicle: Standing(e.odometer.current, e.last) for e in readings_of(vehicles).values()}


def places_of(events: Iterable[Event]) -> dict[int, Place]:
    """By event id. Voided events have none."""
    odometers = odometers_of(event.vehicle for event in events).values()
    return {pk: place for odometer in odometers for pk, place in odometer.places.items()}
