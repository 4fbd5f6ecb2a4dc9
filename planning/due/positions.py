"""Find a vehicle's current use and pace, and when each of its parts was fitted."""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

from fleet.models import Component
from fleet.odometer.usage import YEAR
from fleet.selectors.log import Entry
from fleet.selectors.observation import Observation, TypeLog
from fleet.selectors.repairs import is_repair
from reliability.selectors.lives import PLANNED, renewals_of, renews

FURTHEST = 100 * YEAR.days


@dataclass(frozen=True)
class Pace:
    """Use is on the vehicle's own scale: its first odometer, or the day's ordinal number."""

    use: float  # the last that is known
    day: date | None  # when it was
    daily: float | None
    assumed: bool = False  # the vehicle has too few readings, so this is its type's average

    @classmethod
    def of(cls, seen: Observation, typical: float | None) -> "Pace":
        begun = seen.first_day if seen.first_day < date.max else None
        if not seen.odometer:
            day = seen.entries[-1].date if seen.entries else begun
            return cls(float(day.toordinal()) if day else 0.0, day, 1.0)
        own = seen.yearly_use
        daily = typical if own is None else own / YEAR.days
        return cls(seen.end, seen.odometer.last_read or begun, daily, own is None)

    def day_at(self, use: float, faster: float = 1.0) -> date | None:
        """The last day on which the vehicle is not yet beyond that use."""
        if not (self.day and self.daily):
            return None
        days = math.floor(round((use - self.use) / (self.daily * faster), 6))
        return self.day + timedelta(max(days, -FURTHEST)) if days < FURTHEST else None


class Renewal(NamedTuple):
    use: float
    day: date | None
    planned: bool = False


class Position(NamedTuple):
    number: int
    fitted: Renewal  # the last renewal, or else the vehicle's entry into service or into the log
    age_known: bool
    renewals: list[Renewal]  # in order


def typical_daily_use(log: TypeLog) -> float | None:
    return log.yearly_use / len(log.in_fleet) / YEAR.days if log.yearly_use else None


def positions_of(seen: Observation, component: Component) -> list[Position]:
    """List a component's positions on a vehicle. A repair renews none of them.

    Nor does a failure that names no position.
    """
    vehicle = seen.vehicle
    original = seen.new_at is not None and (seen.start == seen.new_at or vehicle.original_parts)
    begun = seen.first_day if seen.first_day < date.max else None
    if original and seen.new_at is not None:
        first = Renewal(seen.new_at, vehicle.in_service or begun)
    else:
        first = Renewal(seen.start, begun)
    entries = renewals_of(seen, component)
    entries = [e for e in entries if not is_repair(e.kind, e.repaired, component.repaired)]
    found = []
    for number in range(1, component.count + 1):
        own = [_renewal(seen, e) for e in entries if renews(e, number, component.count)]
        found.append(Position(number, own[-1] if own else first, bool(own or original), own))
    return found


def _renewal(seen: Observation, entry: Entry) -> Renewal:
    """Work with no odometer still clears its item, at the use that the vehicle had at least."""
    use = seen.places[entry.id].use
    if use is None:
        last_read = seen.odometer and seen.odometer.last_read
        use = seen.end if not last_read or entry.date >= last_read else seen.start
    return Renewal(use, entry.date, entry.kind == PLANNED)
