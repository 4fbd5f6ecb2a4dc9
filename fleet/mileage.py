"""Odometers for the few vehicles on a page, derived from the log when they are asked for."""

import sys
from collections.abc import Iterable

from fleet.log import Entry, read_log
from fleet.models import Event, Vehicle
from fleet.odometer import Odometer, Place


def odometers_of(vehicles: Iterable[Vehicle]) -> dict[int, Odometer]:
    """By vehicle id. Vehicles whose age is counted in days have none."""
    metered = {vehicle.pk: vehicle for vehicle in vehicles if vehicle.type.has_meter}
    log = read_log(vehicle__in=metered)
    return {pk: Odometer(vehicle, log[pk]) for pk, vehicle in metered.items()}


def places_of(events: Iterable[Event]) -> dict[int, Place]:
    """By event id. Voided events have none."""
    odometers = odometers_of(event.vehicle for event in events).values()
    return {pk: place for odometer in odometers for pk, place in odometer.places.items()}


def place_if_saved(event: Event) -> Place | None:
    """How the event's odometer would be taken, if it were saved as it now stands."""
    if not event.vehicle.type.has_meter:
        return None
    entry = Entry(
        id=event.pk or sys.maxsize,
        date=event.date,
        kind=event.kind,
        odometer=None if event.odometer is None else float(event.odometer),
        confirmed=event.odometer_confirmed,
        new_odometer=None if event.new_odometer is None else float(event.new_odometer),
    )
    others = [e for e in read_log(vehicle=event.vehicle)[event.vehicle_id] if e.id != entry.id]
    entries = sorted([*others, entry], key=lambda each: (each.date, each.id))
    return Odometer(event.vehicle, entries).places[entry.id]
