"""Compute the indicators for one period. None means unknown, and never zero."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fleet.models import Unit, Vehicle
from reliability.indicators.scope import Period, Subjects
from reliability.indicators.totals import WIDTH, Counts, Tally, tallies
from reliability.numerics.distributions import Floats

DAYS_DUTY: dict[str, float] = {Unit.KM: 300, Unit.MI: 200, Unit.H: 16, Unit.DAYS: 1}
MOST_ESTIMATED = 1 / 3  # of the use, for a change in failures to be judged
NOTABLY_ESTIMATED = 0.05


@dataclass(frozen=True)
class Rates:
    """The indicators per unit of use, for the vehicles that count in one unit."""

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
    use_estimated: float = 0.0  # the part of the use that lies beyond the odometer readings

    @property
    def estimated_share(self) -> float:
        return self.use_estimated / self.use if self.use else 0.0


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


class Measurer:
    """For one period. `all_failures` is what a selection's failures are a share of."""

    def __init__(self, period: Period, all_failures: int = 0, duty: float | None = None) -> None:
        self._period, self._all_failures, self._duty = period, all_failures, duty

    def whole(self, subjects: Sequence[Subjects]) -> Indicators:
        units: dict[str, Floats] = {}
        for each in subjects:
            _add(units, each.unit, tallies(each, self._period).sum(axis=0))
        return self._indicators(units)

    def groups(
        self, subjects: Sequence[Subjects], name: Callable[[Vehicle], str]
    ) -> dict[str, Indicators]:
        groups: dict[str, dict[str, Floats]] = {}
        for each in subjects:
            members: dict[str, list[int]] = {}
            vehicles, table = each.vehicles, tallies(each, self._period)
            for at in np.flatnonzero(each.chosen).tolist():
                members.setdefault(name(vehicles[at]), []).append(at)
            for label, places in members.items():
                _add(groups.setdefault(label, {}), each.unit, table[places].sum(axis=0))
        return {label: self._indicators(units) for label, units in groups.items()}

    def _indicators(self, units: Mapping[str, Floats]) -> Indicators:
        total = Tally.of(sum(units.values(), np.zeros(WIDTH)).tolist())
        failures, safety = int(total.events.failures), _safety_related(total.events)
        return Indicators(
            date_from=self._period.first.isoformat(),
            date_to=self._period.last.isoformat(),
            vehicles=int(total.vehicles),
            fleet_hours=total.hours,
            failures=failures,
            safety_failures=safety,
            availability=_availability(total, total.down),
            failure_availability=_availability(total, total.down_by_failure),
            relative_failures=_ratio(failures, self._all_failures),
            relative_safety_unreliability=_ratio(safety, failures),
            mttr_hours=_ratio(total.logged_repair_hours, total.logged_repairs),
            cost=_cost(total.events),
            failures_without_downtime=failures - int(total.logged_repairs),
            renewals_without_downtime=int(total.renewals_without_downtime),
            failures_without_effect=failures - int(total.events.effects),
            events_without_cost=int(total.renewals_without_cost),
            failures_without_use=failures - int(total.metered.failures),
            vehicles_before_log=int(total.before_log),
            by_unit=[
                _rates(unit, Tally.of(sums.tolist()), self._duty or DAYS_DUTY[unit])
                for unit, sums in units.items()
            ],
        )


def _add(units: dict[str, Floats], unit: str, sums: Floats) -> None:
    """A unit is listed only if a vehicle that counts in it was observed."""
    if sums.any():
        units[unit] = units.get(unit, 0) + sums


def _rates(unit: str, tally: Tally, duty: float) -> Rates:
    use, failures = tally.use, int(tally.metered.failures)
    frequency, availability = _ratio(failures, use), _availability(tally, tally.down)
    reliability = None if frequency is None else math.exp(-frequency * duty)
    return Rates(
        unit=unit,
        use=use,
        use_estimated=tally.use_estimated,
        failures=failures,
        duty=duty,
        failure_frequency=frequency,
        use_between_failures=_ratio(use or None, failures),
        operational_reliability=reliability,
        operational_availability=(
            None if reliability is None or availability is None else reliability * availability
        ),
        safety_unreliability=_ratio(_safety_related(tally.metered), use),
        cost_per_use=_ratio(_cost(tally.metered), use),
    )


def _availability(tally: Tally, down: float) -> float | None:
    return None if tally.unknown_repairs or not tally.hours else 1 - down / tally.hours


def _safety_related(counts: Counts) -> int | None:
    return int(counts.safety_failures) if counts.effects or not counts.failures else None


def _cost(counts: Counts) -> float | None:
    return counts.cost if counts.costs or not counts.renewals else None


def _ratio(part: float | None, whole: float) -> float | None:
    return part / whole if part is not None and whole else None
