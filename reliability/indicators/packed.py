"""Each type's log as the indicators need it, small enough to be kept until the type changes."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fleet.log import Entry, read_by_type
from fleet.models import Component, Kind, Vehicle, VehicleType
from fleet.observation import Observation, observe_type
from fleet.odometer import Place, Status
from reliability.downtime import RepairTimes
from reliability.lives import RENEWING
from resurs.memory import seldom_collected
from resurs.remembering import Remembered

KINDS: list[str | None] = [None, *Kind.values]
STATUSES = list(Status)
FAILURE = Kind.FAILURE.value
# A missing number is NaN, a missing id 0, and a missing answer -1.
ROW = np.dtype(
    [
        *(("id", "i8"), ("day", "i4"), ("kind", "i1"), ("component", "i8"), ("position", "i4")),
        *(("downtime", "f8"), ("cost", "f8"), ("cause", "i8"), ("safety", "i1")),
        *(("use", "f8"), ("status", "i1"), ("days_down", "f8")),
    ]
)


@dataclass(frozen=True)
class PackedVehicle:
    """Only its renewals, and other events with a cost or downtime, enter any indicator."""

    bare: Observation  # with no entries
    rows: NDArray[Any]
    repairs: RepairTimes
    components: dict[int, Component]  # of its type
    log_starts: date | None  # likewise

    def between(self, first: date, last: date) -> Observation:
        """With the events of these days, and earlier ones whose downtime lasts into them.

        What an entry says of the odometer is left out: its place holds the use.
        """
        days, entries, places = self.rows["day"], [], {}
        wanted = (days + self.rows["days_down"] >= first.toordinal()) & (days <= last.toordinal())
        for row in self.rows[wanted].tolist():
            pk, day, kind, part, position, downtime, cost, cause, safety, use, status, _days = row
            entries.append(
                Entry(
                    pk,
                    date.fromordinal(day),
                    KINDS[kind],
                    component=part or None,
                    position=position or None,
                    downtime_hours=None if math.isnan(downtime) else downtime,
                    cost=None if math.isnan(cost) else cost,
                    cause=cause or None,
                    safety_related=None if safety < 0 else bool(safety),
                )
            )
            places[pk] = Place(None if math.isnan(use) else use, STATUSES[status])
        return replace(self.bare, entries=entries, places=places)


_TYPES = Remembered[VehicleType, list[PackedVehicle]](most=1000)


def packed_vehicles(stamps: Mapping[VehicleType, object]) -> list[PackedVehicle]:
    """Of the types that `fleet.changes.stamps_of` gave, in their order."""
    return [each for vehicles in _TYPES.many(stamps, _read).values() for each in vehicles]


@seldom_collected()
def _read(types: list[VehicleType]) -> dict[VehicleType, list[PackedVehicle]]:
    """In three queries, with one type's whole log in memory at a time."""
    by_id = {each.pk: each for each in types}
    vehicles: dict[int, list[Vehicle]] = defaultdict(list)
    for vehicle in Vehicle.objects.filter(type__in=types):
        vehicle.type = by_id[vehicle.type_id]
        vehicles[vehicle.type_id].append(vehicle)
    parts: dict[int, dict[int, Component]] = defaultdict(dict)
    for part in Component.objects.filter(type__in=types):
        parts[part.type_id][part.pk] = part
    return {
        by_id[pk]: list(_packed(by_id[pk], vehicles[pk], parts[pk], log))
        for pk, log in read_by_type(by_id)
    }


def _packed(
    vehicle_type: VehicleType,
    vehicles: list[Vehicle],
    components: dict[int, Component],
    entries: dict[int, list[Entry]],
) -> Iterator[PackedVehicle]:
    log = observe_type(vehicle_type, vehicles, entries)
    repairs, days = RepairTimes(log, list(components.values())), dict[date, date]()
    for each in log.observations:
        odometer = each.odometer and each.odometer.without_events(days)
        bare = replace(each, entries=(), places={}, odometer=odometer)
        rows = np.array(list(_rows(each, repairs)), ROW)
        yield PackedVehicle(bare, rows, repairs, components, log.first_day)


def _rows(observation: Observation, repairs: RepairTimes) -> Iterator[tuple[Any, ...]]:
    for entry in observation.entries:
        kind, downtime, cost = entry.kind, entry.downtime_hours, entry.cost
        if downtime is None and cost is None and kind not in RENEWING:
            continue
        place = observation.places[entry.id]
        yield (
            entry.id,
            entry.date.toordinal(),
            KINDS.index(kind),
            entry.component or 0,
            entry.position or 0,
            math.nan if downtime is None else downtime,
            math.nan if cost is None else cost,
            entry.cause or 0,
            -1 if entry.safety_related is None else entry.safety_related,
            math.nan if place.use is None else place.use,
            STATUSES.index(place.status),
            ((repairs.of(entry) if kind == FAILURE else downtime) or 0) / 24,
        )
