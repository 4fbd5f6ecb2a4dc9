"""The vehicles, the events and the days that a set of indicators is about."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from fleet.changes import stamps_of
from fleet.log import Entry
from fleet.models import Component, Depot, Vehicle, VehicleType, key_of
from fleet.observation import Observation
from reliability.downtime import Hours, RepairTimes, hours_within
from reliability.indicators.packed import FAILURE, PackedVehicle, packed_vehicles


class Period(NamedTuple):
    first: date
    last: date  # included

    @property
    def days(self) -> int:
        return max(0, (self.last - self.first).days + 1)

    def before(self) -> "Period":
        """As many days again, ending the day before."""
        return Period(self.first - timedelta(self.days), self.first - timedelta(1))

    def overlap(self, other: "Period") -> "Period":
        return Period(max(self.first, other.first), min(self.last, other.last))


class Exposure(NamedTuple):
    """What a period held for a vehicle, whichever of its events are of interest."""

    observed: Period
    span: tuple[float, float]
    reaches_before_log: bool


@dataclass(frozen=True)
class Subject:
    """One vehicle, with those of its events that are of interest."""

    observation: Observation
    repairs: RepairTimes
    components: dict[int, Component]  # of its type
    log_starts: date | None  # likewise
    exposures: dict[Period, Exposure] = field(default_factory=dict)  # its copies share them

    @property
    def vehicle(self) -> Vehicle:
        return self.observation.vehicle

    def observed(self, period: Period) -> Period:
        return self._exposure(period).observed

    def entries(self, period: Period) -> list[Entry]:
        first, last = self.observed(period)
        return [entry for entry in self.observation.entries if first <= entry.date <= last]

    def failures(self, period: Period) -> list[Entry]:
        return [entry for entry in self.entries(period) if entry.kind == FAILURE]

    def span(self, period: Period) -> tuple[float, float]:
        """The vehicle's use as the period opened, and as it closed."""
        return self._exposure(period).span

    def use(self, period: Period) -> float:
        opens, closes = self.span(period)
        return closes - opens

    def hours(self, period: Period) -> Hours:
        return hours_within(self.observation, self.repairs, period.first, period.last)

    def metered(self, period: Period) -> list[Entry]:
        """The events whose use is counted too. The others would make every rate too high."""
        places = self.observation.places
        entries = self.entries(period) if self.use(period) else []
        return [entry for entry in entries if places[entry.id].use is not None]

    def reaches_before_log(self, period: Period) -> bool:
        return self._exposure(period).reaches_before_log

    def only(self, component: Component) -> "Subject":
        entries = self.observation.by_component.get(component.pk, [])
        observation = replace(self.observation, entries=entries)
        return replace(self, observation=observation, components={component.pk: component})

    def _exposure(self, period: Period) -> Exposure:
        if known := self.exposures.get(period):
            return known
        whole, starts = self.observation, self.log_starts
        seen, span = period.overlap(Period(whole.first_day, whole.last_day)), (whole.start,) * 2
        if seen.days:
            opens, closes = whole.span(period.first, period.last)
            span = max(opens, whole.first_use), max(closes, whole.first_use)
        dated = self.vehicle.in_service and whole.is_late(starts)
        early = bool(dated and starts and seen.first < starts)
        return self.exposures.setdefault(period, Exposure(seen, span, early))


def stamped_types(
    vehicle_type: VehicleType | None, vehicle: Vehicle | None = None
) -> dict[VehicleType, tuple[object, ...]]:
    types = VehicleType.objects.all()
    for lookup, wanted in (("pk", vehicle_type and vehicle_type.pk), ("vehicles", vehicle)):
        types = types.filter(**{lookup: wanted}) if wanted else types
    return stamps_of(types)


def chosen_vehicles(
    stamps: Mapping[VehicleType, object], depot: Depot | None, vehicle: Vehicle | None
) -> list[PackedVehicle]:
    return [
        each
        for each in packed_vehicles(stamps)
        if vehicle in (None, each.bare.vehicle)
        and (depot is None or each.bare.vehicle.depot_id == depot.pk)
    ]


def subjects_of(
    vehicles: Iterable[PackedVehicle], earliest: Period, latest: Period
) -> list[Subject]:
    """They can answer for these periods and the days between them, and for no others."""
    return [
        Subject(e.between(earliest.first, latest.last), e.repairs, e.components, e.log_starts)
        for e in vehicles
    ]


def of_component(subjects: Iterable[Subject], name: str) -> list[Subject]:
    """The vehicles that have a component of this name, with its events alone."""
    key = key_of(name)
    return [s.only(part) for s in subjects for part in s.components.values() if part.key == key]


def grouped(subjects: Iterable[Subject], by: Callable[[Subject], Any]) -> dict[Any, list[Subject]]:
    groups: dict[Any, list[Subject]] = {}
    for subject in subjects:
        groups.setdefault(by(subject), []).append(subject)
    return groups


def broken_down(subjects: Sequence[Subject], by: str) -> dict[str, list[Subject]]:
    """By name of type, depot, vehicle or component."""
    if by == "component":
        names = {part.key: part.name for each in subjects for part in each.components.values()}
        return {name: of_component(subjects, name) for _key, name in sorted(names.items())}
    if by == "depot":
        depots = dict(Depot.objects.values_list("pk", "name"))
        return grouped(subjects, lambda each: depots.get(each.vehicle.depot_id or 0, _("No depot")))
    return grouped(subjects, lambda each: str(each.vehicle.type if by == "type" else each.vehicle))
