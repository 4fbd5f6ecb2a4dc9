"""Export availability, with the inputs that it was worked out from."""

from collections.abc import Iterable

from fleet.health import left_out
from reliability.api.availability import AvailabilitySerializer
from reliability.exports.shared import knowing
from reliability.models import Availability
from reliability.numerics.fleet_availability import RESERVES
from resurs.exports.results import (
    HOURS,
    PER_HOUR,
    SHARE,
    ResultTable,
    Row,
    columns_in,
    unitless_columns,
)

STATE = unitless_columns("vehicle_type", "stale", "computed_at", "reason", "error")
FIGURES = {
    **columns_in(SHARE, "vehicle_availability", "failure_availability", "fleet_availability"),
    **columns_in(SHARE, *(f"by_reserve.{kind}" for kind in RESERVES)),
    **unitless_columns("vehicles", "required", "reserve", "crews"),
    **columns_in(PER_HOUR, "failure_rate", "repair_rate"),
    **unitless_columns("failures", "logged_repairs", "unknown_downtimes", "late_vehicles"),
    **columns_in(HOURS, "fleet_hours", "downtime_hours"),
    **unitless_columns("observed_from", "observed_until"),
    **unitless_columns(*(f"not_counted.{code}" for code in left_out.CODES)),
}


def availability_table(results: Iterable[Availability], stale: set[int]) -> ResultTable:
    return ResultTable("availability", STATE | FIGURES, [_row(each, stale) for each in results])


def years_table(result: Availability, stale: bool) -> ResultTable:
    rows = [
        {"year": int(year), "vehicle_availability": share}
        for year, share in sorted(result.by_year.items())
    ]
    common = {"vehicle_type": result.type.name, "stale": stale}
    return ResultTable("by_year", {"year": "", "vehicle_availability": SHARE}, rows, common)


def _row(result: Availability, stale: set[int]) -> Row:
    row = AvailabilitySerializer(result, context=knowing(stale)).data
    if result.obstacle in (Availability.Obstacle.PENDING, Availability.Obstacle.FAILED):
        return {name: row[name] if name in STATE else None for name in row}  # nothing was counted
    return row
