"""Find how long each vehicle of a type was observed, in dates and in its unit of use."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from fleet.health.examination import Days, LogHealth, examine
from fleet.health.selectors import stray_dates
from fleet.models import Component, Event, Kind, Vehicle, VehicleType
from fleet.odometer.estimation import GUESSED, Odometer, Place, Status, odometer_when_new
from fleet.odometer.usage import YEAR, UsageCurve
from fleet.selectors.log import Entry, by_date, read_log
from fleet.selectors.unlogged import carried_on, late_starts

RENEWING = (Kind.FAILURE.value, Kind.PLANNED.value)


@dataclass(frozen=True)
class Observation:
    """One vehicle. Use is on its own scale: the odometer, or the day's ordinal number."""

    vehicle: Vehicle
    entries: Sequence[Entry]
    places: dict[int, Place]
    new_at: float | None  # the use on entering service
    start: float  # the use when the log starts
    end: float  # the last use known; equal to `start` where the log shows none
    first_day: date
    last_day: date
    retired: bool
    odometer: UsageCurve | None
    start_is_inferred: bool = False  # nobody said that it had run before its log, which shows it

    @cached_property
    def by_component(self) -> dict[int | None, list[Entry]]:
        groups: dict[int | None, list[Entry]] = {}
        for entry in self.entries:
            groups.setdefault(entry.component, []).append(entry)
        return groups

    @cached_property
    def renewals(self) -> dict[int | None, list[Entry]]:
        """By component. Callers share the lists."""
        return {
            component: [entry for entry in entries if entry.kind in RENEWING]
            for component, entries in self.by_component.items()
        }

    @cached_property
    def estimated(self) -> set[int]:
        """The events whose use is an estimate."""
        return {pk for pk, place in self.places.items() if place.status in GUESSED}

    @cached_property
    def unassigned(self) -> int:
        """Events that are uncoded, or failures that name no component."""
        unplaced = sum(entry.kind == Kind.FAILURE for entry in self.renewals.get(None, ()))
        return unplaced + sum(entry.kind is None for entry in self.entries)

    @cached_property
    def unconfirmed(self) -> int:
        return self.odometer.unconfirmed if self.odometer else 0

    @cached_property
    def yearly_use(self) -> float | None:
        return self.odometer.yearly_use if self.odometer else float(YEAR.days)

    @cached_property
    def is_unread(self) -> bool:
        """Its last odometer is over a year older than its last observed day."""
        if not self.odometer or self.last_day < self.first_day:
            return False
        return self.last_day - (self.odometer.last_read or self.first_day) > YEAR

    @cached_property
    def first_use(self) -> float:
        """The use on `first_day`. A vehicle with no dates may be far older than its log."""
        vehicle = self.vehicle
        dated = vehicle.in_service or vehicle.log_start or vehicle.log_start_odometer is not None
        if dated or not self.odometer:
            return self.start
        guesses = (
            self.odometer.use_on(self.first_day),
            self.odometer.use_outside_readings(self.first_day),
            self.odometer.least,
        )
        use = next((guess for guess in guesses if guess is not None), self.start)
        return min(max(use, self.start), self.end)

    @property
    def is_presumed_new(self) -> bool:
        """It is taken to be logged from new, only because nobody said when its log starts."""
        return not self.vehicle.log_start and self.start == self.new_at

    def logged_from(self, use: float) -> "Observation":
        return replace(self, start=min(use, self.end), start_is_inferred=True)

    def is_late(self, log_starts: date | None) -> bool:
        """It is taken to be logged from new, but had run for over a year when the log began."""
        if not (self.is_presumed_new and log_starts):
            return False
        if self.vehicle.in_service:
            return log_starts - self.vehicle.in_service > YEAR
        return self.first_use - self.start > (self.yearly_use or math.inf)

    def span(self, first: date, last: date) -> tuple[float, float]:
        """The use when the day `first` began, and when the day `last` ended."""
        opens = self.start if first <= self.first_day else self._use_after(first - timedelta(1))
        return opens, max(opens, self.end if last >= self.last_day else self._use_after(last))

    def _use_after(self, day: date) -> float:
        """Held within what was observed."""
        if day < self.first_day:
            return self.start
        use = self.odometer.use_on(day) if self.odometer else float(day.toordinal())
        if use is None and self.odometer:
            use = self.odometer.use_outside_readings(day)
        return min(max(self.start if use is None else use, self.start), self.end)


@dataclass(frozen=True)
class TypeLog:
    """All that the log holds on one vehicle type.

    `observations` are of the fleet, without the vehicles and the dates that `health` doubts.
    """

    type: VehicleType
    observations: list[Observation]
    first_day: date | None
    last_day: date | None
    until: date | None = None  # where later events were not read
    health: LogHealth = field(default_factory=LogHealth)
    every_vehicle: list[Observation] | None = None  # None where nothing is doubted

    @property
    def as_logged(self) -> list[Observation]:
        """Every vehicle with every event, doubted or not. It is for counts, and not for rates."""
        return self.every_vehicle or self.observations

    @cached_property
    def in_fleet(self) -> list[Observation]:
        return [each for each in self.observations if not each.retired]

    @cached_property
    def yearly_use(self) -> float | None:
        """Of the present fleet. A vehicle with too few readings counts as an average one."""
        known = [use for each in self.in_fleet if (use := each.yearly_use) is not None]
        return sum(known) / len(known) * len(self.in_fleet) if known else None

    @cached_property
    def late_vehicles(self) -> int:
        return sum(each.is_late(self.first_day) for each in self.observations)

    @cached_property
    def as_watched(self) -> "TypeLog":
        """The log for parts' ages: without the early use that the whole log shows to be missing."""
        if not (self.first_day and (starts := late_starts(self.observations, self.first_day))):
            return self
        fleet = [
            each.logged_from(starts[each.vehicle.pk]) if each.vehicle.pk in starts else each
            for each in self.observations
        ]
        return replace(self, observations=fleet)

    @cached_property
    def for_lives(self) -> "TypeLog":
        log = self.as_watched
        if not any(each.start_is_inferred for each in log.observations):
            return log
        return replace(log, observations=carried_on(log.observations))

    @cached_property
    def foreign(self) -> int:
        """Failures and renewals that name a component of another type, and so end no life."""
        own = {None, *Component.objects.filter(type=self.type).values_list("pk", flat=True)}
        renewals = (each for seen in self.observations for each in seen.renewals.items())
        return sum(len(entries) for component, entries in renewals if component not in own)

    def of_vehicles(self, wanted: Callable[[Vehicle], bool]) -> "TypeLog":
        fleet, every = (
            [each for each in some if wanted(each.vehicle)]
            for some in (self.observations, self.as_logged)
        )
        return replace(self, observations=fleet, every_vehicle=every)


def read_type(vehicle_type: VehicleType, until: date | None = None) -> TypeLog:
    """Read a vehicle type's log. With `until`, read it as it stood at the end of that day."""
    if not until:
        vehicles = list(vehicle_type.vehicles.all())
        return observe_type(vehicle_type, vehicles, read_log(vehicle__type=vehicle_type))
    log = read_log(vehicle__type=vehicle_type, date__lte=until)
    vehicles = [
        each
        for each in vehicle_type.vehicles.all()
        if each.pk in log or (each.log_start or each.in_service or date.max) <= until
    ]
    for each in vehicles:
        each.retired = each.retired if each.retired and each.retired <= until else None
    return replace(observe_type(vehicle_type, vehicles, log), until=until)


def read_vehicle(vehicle: Vehicle) -> Observation:
    """Read one vehicle's log as `read_type` would give it, without reading the other vehicles.

    The stray dates are those that the last analysis found.
    """
    strays = stray_dates(vehicle.type_id)
    events = by_date(Event.objects.filter(vehicle__type=vehicle.type_id, voided=False))
    days = events.exclude(date__in=strays).values_list("date", flat=True)
    entries = [e for e in read_log(vehicle=vehicle)[vehicle.pk] if e.date not in strays]
    return _observe(vehicle, entries, days.last(), days.first())


def observe_alone(vehicle: Vehicle, entries: Sequence[Entry]) -> Observation:
    """Observe one vehicle as if its type had no others. Its odometer and places are the same."""
    first, last = (entries[at].date if entries else None for at in (0, -1))
    return _observe(vehicle, entries, first, last)


def observe_type(
    vehicle_type: VehicleType, vehicles: Sequence[Vehicle], log: dict[int, list[Entry]]
) -> TypeLog:
    health = examine(vehicle_type, {each: days_of(log.get(each.pk, [])) for each in vehicles})
    period = health.first_day, health.last_day
    every = [_observe(each, log.get(each.pk, []), *period) for each in vehicles]

    def without_strays(seen: Observation) -> Observation:
        if all(health.covers(e.date) for e in (*seen.entries[:1], *seen.entries[-1:])):
            return seen
        return _observe(seen.vehicle, [e for e in seen.entries if health.covers(e.date)], *period)

    fleet = [without_strays(each) for each in every if each.vehicle.pk not in health.outsiders]
    return TypeLog(vehicle_type, fleet, *period, None, health, every if health.doubts else None)


def days_of(entries: Sequence[Entry]) -> Days:
    return np.array([entry.date.toordinal() for entry in entries], "<i4")


def _observe(
    vehicle: Vehicle, entries: Sequence[Entry], log_first: date | None, log_last: date | None
) -> Observation:
    odometer = None
    own_first, own_last = (entries[0].date, entries[-1].date) if entries else (None, None)
    if vehicle.type.has_meter:
        odometer = Odometer(vehicle, entries)
        places = odometer.places
    else:
        places = {e.id: Place(float(e.date.toordinal()), Status.ACCEPTED) for e in entries}
    seen = without_entries(vehicle, odometer, own_first, log_first, log_last, own_last)
    return replace(seen, entries=entries, places=places)


def without_entries(
    vehicle: Vehicle,
    odometer: UsageCurve | None,
    own_first: date | None,
    log_first: date | None,
    log_last: date | None,
    own_last: date | None = None,
) -> Observation:
    """The dates are of the first and last events of the vehicle, and of its type."""
    if vehicle.log_start_odometer and not vehicle.log_start:
        first_day = own_first or log_last
    else:
        first_day = vehicle.log_start or vehicle.in_service or log_first
    # With nothing logged, `last_day` comes before `first_day`: no day was observed.
    first_day = first_day or date.max
    retired = vehicle.retired is not None and vehicle.retired <= date.today()
    last_day = min(log_last or date.min, vehicle.retired or date.max)
    if retired and log_last and not odometer:  # its retirement is to it what a last reading is
        last_day = vehicle.retired or last_day
    last_day = max(last_day, own_last or date.min)  # even an event after retirement counts

    new_at: float | None
    if odometer:
        new_at, end = odometer_when_new(vehicle), odometer.greatest or 0.0
        start = _use_at_log_start(vehicle, odometer, new_at)
    else:
        new_at = float(vehicle.in_service.toordinal()) if vehicle.in_service else None
        start, end = float(first_day.toordinal()), float(last_day.toordinal())
    seen = Observation(
        vehicle=vehicle,
        entries=(),
        places={},
        new_at=new_at,
        start=start,
        end=max(start, end),
        first_day=first_day,
        last_day=last_day,
        retired=retired,
        odometer=odometer,
    )
    is_old = not vehicle.in_service and seen.is_late(log_first)
    return seen.logged_from(seen.first_use) if is_old else seen


def _use_at_log_start(vehicle: Vehicle, odometer: UsageCurve, new_at: float) -> float:
    if vehicle.log_start_odometer is not None:
        return float(vehicle.log_start_odometer)
    if not vehicle.log_start:
        return new_at
    estimate = odometer.use_on(vehicle.log_start)
    return max(new_at, (odometer.least or 0.0) if estimate is None else estimate)
