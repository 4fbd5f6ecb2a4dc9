"""The table of indicators for one period. None is unknown, which is never the same as zero."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from fleet.log import Entry
from fleet.models import Kind, Unit
from reliability.indicators.packed import FAILURE
from reliability.indicators.subjects import Period, Subject, grouped
from reliability.lives import RENEWING

DAYS_DUTY: dict[str, float] = {Unit.KM: 300, Unit.MI: 200, Unit.H: 16, Unit.DAYS: 1}


@dataclass(frozen=True)
class Rates:
    """Those per unit of use, for the vehicles that count in one unit."""

    unit: str
    use: float
    failures: int
    duty: float
    failure_frequency: float | None
    use_between_failures: float | None
    operational_reliability: float | None
    operational_availability: float | None
    safety_unreliability: float | None
    cost_per_use: float | None


@dataclass(frozen=True)
class Indicators:
    date_from: str
    date_to: str
    vehicles: int
    fleet_hours: float
    failures: int
    safety_failures: int | None
    availability: float | None
    failure_availability: float | None
    relative_failures: float | None
    relative_safety_unreliability: float | None
    mttr_hours: float | None
    cost: float | None
    # What the log leaves out.
    failures_without_downtime: int
    renewals_without_downtime: int
    failures_without_effect: int
    events_without_cost: int
    failures_without_use: int
    vehicles_before_log: int
    by_unit: list[Rates]


def measure(
    subjects: Sequence[Subject], period: Period, all_failures: int, duty: float | None
) -> Indicators:
    """`all_failures` is what this selection's failures are a share of."""
    subjects = [each for each in subjects if each.observed(period).days]
    entries = [entry for each in subjects for entry in each.entries(period)]
    failures = [entry for entry in entries if entry.kind == FAILURE]
    logged = [entry.downtime_hours for entry in failures if entry.downtime_hours is not None]
    safety = _safety_related(failures)
    hours, overall, by_failure = _availability(subjects, period)
    units, rates = grouped(subjects, lambda each: each.vehicle.unit), []
    for unit, some in units.items():
        availability = overall if len(units) == 1 else _availability(some, period)[1]
        rates.append(_rates(unit, some, period, duty or DAYS_DUTY[unit], availability))
    return Indicators(
        date_from=period.first.isoformat(),
        date_to=period.last.isoformat(),
        vehicles=len(subjects),
        fleet_hours=hours,
        failures=len(failures),
        safety_failures=safety,
        availability=overall,
        failure_availability=by_failure,
        relative_failures=_ratio(len(failures), all_failures),
        relative_safety_unreliability=_ratio(safety, len(failures)),
        mttr_hours=fmean(logged) if logged else None,
        cost=_cost(entries),
        failures_without_downtime=len(failures) - len(logged),
        renewals_without_downtime=sum(
            entry.kind == Kind.PLANNED and entry.downtime_hours is None for entry in entries
        ),
        failures_without_effect=sum(entry.safety_related is None for entry in failures),
        events_without_cost=sum(e.kind in RENEWING and e.cost is None for e in entries),
        failures_without_use=len(failures) - sum(each.failures for each in rates),
        vehicles_before_log=sum(each.reaches_before_log(period) for each in subjects),
        by_unit=rates,
    )


def _rates(
    unit: str, subjects: Sequence[Subject], period: Period, duty: float, availability: float | None
) -> Rates:
    use = sum(each.use(period) for each in subjects)
    entries = [entry for each in subjects for entry in each.metered(period)]
    failures = [entry for entry in entries if entry.kind == FAILURE]
    frequency = _ratio(len(failures), use)
    reliability = None if frequency is None else math.exp(-frequency * duty)
    return Rates(
        unit=unit,
        use=use,
        failures=len(failures),
        duty=duty,
        failure_frequency=frequency,
        use_between_failures=_ratio(use or None, len(failures)),
        operational_reliability=reliability,
        operational_availability=(
            None if reliability is None or availability is None else reliability * availability
        ),
        safety_unreliability=_ratio(_safety_related(failures), use),
        cost_per_use=_ratio(_cost(entries), use),
    )


def _availability(
    subjects: Sequence[Subject], period: Period
) -> tuple[float, float | None, float | None]:
    """The hours in the fleet, and the share of them fit: overall, and for failures alone."""
    each_one = [each.hours(period) for each in subjects]
    in_fleet = sum(each.in_fleet for each in each_one)
    unknown = any(s.repairs.of(entry) is None for s in subjects for entry in s.failures(period))
    if unknown or not in_fleet:
        return in_fleet, None, None
    down, by_failure = sum(e.down for e in each_one), sum(e.down_by_failure for e in each_one)
    return in_fleet, 1 - down / in_fleet, 1 - by_failure / in_fleet


def _safety_related(failures: Sequence[Entry]) -> int | None:
    known = [entry.safety_related for entry in failures if entry.safety_related is not None]
    return sum(known) if known or not failures else None


def _cost(entries: Sequence[Entry]) -> float | None:
    known = [entry.cost for entry in entries if entry.cost is not None]
    return sum(known) if known or not any(e.kind in RENEWING for e in entries) else None


def _ratio(part: float | None, whole: float) -> float | None:
    return part / whole if part is not None and whole else None
