"""The vehicles, the events and the days that a set of indicators is about."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from django.utils.translation import gettext as _

from fleet.log import Entry
from fleet.models import Component, Depot, Kind, Vehicle, VehicleType, key_of
from fleet.observation import Observation, read_type
from reliability.downtime import RepairTimes


@dataclass(frozen=True)
class Period:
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


@dataclass(frozen=True)
class Subject:
    """One vehicle, with those of its events that are of interest."""

    observation: Observation
    repairs: RepairTimes
    components: dict[int, Component]  # of its type
    log_starts: date | None  # likewise

    @property
    def vehicle(self) -> Vehicle:
        return self.observation.vehicle

    def observed(self, period: Period) -> Period:
        return period.overlap(Period(self.observation.first_day, self.observation.last_day))

    def entries(self, period: Period) -> list[Entry]:
        seen = self.observed(period)
        return [
            entry for entry in self.observation.entries if seen.first <= entry.date <= seen.last
        ]

    def failures(self, period: Period) -> list[Entry]:
        return [entry for entry in self.entries(period) if entry.kind == Kind.FAILURE]

    def span(self, period: Period) -> tuple[float, float]:
        """The vehicle's use as the period opened, and as it closed."""
        if not self.observed(period).days:
            return self.observation.start, self.observation.start
        opens, closes = self.observation.span(period.first, period.last)
        return max(opens, self.observation.first_use), max(closes, self.observation.first_use)

    def use(self, period: Period) -> float:
        opens, closes = self.span(period)
        return closes - opens

    def metered(self, period: Period) -> list[Entry]:
        """The events whose use is counted too. The others would make every rate too high."""
        places = self.observation.places
        entries = self.entries(period) if self.use(period) else []
        return [entry for entry in entries if places[entry.id].use is not None]

    def reaches_before_log(self, period: Period) -> bool:
        starts = self.log_starts
        dated = self.vehicle.in_service and self.observation.is_late(starts)
        return bool(dated and starts and self.observed(period).first < starts)

    def only(self, component: Component) -> "Subject":
        entries = self.observation.by_component.get(component.pk, [])
        observation = replace(self.observation, entries=entries)
        return replace(self, observation=observation, components={component.pk: component})


def read_subjects(
    vehicle_type: VehicleType | None, depot: Depot | None, vehicle: Vehicle | None
) -> list[Subject]:
    types = VehicleType.objects.all()
    for lookup, wanted in (("pk", vehicle_type and vehicle_type.pk), ("vehicles", vehicle)):
        types = types.filter(**{lookup: wanted}) if wanted else types
    subjects = []
    for each in types:
        log, components = read_type(each), each.components.in_bulk()
        repairs = RepairTimes(log, list(components.values()))
        subjects += [
            Subject(observation, repairs, components, log.first_day)
            for observation in log.observations
            if vehicle in (None, observation.vehicle)
            and (depot is None or observation.vehicle.depot_id == depot.pk)
        ]
    return subjects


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
