"""Pack a vehicle type's log into the arrays that indicators and availability are computed from."""

from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from fleet.health.examination import Days, examine
from fleet.models import Component, Kind, Vehicle, VehicleType
from fleet.odometer.estimation import ACCEPTED
from fleet.odometer.usage import UsageCurve
from fleet.selectors.observation import RENEWING, Observation, TypeLog, days_of, without_entries
from reliability.selectors.downtime import Stops, repair_times

V = TypeVar("V")

MOST_MEMOS = 24
# Of `ROW`, of a `Course` as bytes, and of the rules that fill them. No other one is read.
FORMAT = 6
# A missing number or answer is NaN, and a missing id 0. A day is its ordinal number.
ROW = np.dtype(
    [
        *(("day", "<i4"), ("failure", "?"), ("planned", "?"), ("has_position", "?")),
        *(("event", "<i8"), ("position", "<i2"), ("repaired", "<f2"), ("failure_credit", "?")),
        *(("component", "<i8"), ("cause", "<i8"), ("safety", "<f2")),
        *(("downtime", "<f8"), ("cost", "<f8"), ("use", "<f8")),
    ]
)


class PackedVehicle(NamedTuple):
    """One vehicle's log as arrays. It depends on no other vehicle's log."""

    first_event: date | None
    last_event: date | None
    course: bytes  # empty where age is counted in days
    rows: bytes | memoryview  # of all its events but those of which the course tells enough
    days: bytes | memoryview = b""  # of all its events, as `days_of` gives them


def pack_vehicle(seen: Observation) -> PackedVehicle:
    failure, planned, places = Kind.FAILURE.value, Kind.PLANNED.value, seen.places
    rows = [
        (
            *(e.date.toordinal(), e.kind == failure, e.kind == planned, bool(e.position)),
            *(e.id, e.position or 0, e.repaired, e.credit_for == failure),
            *(e.component or 0, e.cause or 0, e.safety_related),
            *(e.downtime_hours, e.cost, places[e.id].use),
        )
        for e in seen.entries
        if e.downtime_hours is not None
        or e.cost is not None
        or e.kind in RENEWING
        or not (seen.odometer and places[e.id].status is ACCEPTED)
    ]
    first, last = (seen.entries[at].date if seen.entries else None for at in (0, -1))
    course = seen.odometer.to_bytes() if seen.odometer else b""
    days = days_of(seen.entries).tobytes()
    return PackedVehicle(first, last, course, np.array(rows, ROW).tobytes(), days)


class PackedType:
    """One vehicle type's log as arrays. Threads share it, so nobody may change it.

    It holds every vehicle and row. One that `health` keeps out of the fleet counts as retired, and
    as observed on no day.
    """

    def __init__(
        self,
        vehicle_type: VehicleType,
        vehicles: Sequence[tuple[Vehicle, PackedVehicle]],
        components: Iterable[Component],
    ) -> None:
        self.type, self.components = vehicle_type, {each.pk: each for each in components}
        days = {vehicle: np.frombuffer(each.days, "<i4") for vehicle, each in vehicles}
        self.health = examine(vehicle_type, days)
        self.log_starts, self.log_ends = self.health.first_day, self.health.last_day
        self.observations = [self._observed(*e, days[e[0]]) for e in vehicles]  # with no entries
        self.first_days = np.array([e.first_day.toordinal() for e in self.observations], int)
        self.last_days = np.array([e.last_day.toordinal() for e in self.observations], int)

        joined, start = memoryview(b"".join(each.rows for _, each in vehicles)), 0
        self.packs: dict[int, PackedVehicle] = {}  # by vehicle id; they share the memory of `rows`
        for vehicle, each in vehicles:
            self.packs[vehicle.pk] = each._replace(rows=joined[start : start + len(each.rows)])
            start += len(each.rows)
        self.rows: NDArray[Any] = np.frombuffer(joined, ROW)
        sizes = [len(each.rows) // ROW.itemsize for _, each in vehicles]
        # Each row's place in `observations`, and its hours out of service with the gaps filled.
        self.vehicles = np.repeat(np.arange(len(vehicles), dtype=np.int32), np.array(sizes, int))
        self.hours, failed = self.rows["downtime"].copy(), self.rows["failure"]
        parts = self.rows["component"][failed]
        self.hours[failed] = repair_times(parts, self.hours[failed], self.components.values())
        self.fit_again = self.rows["day"] + np.fmax(self.hours, 0) / 24  # a day and its share
        self._memos: dict[Hashable, Any] = {}

    @classmethod
    def of(cls, log: TypeLog, components: Iterable[Component]) -> "PackedType":
        return cls(log.type, [(e.vehicle, pack_vehicle(e)) for e in log.as_logged], components)

    @cached_property
    def doubted(self) -> NDArray[Any]:
        """Mark the rows that count as logged, but in no rate: by their dates, or their vehicles."""
        outside = np.array([e.vehicle.pk in self.health.outsiders for e in self.observations], bool)
        first, last = ((day or date.min).toordinal() for day in (self.log_starts, self.log_ends))
        days = self.rows["day"]
        return np.asarray(outside[self.vehicles] | (days < first) | (days > last))

    def stops(self, wanted: Any) -> Stops:
        """Of the rows that this mask or index picks."""
        return Stops(self.vehicles[wanted], self.rows["day"][wanted], self.hours[wanted])

    def watched(self, first: date, last: date) -> tuple[NDArray[Any], NDArray[Any]]:
        """Each vehicle's first and last observed day among these. None are, if the last is less."""
        firsts = np.maximum(self.first_days, first.toordinal())
        return firsts, np.maximum(np.minimum(self.last_days, last.toordinal()), firsts - 1)

    def logged_days(self, first: date, last: date) -> NDArray[Any]:
        """Count each vehicle's observed days among these, without the gaps in the log."""
        stretches = (self.watched(*each) for each in self.health.without_gaps(first, last))
        return sum((b - a + 1 for a, b in stretches), np.zeros_like(self.first_days))

    def has_events(self, first: date, last: date) -> bool:
        """Whether anything at all is logged on these days."""
        days = self.rows["day"]
        if ((first.toordinal() <= days) & (days <= last.toordinal())).any():
            return True
        for each in self.observations:
            # Before its first event, a course holds only what the vehicle's record states.
            if each.odometer and (own_first := self.packs[each.vehicle.pk].first_event):
                read = each.odometer.days
                at = bisect_left(read, max(first, own_first).toordinal())
                if at < len(read) and read[at] <= last.toordinal():
                    return True
        return False

    def memo(self, key: Hashable, compute: Callable[[], V]) -> V:
        """For what rests on this log alone, and is asked again while only other types change."""
        memos = self._memos
        if key not in memos:
            if len(memos) >= MOST_MEMOS:
                memos = self._memos = {}
            memos[key] = compute()
        found: V = memos[key]
        return found

    def _observed(self, vehicle: Vehicle, packed: PackedVehicle, days: Days) -> Observation:
        course = UsageCurve.from_bytes(packed.course) if packed.course else None
        first, last = packed.first_event, packed.last_event
        if first and last and not (self.health.covers(first) and self.health.covers(last)):
            own = list(filter(self.health.covers, map(date.fromordinal, days.tolist())))
            first, last = min(own, default=None), max(own, default=None)
            if course and last != packed.last_event and self.log_ends:  # nor is later use observed
                course.greatest = course.use_on(last or self.log_ends)
        seen = without_entries(vehicle, course, first, self.log_starts, self.log_ends, last)
        if vehicle.pk in self.health.outsiders:
            return replace(
                seen, first_day=date.max, last_day=date.min, end=seen.start, retired=True
            )
        return seen
