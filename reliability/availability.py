"""Availability of a type's vehicles, from the log, and of its fleet, from the chain."""

from collections.abc import Sequence
from datetime import date, timedelta

from fleet.models import Component, Kind
from fleet.observation import TypeLog
from reliability.downtime import RepairTimes, Stops
from reliability.models import Availability
from reliability.numerics.fleet_chain import RESERVES, fleet_availability

Obstacle = Availability.Obstacle

SHORTEST_YEAR = timedelta(days=90)  # less of a year is too little to set beside whole ones


def assess(log: TypeLog, components: Sequence[Component]) -> Availability:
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
    result.obstacle = _from_log(result, log, RepairTimes(log, components))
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


def _from_log(result: Availability, log: TypeLog, repairs: RepairTimes) -> str:
    """Fill in what the log shows, and return what stands in the way of the fleet's figure."""
    stops = Stops(log.observations, repairs)
    hours = stops.within(date.min, date.max)
    if not log.last_day or not hours.in_fleet:
        return Obstacle.NO_LOG
    first_day = min(each.first_day for each in log.observations)
    entries = [e for each in log.observations for e in each.entries if e.date >= each.first_day]
    failures = [entry for entry in entries if entry.kind == Kind.FAILURE]
    result.observed_from, result.observed_until = first_day, log.last_day
    result.fleet_hours, result.failures = hours.in_fleet, len(failures)
    result.logged_repairs = sum(entry.downtime_hours is not None for entry in failures)
    result.unknown_downtimes = sum(
        entry.kind == Kind.PLANNED and entry.downtime_hours is None for entry in entries
    )

    times = [time for entry in failures if (time := repairs.of(entry)) is not None]
    if len(times) < len(failures):
        return Obstacle.NO_REPAIR_TIME
    result.downtime_hours = hours.down
    result.vehicle_availability = 1 - hours.down / hours.in_fleet
    result.failure_availability = 1 - hours.down_by_failure / hours.in_fleet
    for year in range(first_day.year, log.last_day.year + 1):
        part = stops.within(date(year, 1, 1), date(year, 12, 31))
        seen = min(log.last_day, date(year, 12, 31)) - max(first_day, date(year, 1, 1))
        if part.in_fleet and seen >= SHORTEST_YEAR:
            result.by_year[str(year)] = 1 - part.down / part.in_fleet

    if hours.down >= hours.in_fleet:
        return Obstacle.NEVER_FIT
    result.failure_rate = len(failures) / (hours.in_fleet - hours.down)
    if not failures:
        return Obstacle.NO_FAILURES
    if not sum(times):
        return Obstacle.NO_REPAIR_TIME
    result.repair_rate = len(times) / sum(times)
    return "" if result.vehicles else Obstacle.NO_VEHICLES
