"""Compute a vehicle's availability from the log, and its fleet's from a Markov chain."""

import math
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np

from fleet.models import Component
from fleet.selectors.observation import TypeLog
from reliability.models import Availability
from reliability.numerics.fleet_availability import RESERVES, fleet_availability
from reliability.selectors.downtime import Stops
from reliability.selectors.packed_log import PackedType

Obstacle = Availability.Obstacle

SHORTEST_YEAR = timedelta(days=90)  # less of a year is too little to set beside whole ones


def compute_availability(
    log: TypeLog, components: Sequence[Component], packed: PackedType | None = None
) -> Availability:
    """Give `packed` where the log has been packed already."""
    vehicles = len(log.in_fleet)
    required = log.type.required or vehicles
    result = Availability(
        type=log.type,
        vehicles=vehicles,
        required=required,
        crews=log.type.crews,
        late_vehicles=log.late_vehicles,
        reserve=log.type.reserve if vehicles > required else "none",
    )
    result.obstacle = _from_log(result, packed or PackedType.of(log, components))
    if not result.obstacle:
        result.by_reserve = {
            reserve: with_vehicles(result, required if reserve == "none" else vehicles, reserve)
            for reserve in RESERVES
        }
        result.fleet_availability = with_vehicles(result, vehicles, result.reserve)
    return result


def with_vehicles(inputs: Availability, vehicles: int, reserve: str) -> float:
    """What the fleet's availability would be at another size. Vehicles fail while it is short."""
    if vehicles < inputs.required:
        return 0.0
    return fleet_availability(
        vehicles,
        inputs.required,
        inputs.failure_rate or 0.0,
        inputs.repair_rate or 0.0,
        reserve,
        inputs.crews,
        fails_while_short=True,
    )


def _from_log(result: Availability, log: PackedType) -> str:
    """Fill in what the log shows, and return what stands in the way of the fleet's figure."""
    rows, stops = log.rows, log.stops(log.hours > 0)

    def hours(first: date, last: date, stops: Stops = stops) -> tuple[float, float]:
        """Return the vehicles' hours in the fleet, and how many of them were out of service."""
        stretches = log.health.without_gaps(first, last)
        down = sum(stops.hours_within(*log.watched(*each)).sum() for each in stretches)
        return 24.0 * int(log.logged_days(first, last).sum()), float(down)

    in_fleet, down = hours(date.min, date.max)
    if not log.log_ends or not in_fleet:
        return Obstacle.NO_LOG
    first_day = min(each.first_day for each in log.observations)
    last_day = max(each.last_day for each in log.observations)
    watched = (rows["day"] >= log.first_days[log.vehicles]) & ~log.doubted
    failed, logged = watched & rows["failure"], ~np.isnan(rows["downtime"])
    result.observed_from, result.observed_until = first_day, last_day
    result.fleet_hours, result.failures = in_fleet, int(failed.sum())
    result.logged_repairs = int((failed & logged).sum())
    result.unknown_downtimes = int((watched & rows["planned"] & ~logged).sum())

    if math.isnan(repairing := float(log.hours[failed].sum())):
        return Obstacle.NO_REPAIR_TIME
    result.downtime_hours = down
    result.vehicle_availability = 1 - down / in_fleet
    _all, down_by_failure = hours(date.min, date.max, log.stops(rows["failure"]))
    result.failure_availability = 1 - down_by_failure / in_fleet
    for year in range(first_day.year, last_day.year + 1):
        its_hours, its_down = hours(date(year, 1, 1), date(year, 12, 31))
        seen = min(last_day, date(year, 12, 31)) - max(first_day, date(year, 1, 1))
        if its_hours and seen >= SHORTEST_YEAR:
            result.by_year[str(year)] = 1 - its_down / its_hours

    if down >= in_fleet:
        return Obstacle.NEVER_FIT
    result.failure_rate = result.failures / (in_fleet - down)
    if not result.failures:
        return Obstacle.NO_FAILURES
    if not repairing:
        return Obstacle.NO_REPAIR_TIME
    result.repair_rate = result.failures / repairing
    return "" if result.vehicles else Obstacle.NO_VEHICLES
