"""Odometers for the few vehicles on a page, derived from the log when they are asked for."""

from collections.abc import Iterable

from fleet.log import read_log
from fleet.models import Event, Vehicle
from fleet.neighbours import Readings
from fleet.odometer import Odometer, Place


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


def places_of(events: Iterable[Event]) -> dict[int, Place]:
    """By event id. Voided events have none."""
    odometers = odometers_of(event.vehicle for event in events).values()
    return {pk: place for odometer in odometers for pk, place in odometer.places.items()}
