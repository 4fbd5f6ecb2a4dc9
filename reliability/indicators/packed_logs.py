"""Keep each vehicle type's log, packed as arrays, up to date.

A vehicle's share comes from this process's memory, else from what the last analysis stored, and
only if it has changed since both from the log.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from fleet.models import Component, Event, Vehicle, VehicleType
from fleet.selectors.log import read_by_vehicle
from fleet.selectors.observation import observe_alone
from fleet.selectors.stamps import LogStamps, log_stamps
from fleet.services.changes import stale_types
from reliability.models import PackedLog
from reliability.selectors.packed_log import FORMAT, PackedType, PackedVehicle, pack_vehicle
from resurs.cache import VersionedCache
from resurs.memory import seldom_collected

MOST_NAMED = 10_000  # vehicles in a query; for more, their whole types are read
MOST_AT_ONCE = 20_000  # events that a page in a hurry reads from the log


class NotPackedYet(Exception):
    """A large log has changed, and its analysis has not finished."""


class Kept(NamedTuple):
    packed: PackedType
    stamps: dict[int, str]  # by vehicle id


_TYPES = VersionedCache[VehicleType, Kept](most=1000)


def packed_types(stamps: Mapping[VehicleType, object], at_once: bool = False) -> list[PackedType]:
    """Return the packed logs of the types that `stamps_of` gave, in the same order.

    With `at_once`, raise `NotPackedYet` rather than read much that an analysis is about to pack.
    """
    return [each.packed for each in _TYPES.many(stamps, partial(_read, stamps, at_once)).values()]


def store(packed: PackedType, stamps: LogStamps) -> None:
    """Save the vehicles' packed logs. The stamps must have been read before the log was."""
    held = dict(PackedLog.objects.filter(vehicle__type=packed.type).values_list("vehicle", "stamp"))
    fresh = [
        PackedLog(vehicle=vehicle, stamp=stamp, **packed.packs[vehicle.pk]._asdict())
        for vehicle in (each.vehicle for each in packed.observations)
        if (stamp := _stamp(stamps, vehicle)) != held.get(vehicle.pk)
    ]
    PackedLog.objects.bulk_create(
        fresh,
        batch_size=100,
        update_conflicts=True,
        unique_fields=["vehicle"],
        update_fields=["stamp", *PackedVehicle._fields],
    )


def _stamp(stamps: LogStamps, vehicle: Vehicle) -> str:
    return f"{FORMAT} {stamps.of(vehicle)}"


@seldom_collected()
def _read(
    stamps: Mapping[VehicleType, object], at_once: bool, types: list[VehicleType]
) -> dict[VehicleType, Kept]:
    logs, by_id = log_stamps({each: stamps[each] for each in types}), {e.pk: e for e in types}
    earlier = {each.pk: _TYPES.earlier(each) for each in types}
    vehicles: dict[int, list[Vehicle]] = defaultdict(list)
    wanted, packs, missing = dict[int, str](), dict[int, PackedVehicle](), dict[int, Vehicle]()
    for vehicle in Vehicle.objects.filter(type__in=types):
        pk, vehicle.type = vehicle.pk, by_id[vehicle.type_id]
        vehicles[vehicle.type_id].append(vehicle)
        wanted[pk] = _stamp(logs[vehicle.type], vehicle)
        if (kept := earlier[vehicle.type_id]) and kept.stamps.get(pk) == wanted[pk]:
            packs[pk] = kept.packed.packs[pk]
        else:
            missing[pk] = vehicle
    for pk, stamp, *values in _stored(missing):
        if stamp == wanted.get(pk) and missing.pop(pk, None):
            packs[pk] = PackedVehicle(*values)
    if at_once and missing and {each.type_id for each in missing.values()} & stale_types():
        events = Event.objects.filter(**_naming(missing)).order_by()
        if events[MOST_AT_ONCE:].exists():
            raise NotPackedYet
    packs |= _from_log(missing)

    parts: dict[int, list[Component]] = defaultdict(list)
    for part in Component.objects.filter(type__in=types):
        parts[part.type_id].append(part)
    return {
        each: Kept(
            PackedType(each, [(e, packs.pop(e.pk)) for e in vehicles[pk]], parts[pk]),
            {e.pk: wanted[e.pk] for e in vehicles[pk]},
        )
        for pk, each in by_id.items()
    }


def _stored(vehicles: dict[int, Vehicle]) -> Iterator[tuple[Any, ...]]:
    rows = PackedLog.objects.filter(**_naming(vehicles))
    return rows.values_list("vehicle", "stamp", *PackedVehicle._fields).iterator(200)


def _from_log(vehicles: dict[int, Vehicle]) -> Iterator[tuple[int, PackedVehicle]]:
    """With one vehicle's events in memory at a time."""
    unread = dict(vehicles)
    for pk, entries in read_by_vehicle(**_naming(vehicles)):
        if vehicle := unread.pop(pk, None):
            yield pk, pack_vehicle(observe_alone(vehicle, entries))
    yield from ((pk, pack_vehicle(observe_alone(each, []))) for pk, each in unread.items())


def _naming(vehicles: dict[int, Vehicle]) -> dict[str, set[int]]:
    if len(vehicles) > MOST_NAMED:
        return {"vehicle__type__in": {each.type_id for each in vehicles.values()}}
    return {"vehicle__in": set(vehicles)}
