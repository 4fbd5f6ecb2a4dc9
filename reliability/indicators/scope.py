"""Select the vehicles, events and days that a set of indicators covers."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from fleet.models import Component, Depot, Vehicle, VehicleType, key_of
from fleet.selectors.observation import Observation
from fleet.services.changes import stamps_of
from reliability.indicators.packed_logs import packed_types
from reliability.indicators.reach import first_read_use, reach_of
from reliability.numerics.distributions import Floats, floats
from reliability.numerics.sample import Flags
from reliability.selectors.downtime import Wholes
from reliability.selectors.packed_log import PackedType

V = TypeVar("V")


class Period(NamedTuple):
    first: date
    last: date  # included

    @property
    def days(self) -> int:
        return max(0, (self.last - self.first).days + 1)

    def before(self) -> "Period":
        """Return the period of the same length that ends the day before this one begins."""
        return Period(self.first - timedelta(self.days), self.first - timedelta(1))

    def overlap(self, other: "Period") -> "Period":
        return Period(max(self.first, other.first), min(self.last, other.last))


class Exposure(NamedTuple):
    """What a period held for each of a type's vehicles, whichever events are of interest."""

    firsts: Wholes  # of the observed days, as ordinal numbers
    lasts: Wholes
    opens: Floats  # the use as the period opened
    closes: Floats
    reaches_before_log: Flags
    estimated: Floats | float = 0.0  # of the use, what lies beyond the readings
    gap_days: Wholes | int = 0  # between those, while the log was not kept
    gap_use: Floats | float = 0.0

    @property
    def days(self) -> Wholes:
        return np.asarray(self.lasts - self.firsts + 1 - self.gap_days)

    @property
    def use(self) -> Floats:
        return np.maximum(self.closes - self.opens - self.gap_use, 0)


class Events(NamedTuple):
    rows: NDArray[Any]  # as `reliability.selectors.packed_log.ROW`
    vehicles: Wholes  # places among the type's vehicles
    hours: Floats  # out of service, with the gaps filled as far as they can be
    metered: Flags  # its day's use is counted too; the others would make every rate too high


@dataclass(frozen=True, eq=False)
class Subjects:
    """Some of one type's vehicles, with those of their events that are of interest."""

    log: PackedType
    chosen: Flags  # one for each of the type's vehicles
    components: dict[int, Component]
    places: Wholes  # in the log's rows, of the events of any of the type's vehicles
    is_whole: bool = True  # all of a vehicle's events are of interest, not one component's
    unlogged: frozenset[Period] = frozenset()  # in these, no vehicle counts as observed

    @property
    def unit(self) -> str:
        return self.log.type.unit

    @property
    def vehicles(self) -> list[Vehicle]:
        """All the type's, chosen or not."""
        return [each.vehicle for each in self.log.observations]

    def exposure(self, period: Period) -> Exposure:
        """A vehicle that is not chosen has no days and no use."""
        whole = self.log.memo(period, lambda: _exposure(self.log, period))
        chosen = self.chosen & (period not in self.unlogged)
        return whole._replace(
            lasts=np.where(chosen, whole.lasts, whole.firsts - 1),
            closes=np.where(chosen, whole.closes, whole.opens),
            reaches_before_log=chosen & whole.reaches_before_log,
            estimated=np.where(chosen, whole.estimated, 0.0),
            gap_days=chosen * whole.gap_days,
            gap_use=np.where(chosen, whole.gap_use, 0.0),
        )

    def stretches(self, period: Period) -> list[Period]:
        """Split a period into the parts that no gap in the log interrupts."""
        parts = () if period in self.unlogged else self.log.health.without_gaps(*period)
        return [Period(*each) for each in parts]

    @cached_property
    def undoubted(self) -> "Subjects":
        """Without the events that count as logged, but in no rate."""
        if not self.log.health.doubts:
            return self
        return replace(self, places=self.places[~self.log.doubted[self.places]], is_whole=False)

    def events(self, period: Period) -> Events:
        """Select the events of the period: the doubted ones, and those on an observed day."""
        return self._events(period, self.places)

    def failures(self, period: Period) -> Events:
        return self.memo(("failures", period), lambda: self._events(period, self.failed))

    @cached_property
    def failed(self) -> Wholes:
        """Those of `places` that are failures."""
        return self.places.compress(self.log.rows["failure"][self.places])

    def memo(self, key: Hashable, compute: Callable[[], V]) -> V:
        """Cache a result with the log. One component's is quick to compute, so it is not kept."""
        key = key, self.chosen.tobytes(), self.unlogged
        return self.log.memo(key, compute) if self.is_whole else compute()

    def _events(self, period: Period, places: Wholes) -> Events:
        log, seen = self.log, self.exposure(period)
        days, vehicles = log.rows["day"][places], log.vehicles[places]
        counts = (seen.firsts[vehicles] <= days) & (days <= seen.lasts[vehicles])
        if log.health.doubts:
            dated = (period.first.toordinal() <= days) & (days <= period.last.toordinal())
            counts |= dated & log.doubted[places] & self.chosen[vehicles]
        places = places[counts]
        rows, vehicles = log.rows.take(places), log.vehicles[places]
        reach, days = reach_of(log), rows["day"]
        reached = (reach.firsts[vehicles] <= days) & (days <= reach.lasts[vehicles])
        metered = (seen.use != 0)[vehicles] & reached & ~log.doubted[places]
        return Events(rows, vehicles, log.hours[places], metered)

    def only(self, components: Collection[int]) -> "Subjects":
        wanted = np.isin(self.log.rows["component"][self.places], list(components))
        parts = {pk: each for pk, each in self.components.items() if pk in components}
        return replace(self, components=parts, places=self.places[wanted], is_whole=False)


def stamped_types(
    vehicle_type: VehicleType | None, vehicle: Vehicle | None = None
) -> dict[VehicleType, tuple[object, ...]]:
    types = VehicleType.objects.all()
    for lookup, wanted in (("pk", vehicle_type and vehicle_type.pk), ("vehicles", vehicle)):
        types = types.filter(**{lookup: wanted}) if wanted else types
    return stamps_of(types)


def chosen_vehicles(
    stamps: Mapping[VehicleType, object], depot: Depot | None = None, vehicle: Vehicle | None = None
) -> dict[PackedType, Flags]:
    """Return the chosen vehicles of each vehicle type that has any."""

    def is_chosen(each: Vehicle) -> bool:
        return vehicle in (None, each) and (depot is None or each.depot_id == depot.pk)

    found = {
        log: np.array([is_chosen(each.vehicle) for each in log.observations], bool)
        for log in packed_types(stamps)
    }
    return {log: chosen for log, chosen in found.items() if chosen.any()}


def last_observed(vehicles: Mapping[PackedType, Flags]) -> date:
    """Within the log. A vehicle that is counted in days may be watched on to its retirement."""
    days = (
        min(date.fromordinal(int(log.last_days[chosen].max())), log.log_ends or date.min)
        for log, chosen in vehicles.items()
    )
    return max(days, default=date.min)


def subjects_of(
    vehicles: Mapping[PackedType, Flags], earliest: Period, latest: Period
) -> list[Subjects]:
    """Select the vehicles' events for these periods and the days between them, and no others."""
    first, last = earliest.first.toordinal(), latest.last.toordinal()
    return [
        Subjects(log, chosen, log.components, np.flatnonzero(wanted))
        for log, chosen in vehicles.items()
        for wanted in [(log.fit_again >= first) & (log.rows["day"] <= last)]
    ]


def of_component(subjects: Iterable[Subjects], name: str) -> list[Subjects]:
    """The vehicles that have a component of this name, with its events alone."""
    key = key_of(name)
    return [s.only([pk]) for s in subjects for pk, part in s.components.items() if part.key == key]


def spellings(subjects: Sequence[Subjects]) -> dict[str, str]:
    """One name for the components of each key."""
    return {part.key: part.name for each in subjects for part in each.components.values()}


def _exposure(log: PackedType, period: Period) -> Exposure:
    overlaps = (period.overlap(Period(*each)) for each in log.health.gaps)
    gaps = [_unbroken_exposure(log, each) for each in overlaps if each.days]
    whole = _unbroken_exposure(log, period)
    return whole._replace(
        estimated=whole.estimated - sum(each.estimated for each in gaps),
        gap_days=sum(each.days for each in gaps),
        gap_use=sum(each.use for each in gaps),
    )


def _unbroken_exposure(log: PackedType, period: Period) -> Exposure:
    def span(whole: Observation) -> tuple[float, float]:
        if max(period.first, whole.first_day) > min(period.last, whole.last_day):
            return whole.start, whole.start
        (opens, closes), least = whole.span(*period), first_read_use(whole)
        return max(opens, least), max(closes, least)

    starts, (firsts, lasts) = log.log_starts, log.watched(*period)
    late = np.array([bool(e.vehicle.in_service) and e.is_late(starts) for e in log.observations])
    early = late & (firsts < (starts or date.min).toordinal()) & (firsts <= lasts)
    opens, closes = floats([span(each) for each in log.observations]).T
    before, after = map(reach_of(log).beyond, (firsts - 1, lasts))
    return Exposure(firsts, lasts, opens + before, closes + after, early, after - before)
